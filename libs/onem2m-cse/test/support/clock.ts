import type { Clock } from '#runtime';

/** Real time, plus whatever a test skips. Timers that the skipped time covers fire at once. */
export function skippingClock(): Clock & { skip(milliseconds: number): void } {
  let skipped = 0;
  const timers = new Set<{ at: number; arm(): void }>();
  const now = () => Date.now() + skipped;
  return {
    now,
    after(milliseconds, callback) {
      let handle: NodeJS.Timeout | undefined;
      const cancel = () => void (clearTimeout(handle), timers.delete(timer));
      const timer = {
        at: now() + milliseconds,
        arm() {
          clearTimeout(handle);
          handle = setTimeout(() => (cancel(), callback()), Math.min(Math.max(timer.at - now(), 0), 2 ** 31 - 1));
        },
      };
      timers.add(timer);
      timer.arm();
      return cancel;
    },
    skip(milliseconds) {
      skipped += milliseconds;
      for (const timer of timers) timer.arm();
    },
  };
}
