/** Turns each change of an announced resource into duties, in the transaction of that change. */
import { cseIdOf, EventType, ResourceType } from '#core';
import { isInstance, type StoredResource } from '#store';
import { AE_COPY, copyIdOf } from '../access/announced.js';
import type { Cse } from '../cse.js';
import { afterCall, amendAnswer } from '../tree/after-call.js';
import { removeResource } from '../tree/changes.js';
import { ownCall, type WriteContext, writing } from '../tree/context.js';
import type { ResourceEvent, TreeListener } from '../tree/listeners.js';
import { allQueued, unlink } from '../tree/queue-index.js';
import { COPIES, copiesKey, instancesKey, type KnownCopy, oweDuty, rewrite } from './duties.js';
import { entriesOfAt, entryFor, isCopyAddress } from './original.js';
import { awaitDuties } from './await-copies.js';
import { reservedKey } from './provider-ids.js';

type Place = Omit<KnownCopy, 'address'>;

const placeOf = ({ attributes, path }: StoredResource): Place => ({ id: attributes.ri, path });
const isWithin = (copy: KnownCopy, { path }: StoredResource): boolean => `${copy.path}/`.startsWith(`${path}/`);

async function owe(context: WriteContext, place: Place, target: string, withdraw?: string): Promise<void> {
  const { cse } = context;
  const queue = await oweDuty(context, place, target, withdraw);
  afterCall(context, `announcing ${place.id} to ${target}`, async () => {
    await awaitDuties(cse, queue);
    const now = await cse.store.read((reader) => reader.get(place.id));
    if (now && entriesOfAt(now).length > 0) amendAnswer(context, place.id, { at: entriesOfAt(now) });
  });
  amendAnswer(context, place.id, {});
}

/** Has the chosen copies deleted. Returns the others of that part of the tree. */
async function withdraw(
  context: WriteContext,
  resource: StoredResource,
  isChosen: (copy: KnownCopy) => boolean,
): Promise<KnownCopy[]> {
  const known = await allQueued<KnownCopy>(context.store, copiesKey(resource));
  const kept = known.filter((copy) => !isChosen(copy));
  if (kept.length === known.length) return kept;
  for (const copy of known.filter(isChosen)) {
    const target = cseIdOf(copy.address);
    await context.store.dequeue(instancesKey(copy.id, target));
    await owe(context, copy, target, copy.address);
  }
  await rewrite(context.store, copiesKey(resource), kept);
  return kept;
}

async function onUpdated(context: WriteContext, resource: StoredResource, before: StoredResource): Promise<void> {
  for (const address of entriesOfAt(before)) {
    const target = cseIdOf(address);
    if (entryFor(resource, target) !== undefined) continue;
    const kept = await withdraw(context, resource, (copy) => copy.address === address);
    // The copies of its descendants go with it, and need a new place.
    for (const copy of kept) {
      if (isWithin(copy, resource) && cseIdOf(copy.address) === target) await owe(context, copy, target);
    }
  }
  for (const entry of entriesOfAt(resource)) await owe(context, placeOf(resource), cseIdOf(entry));
}

/** For when a CSE may have lost its copies. */
export async function reviewCopies(cse: Cse, target: string): Promise<void> {
  for (const key of await cse.store.read((reader) => reader.queues(COPIES))) {
    await writing(ownCall(cse), async (context) => {
      for (const copy of await allQueued<KnownCopy>(context.store, key)) {
        if (cseIdOf(copy.address) === target) await oweDuty(context, copy, target);
      }
    });
  }
}

async function onEvent(context: WriteContext, { type, on, resource, before }: ResourceEvent): Promise<void> {
  const { cse } = context;
  if (type === EventType.updated && before) {
    // An MN-CSE writes this each time that it registers.
    if (resource.attributes.ty === ResourceType.remoteCse && resource.owner === cse.registrarId)
      afterCall(context, 'reviewing the copies', () => reviewCopies(cse, resource.owner));
    if ('at' in resource.attributes || 'at' in before.attributes) await onUpdated(context, resource, before);
  } else if (type === EventType.childCreated) {
    for (const target of entriesOfAt(resource)) await owe(context, placeOf(resource), target);
    // It may have pushed out an instance that has a copy.
    if (isInstance(resource)) for (const entry of entriesOfAt(on)) await owe(context, placeOf(on), cseIdOf(entry));
  }
}

async function onRemoved(context: WriteContext, resource: StoredResource): Promise<void> {
  if (isInstance(resource)) {
    for (const address of entriesOfAt(resource).filter(isCopyAddress))
      await owe(context, placeOf(resource), cseIdOf(address), address);
    return;
  }
  await withdraw(context, resource, (copy) => isWithin(copy, resource));
  const { ty, ri } = resource.attributes;
  const { registrarId } = context.cse;
  if (ty === ResourceType.ae && ri.startsWith('S') && registrarId !== undefined)
    await owe(context, placeOf(resource), registrarId, `${registrarId}/${ri}`);
  if (ty === AE_COPY) await unlink(context.store, reservedKey(resource.owner), new Set([ri]));
  if (ty !== ResourceType.remoteCse) return;
  // What a CSE has announced here ends with its registration.
  const base = await context.store.get(copyIdOf(resource.owner));
  if (base) await removeResource(context, base);
  for (const stem of await allQueued<string>(context.store, reservedKey(resource.owner))) {
    const reservation = await context.store.get(stem);
    if (reservation?.owner === resource.owner) await removeResource(context, reservation);
  }
}

export const announcementListener: TreeListener = { onEvent, onRemoved };
