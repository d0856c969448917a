/** `rl`: each target gets at most so many notifications in a window, and the rest wait (TS-0001 10.2.10.7). */
import { parseDuration, parseTimestamp } from '#core';
import type { Cse } from '../cse.js';
import { partsOf } from './outbox.js';
import type { StoredSubscription } from './subscriber.js';

/** Kept with the subscription, so that neither a restart nor another process begins the count anew. */
interface Window {
  readonly start: number;
  readonly sent: readonly (readonly [target: string, count: number])[];
}

/** Windows follow one another from the subscription's creation. */
function windowAt({ attributes: { ct, rl }, state }: StoredSubscription, now: number): Window {
  const [origin, size] = [parseTimestamp(ct) ?? 0, parseDuration(rl?.tww ?? '') ?? 1];
  const start = origin + Math.floor((now - origin) / size) * size;
  const kept = state?.rateWindow as Window | undefined;
  return kept?.start === start ? kept : { start, sent: [] };
}

export function isAtRateLimit(subscription: StoredSubscription, target: string, now: number): boolean {
  const { rl } = subscription.attributes;
  return rl !== undefined && (new Map(windowAt(subscription, now).sent).get(target) ?? 0) >= rl.mnn;
}

/** Counts the queue's next notification, unless its window is full. */
export function countAgainstRate({ store, clock }: Cse, queue: string): Promise<boolean> {
  const { sourceId, target } = partsOf(queue);
  return store.transact(async (transaction) => {
    const now = clock.now();
    const subscription = (await transaction.get(sourceId)) as StoredSubscription | undefined;
    if (!subscription?.attributes.rl) return true;
    if (isAtRateLimit(subscription, target, now)) return false;
    const { start, sent } = windowAt(subscription, now);
    const counts = new Map(sent);
    const rateWindow: Window = { start, sent: [...counts.set(target, (counts.get(target) ?? 0) + 1)] };
    await transaction.replace({ ...subscription, state: { ...subscription.state, rateWindow } });
    return true;
  });
}
