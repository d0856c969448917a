import { type Engine, itemText } from '../local/engine.js';
import { isOutOfSpace } from '../local/reserve.js';
import type { Saved } from '../snapshot.js';
import type {
  Amount,
  ChildQuery,
  DescendantQuery,
  Log,
  LogPlace,
  LogRange,
  Page,
  QueueEntry,
  StoredResource,
} from '../store.js';
import { type Column, type Database, isDamage, isFull, type Statement } from './driver.js';
import { Queues } from './queues.js';
import { Resources } from './resources.js';
import type { Space } from './space.js';

/** A file that is still being filled has none of these. */
interface Options {
  readonly space?: Space;
  readonly unlock?: () => void;
  readonly segmentSize?: number;
}

/**
 * A batch is one SQLite transaction. A savepoint copies every page that is written under it, so a batch starts
 * without: its first undo rolls everything back and repeats the kept writes, and only the rest use savepoints.
 */
export class SqliteEngine implements Engine {
  private readonly resources: Resources;
  private readonly entries: Queues;
  private readonly sql: Record<'begin' | 'mark' | 'release' | 'undo' | 'commit' | 'rollback' | 'count', Statement>;
  private readonly selectCounter: Column<[], number>;
  private counter: number;
  private open = false;
  private kept = false;
  private usesSavepoints = false;
  /** The batch's writes, and how many of them were kept. */
  private writes: (() => void)[] = [];
  private keptWrites = 0;
  /** What the running transaction has done, and whether all those kept in the batch only deleted. */
  private inserted = false;
  private removed = false;
  private onlyDeletes = true;
  /** Whether the file had free pages to give back after the last batch that removed anything. */
  private hasSurplus = false;
  private mayHaveSurplus = false;
  private lastFailure?: unknown;
  /** Once SQLite has met a damaged page, nothing more is written to the file. */
  private damage?: Error;

  constructor(
    private readonly database: Database,
    private readonly options: Options = {},
  ) {
    this.resources = new Resources(database, options.segmentSize);
    this.entries = new Queues(database);
    this.sql = {
      begin: database.prepare('BEGIN IMMEDIATE'),
      mark: database.prepare('SAVEPOINT work'),
      release: database.prepare('RELEASE work'),
      undo: database.prepare('ROLLBACK TO work'),
      commit: database.prepare('COMMIT'),
      rollback: database.prepare('ROLLBACK'),
      count: database.prepare('UPDATE counter SET last = ?'),
    };
    this.selectCounter = database.column('SELECT last FROM counter');
    this.counter = this.selectCounter.get() ?? 0;
  }

  get hasGarbage(): boolean {
    return this.resources.hasGarbage || this.hasSurplus;
  }

  get(id: string): StoredResource | undefined {
    return this.resources.get(id);
  }

  at(path: string): StoredResource | undefined {
    return this.resources.at(path);
  }

  children(parentId: string, query?: ChildQuery): StoredResource[] {
    return this.resources.children(parentId, query);
  }

  descendants(query: DescendantQuery): Page {
    return this.resources.descendants(query);
  }

  positions(range: LogRange, limit: number, newestFirst?: boolean): number[] {
    return this.resources.positions(range, limit, newestFirst);
  }

  countInstances(range: LogRange): number {
    return this.resources.countInstances(range);
  }

  instancesAt(places: readonly LogPlace[]): (StoredResource | undefined)[] {
    return this.resources.instancesAt(places);
  }

  generationTimes(log: Log, from: number, through: number): number[] {
    return this.resources.generationTimes(log, from, through);
  }

  due(time: number, limit: number): StoredResource[] {
    return this.resources.due(time, limit);
  }

  queued(queue: string, limit: number, after?: number, maxBytes?: number): QueueEntry[] {
    return this.entries.oldest(queue, limit, after, maxBytes);
  }

  queueLength(queue: string): number {
    return this.entries.length(queue);
  }

  queues(prefix: string): string[] {
    return this.entries.names(prefix);
  }

  insert(resource: StoredResource): void {
    const sequence = ++this.counter;
    this.inserted = true;
    this.write(() => this.resources.insert(sequence, resource));
  }

  replace(resource: StoredResource): void {
    this.write(() => this.resources.replace(resource));
  }

