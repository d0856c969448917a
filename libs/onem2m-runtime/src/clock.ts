import { whenAborted } from './abort.js';

/** Time, injected so that tests of expiry and retry need not wait. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  /** Milliseconds since some moment, which setting the clock does not move. Without this, `now` serves. */
  elapsed?(): number;
  /** Calls back once after a delay. Returns a function that cancels. */
  after(milliseconds: number, callback: () => void): () => void;
}

const LONGEST_TIMER = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: Date.now,
  elapsed: () => performance.now(),
  after(milliseconds, callback): () => void {
    const timer = setTimeout(callback, Math.min(milliseconds, LONGEST_TIMER));
    return () => clearTimeout(timer);
  },
};

/** For measuring spans of time. */
export function elapsedOn(clock: Clock): number {
  return clock.elapsed?.() ?? clock.now();
}

/** Resolves after the delay, or at once when the signal aborts. */
export function pause(clock: Clock, milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve();
    const finish = (): void => {
      cancel();
      stopListening?.();
      resolve();
    };
    const cancel = clock.after(milliseconds, finish);
    const stopListening = signal && whenAborted(signal, finish);
  });
}
