import { upToBytes } from '../bounded.js';
import { AFTER_KEYS, fromKey, toKey, toLimit } from '../keys.js';
import type { QueueEntry } from '../store.js';
import type { Column, Database, Statement } from './driver.js';

/** Each queue that is not empty has a row with its length, so that neither counting nor listing reads entries. */
export class Queues {
  private readonly selectEntries: Statement<[string, number, number], [position: number, item: string]>;
  private readonly selectLength: Column<[string], number>;
  private readonly selectNames: Column<[string, string], string>;
  private readonly insertEntry: Statement;
  private readonly deleteEntries: Statement;
  private readonly grow: Statement;
  private readonly deleteQueue: Statement;

  constructor(database: Database) {
    this.selectEntries = database.prepare(
      'SELECT position, item FROM queue_entries WHERE queue = ? AND position > +? ORDER BY position LIMIT +?',
    );
    this.selectLength = database.column('SELECT length FROM queues WHERE name = ?');
    this.selectNames = database.column(
      `SELECT name FROM queues WHERE name >= +? AND name < +?
       ORDER BY (SELECT min(position) FROM queue_entries WHERE queue = name)`,
    );
    this.insertEntry = database.prepare('INSERT INTO queue_entries VALUES (?, ?, ?)');
    this.deleteEntries = database.prepare('DELETE FROM queue_entries WHERE queue = ? AND position <= +?');
    this.grow = database.prepare(
      'INSERT INTO queues VALUES (?, ?) ON CONFLICT DO UPDATE SET length = length + excluded.length',
    );
    this.deleteQueue = database.prepare('DELETE FROM queues WHERE name = ? AND length = ?');
  }

  oldest(queue: string, limit: number, after = 0, maxBytes = Infinity): QueueEntry[] {
    const rows = this.selectEntries.iterate(toKey(queue), after, toLimit(limit));
    return upToBytes(rows, maxBytes, ([, item]) => item.length).map(([position, item]) => ({
      position,
      item: JSON.parse(item) as unknown,
    }));
  }

  length(queue: string): number {
    return this.selectLength.get(toKey(queue)) ?? 0;
  }

  names(prefix: string): string[] {
    const start = toKey(prefix);
    return this.selectNames.all(start, start + AFTER_KEYS).map(fromKey);
  }

  add(position: number, queue: string, text: string): void {
    const name = toKey(queue);
    this.insertEntry.run(position, name, text);
    this.grow.run(name, 1);
  }

  remove(queue: string, through = Number.MAX_SAFE_INTEGER): void {
    const name = toKey(queue);
    const { changes } = this.deleteEntries.run(name, through);
    if (changes > 0 && this.deleteQueue.run(name, changes).changes === 0) this.grow.run(name, -changes);
  }
}
