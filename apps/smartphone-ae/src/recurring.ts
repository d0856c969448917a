/** A task that never runs twice at once, and can be retried at growing intervals. It must not reject. */
export class Recurring {
  #running?: Promise<void>;
  #next?: Promise<void>;
  #retry?: NodeJS.Timeout;
  #delay = 0;

  constructor(private readonly task: () => Promise<void>) {}

  /** Resolves after a run that began after this call. Calls that come during one run share the next. */
  run(): Promise<void> {
    clearTimeout(this.#retry);
    if (!this.#running) return (this.#running = this.task().finally(() => (this.#running = undefined)));
    return (this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      return this.run();
    }));
  }

  /** Runs it again if it is still wanted by then, each time after twice the delay. */
  retry(longestMs: number, isWanted: () => boolean, shortestMs = 250): void {
    this.#delay = Math.min(Math.max(2 * this.#delay, shortestMs), longestMs);
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => isWanted() && void this.run(), this.#delay * (0.5 + Math.random() / 2)).unref();
  }

  /** The next retry starts from the shortest delay. */
  settle(): void {
    this.#delay = 0;
  }
}
