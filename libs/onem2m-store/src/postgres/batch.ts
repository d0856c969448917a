import { type Cache, type Change, type Row, windowKey } from './cache.js';
import { type ChangeLog, MOST_CHANGES, type News } from './change-log.js';
import type { Statement } from './connection.js';
import { Footprint, isQueueKey, WHOLE_STORE } from './footprint.js';
import { indexKey } from './index-keys.js';
import { sql } from './statements.js';
import type { View } from './view.js';
import { changeOf, PROVISIONAL, putInCache, renumbered, sendWrites, type Write } from './writes.js';

/** Writes are sent before the commit once they hold this many characters. */
const MOST_BUFFERED = 2 ** 22;
/** One flush is likely to be followed by more, which these spare a round trip. */
const SPARE_NUMBERS = 64;
const END = 'SELECT pg_advisory_unlock_all()';

/** Ends a run of a piece of work, which will run again. It never leaves the store. */
export class Conflict extends Error {}

/** One run of one piece of work. */
export class Run {
  readonly footprint = new Footprint();
  /** Set if it does not count: it read what has since changed, or another session has a lock that it needs. */
  verdict?: 'stale' | 'locked';
  /** The writes that are in the cache alone. */
  steps: { readonly write: Write; readonly undo: () => void }[] = [];
  /** What it has sent, after a savepoint, cut off just past the most that are told. */
  readonly sent: Change[] = [];
  hasRemoved = false;
}

export interface BatchOptions {
  /** Tells this store's locks from those of others in the database. */
  readonly schema: number;
  /** See `Mutations`. */
  readonly careful: boolean;
  /** Hears of each key that work is about to use, and may throw. */
  readonly admit?: (key: string, writes: boolean) => void;
}

/**
 * One PostgreSQL transaction, which many pieces of work share. They run one after another on the cache, without locks.
 * `validate` then takes the locks for what they used, and reads the change log. A run counts if it got its locks and
 * nothing that it read has changed, so it is as if it had run at that moment; the locks keep that true until the
 * commit. No write reaches the database before it counts, so no statement waits for another transaction's rows.
 */
export class Batch implements View {
  readonly cache: Cache;
  failure?: Error;
  /** From then on, a failure leaves open whether the writes were made. */
  isCommitting = false;
  hasWritten = false;
  /** By each key whose lock was refused, what the first run that needed it had used. Others need not go on there. */
  private readonly refused = new Map<string, Footprint>();
  private running = new Run();
  /** The runs that have ended and are not yet validated. */
  private ended: Run[] = [];
  /** Of the runs that have ended and count: the writes that were not sent, the changes, and the keys written. */
  private unsent: Write[] = [];
  private readonly changes: Change[] = [];
  private readonly written = new Footprint();
  /** What unsent writes concern, and the sequences and logs that they remove from. */
  private readonly marks = new Set<string | number>();
  private readonly removals = new Set<string | number>();
  private buffered = 0;
  /** The locks that it has, and whether for itself. */
  private readonly held = new Map<string, boolean>();
  private numbers: number[] = [];
  private provisional = PROVISIONAL;
  private hasBegun = false;
  private hadSavepoint = false;

  constructor(
    private readonly log: ChangeLog,
    private readonly options: BatchOptions,
  ) {
    this.cache = log.cache;
  }

  get mayRestore(): boolean {
    return this.running.hasRemoved;
  }

  get wasRefused(): boolean {
    return this.refused.size > 0;
  }

  /** Call before any work. With a footprint, it waits for those locks, in an order that rules out a deadlock. */
  async catchUp(wanted?: Footprint, numbers = 0): Promise<void> {
    const locks = [...(wanted?.locks() ?? [])].sort(([one], [other]) => (one < other ? -1 : 1));
    const [, news] = await this.lockAndRead(sql.lock, locks, numbers);
    news.apply();
  }

  start(): Run {
    return (this.running = new Run());
  }

  depend(key: string): void {
    this.use(key, false);
  }

  /** A number for a new resource or entry, which stands until the next flush. */
  nextNumber(): number {
    return this.provisional++;
  }

  /** Call `makeRoom` first, before looking up the rows that the write names. */
  write(write: Write, ...keys: string[]): void {
    for (const key of keys) this.use(key, true);
    this.buffered += 200 + ('body' in write ? write.body.length : 'item' in write ? write.item.length : 0);
    this.running.hasRemoved ||= write.kind === 'remove' || write.kind === 'trim';
    this.running.steps.push({ write, undo: putInCache(this.cache, write) });
    this.mark(write);
  }

  async makeRoom(): Promise<void> {
    if (this.buffered > MOST_BUFFERED) await this.flush();
  }

  isUnsent(mark: string | number): boolean {
    return this.marks.has(mark);
  }

