/** A task that never runs twice at once. It must not reject. */
export class Recurring {
  #running?: Promise<void>;
  #endedAt = -Infinity;

  constructor(private readonly task: () => Promise<void>) {}

  /** Joins the run under way, or starts one unless the last ended less than `restMs` ago. */
  run(restMs = 0): Promise<void> {
    if (!this.#running && performance.now() - this.#endedAt < restMs) return Promise.resolve();
    return (this.#running ??= this.task().finally(() => {
      this.#running = undefined;
      this.#endedAt = performance.now();
    }));
  }
}
