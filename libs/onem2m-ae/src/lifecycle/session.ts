import { setMaxListeners } from 'node:events';
import { messageOf, OneM2MError } from '#core';
import { type Logger, pause, systemClock } from '#runtime';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1000;

/** The delay before a further attempt: short at first, because what is awaited usually starts alongside. */
export function retryDelay(failures: number): number {
  return Math.min(FIRST_RETRY_MS * 1.3 ** failures, LONGEST_RETRY_MS);
}

/** Fields for a log line about a failure. */
export function describe(error: unknown): { reason: string; status?: number } {
  return { reason: messageOf(error), status: error instanceof OneM2MError ? error.status : undefined };
}

/** One registration and what its set-up started. All of it ends together. */
export class Session {
  /** The resources that must go on existing, by address, each with its resource ID. */
  readonly watched = new Map<string, string>();
  /** The policies that the SDK has linked to the AE by itself. */
  readonly links = new Set<string>();
  readonly #ending = new AbortController();
  readonly #loops: Promise<void>[] = [];
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  end(reason: unknown): void {
    this.#ending.abort(reason);
  }

  /** Resolves once the session has ended and its loops have finished. */
  async ended(): Promise<void> {
    if (!this.signal.aborted) await new Promise((resolve) => this.signal.addEventListener('abort', resolve));
    await Promise.all(this.#loops);
  }

  /** The watched resources with none below them. While those exist, so do their ancestors. */
  leaves(): [address: string, id: string][] {
    const parents = new Set([...this.watched.keys()].map((address) => address.replace(/\/[^/]*$/, '')));
    return [...this.watched].filter(([address]) => !parents.has(address));
  }

  every(interval: number | (() => number), task: () => unknown): void {
    const loop = async (): Promise<void> => {
      for (let lastReason: string | undefined; ;) {
        await pause(systemClock, typeof interval === 'number' ? interval : interval(), this.signal);
        if (this.signal.aborted) return;
        try {
          await task();
          lastReason = undefined;
        } catch (error) {
          const failure = describe(error);
          if (!this.signal.aborted && failure.reason !== lastReason) this.#log.warn(failure, 'a repeated task failed');
          lastReason = failure.reason;
        }
      }
    };
    this.#loops.push(loop());
  }

  async waitFor<T>(what: string, attempt: () => Promise<T | undefined | false>): Promise<T> {
    for (let failures = 0; ; failures++) {
      this.signal.throwIfAborted();
      let failure = {};
      try {
        const result = await attempt();
        if (result !== undefined && result !== false) return result;
      } catch (error) {
        if (!(error instanceof OneM2MError) || this.signal.aborted) throw error;
        failure = describe(error);
      }
      if (failures === 0) this.#log.info(failure, `waiting for ${what}`);
      await pause(systemClock, retryDelay(failures), this.signal);
    }
  }
}