  isOutdated({ sequence, ancestors, resource }: Row): boolean {
    const log = windowKey(ancestors[0] ?? 0, resource.attributes.ty);
    return this.marks.has(sequence) || [log, ...ancestors].some((each) => this.removals.has(each));
  }

  async ask<Columns extends unknown[]>(statement: Statement, ...values: unknown[]): Promise<Columns[]> {
    return (await this.send(() => [this.log.connection.rows(statement, ...values)]))[0] as Columns[];
  }

  async flush(): Promise<void> {
    if (this.marks.size === 0) return;
    const { running, log } = this;
    await this.validate(SPARE_NUMBERS);
    if (running.verdict) throw new Conflict();
    const own = running.steps.splice(0).map(({ write }) => write);
    const sent = this.send(() => {
      const statements = this.sendUnsent();
      if (own.length > 0 && running.sent.length === 0) {
        statements.push(log.connection.run(this.hadSavepoint ? 'RELEASE work; SAVEPOINT work' : 'SAVEPOINT work'));
        this.hadSavepoint = true;
      }
      note(running.sent, own.map(changeOf));
      return [...statements, ...sendWrites(log.connection, own, this.options.careful)];
    });
    // The next question follows in the same round trip, and fails if this does. A full buffer waits, to bound memory.
    if (this.buffered > MOST_BUFFERED) await sent;
    else sent.catch(() => undefined);
    this.marks.clear();
    this.removals.clear();
    this.buffered = 0;
  }

  /** Ends the running work and keeps its writes, if it turns out to count. */
  async keep(): Promise<void> {
    const run = this.running;
    if (run.sent.length === 0) this.ended.push(run);
    else {
      // Only the last savepoint can be returned to, so a run that has one is decided before the next starts.
      await this.validate();
      this.accept(run);
    }
    this.running = new Run();
  }

  /** Ends the running work and takes its writes back. With `counts`, its outcome still has to be validated. */
  async undo(counts: boolean): Promise<void> {
    const run = this.running;
    this.running = new Run();
    rewind(run);
    run.steps = [];
    if (counts && !run.verdict) this.ended.push(run);
    await this.takeBackSent(run);
  }

  /** Decides on every run so far: each either gets a verdict, or counts and has its final numbers. */
  async validate(spare = 0): Promise<void> {
    const runs = [...this.ended.splice(0), this.running];
    const needed = new Map<string, boolean>();
    for (const { footprint } of runs) {
      for (const [key, exclusive] of footprint.locks()) {
        if (!this.has(key, exclusive)) needed.set(key, exclusive || needed.get(key) === true);
      }
    }
    const count = runs.reduce((sum, { steps }) => sum + steps.filter(({ write }) => needsNumber(write)).length, 0);
    const asks = needed.size > 0 || count > this.numbers.length;
    const [denied, news] = asks ? await this.lockAndRead(sql.tryLock, [...needed], count + spare) : [];

    const changed = news?.written() ?? new Set<string>();
    for (const run of runs) {
      const { footprint } = run;
      for (const key of denied?.size ? [...footprint.locks().keys()].filter((each) => denied.has(each)) : []) {
        run.verdict = 'locked';
        // Who reads a queue that another is writing is, as a rule, about to write it too.
        if (isQueueKey(key)) footprint.add(key, true);
        if (!this.refused.has(key)) this.refused.set(key, footprint);
      }
      if (footprint.readsAny(changed)) run.verdict ??= 'stale';
      // Later runs may have built on its writes.
      if (run.verdict) for (const key of footprint.writes) changed.add(key);
    }
    // A write that may have to be taken back is taken out of the cache, with all after it, and put in on top of the news.
    const replays = this.running.steps.length > 0 || runs.some(({ verdict }) => verdict);
    if (replays) for (const run of runs.toReversed()) rewind(run);
    if (this.running.verdict) await this.takeBackSent(this.running);
    news?.apply();
    this.number(runs, replays);
  }

  /** Call after `validate`. Resolves once the writes are on disk. Without any, it commits only if told to. */
  async commit(always = false): Promise<void> {
    const { log, changes } = this;
    if (changes.length === 0 && !always) return this.abandon();
    this.isCommitting = true;
    // After a statement that fails, PostgreSQL takes the COMMIT as a ROLLBACK.
    await this.send(() => [
      ...this.sendUnsent(),
      log.append(this.written.writes, changes),
      log.connection.run(`COMMIT; ${END}`),
    ]);
    this.hasWritten = true;
  }

  /** Ends a batch that has nothing to commit. Nothing depends on the answer. */
  abandon(): void {
    const { connection } = this.log;
    if (this.hasBegun) connection.run(`ROLLBACK; ${END}`).catch(() => connection.destroy());
  }

