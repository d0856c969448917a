import type { Clock } from '#runtime';

/** Wakes one sleeper. A ring while it is awake is kept, so nothing is missed between looking and waiting. */
export class Bell {
  #rung = false;
  #wake?: () => void;

  readonly ring = (): void => {
    this.#rung = true;
    this.#wake?.();
  };

  /** Resolves on a ring, on an abort, or after the delay. */
  async wait(clock: Clock, milliseconds: number, signal: AbortSignal): Promise<void> {
    if (!this.#rung && !signal.aborted) {
      const woken = new Promise<void>((resolve) => (this.#wake = resolve));
      const cancel = clock.after(milliseconds, this.ring);
      signal.addEventListener('abort', this.ring);
      await woken;
      signal.removeEventListener('abort', this.ring);
      cancel();
    }
    this.#rung = false;
  }
}
