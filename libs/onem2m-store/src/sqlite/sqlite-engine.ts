import { type Engine, itemText } from '../local/engine.js';
import type { Saved } from '../snapshot.js';
import type { ChildQuery, DescendantQuery, Page, QueueEntry, StoredResource } from '../store.js';
import { type Column, type Database, isDamage, type Statement } from './driver.js';
import { Queues } from './queues.js';
import { Resources } from './resources.js';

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
  private lastFailure?: unknown;
  /** Once SQLite has met a damaged page, nothing more is written to the file. */
  private damage?: Error;

  constructor(
    private readonly database: Database,
    private readonly unlock: () => void,
  ) {
    this.resources = new Resources(database);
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
    this.write(() => this.resources.insert(sequence, resource));
  }

  replace(resource: StoredResource): void {
    this.write(() => this.resources.replace(resource));
  }

  remove(resource: StoredResource): void {
    this.write(() => this.resources.remove(resource));
  }

  enqueue(queue: string, item: unknown): void {
    const position = ++this.counter;
    const text = itemText(item);
    this.write(() => this.entries.add(position, queue, text));
  }

  dequeue(queue: string, through?: number): void {
    this.write(() => this.entries.remove(queue, through));
  }

  /** Stores a record of another store under the number that it had there. */
  restore(saved: Saved): void {
    this.assertBatchStands();
    if ('resource' in saved) this.resources.insert(saved.sequence, saved.resource);
    else if ('queue' in saved) this.entries.add(saved.position, saved.queue, itemText(saved.item));
    else this.counter = saved.counter;
  }

  begin(): void {
    if (this.damage) throw this.damage;
    if (this.open) this.assertBatchStands();
    else this.sql.begin.run();
    this.open = true;
    if (this.usesSavepoints) this.sql.mark.run();
  }

  keep(): void {
    this.assertBatchStands();
    if (this.usesSavepoints) this.sql.release.run();
    this.keptWrites = this.writes.length;
    this.resources.settle(true);
    this.kept = true;
  }

  undo(): void {
    this.assertBatchStands();
    this.resources.settle(false);
    if (this.usesSavepoints) {
      this.sql.undo.run();
      this.sql.release.run();
      return;
    }
    this.sql.rollback.run();
    if (this.kept) this.resources.forgetAll();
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
    this.sql.commit.run();
    this.endBatch();
  }

  rollback(): void {
    if (!this.open) return;
    if (this.kept || !this.database.inTransaction) this.resources.forgetAll();
    this.resources.settle(false);
    this.endBatch();
    if (this.database.inTransaction) this.sql.rollback.run();
  }

  failed(error: unknown): void {
    this.lastFailure = error;
    if (isDamage(error)) this.damage = error;
  }

  check(): void {
    if (this.damage) throw this.damage;
    this.selectCounter.get();
  }

  close(): void {
    try {
      this.database.close();
    } finally {
      this.unlock();
    }
  }

  private write(operation: () => void): void {
    this.assertBatchStands();
    operation();
    this.writes.push(operation);
  }

  private endBatch(): void {
    this.open = this.kept = this.usesSavepoints = false;
    this.writes = [];
    this.keptWrites = 0;
  }

  /** On a full disk or an I/O error SQLite may roll back by itself, and would commit each later write alone. */
  private assertBatchStands(): void {
    if (!this.database.inTransaction)
      throw this.lastFailure instanceof Error ? this.lastFailure : new Error('SQLite rolled back');
  }
}
