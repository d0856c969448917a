import type { Database, Statement } from './driver.js';
import type { LogKey } from './segments.js';

/** In place of a type: the resource itself is gone, with everything below it. */
export const WHOLE_TREE = 0;

export interface Tombstone {
  readonly sequence: number;
  /** `WHOLE_TREE`, or the type of the log that was trimmed. */
  readonly type: number;
  /** The last instance that was trimmed. */
  readonly through: number;
}

/** What has been removed and still has its rows. The table is short-lived and small, so it is mirrored in memory. */
export class Tombstones {
  private readonly bySequence = new Map<number, Map<number, number>>();
  private readonly select: Statement<[], [sequence: number, type: number, through: number]>;
  private readonly insert: Statement;
  private readonly deleteRow: Statement;

  constructor(database: Database) {
    this.select = database.prepare('SELECT sequence, type, through FROM tombstones');
    this.insert = database.prepare('INSERT OR REPLACE INTO tombstones VALUES (?, ?, ?)');
    this.deleteRow = database.prepare('DELETE FROM tombstones WHERE sequence = ? AND type = ?');
    this.reload();
  }

  get any(): boolean {
    return this.bySequence.size > 0;
  }

  /** The oldest. */
  first(): Tombstone | undefined {
    for (const [sequence, logs] of this.bySequence)
      for (const [type, through] of logs) return { sequence, type, through };
    return undefined;
  }

  coversTree(sequence: number, ancestors: readonly number[]): boolean {
    const isRoot = (each: number): boolean => this.bySequence.get(each)?.has(WHOLE_TREE) === true;
    return isRoot(sequence) || ancestors.some(isRoot);
  }

  /** A log's instances up to and including this sequence are gone. */
  floorOf([parent, type]: LogKey): number {
    return this.bySequence.get(parent)?.get(type) ?? 0;
  }

  add(tombstone: Tombstone): void {
    const { sequence, type, through } = tombstone;
    this.insert.run(sequence, type, through);
    this.remember(tombstone);
  }

  /** Once the rows are gone. */
  delete(sequence: number, type: number): void {
    const logs = this.bySequence.get(sequence);
    if (!logs?.delete(type)) return;
    if (logs.size === 0) this.bySequence.delete(sequence);
    this.deleteRow.run(sequence, type);
  }

  /** After a rollback. */
  reload(): void {
    const rows = this.select.all();
    this.bySequence.clear();
    for (const [sequence, type, through] of rows) this.remember({ sequence, type, through });
  }

  private remember({ sequence, type, through }: Tombstone): void {
    this.bySequence.set(sequence, (this.bySequence.get(sequence) ?? new Map<number, number>()).set(type, through));
  }
}
