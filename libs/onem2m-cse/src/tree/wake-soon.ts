import type { WriteContext } from './context.js';

/** The topic on which a resource that has just become due is announced. */
export const WAKE = 'wake';

/** Spares a resource that is due now the wait for the timers' next round. */
export function wakeSoon({ store }: WriteContext, id: string): void {
  store.publish(WAKE, id);
}
