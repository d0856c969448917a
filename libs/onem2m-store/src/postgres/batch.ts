import { StartupError } from '#runtime';
import { Cache, type Change } from './cache.js';
import type { Connection, Statement } from './connection.js';
import { RING, sql } from './statements.js';
import { sendWrites, type Write } from './writes.js';

/** A commit that changed more than this tells the other processes to start their caches anew. */
const MOST_CHANGES = 2000;
/** Writes are sent before the commit once they hold this many characters. */
const MOST_BUFFERED = 2 ** 22;

/**
 * One PostgreSQL transaction, which many pieces of work share. Their writes go to the cache and to a buffer; the buffer
 * is sent with the commit, or ahead of a question that the cache cannot answer.
 */
export class Batch {
  /** The first error from the database, after which the whole batch is lost. */
  failure?: Error;
  /** The writes that were not sent yet: of the work that has ended, and of the work that runs. */
  private kept: Write[] = [];
  private running: Write[] = [];
  private buffered = 0;
  /** The changes of the work that has ended, cut off just past the most that are told, and of the work that runs. */
  private readonly changes: Change[] = [];
  private runningChanges: Change[] = [];
  /** Whether the running work has a savepoint, and whether any work had one. */
  private hasSavepoint = false;
  private hadSavepoint = false;

  private constructor(
    private readonly connection: Connection,
    readonly cache: Cache,
    /** The last number given to a resource or a queue entry. */
    public counter: number,
    readonly writes: boolean,
  ) {}

  /** Takes the write lock, or else a snapshot, and brings the cache to the version found there. */
  static async begin(
    connection: Connection,
    known: Cache | undefined,
    format: number,
    writes: boolean,
  ): Promise<Batch> {
    const [, [found, version, last]] = await connection.together(() =>
      Promise.all([
        connection.run(writes ? 'BEGIN' : 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY'),
        connection.row<[number, number, number]>(writes ? sql.lock : sql.state),
      ]),
    );
    if (found !== format) throw new StartupError(`The store now has the format ${found}. Upgrade onem2m-kit.`);
    const cache = known && (await catchUp(connection, known, version)) ? known : new Cache(version);
    return new Batch(connection, cache, last, writes);
  }

  /** Asks the database, which first gets every write so far. */
  async ask<Row extends unknown[]>(statement: Statement, ...values: unknown[]): Promise<Row[]> {
    let answer: Promise<Row[]> | undefined;
    await this.send(() => [...this.flush(), (answer = this.connection.rows<Row>(statement, ...values))]);
    return answer ?? [];
  }

  /** Takes a write, which the caller then puts into the cache. */
  async write(write: Write, change: Change): Promise<void> {
    if (this.buffered > MOST_BUFFERED) await this.send(() => this.flush());
    this.buffered += 200 + ('body' in write ? write.body.length : 'item' in write ? write.item.length : 0);
    this.running.push(write);
    this.runningChanges.push(change);
    this.cache.apply(change);
  }

  /** Whether the running work has removed anything, so that what is missing now may come back. */
  get mayRestore(): boolean {
    return this.runningChanges.some(([kind]) => kind === 'remove');
  }

  /** Ends a piece of work, and keeps its writes. */
  keep(): void {
    for (const write of this.running) this.kept.push(write);
    this.running = [];
    this.changes.push(...this.runningChanges.slice(0, MOST_CHANGES + 1 - this.changes.length));
    this.runningChanges = [];
    this.hasSavepoint = false;
  }

  /** Ends a piece of work, and takes its writes back. */
  async undo(): Promise<void> {
    this.running = [];
    for (const change of this.runningChanges.splice(0).reverse()) this.cache.takeBack(change);
    if (this.hasSavepoint) await this.send(() => [this.connection.run('ROLLBACK TO work')]);
    this.hasSavepoint = false;
  }

  /** Resolves once the batch is on disk. `announce` sends what the other processes hear after that. */
  async commit(announce: () => Promise<unknown>[]): Promise<void> {
    const { connection, cache, changes } = this;
    const version = cache.version + (changes.length > 0 ? 1 : 0);
    const told = changes.length > MOST_CHANGES ? null : JSON.stringify(changes);
    // After a statement that fails, PostgreSQL takes the COMMIT as a ROLLBACK.
    await this.send(() => [
      ...this.flush(),
      ...(changes.length > 0 ? [connection.rows(sql.advance, version, this.counter, told)] : []),
      ...announce(),
      connection.run('COMMIT'),
    ]);
    cache.version = version;
  }

  private flush(): Promise<unknown>[] {
    const { connection } = this;
    if (this.kept.length + this.running.length === 0) return [];
    const sent = sendWrites(connection, this.kept.splice(0));
    if (this.running.length > 0 && !this.hasSavepoint) {
      sent.push(connection.run(this.hadSavepoint ? 'RELEASE work; SAVEPOINT work' : 'SAVEPOINT work'));
      this.hasSavepoint = this.hadSavepoint = true;
    }
    this.buffered = 0;
    return [...sent, ...sendWrites(connection, this.running.splice(0))];
  }

  private async send(statements: () => Promise<unknown>[]): Promise<void> {
    if (this.failure) throw this.failure;
    try {
      await Promise.all(this.connection.together(statements));
    } catch (error) {
      throw (this.failure ??= error as Error);
    }
  }
}

/** Applies what other processes have committed. Returns false if that is no longer known. */
async function catchUp(connection: Connection, cache: Cache, version: number): Promise<boolean> {
  const missed = version - cache.version;
  if (missed === 0) return true;
  if (missed < 0 || missed > RING) return false;
  const commits = await connection.rows<[string | null]>(sql.changesSince, cache.version, version);
  if (commits.length !== missed) return false;
  for (const [changes] of commits) {
    if (changes === null) return false;
    for (const change of JSON.parse(changes) as Change[]) cache.apply(change);
  }
  cache.version = version;
  return true;
}
