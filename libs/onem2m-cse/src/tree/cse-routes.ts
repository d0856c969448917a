/** Which registered CSE leads to a CSE further down: `dcse`, indexed. */
import type { RemoteCse } from '#core';
import type { Reader, StoredResource, Transaction } from '#store';
import { allQueued, relink } from './queue-index.js';

/** The topic on which a change of the CSEs below this one is announced. */
export const DESCENDANTS = 'descendants';

/** The most characters in one `dcse`. Each entry is indexed, and travels on to every CSE above. */
export const DESCENDANT_LIMIT = 65_536;

export function fitsDescendantLimit(dcse: readonly string[]): boolean {
  return dcse.join(' ').length <= DESCENDANT_LIMIT;
}

const keyOf = (cseId: string): string => `route ${cseId}`;

/** Where two list the same descendant, the first to do so keeps it, so that a newcomer cannot take its traffic. */
export async function routeDownTo(store: Reader, cseId: string): Promise<StoredResource<RemoteCse> | undefined> {
  const [first] = await store.queued<string>(keyOf(cseId), 1);
  return first && ((await store.get(first.item)) as StoredResource<RemoteCse> | undefined);
}

/** Every registered CSE that lists the descendant. */
export async function routesDownTo(store: Reader, cseId: string): Promise<StoredResource[]> {
  const listed = await Promise.all((await allQueued<string>(store, keyOf(cseId))).map((id) => store.get(id)));
  return listed.filter((resource) => resource !== undefined);
}

export async function changeRoutes(
  store: Transaction,
  remoteCseId: string,
  before: readonly string[] = [],
  after: readonly string[] = [],
): Promise<void> {
  await relink(store, remoteCseId, new Set(before.map(keyOf)), new Set(after.map(keyOf)));
  store.publish(DESCENDANTS, remoteCseId);
}
