import { messageOf } from '#core';
import type { Service } from '#runtime';
import type { Cse } from '../cse.js';
import { WAKE } from '../tree/wake-soon.js';
import { attend } from './timers.js';

/** Attends at once to what `wakeSoon` announces. The timers find whatever a lost hint leaves. */
export function startWakeHints(cse: Cse): Service {
  const running = new Set<Promise<void>>();
  const unsubscribe = cse.store.subscribe(WAKE, (ri) => {
    if (cse.stopping.aborted) return;
    const attending = attend(cse, ri)
      .catch((error: unknown) => cse.log.warn({ ri }, `timed work has to wait: ${messageOf(error)}`))
      .finally(() => running.delete(attending));
    running.add(attending);
  });
  return {
    async stop(): Promise<void> {
      unsubscribe();
      await Promise.all(running);
    },
  };
}
