/** From a change to the notifications that it owes (TS-0004 7.5.1.2.2). */
import { type Content, EventType, type Notification, type Subscription } from '#core';
import type { StoredResource } from '#store';
import type { Draft } from '../tree/behaviour.js';
import { draftOf, removeResource, seal } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import type { ResourceEvent } from '../tree/listeners.js';
import { addressOf } from '../tree/resolve.js';
import { gather } from './batches.js';
import { isOfInterest, meetsConditions, modifiedBy, namesAny } from './criteria.js';
import { owe } from './outbox.js';
import {
  isSilenced,
  marksOf,
  notificationFrom,
  stateOf,
  type StoredSubscription,
  subscriptionsOf,
  visibleTo,
} from './subscriber.js';

export type NotificationEvent = NonNullable<Notification['nev']>;

/** The values of `nct`. */
export const ContentType = { all: 1, modified: 2, id: 3, timeSeries: 5 } as const;

export function representationFor(
  context: WriteContext,
  subscription: StoredSubscription,
  resource: StoredResource,
  attributes: Content,
): Content {
  return subscription.attributes.nct === ContentType.id
    ? { 'm2m:uri': addressOf(context.cse, resource) }
    : { [resource.root]: attributes };
}

/** What the subscription is to be told of an event, if anything. */
export async function describeEvent(
  context: WriteContext,
  subscription: StoredSubscription,
  event: ResourceEvent,
): Promise<NotificationEvent | undefined> {
  const { enc = {}, nct } = subscription.attributes;
  if (!isOfInterest(enc, event)) return undefined;
  let shown = await visibleTo(context, subscription, event.resource);
  if (!shown || !meetsConditions(context.cse, enc, shown)) return undefined;
  if (event.type === EventType.updated && (enc.atr || nct === ContentType.modified)) {
    const modified = (await visibleTo(context, subscription, event.resource, modifiedBy(event))) ?? {};
    if (Object.keys(modified).length === 0 || !namesAny(enc, modified)) return undefined;
    if (nct === ContentType.modified) shown = modified;
  }
  return { rep: representationFor(context, subscription, event.resource, shown), net: event.type };
}

/** Owes or batches one notification, and counts it in the draft. `cause` is the event's originator. */
export async function emit(
  context: WriteContext,
  draft: Draft<Subscription>,
  nev: NotificationEvent,
  cause = context.request.fr,
): Promise<void> {
  const { attributes } = draft;
  if (attributes.exc === 0) return;
  const missed = isSilenced(draft, context.now) || undefined;
  if (missed && attributes.pn === undefined) return;
  if (attributes.exc !== undefined) attributes.exc--;
  const notification = notificationFrom(context.cse, draft, attributes.eeno ? { nev, cr: cause } : { nev });
  if (attributes.bn) return gather(context, draft, notification);
  await owe(context, attributes.ri, attributes.nu, { 'm2m:sgn': notification }, stateOf(draft), {
    ...marksOf(draft),
    missed,
  });
}

/** Lets `tell` emit for each subscription, stores what that changed, and deletes those whose `exc` has run out. */
export async function tellEach(
  context: WriteContext,
  subscriptions: readonly StoredSubscription[],
  tell: (draft: Draft<Subscription>) => Promise<void>,
): Promise<void> {
  const spent: string[] = [];
  for (const subscription of subscriptions) {
    const draft = draftOf(subscription);
    await tell(draft);
    const { exc, ri } = draft.attributes;
    if (draft.state === subscription.state && exc === subscription.attributes.exc) continue;
    await context.store.replace(seal(context, draft));
    if (exc === 0) spent.push(ri);
  }
  // Last, because a deletion is an event for the others.
  for (const id of spent) {
    const subscription = await context.store.get(id);
    if (subscription) await removeResource(context, subscription);
  }
}

export async function raiseEvent(context: WriteContext, event: ResourceEvent): Promise<void> {
  const subscriptions = await subscriptionsOf(context, event.on);
  if (subscriptions.length === 0) return;
  await tellEach(context, subscriptions, async (draft) => {
    const nev = await describeEvent(context, draft, event);
    if (nev) await emit(context, draft, nev);
  });
}
