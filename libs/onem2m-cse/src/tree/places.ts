/** One measure for two limits: how many messages are under way, and how much memory they take. */
import { getHeapStatistics } from 'node:v8';

/** A message under way exists about three times: as a value, as text and in a socket's buffer. */
const BYTES_PER_POOL = getHeapStatistics().heap_size_limit / 16;

/** How many of a pool's places a message of this size takes. A small one takes one, and none over an eighth. */
export function placesFor(bytes: number, poolSize: number): number {
  return Math.max(Math.ceil(Math.min(bytes / BYTES_PER_POOL, 1 / 8) * poolSize), 1);
}
