/** Makes one copy agree with its original. Each step may be repeated, whatever became of the last attempt. */
import { type Content, cseIdOf, fieldOf, ResourceType } from '#core';
import { isInstance, type StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { ownCall, reading, type WriteContext, writing } from '../tree/context.js';
import { perCse } from '../tree/per-cse.js';
import { allQueued } from '../tree/queue-index.js';
import { RELEASES } from '../tree/request.js';
import { addressOf } from '../tree/resolve.js';
import { contentOfCopy, updatesFor } from './content.js';
import { copiesKey, instancesKey, type KnownCopy, oweDuty, rewrite } from './duties.js';
import { reviewCopies } from './listener.js';
import { entriesOfAt, entryFor, isCopyAddress } from './original.js';
import type { Peer } from './peer.js';

/** By target: where the copy of the CSEBase was last seen. */
const baseCopies = perCse(() => new Map<string, string>());

async function copyOfBase(cse: Cse, peer: Peer): Promise<string> {
  const known = baseCopies(cse).get(peer.id);
  if (known !== undefined && (await peer.retrieve(known))) return known;
  const content = { rn: `${cse.baseId}_annc`, lnk: `${cse.cseId}/${cse.baseId}`, srv: RELEASES };
  const { address, isNew } = await peer.create(`${peer.id}/-`, { root: 'm2m:cb', ty: ResourceType.cseBase }, content);
  baseCopies(cse).set(peer.id, address);
  if (isNew) await reviewCopies(cse, peer.id);
  return address;
}

/** Puts a new copy's address into `at`. That is no change of the resource, so no subscriber hears of it. */
async function record(context: WriteContext, copy: KnownCopy): Promise<void> {
  const { store } = context;
  const target = cseIdOf(copy.address);
  const original = await store.get(copy.id);
  if (!original || entryFor(original, target) === undefined)
    return void (await oweDuty(context, copy, target, copy.address));
  const at = entriesOfAt(original).map((entry) => (cseIdOf(entry) === target ? copy.address : entry));
  const attributes = { ...original.attributes, at };
  await store.replace({ ...original, attributes });
  if (isInstance(original)) return store.enqueue(instancesKey(attributes.pi, target), copy);

  const key = copiesKey(original);
  if (isCopyAddress(entryFor(original, target))) {
    // The earlier copy was lost, and those of its instances with it.
    const isOther = ({ id, address }: KnownCopy): boolean => id !== copy.id || cseIdOf(address) !== target;
    await rewrite(store, key, (await allQueued<KnownCopy>(store, key)).filter(isOther));
    for (const instance of await allQueued<KnownCopy>(store, instancesKey(copy.id, target)))
      await oweDuty(context, instance, target);
    await store.dequeue(instancesKey(copy.id, target));
  }
  await store.enqueue(key, copy);
}

async function deleteEvicted(cse: Cse, peer: Peer, parentId: string): Promise<void> {
  const key = instancesKey(parentId, peer.id);
  for (;;) {
    const gone = await cse.store.read(async (reader) => {
      const [oldest] = await reader.queued<KnownCopy>(key, 1);
      return oldest && !(await reader.get(oldest.item.id)) ? oldest : undefined;
    });
    if (!gone) return;
    await peer.delete(gone.item.address);
    await cse.store.transact((store) => store.dequeue(key, gone.position));
  }
}

async function correct(
  cse: Cse,
  peer: Peer,
  original: StoredResource,
  address: string,
  wanted: Content,
): Promise<boolean> {
  const copy = await peer.retrieve(address);
  if (!copy) return false;
  const declaration = cse.model.resourceLike(original.root);
  const isOriginal = (name: string): boolean => declaration !== undefined && fieldOf(declaration, name) !== undefined;
  for (const changes of updatesFor(copy, wanted, isOriginal)) await peer.update(address, original.root, changes);
  return true;
}

/** Returns the copy's address, or undefined if the resource is gone or is not to have one there. */
export async function reconcile(cse: Cse, peer: Peer, id: string): Promise<string | undefined> {
  const found = await reading(ownCall(cse), async (context) => {
    const original = await context.store.get(id);
    const entry = original && entryFor(original, peer.id);
    return original && entry !== undefined && { original, entry, wanted: await contentOfCopy(context, original) };
  });
  if (!found) return undefined;
  const { original, entry, wanted } = found;
  const { root, path, attributes } = original;
  if (isCopyAddress(entry) && (await correct(cse, peer, original, entry, wanted))) {
    await deleteEvicted(cse, peer, id);
    return entry;
  }
  const parent =
    (await reconcile(cse, peer, attributes.pi)) ?? (isInstance(original) ? undefined : await copyOfBase(cse, peer));
  if (parent === undefined) return undefined;
  const content = { ...wanted, rn: attributes.rn, lnk: addressOf(cse, original) };
  const { address, isNew } = await peer.create(parent, { root, ty: attributes.ty }, content);
  await writing(ownCall(cse), (context) => record(context, { id, path, address }));
  if (!isNew) await correct(cse, peer, original, address, wanted);
  return address;
}

/** For a resource that stopped being announced while the creation of its copy may have gone unanswered. */
export async function deleteStrays(cse: Cse, peer: Peer, id: string): Promise<void> {
  const base = await copyOfBase(cse, peer);
  for (const address of await peer.find(base, `${cse.cseId}/${id}`)) await peer.delete(address);
}
