/** Empties the outbox: each queue in order and by itself, so that a dead target delays no other. */
import { isSuccess, messageOf, reasonOf } from '#core';
import { pause, type Service } from '#runtime';
import type { Cse } from '../cse.js';
import { OUTBOX, type Owed } from './outbox.js';
import { sendNotification } from './targets.js';

const RETRY_FOR_MS = 5 * 60_000;
const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 2000;

async function drain(cse: Cse, queue: string): Promise<void> {
  let delay = FIRST_DELAY_MS;
  while (!cse.stopping.aborted) {
    const [entry] = await cse.store.read((reader) => reader.queued<Owed>(queue, 1));
    if (!entry) return;
    const { target, rqi, since } = entry.item;
    const response = await sendNotification(cse, entry.item);
    if (!isSuccess(response.rsc)) {
      if (cse.clock.now() - since < RETRY_FOR_MS) {
        if (delay === FIRST_DELAY_MS) cse.log.warn({ rqi, target }, `notification waits: ${reasonOf(response)}`);
        await pause(cse.clock, delay, cse.stopping);
        delay = Math.min(delay * 2, LONGEST_DELAY_MS);
        continue;
      }
      cse.log.warn({ rqi, target }, `notification dropped: ${reasonOf(response)}`);
    }
    await cse.store.transact((transaction) => transaction.dequeue(queue, entry.position));
    delay = FIRST_DELAY_MS;
  }
}

export async function startDispatcher(cse: Cse): Promise<Service> {
  const workers = new Map<string, Promise<void>>();
  const woken = new Set<string>();

  const work = async (queue: string): Promise<void> => {
    while (woken.delete(queue) && !cse.stopping.aborted) {
      await drain(cse, queue).catch((error: unknown) => {
        cse.log.error({ queue }, `notifications are held up: ${messageOf(error)}`);
        woken.add(queue);
        return pause(cse.clock, LONGEST_DELAY_MS, cse.stopping);
      });
    }
    workers.delete(queue);
  };
  const wake = (queue: string): void => {
    woken.add(queue);
    if (!workers.has(queue)) workers.set(queue, work(queue));
  };

  const unsubscribe = cse.store.subscribe(OUTBOX, wake);
  for (const queue of await cse.store.read((reader) => reader.queues(OUTBOX))) wake(queue);
  return {
    async stop(): Promise<void> {
      unsubscribe();
      await Promise.all(workers.values());
    },
  };
}
