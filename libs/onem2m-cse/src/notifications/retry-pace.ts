/** Spaces out each tenant's retries, so that many dead targets or large notifications cannot use up the processor. */
import { elapsedOn, MIB, Recent } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';

/** A tenant's failed attempts may come to 1,000 a second, or 16 MiB. */
const ATTEMPT_MS = 1;
const BYTES_PER_MS = (16 * MIB) / 1000;
const LONGEST_MS = 120_000;

/** By tenant: the elapsed time by which its failed attempts are paid for. */
const paidBy = perCse(() => new Recent<number>(LONGEST_MS, 4 * MIB));

/** Counts a failed attempt, and returns the least time until the next. */
export function pauseAfterFailure(cse: Cse, owner: string, bytes: number): number {
  const now = elapsedOn(cse.clock);
  const owed = Math.max((paidBy(cse).get(owner) ?? now) - now, 0);
  const pause = Math.min(owed + Math.max(bytes / BYTES_PER_MS, ATTEMPT_MS), LONGEST_MS);
  paidBy(cse).set(owner, now + pause);
  return pause;
}
