import { setMaxListeners } from 'node:events';
import { messageOf, OneM2MError } from '#core';
import { Backoff, type Logger, pause, systemClock, Wakeup } from '#runtime';

/** For a task that failed at a check. */
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 60_000;
/** Optional subscriptions may come and go under ever new names. */
const MOST_ENSURED = 10_000;

/** Why a check was made. */
export interface Check {
  /** Only time has passed: the CSE would have told of anything amiss, and has not. */
  readonly isRoutine: boolean;
}

/** Fields for a log line about a failure. */
export function describe(error: unknown): { reason: string; status?: number } {
  return { reason: messageOf(error), status: error instanceof OneM2MError ? error.status : undefined };
}

/** What tells a resource from another at its address. */
export interface Identity {
  readonly ri: string;
  readonly ty: number;
}

export type Watched = [address: string, identity: Identity];

/** One registration and what its set-up started. All of it ends together. */
export class Session {
  /** The resources that must go on existing, by address. */
  readonly watched = new Map<string, Identity>();
  /** Those of them whose deletion the CSE tells of, by an alert or a notification. */
  readonly announced = new Set<string>();
  /** The other CSEs that may notify the AE, each settling once it may. */
  readonly hosts = new Map<string, Promise<void>>();
  /** The policies that the SDK has linked to the AE by itself. */
  readonly links = new Set<string>();
  /** The addresses that have been ensured. */
  readonly #ensured = new Set<string>();
  /** Those of the session before, until they are ensured again. */
  #inherited = new Set<string>();
  readonly #ending = new AbortController();
  readonly #loops: Promise<void>[] = [];
  readonly #checkListeners: ((check: Check) => void)[] = [];
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  /** Takes over what another session had made, which an outage has left as it was. */
  inherit(earlier: Session): void {
    for (const link of earlier.links) this.links.add(link);
    this.#inherited = new Set([...earlier.#ensured, ...earlier.#inherited].slice(0, MOST_ENSURED));
  }

  /** Notes that a resource is being ensured, and tells whether it is likely to be there from before an outage. */
  ensuring(address: string): boolean {
    if (this.#ensured.size < MOST_ENSURED) this.#ensured.add(address);
    return this.#inherited.delete(address);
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
  leaves(): Watched[] {
    const parents = new Set([...this.watched.keys()].map((address) => address.replace(/\/[^/]*$/, '')));
    return [...this.watched].filter(([address]) => !parents.has(address));
  }

  unannounced(): Watched[] {
    return this.leaves().filter(([address]) => !this.announced.has(address));
  }

  every(interval: number | (() => number), task: () => unknown): void {
    this.#repeat(() => pause(systemClock, typeof interval === 'number' ? interval : interval(), this.signal), task);
  }

  /** Returns a function that runs the task at once, or again after the run under way. */
  onCheck(task: (check: Check) => unknown): () => void {
    const due = new Wakeup();
    const backoff = new Backoff(FIRST_RETRY_MS, LONGEST_RETRY_MS);
    let [isRoutine, hasFailed] = [true, false];
    const ask = (check: Check): void => {
      isRoutine &&= check.isRoutine;
      due.wake();
    };
    this.#checkListeners.push(ask);
    const run = async (): Promise<void> => {
      const check = { isRoutine: isRoutine && !hasFailed };
      isRoutine = hasFailed = true;
      await task(check);
      hasFailed = false;
      backoff.reset();
    };
    this.#repeat(() => due.wait(systemClock, hasFailed ? backoff.next() : Infinity, this.signal), run);
    return () => ask({ isRoutine: false });
  }

  /** The resources were all there. */
  checked(check: Check): void {
    for (const listener of this.#checkListeners) listener(check);
  }

  /** Runs a job for as long as the session lasts. Its failure ends the session. */
  run(job: Promise<void>): void {
    this.#loops.push(job.catch((error: unknown) => this.end(error)));
  }

  async waitFor<T>(what: string, attempt: () => Promise<T | undefined | false>): Promise<T> {
    const backoff = new Backoff();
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
      await pause(systemClock, backoff.next(), this.signal);
    }
  }

  #repeat(rest: () => Promise<void>, task: () => unknown): void {
    const loop = async (): Promise<void> => {
      for (let lastReason: string | undefined; ;) {
        await rest();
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
}