  private use(key: string, writes: boolean): void {
    const { footprint } = this.running;
    if ((writes ? footprint.writes : footprint.reads).has(key)) return;
    footprint.add(key, writes);
    const forerunner = this.refused.get(key) ?? this.refused.get(WHOLE_STORE);
    if (forerunner) {
      // It would probably have gone on to use the same, and had better wait for all of that at once.
      if (forerunner.writes.has(key)) footprint.include(forerunner);
      this.running.verdict = 'locked';
      throw new Conflict();
    }
    this.options.admit?.(key, writes);
  }

  private mark(write: Write): void {
    const { marks, removals } = this;
    if ('queue' in write) return void marks.add(write.queue);
    if (write.kind === 'trim') {
      for (const set of [marks, removals]) set.add(windowKey(write.parent, write.type));
      return;
    }
    const { sequence, ancestors, resource } = write.row;
    marks.add(sequence).add(resource.attributes.ri).add(resource.path);
    marks.add(windowKey(ancestors[0] ?? 0, resource.attributes.ty));
    if (write.kind === 'remove') removals.add(sequence);
  }

  private has(key: string, exclusive: boolean): boolean {
    return this.held.get(WHOLE_STORE) === true || (exclusive ? this.held.get(key) === true : this.held.has(key));
  }

  /** The locks are the session's and not the transaction's, so that a return to a savepoint keeps them. */
  private async lockAndRead(
    statement: Statement,
    locks: readonly [key: string, exclusive: boolean][],
    numbers: number,
  ): Promise<[denied: Set<string>, news: News]> {
    const values = [locks.map(([key]) => indexKey(key)), locks.map(([, exclusive]) => exclusive), this.options.schema];
    const [results, news] = (await this.send(() => [
      locks.length > 0 ? this.log.connection.rows(statement, ...values) : Promise.resolve([]),
      this.log.read(numbers),
    ])) as [[unknown][], News];
    const denied = new Set<string>();
    locks.forEach(([key, exclusive], index) => {
      if (results[index]?.[0] === false) denied.add(key);
      else this.held.set(key, exclusive);
    });
    this.numbers = news.numbers.reverse();
    return [denied, news];
  }

  /** Gives the writes of the runs that count their final numbers. With `replays`, the cache gets them anew. */
  private number(runs: readonly Run[], replays: boolean): void {
    const given = new Map<number, number>();
    const real = (number: number): number => given.get(number) ?? number;
    const inserted: Row[] = [];
    for (const run of runs) {
      run.steps = (run.verdict ? [] : run.steps).map((step) => {
        if (needsNumber(step.write)) {
          given.set(numberOf(step.write), this.numbers.pop() as number);
          if ('row' in step.write) inserted.push(step.write.row);
        }
        const write = renumbered(step.write, real);
        if (write !== step.write) this.mark(write);
        return { write, undo: replays ? putInCache(this.cache, write) : step.undo };
      });
      if (run !== this.running) this.accept(run);
    }
    if (!replays) this.cache.renumber(inserted, real);
  }

  private accept(run: Run): void {
    const writes = run.steps.splice(0).map(({ write }) => write);
    if (writes.length + run.sent.length === 0) return;
    for (const write of writes) this.unsent.push(write);
    note(this.changes, [...run.sent, ...writes.map(changeOf)]);
    for (const key of run.footprint.writes) this.written.add(key, true);
  }

  private async takeBackSent(run: Run): Promise<void> {
    const sent = run.sent.splice(0);
    if (sent.length === 0) return;
    if (sent.length > MOST_CHANGES) this.cache.clear();
    else for (const change of sent.reverse()) this.cache.takeBack(change);
    await this.send(() => [this.log.connection.run('ROLLBACK TO work')]);
  }

  private sendUnsent(): Promise<unknown>[] {
    return sendWrites(this.log.connection, this.unsent.splice(0), this.options.careful);
  }

  private async send(statements: () => Promise<unknown>[]): Promise<unknown[]> {
    if (this.failure) throw this.failure;
    const { connection } = this.log;
    try {
      const [, ...answers] = await Promise.all(
        connection.together(() => {
          const begun = this.hasBegun ? Promise.resolve() : connection.run('BEGIN');
          this.hasBegun = true;
          return [begun, ...statements()];
        }),
      );
      return answers;
    } catch (error) {
      throw (this.failure ??= error as Error);
    }
  }
}

function rewind({ steps }: Run): void {
  for (const { undo } of steps.toReversed()) undo();
}

function note(changes: Change[], more: readonly Change[]): void {
  changes.push(...more.slice(0, MOST_CHANGES + 1 - changes.length));
}

/** The number that a write brings into use, or 0. */
function numberOf(write: Write): number {
  return write.kind === 'insert' ? write.row.sequence : write.kind === 'enqueue' ? write.position : 0;
}

function needsNumber(write: Write): boolean {
  return numberOf(write) >= PROVISIONAL;
}
