import { whenAborted } from './abort.js';
import type { Clock } from './clock.js';

/** Wakes one sleeper. A call while it is awake is kept, so nothing is missed between looking and waiting. */
export class Wakeup {
  #isDue = false;
  #resolve?: () => void;

  readonly wake = (): void => {
    this.#isDue = true;
    this.#resolve?.();
  };

  /** Resolves on `wake`, on an abort, or after the delay. */
  async wait(clock: Clock, milliseconds: number, signal: AbortSignal): Promise<void> {
    if (!this.#isDue && !signal.aborted) {
      const woken = new Promise<void>((resolve) => (this.#resolve = resolve));
      const cancel = clock.after(milliseconds, this.wake);
      const stopListening = whenAborted(signal, this.wake);
      await woken;
      stopListening();
      cancel();
    }
    this.#isDue = false;
  }
}
