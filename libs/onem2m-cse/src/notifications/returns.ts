/** Ends a back-off when its target is back, since a device that sleeps may be there for a moment only (TS-0020 6.5). */
import type { Cse } from '../cse.js';
import { Bell } from '../federation/bell.js';
import { perCse } from '../per-cse.js';

/** By canonical originator. */
const awaited = perCse(() => new Map<string, Set<Bell>>());

/** For a binding: the entity can be reached just now. */
export function noteReturn(cse: Cse, entity: string): void {
  for (const bell of awaited(cse).get(entity) ?? []) bell.ring();
}

/** Resolves after the delay, when the entity returns, or when the CSE stops. */
export async function pauseFor(cse: Cse, entity: string, milliseconds: number): Promise<void> {
  const all = awaited(cse);
  const bells = all.get(entity) ?? new Set();
  const bell = new Bell();
  all.set(entity, bells.add(bell));
  await bell.wait(cse.clock, milliseconds, cse.stopping);
  bells.delete(bell);
  if (bells.size === 0) all.delete(entity);
}