  remove(resource: StoredResource): void {
    this.removed = true;
    this.write(() => this.resources.remove(resource));
  }

  trim(log: Log, atLeast: Amount): Amount {
    this.removed = true;
    return this.write(() => this.resources.trim(log, atLeast));
  }

  reclaim(): void {
    this.removed = true;
    this.write(() => (this.resources.hasGarbage ? this.resources.reclaim() : this.options.space?.shrink()));
  }

  enqueue(queue: string, item: unknown): void {
    const position = ++this.counter;
    const text = itemText(item);
    this.write(() => this.entries.add(position, queue, text));
  }

  dequeue(queue: string, through?: number): void {
    this.removed = true;
    this.write(() => this.entries.remove(queue, through));
  }

  /** Stores a record of another store under the number that it had there. Returns the length of its JSON. */
  restore(saved: Saved): number {
    this.assertBatchStands();
    if ('resource' in saved) return this.resources.insert(saved.sequence, saved.resource);
    if ('counter' in saved) {
      this.counter = saved.counter;
      return 0;
    }
    const text = itemText(saved.item);
    this.entries.add(saved.position, saved.queue, text);
    return text.length;
  }

  begin(): void {
    if (this.damage) throw this.damage;
    if (this.open) this.assertBatchStands();
    else this.sql.begin.run();
    this.open = true;
    this.inserted = this.removed = false;
    if (this.usesSavepoints) this.sql.mark.run();
  }

  keep(): void {
    this.assertBatchStands();
    if (this.usesSavepoints) this.sql.release.run();
    this.keptWrites = this.writes.length;
    this.resources.settle(true);
    this.kept = true;
    this.onlyDeletes &&= this.removed && !this.inserted;
    this.mayHaveSurplus ||= this.removed;
  }

  undo(): void {
    this.assertBatchStands();
    if (this.usesSavepoints) {
      this.sql.undo.run();
      this.sql.release.run();
      this.resources.settle(false);
      return;
    }
    this.sql.rollback.run();
    if (this.kept) this.resources.forgetAll();
    else this.resources.settle(false);
    this.sql.begin.run();
    for (const write of this.writes.slice(0, this.keptWrites)) write();
    this.resources.settle(true);
    this.usesSavepoints = true;
  }

  commit(): void {
    if (this.damage) throw this.damage;
    this.assertBatchStands();
    // SQLite skips a page that did not change, and a commit that writes nothing says nothing about the disk.
    this.sql.count.run(++this.counter);
    const { space } = this.options;
    space?.beforeCommit(this.onlyDeletes);
    if (this.mayHaveSurplus) this.hasSurplus = space?.hasSurplus ?? false;
    this.sql.commit.run();
    this.endBatch();
    space?.afterCommit();
  }

  rollback(): void {
    if (!this.open) return;
    const losesAll = this.kept || !this.database.inTransaction;
    this.endBatch();
    try {
      if (this.database.inTransaction) this.sql.rollback.run();
    } finally {
      if (losesAll) this.resources.forgetAll();
      else this.resources.settle(false);
    }
  }

  isFull(error: unknown): boolean {
    return isFull(error) || isOutOfSpace(error);
  }

  makeRoom(): void {
    this.options.space?.makeRoom();
  }

  failed(error: unknown): void {
    this.lastFailure = error;
    if (isDamage(error)) this.damage = error;
  }

  check(): void {
    if (this.damage) throw this.damage;
    this.selectCounter.get();
    this.options.space?.check();
  }

  async beforeClose(): Promise<void> {
    await this.options.space?.beforeClose();
  }

  close(): void {
    try {
      this.database.close();
      this.options.space?.afterClose();
    } finally {
      this.options.unlock?.();
    }
  }

  private write<T>(operation: () => T): T {
    this.assertBatchStands();
    const result = operation();
    this.writes.push(operation);
    return result;
  }

  private endBatch(): void {
    this.open = this.kept = this.usesSavepoints = this.mayHaveSurplus = false;
    this.onlyDeletes = true;
    this.writes = [];
    this.keptWrites = 0;
  }

  /** On a full disk or an I/O error SQLite may roll back by itself, and would commit each later write alone. */
  private assertBatchStands(): void {
    if (!this.database.inTransaction)
      throw this.lastFailure instanceof Error ? this.lastFailure : new Error('SQLite rolled back');
  }
}
