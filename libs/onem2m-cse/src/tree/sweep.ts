import { messageOf } from '#core';
import { pause, type Service } from '#runtime';
import type { Cse } from '../cse.js';

export const SWEEP_MS = 30_000;

/** Now and then, clears the store of `leftovers`: what finished or abandoned work has left in it. */
export function startSweeping({ clock, stopping, log }: Cse, leftovers: string, sweep: () => Promise<void>): Service {
  const run = async (): Promise<void> => {
    for (;;) {
      await pause(clock, SWEEP_MS, stopping);
      if (stopping.aborted) return;
      await sweep().catch((error: unknown) => log.warn(`${leftovers} stay in the store for now: ${messageOf(error)}`));
    }
  };
  const running = run();
  return { stop: () => running };
}
