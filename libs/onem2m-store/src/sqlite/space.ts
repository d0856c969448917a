import { statSync } from 'node:fs';
import { diskIsFull, Reserve } from '../local/reserve.js';
import { Checkpointer } from './checkpointer.js';
import type { Column, Database } from './driver.js';

const MEGABYTE = 2 ** 20;
/** Room in the log for a delete and for a slice of reclaiming. A store smaller than this needs only its own size. */
const MARGIN = 4 * MEGABYTE;
/** Free pages up to this size stay in the file for the next writes. The rest go back to the file system. */
const KEPT_FREE = 4 * MEGABYTE;
/** Giving back a page takes from microseconds to half a millisecond, as SQLite may search its list of free ones. */
const PAGES_PER_STEP = 8;
const STEPS_PER_SLICE = 16;
const SLICE_MS = 3;
/** The file is cut at a checkpoint, which blocks for about a millisecond for each megabyte that goes. */
const CUT_AT_ONCE = 4 * MEGABYTE;

/**
 * The file's room on the disk. No commit is made unless a reserve holds what moving the log into the file will take,
 * and a margin. When the disk fills, the reserve is released, and until it is back the file grows only to delete.
 */
export class Space {
  private readonly reserve: Reserve;
  private readonly checkpointer: Checkpointer;
  private readonly pageSize: number;
  /** Unless another program has turned that off. */
  private readonly canShrink: boolean;
  private readonly pages: Column<[], number>;
  private readonly freePages: Column<[], number>;
  private isTight = false;
  /** The size for which the reserve is known to do, or when tight, the size after the last commit. */
  private covered = 0;
  /** What `shrink` has taken off since it last asked for a checkpoint. */
  private uncut = 0;

  constructor(
    private readonly database: Database,
    private readonly file: string,
  ) {
    this.reserve = new Reserve(file);
    this.checkpointer = new Checkpointer(database, file);
    this.pageSize = database.column('PRAGMA store.page_size').get() ?? 0;
    this.canShrink = database.column('PRAGMA store.auto_vacuum').get() !== 0;
    this.pages = database.column('PRAGMA store.page_count');
    this.freePages = database.column('PRAGMA store.freelist_count');
  }

  /** Even reading needs a little room, for the log's index. */
  static makeRoomToOpen(file: string): void {
    const reserve = new Reserve(file);
    if (reserve.room < MEGABYTE / 4) reserve.release();
  }

  get hasSurplus(): boolean {
    return this.canShrink && this.free > KEPT_FREE;
  }

  /** Within a transaction: shortens the file by a slice of its free pages. */
  shrink(): void {
    const end = performance.now() + SLICE_MS;
    for (let step = 0; step < STEPS_PER_SLICE && this.hasSurplus; step++) {
      this.database.exec(`PRAGMA store.incremental_vacuum(${PAGES_PER_STEP})`);
      this.uncut += PAGES_PER_STEP * this.pageSize;
      if (performance.now() > end) break;
    }
  }

  /** `onlyDeletes`: each transaction of the batch removed something and inserted nothing. */
  beforeCommit(onlyDeletes: boolean): void {
    const { size } = this;
    if (this.isTight && !this.recover()) {
      if (size > this.covered && !onlyDeletes) throw diskIsFull();
    } else if (size !== this.covered || this.reserve.isShrinking) {
      this.reserve.hold(this.needed);
      this.covered = size;
    }
  }

  /** Outside any transaction. Emptying the log after each commit keeps it within the room that it has. */
  afterCommit(): void {
    try {
      const cuts = this.uncut >= CUT_AT_ONCE;
      if (cuts) this.uncut = 0;
      if (!this.isTight) return this.checkpointer.afterCommit(cuts);
      this.covered = this.size;
      this.checkpointer.leaveToSqlite();
      this.database.exec('PRAGMA store.wal_checkpoint(PASSIVE)');
    } catch {
      // The commit stands, and the next one tries again.
    }
  }

  /** After a rollback. */
  makeRoom(): void {
    this.reserve.release();
    this.isTight = true;
    this.afterCommit();
  }

  /** Throws while there is no room for new data. */
  check(): void {
    if (this.isTight && !this.recover() && this.free < MEGABYTE / 4) throw diskIsFull();
  }

  beforeClose(): Promise<void> {
    return this.checkpointer.stop();
  }

  /** Once the log is gone, its room is kept for the next start. */
  afterClose(): void {
    if (this.isTight) this.reserve.holdWhatFits(MARGIN);
  }

  private get size(): number {
    return (this.pages.get() ?? 0) * this.pageSize;
  }

  private get free(): number {
    return (this.freePages.get() ?? 0) * this.pageSize;
  }

  private get needed(): number {
    const { size } = this;
    return Math.max(size - statSync(this.file).size, 0) + Math.min(size, MARGIN);
  }

  private recover(): boolean {
    const { needed } = this;
    if (this.reserve.room < 2 * needed + MEGABYTE) return false;
    try {
      this.reserve.hold(needed);
    } catch {
      // A quota, which the file system's own figure does not show.
      this.reserve.release();
      return false;
    }
    this.isTight = false;
    return true;
  }
}
