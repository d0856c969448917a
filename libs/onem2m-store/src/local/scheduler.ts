import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Reader } from '../store.js';
import type { Engine } from './engine.js';
import { Session } from './session.js';

/** A batch takes no more transactions after this long, so that reads get their turn. */
const BATCH_MS = 15;

interface Job {
  readonly work: (session: Session) => Promise<unknown>;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
  /** Its batch met a full disk, so it gets one more try in a batch of its own. */
  alone?: boolean;
}

interface Attempt {
  readonly job: Job;
  readonly session: Session;
  readonly failed: boolean;
  /** What the work returned or threw. */
  readonly outcome: unknown;
}

/**
 * Runs the transactions of one event-loop turn one after another and commits them together, so that they share one
 * fsync. Reads run between batches, when the engine holds nothing uncommitted.
 */
export class Scheduler {
  /** True from a failed commit until one succeeds. */
  failing = false;
  private waiting: Job[] = [];
  private draining?: Promise<void>;
  private batch?: Promise<void>;
  private readers = 0;
  private readersLeft?: () => void;

  constructor(
    private readonly engine: Engine,
    private readonly deliver: (topic: string, message: string) => void,
    private readonly afterBatch: () => void,
  ) {}

  async read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    while (this.batch) await this.batch;
    const session = new Session(this.engine);
    this.readers++;
    try {
      return await work(session);
    } finally {
      session.ended = true;
      if (--this.readers === 0) this.readersLeft?.();
    }
  }

  transact<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.waiting.push({ work, resolve: resolve as Job['resolve'], reject });
      this.draining ??= this.drain();
    });
  }

  /** Resolves once all work given so far has ended. */
  async idle(): Promise<void> {
    await this.draining;
    // Reads that waited for the last batch start first, and a batch waits for them.
    await this.transact(() => Promise.resolve());
  }

  private async drain(): Promise<void> {
    do {
      await nextTurn();
      await (this.batch = this.withoutReaders().then(() => this.runBatch(this.nextBatch())));
      this.batch = undefined;
      this.afterBatch();
    } while (this.waiting.length > 0);
    this.draining = undefined;
  }

  /** Those that must run alone are always at the front. */
  private nextBatch(): Job[] {
    return this.waiting.splice(0, this.waiting[0]?.alone ? 1 : Infinity);
  }

  private async withoutReaders(): Promise<void> {
    if (this.readers > 0) await new Promise<void>((resolve) => (this.readersLeft = resolve));
    this.readersLeft = undefined;
  }

  private async runBatch(jobs: Job[]): Promise<void> {
    // From the first write on, every outcome may rest on uncommitted data, so it waits for the commit.
    const held: Attempt[] = [];
    let started = 0;
    const end = performance.now() + BATCH_MS;
    try {
      for (const job of jobs) {
        if (started > 0 && performance.now() > end) break;
        started++;
        const attempt = await this.attempt(job);
        const { session, failed } = attempt;
        held.push(attempt);
        if (this.engine.isFull(session.failedWrite)) throw session.failedWrite as Error;
        if (session.wrote && failed) this.engine.undo();
        else if (session.wrote) this.engine.keep();
        if (held.length === 1 && (failed || !session.wrote)) this.settle(held.splice(0));
      }
      this.waiting = [...jobs.splice(started), ...this.waiting];
      if (held.length === 0) return this.engine.rollback();
      await this.engine.commit();
      this.failing = false;
    } catch (error) {
      this.failing = true;
      this.engine.failed?.(error);
      this.abandon(held, jobs.slice(started), error);
      return;
    }
    this.settle(held);
  }

  private async attempt(job: Job): Promise<Attempt> {
    const session = new Session(this.engine);
    try {
      const outcome = await job.work(session);
      return { job, session, failed: session.failedWrite !== undefined, outcome: session.failedWrite ?? outcome };
    } catch (outcome) {
      return { job, session, failed: true, outcome };
    } finally {
      session.ended = true;
    }
  }

  private settle(attempts: Attempt[]): void {
    for (const { job, session, failed, outcome } of attempts) {
      if (failed) {
        job.reject(outcome);
        continue;
      }
      job.resolve(outcome);
      for (const [topic, message] of session.messages) this.deliver(topic, message);
    }
  }

  /** Rejects the writers of a lost batch. The others saw data that never came to be, so they run again. */
  private abandon(held: Attempt[], notStarted: Job[], error: unknown): void {
    const isFull = this.engine.isFull(error);
    try {
      this.engine.rollback();
      if (isFull) this.engine.makeRoom();
    } catch (fault) {
      this.engine.failed?.(fault);
    }
    const again: Job[] = [];
    for (const [index, { job, session, failed, outcome }] of held.entries()) {
      if (isFull && !job.alone) again.push(Object.assign(job, { alone: true }));
      else if (index === 0) job.reject(failed ? outcome : error);
      else if (session.wrote && !failed) job.reject(error);
      else again.push(job);
    }
    this.waiting = [...again, ...notStarted, ...this.waiting];
  }
}
