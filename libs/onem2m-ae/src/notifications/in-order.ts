/** Keeps one container's instances in order, whether a notification or a read brought them. */
import type { ContentInstance } from '#core';
import { Recent } from '#runtime';
import { isNewer, timeOf } from './is-newer.js';

/** Some 500 instances. */
const SEEN_BYTES = 200_000;

type ReadLatest = () => Promise<ContentInstance | undefined>;

const keyOf = ({ ri, ct }: ContentInstance): string => `${ri} ${ct}`;

/**
 * Wraps a handler so that it gets one container's instances one at a time, each once, and never an older one
 * after a newer one. An instance on which the handler failed may be offered again.
 *
 * Offer a function that reads the latest instance to catch up. What it reads stands even if it is older, since the
 * newer ones are then gone: deleted, or lost when the CSE went back to a backup.
 */
export function inOrder(
  handler: (instance: ContentInstance) => unknown,
): (offered: ContentInstance | ReadLatest | undefined) => Promise<void> {
  let last: { instance: ContentInstance; handled: boolean } | undefined;
  // Instances of one second, from a CSE that does not count, can be told apart only by name.
  const seen = new Recent<true>(Infinity, SEEN_BYTES);
  let queue: Promise<unknown> = Promise.resolve();
  let readLatest: ReadLatest | undefined;

  const isDue = (instance: ContentInstance, isLatest: boolean): boolean => {
    if (!last) return true;
    if (keyOf(instance) === keyOf(last.instance) && (isLatest || !last.handled)) return !last.handled;
    return isLatest || (!seen.get(keyOf(instance)) && isNewer(instance, last.instance));
  };

  const pass = (instance: ContentInstance, isLatest: () => boolean): Promise<boolean> => {
    const turn = queue.then(async () => {
      if (!isDue(instance, isLatest())) return false;
      if (instance.ri !== undefined) seen.set(keyOf(instance), true);
      last = { instance, handled: false };
      await handler(instance);
      last.handled = true;
      return true;
    });
    queue = turn.catch(() => undefined);
    return turn;
  };

  const catchUp = async (read: ReadLatest): Promise<void> => {
    readLatest = read;
    const before = last;
    const instance = await read();
    // A notification that came meanwhile may be newer than the answer.
    if (instance) await pass(instance, () => last === before);
  };

  return async (offered) => {
    if (typeof offered === 'function') return catchUp(offered);
    if (!offered || (await pass(offered, () => false))) return;
    // Later by the clock and earlier by the count: only the CSE knows which of the two went back.
    if (readLatest && last && timeOf(offered) > timeOf(last.instance)) await catchUp(readLatest);
  };
}
