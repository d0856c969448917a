/** Bounds the connections and the memory of all couriers together, and shares them out by tenant. */
import { FairShare } from '#runtime';
import type { QueueEntry } from '#store';
import { perCse } from '../tree/per-cse.js';
import { placesFor } from '../tree/places.js';
import { weightOf } from '../tree/weight.js';
import type { Owed } from './outbox.js';

/** A page of a queue ends with the entry that reaches this size. */
export const PAGE_BYTES = 64 * 1024;

const PLACES = 4096;
/** Half of them are used: whose a queue is shows only once it has been read, so all readers count as one owner. */
const READERS = 64;

export const turnsOf = perCse(() => ({
  reading: new FairShare(READERS),
  sending: new FairShare(PLACES),
  // Apart, so that dead targets delay no live one, however many they are.
  retrying: new FairShare(PLACES),
}));

/** What it takes to hold a page and to send the largest of its entries. */
export function placesOfPage(entries: readonly QueueEntry<Owed>[]): number {
  const sizes = entries.map(({ item }) => item.size ?? weightOf(item.pc));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  return placesFor(Math.min(total, PAGE_BYTES + Math.max(...sizes)), PLACES);
}
