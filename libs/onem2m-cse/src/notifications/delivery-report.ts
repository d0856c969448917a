/** How a subscription's notifications fare. */
import type { Subscription } from '#core';
import type { Cse } from '../cse.js';
import { type History, ledgerOf } from './ledger.js';
import { queueOf } from './outbox.js';

export interface TargetReport extends Readonly<History> {
  readonly target: string;
  /** How many notifications are in its queue. */
  readonly waiting: number;
}

/** Resolves at the queue's next attempt in this process, or after so many milliseconds. */
export function nextAttempt(cse: Cse, queue: string, atMost: number): Promise<void> {
  const { watchers } = ledgerOf(cse);
  return new Promise((resolve) => {
    const finish = (): void => {
      cancel();
      watchers.delete(queue);
      resolve();
    };
    const cancel = cse.clock.after(atMost, finish);
    watchers.set(queue, finish);
  });
}

/** How each target of a subscription fares. The queue length is the store's; the rest is what this process saw. */
export function deliveryReport(cse: Cse, { ri, nu }: Pick<Subscription, 'ri' | 'nu'>): Promise<TargetReport[]> {
  return cse.store.read(async (reader) => {
    const reports: TargetReport[] = [];
    for (const target of new Set(nu)) {
      const queue = queueOf(ri, target);
      const history = ledgerOf(cse).find(queue) ?? { attempts: [], delivered: 0, dropped: 0 };
      reports.push({ target, waiting: await reader.queueLength(queue), ...history, attempts: [...history.attempts] });
    }
    return reports;
  });
}
