import type { Cache, Row } from './cache.js';
import type { ChangeLog } from './change-log.js';
import type { Statement } from './connection.js';

/** Only maintenance, such as VACUUM FULL, makes a read wait for a lock. */
const BEGIN = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL lock_timeout = '30s'`;

/** How work reaches the cache and the tables. */
export interface View {
  readonly cache: Cache;
  /** The first error from the database, after which all work in the view is lost. */
  readonly failure?: Error;
  /** Whether the running work has removed anything, so that what is missing now may come back. */
  readonly mayRestore: boolean;
  /** Notes that the running work's outcome depends on a key of footprint.ts. */
  depend(key: string): void;
  ask<Columns extends unknown[]>(statement: Statement, ...values: unknown[]): Promise<Columns[]>;
  /** Whether the tables lack a write to a sequence, ID, path, window or queue. */
  isUnsent(mark: string | number): boolean;
  /** Whether the tables lack a write that changes or removes the row. */
  isOutdated(row: Row): boolean;
  /** Sends every write so far. New rows get their final sequences by this. */
  flush(): Promise<void>;
}

/** The store at one moment, which many reads share. It takes no locks. */
export class Snapshot implements View {
  readonly cache: Cache;
  readonly mayRestore = false;
  failure?: Error;

  private constructor(private readonly log: ChangeLog) {
    this.cache = log.cache;
  }

  static async take(log: ChangeLog): Promise<Snapshot> {
    const { connection } = log;
    const [, news] = await connection.together(() => Promise.all([connection.run(BEGIN), log.read()]));
    news.apply();
    return new Snapshot(log);
  }

  async ask<Columns extends unknown[]>(statement: Statement, ...values: unknown[]): Promise<Columns[]> {
    if (this.failure) throw this.failure;
    try {
      return await this.log.connection.rows<Columns>(statement, ...values);
    } catch (error) {
      throw (this.failure ??= error as Error);
    }
  }

  depend(): void {}

  isUnsent(): boolean {
    return false;
  }

  isOutdated(): boolean {
    return false;
  }

  flush(): Promise<void> {
    return Promise.resolve();
  }
}
