/** An index from a key to resource IDs, kept in the store's queues so that it commits with what it describes. */
import { createHash } from 'node:crypto';
import type { Reader, Transaction } from '#store';

const EVERY_ENTRY = 2 ** 31 - 1;

export async function allQueued<T>(store: Reader, queue: string): Promise<T[]> {
  return (await store.queued<T>(queue, EVERY_ENTRY)).map(({ item }) => item);
}

/** Writes the key's list anew, so take many IDs off it at once. */
export async function unlink(store: Transaction, key: string, gone: ReadonlySet<string>): Promise<void> {
  const ids = await allQueued<string>(store, key);
  if (!ids.some((id) => gone.has(id))) return;
  await store.dequeue(key);
  for (const id of ids) if (!gone.has(id)) await store.enqueue(key, id);
}

/** Moves a resource from the keys that it had to those that it has. A key lists the earliest resource first. */
export async function relink(
  store: Transaction,
  id: string,
  before: ReadonlySet<string>,
  after: ReadonlySet<string>,
): Promise<void> {
  for (const key of before) if (!after.has(key)) await unlink(store, key, new Set([id]));
  for (const key of after) if (!before.has(key)) await store.enqueue(key, id);
}

/** A client's text of any length as part of a queue's name. */
export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 27);
}
