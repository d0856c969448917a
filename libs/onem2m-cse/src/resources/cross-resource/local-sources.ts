/** The subscriptions on this CSE that report to a crossResourceSubscription. They change in its transaction. */
import {
  badRequest,
  type Content,
  END_OF_TIME,
  EventType,
  formatTimestamp,
  OneM2MError,
  parseTimestamp,
  quote,
  ResourceType,
  type Subscription,
} from '#core';
import type { StoredResource } from '#store';
import { authorize } from '../../access/authorize.js';
import { mayRetrieve } from '../../actions/criteria.js';
import { choosersAfter, isGranted, type StoredSubscription } from '../../notifications/subscriber.js';
import type { Draft } from '../../tree/behaviour.js';
import { addResource, changeResource, draftOf, expiryOf, removeResource } from '../../tree/changes.js';
import type { WriteContext } from '../../tree/context.js';
import { uniqueId } from '../../tree/ids.js';
import { lookUp, pathBelow } from '../../tree/resolve.js';
import { cannotWatch, type Source } from './state.js';

/** Each change to a subscription's parent loads the subscription, so it must stay small. */
const MOST_JOINED = 64;

/** A hidden resource gets the same answer as a missing one. */
async function readable(context: WriteContext, address: string): Promise<StoredResource> {
  const resource = await lookUp(context, address);
  if (resource && (await mayRetrieve(context, resource))) return resource;
  throw cannotWatch(address, `there is no such resource that ${context.request.fr} may retrieve`);
}

function within(parent: StoredResource, et = END_OF_TIME): string {
  return expiryOf(parent) < (parseTimestamp(et) ?? Infinity) ? (parent.attributes.et ?? et) : et;
}

/** Makes a subscription with the rights of the originator. */
export async function subscribeHere(context: WriteContext, address: string, given: Content): Promise<Source> {
  const { cse, request, now, originator } = context;
  const ty = ResourceType.subscription;
  const parent = await readable(context, address);
  if (!cse.model.declarationLike(parent)?.children.includes(ty))
    throw cannotWatch(address, 'it takes no subscriptions');
  if (!(await isGranted(authorize({ ...context, request: { ...request, ty } }, parent, 'create'))))
    throw cannotWatch(address, `${request.fr} needs the right to create a subscription there`);

  const [ri, time] = [uniqueId('sub-'), formatTimestamp(now)];
  const { nu, acrs, et, ...terms } = given as Partial<Subscription>;
  const common = { rn: ri, ty, ri, pi: parent.attributes.ri, ct: time, lt: time, et: within(parent, et) };
  const attributes = { ...common, ...terms, nu: [] };
  const draft: Draft = { root: 'm2m:sub', path: pathBelow(parent, ri), owner: originator, attributes };
  try {
    // Without its target, which is not yet there to be verified.
    await cse.behaviours.get(ty)?.beforeCreate?.(context, draft, parent);
  } catch (error) {
    throw error instanceof OneM2MError && error.status < 5000 ? cannotWatch(address, error.message) : error;
  }
  Object.assign(attributes, { nu, acrs });
  await addResource(context, draft, parent);
  return { host: cse.cseId, ri, rn: ri, isMade: true };
}

async function retarget(
  context: WriteContext,
  before: StoredSubscription,
  changes: Pick<Subscription, 'nu' | 'acrs'>,
): Promise<void> {
  const draft = draftOf(before);
  Object.assign(draft.attributes, changes, { lt: formatTimestamp(context.now) });
  if (!changes.acrs?.length) delete draft.attributes.acrs;
  draft.state = { ...draft.state, ...choosersAfter(context, before, changes.nu) };
  await changeResource(context, draft, before);
}

/** Adds the crossResourceSubscription to a subscription's targets, with the rights that this takes in an update. */
export async function joinHere(context: WriteContext, address: string, crs: string): Promise<Source> {
  const found = await readable(context, address);
  if (found.attributes.ty !== ResourceType.subscription)
    throw badRequest(`srat names ${quote(address)}, which is no subscription; name other resources in rrat`);
  const { ri, rn, pi, nu, acrs = [], enc } = found.attributes as Subscription;
  const parent = await context.store.get(pi);
  if (!parent || !(await mayRetrieve(context, parent)) || !(await isGranted(authorize(context, found, 'update'))))
    throw cannotWatch(address, `${context.request.fr} needs the rights to update it and to retrieve its parent`);
  if (enc?.net?.includes(EventType.blockingUpdate)) throw cannotWatch(address, 'it is a blocking subscription');
  if (acrs.includes(crs)) throw badRequest(`srat names ${quote(address)} twice`);
  if (acrs.length >= MOST_JOINED) throw cannotWatch(address, `its acrs has ${MOST_JOINED} entries`);
  await retarget(context, found as StoredSubscription, { nu: [...nu, crs], acrs: [...acrs, crs] });
  return { host: context.cse.cseId, ri, rn, isMade: false };
}

export async function releaseHere(context: WriteContext, { ri, isMade }: Source, crs: string): Promise<void> {
  const subscription = (await context.store.get(ri)) as StoredSubscription | undefined;
  if (!subscription) return;
  if (isMade) return removeResource(context, subscription);
  const { nu, acrs = [] } = subscription.attributes;
  const others = (targets: readonly string[]): string[] => targets.filter((target) => target !== crs);
  if (acrs.includes(crs)) await retarget(context, subscription, { nu: others(nu), acrs: others(acrs) });
}

export async function renewHere(context: WriteContext, { ri }: Source, et?: string): Promise<void> {
  const before = await context.store.get(ri);
  const parent = before && (await context.store.get(before.attributes.pi));
  if (!parent) return;
  const attributes = { ...before.attributes, et: within(parent, et), lt: formatTimestamp(context.now) };
  await changeResource(context, { ...before, attributes }, before);
}
