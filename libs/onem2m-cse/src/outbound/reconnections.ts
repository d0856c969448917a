/** Ends a back-off when its target is back, since a device that sleeps may be there for a moment only (TS-0020 6.5). */
import { Wakeup } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';

/** By canonical originator. */
const awaited = perCse(() => new Map<string, Set<Wakeup>>());

/** For a binding: the entity can be reached just now. */
export function noteReachable(cse: Cse, entity: string): void {
  for (const wakeup of awaited(cse).get(entity) ?? []) wakeup.wake();
}

/** Resolves after the delay, when the entity returns, or when the CSE stops. */
export async function pauseUntilReachable(cse: Cse, entity: string, milliseconds: number): Promise<void> {
  const all = awaited(cse);
  const wakeups = all.get(entity) ?? new Set();
  const wakeup = new Wakeup();
  all.set(entity, wakeups.add(wakeup));
  await wakeup.wait(cse.clock, milliseconds, cse.stopping);
  wakeups.delete(wakeup);
  if (wakeups.size === 0) all.delete(entity);
}
