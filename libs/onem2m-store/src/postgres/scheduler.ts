import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Transaction } from '../store.js';
import { Batch } from './batch.js';
import type { Cache } from './cache.js';
import type { Connection } from './connection.js';
import type { Messages } from './messages.js';
import { type Message, Session } from './session.js';
import { Tables } from './tables.js';

interface Job {
  readonly work: (transaction: Transaction) => Promise<unknown>;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
}

interface Attempt {
  readonly job: Job;
  readonly messages: readonly Message[];
  readonly failed: boolean;
  /** What the work returned or threw. */
  readonly outcome: unknown;
}

/** Bounds how long one process keeps the write lock from the others. */
const MOST_IN_BATCH = 256;

/** SQLSTATE classes 22, 23 and 54 blame the data, so one piece of work and not its batch. */
function blamesData(error: unknown): boolean {
  return error instanceof Error && 'code' in error && /^(22|23|54)...$/.test(String(error.code));
}

async function attempt(job: Job, tables: Tables): Promise<Attempt> {
  const session = new Session(tables);
  let failed = false;
  let outcome: unknown;
  try {
    outcome = await job.work(session);
  } catch (thrown) {
    [failed, outcome] = [true, thrown];
  }
  await session.end();
  if (!failed && session.failedWrite) [failed, outcome] = [true, session.failedWrite];
  return { job, messages: failed ? [] : session.messages, failed, outcome };
}

function settle({ job, failed, outcome }: Attempt): void {
  if (failed) job.reject(outcome);
  else job.resolve(outcome);
}

/**
 * Takes turns between the reads that wait, which share a snapshot, and the transactions that wait, which run one after
 * another under the write lock and share a commit. Each batch begins after all its work was asked for, so the version
 * that it finds covers every commit that any process had acknowledged by then.
 */
export class Scheduler {
  /** True from a failed batch of writes until one has written. */
  failing = false;
  private readonly reads: Job[] = [];
  private readonly writes: Job[] = [];
  private draining?: Promise<void>;
  private cache?: Cache;

  constructor(
    private connection: Connection,
    private readonly connect: () => Promise<Connection>,
    private readonly format: number,
    private readonly messages: Messages,
  ) {}

  run<T>(work: (transaction: Transaction) => Promise<T>, writes: boolean): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      (writes ? this.writes : this.reads).push({ work, resolve: resolve as Job['resolve'], reject });
      this.draining ??= this.drain();
    });
  }

  /** Finishes the work given so far. */
  async close(): Promise<void> {
    await this.draining;
    await this.connection.close();
  }

  private async drain(): Promise<void> {
    do {
      await nextTurn();
      if (this.reads.length > 0) await this.read(this.reads.splice(0));
      if (this.writes.length > 0) await this.write(this.writes.splice(0, MOST_IN_BATCH), false);
    } while (this.reads.length + this.writes.length > 0);
    this.draining = undefined;
  }

  private async begin(writes: boolean): Promise<Batch> {
    const wasOpen = !this.connection.lost;
    if (!wasOpen) {
      // The server may now be a restored one, whose versions mean other data.
      this.cache = undefined;
      this.connection = await this.connect();
    }
    try {
      const batch = await Batch.begin(this.connection, this.cache, this.format, writes);
      this.cache = batch.cache;
      return batch;
    } catch (error) {
      // A connection that died while idle shows it only now, before any work has run.
      const died = this.connection.lost || (error as { severity?: string }).severity === 'FATAL';
      this.connection.destroy();
      if (wasOpen && died) return this.begin(writes);
      throw error;
    }
  }

  private async read(jobs: readonly Job[]): Promise<void> {
    try {
      const batch = await this.begin(false);
      const tables = new Tables(batch, false);
      const spared: Job[] = [];
      await Promise.all(
        jobs.map(async (job) => {
          const result = await attempt(job, tables);
          if (!batch.failure) settle(result);
          else if (jobs.length > 1 && blamesData(batch.failure)) spared.push(job);
          else job.reject(batch.failure);
        }),
      );
      const { connection } = this;
      if (batch.failure) connection.destroy();
      else connection.run('COMMIT').catch(() => connection.destroy());
      for (const job of spared) await this.read([job]);
    } catch (error) {
      for (const job of jobs) job.reject(error);
    }
  }

  private async write(jobs: readonly Job[], careful: boolean): Promise<void> {
    const attempts: Attempt[] = [];
    let messages: Message[];
    try {
      const batch = await this.begin(true);
      const tables = new Tables(batch, careful);
      const before = batch.cache.version;
      for (const job of jobs) {
        const result = await attempt(job, tables);
        if (batch.failure) throw batch.failure;
        attempts.push(result);
        if (result.failed) await batch.undo();
        else batch.keep();
      }
      messages = attempts.flatMap((each) => each.messages);
      await batch.commit(() => this.messages.announce(this.connection, messages));
      if (batch.cache.version > before) this.failing = false;
    } catch (error) {
      this.connection.destroy();
      if (!careful && blamesData(error)) {
        for (const job of jobs) await this.write([job], true);
        return;
      }
      // Never run again: a commit whose answer was lost may have been made.
      this.failing = true;
      for (const job of jobs) job.reject(error);
      return;
    }
    attempts.forEach(settle);
    this.messages.deliver(messages);
  }
}
