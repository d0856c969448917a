/** A request's answer waits a moment for its copies, so that `at` can name them. It does not wait out an outage. */
import { Wakeup } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';

/** The topic on which a queue of duties that has moved on, or has stalled, is named. */
export const PROGRESS = 'announced';

const LONGEST_WAIT_MS = 3000;
const LONGEST_QUEUE = 64;

/** The queues whose last attempt failed or is slow, as far as this process knows. */
export const stalledQueues = perCse(() => new Set<string>());

/** Resolves when what the queue holds now is done, or is not going to be soon. */
export async function awaitDuties(cse: Cse, queue: string): Promise<void> {
  const { store, clock, stopping } = cse;
  const stalled = stalledQueues(cse);
  if (stalled.has(queue)) return;
  const waiting = await store.read((reader) => reader.queued(queue, LONGEST_QUEUE));
  const last = waiting.at(-1)?.position;
  if (last === undefined || waiting.length === LONGEST_QUEUE) return;
  const wakeup = new Wakeup();
  const unsubscribe = store.subscribe(PROGRESS, (name) => name === queue && wakeup.wake());
  const until = performance.now() + LONGEST_WAIT_MS;
  try {
    while (!stalled.has(queue) && !stopping.aborted && performance.now() < until) {
      const [head] = await store.read((reader) => reader.queued(queue, 1));
      if (!head || head.position > last) return;
      await wakeup.wait(clock, until - performance.now(), stopping);
    }
  } finally {
    unsubscribe();
  }
}
