import { toLimit } from '../keys.js';
import type { Amount, LogRange } from '../store.js';
import type { Column, Database, Statement } from './driver.js';

/** The sequence of the parent, and the type of its instances. */
export type LogKey = [parent: number, type: number];
export type Bounds = Required<Pick<LogRange, 'after' | 'before' | 'createdFrom' | 'createdBefore'>>;

type Range = [...LogKey, after: number, before: number, createdFrom: number, createdBefore: number];
/** The first and the last sequence of a stretch of a log. */
type Span = [first: number, last: number];

/** Counting within a segment reads this many index entries, and counting a million instances 500 segments. */
export const SEGMENT_SIZE = 2048;

// A bare parameter as a bound would make SQLite compile the statement again at every call.
const LOG = 'parent = ?1 AND type = ?2';
const ENTRIES = `FROM instances INDEXED BY instances_log WHERE ${LOG} AND sequence > +?3`;
const IN_RANGE = `${ENTRIES} AND sequence < +?4 AND created >= +?5 AND created < +?6`;
const OVERLAPPING = `FROM segments WHERE ${LOG} AND last > +?3 AND first < +?4 AND latest >= +?5 AND earliest < +?6`;
const WHOLE = '(first > +?3 AND last < +?4 AND earliest >= +?5 AND latest < +?6)';

/**
 * Seeks in a log by position, time, count and bytes. Each segment sums up a stretch of the log, so only the segments
 * that a range cuts are read entry by entry, along with the tail that has no segment yet. A short log has only a tail.
 */
export class Segments {
  private readonly oldest: Column<[...Range, number], number>;
  private readonly newest: Column<[...Range, number], number>;
  private readonly first: Column<[...LogKey, number], number>;
  private readonly last: Column<[...LogKey, number], number>;
  private readonly countEntries: Column<Range, number>;
  private readonly sizes: Statement<[...LogKey, number], [sequence: number, size: number]>;
  private readonly overlapping: Statement<Range, Span>;
  private readonly cut: Statement<Range, Span>;
  private readonly countWhole: Column<Range, number>;
  private readonly totals: Statement<LogKey, [last: number, count: number, bytes: number]>;
  private readonly end: Column<LogKey, number | null>;
  private readonly seal: Statement;
  private readonly holding: Statement<[...LogKey, number], [last: number, count: number]>;
  private readonly shrink: Statement<[...LogKey, number, number, number]>;
  private readonly deleteBetween: Statement;

  constructor(
    database: Database,
    private readonly size = SEGMENT_SIZE,
  ) {
    this.oldest = database.column(`SELECT sequence ${IN_RANGE} ORDER BY sequence LIMIT +?7`);
    this.newest = database.column(`SELECT sequence ${IN_RANGE} ORDER BY sequence DESC LIMIT +?7`);
    this.first = database.column(`SELECT sequence ${ENTRIES} ORDER BY sequence LIMIT 1`);
    this.last = database.column(`SELECT sequence ${ENTRIES} ORDER BY sequence DESC LIMIT 1`);
    this.countEntries = database.column(`SELECT count(*) ${IN_RANGE}`);
    this.sizes = database.prepare(`SELECT sequence, size ${ENTRIES} ORDER BY sequence`);
    this.overlapping = database.prepare(`SELECT first, last ${OVERLAPPING} ORDER BY last`);
    this.cut = database.prepare(`SELECT first, last ${OVERLAPPING} AND NOT ${WHOLE}`);
    this.countWhole = database.column(`SELECT total(count) ${OVERLAPPING} AND ${WHOLE}`);
    this.totals = database.prepare(`SELECT last, count, bytes FROM segments WHERE ${LOG} ORDER BY last`);
    this.end = database.column(`SELECT max(last) FROM segments WHERE ${LOG}`);
    this.seal = database.prepare(
      `INSERT INTO segments SELECT ?1, ?2, max(sequence), min(sequence), count(*), sum(size), min(created), max(created)
       ${ENTRIES} HAVING count(*) >= ?4`,
    );
    this.holding = database.prepare(
      `SELECT last, count FROM segments WHERE ${LOG} AND last >= +?3 ORDER BY last LIMIT 1`,
    );
    this.shrink = database.prepare(
      `UPDATE segments SET count = count - ?4, bytes = bytes - ?5 WHERE ${LOG} AND last = ?3`,
    );
    this.deleteBetween = database.prepare(`DELETE FROM segments WHERE ${LOG} AND last BETWEEN +?3 AND +?4`);
  }

  positions(log: LogKey, bounds: Bounds, limit: number, newestFirst: boolean): number[] {
    const select = newestFirst ? this.newest : this.oldest;
    const range = rangeOf(log, bounds);
    if (bounds.createdFrom === -Infinity && bounds.createdBefore === Infinity) {
      return select.all(...range, toLimit(limit));
    }
    const spans = [...this.overlapping.all(...range), this.tail(log)];
    let found: number[] = [];
    for (const span of newestFirst ? spans.reverse() : spans) {
      if (found.length >= limit) break;
      found = found.concat(select.all(...rangeOf(log, bounds, span), toLimit(limit - found.length)));
    }
    return found;
  }

  /** The oldest or the newest above the floor. `la` and each eviction ask for one, which has a quicker statement. */
  atEnd(log: LogKey, floor: number, limit: number, newestFirst: boolean): number[] {
    if (limit !== 1) {
      const bounds = { after: floor, before: Infinity, createdFrom: -Infinity, createdBefore: Infinity };
      return this.positions(log, bounds, limit, newestFirst);
    }
    const position = (newestFirst ? this.last : this.first).get(...log, floor);
    return position === undefined ? [] : [position];
  }

  count(log: LogKey, bounds: Bounds): number {
    const range = rangeOf(log, bounds);
    return [...this.cut.all(...range), this.tail(log)].reduce(
      (sum, span) => sum + (this.countEntries.get(...rangeOf(log, bounds, span)) ?? 0),
      this.countWhole.get(...range) ?? 0,
    );
  }

  /** Looks at the tail's length only at random, so that an insert keeps no count, in the file or in memory. */
  appended(log: LogKey, floor: number): void {
    if (Math.random() * this.size < 8) this.seal.run(...log, Math.max(this.end.get(...log) ?? 0, floor), this.size);
  }

  /** Instances have gone from the segment that holds the sequence, if one does. */
  subtract(log: LogKey, sequence: number, { count, bytes }: Amount): void {
    const segment = this.holding.get(...log, sequence);
    if (!segment) return;
    const [last, held] = segment;
    if (held === count) this.deleteBetween.run(...log, last, last);
    else this.shrink.run(...log, last, count, bytes);
  }

  /** Takes the oldest instances above the floor out of the sums. Returns how much that was, and the last of them. */
  trim(log: LogKey, floor: number, atLeast: Amount): Amount & { through: number } {
    const whole = { count: 0, bytes: 0 };
    const isEnough = (count: number, bytes: number): boolean =>
      whole.count + count >= atLeast.count && whole.bytes + bytes >= atLeast.bytes;
    let through = floor;
    for (const [last, count, bytes] of this.totals.iterate(...log)) {
      if (isEnough(count, bytes)) break;
      whole.count += count;
      whole.bytes += bytes;
      through = last;
    }
    this.deleteBetween.run(...log, 0, through);
    const part = { count: 0, bytes: 0 };
    for (const [sequence, size] of this.sizes.iterate(...log, through)) {
      if (isEnough(part.count, part.bytes)) break;
      part.count++;
      part.bytes += size;
      through = sequence;
    }
    this.subtract(log, through, part);
    return { count: whole.count + part.count, bytes: whole.bytes + part.bytes, through };
  }

  forget(log: LogKey): void {
    this.deleteBetween.run(...log, 0, Infinity);
  }

  private tail(log: LogKey): Span {
    return [(this.end.get(...log) ?? 0) + 1, Infinity];
  }
}

function rangeOf(log: LogKey, bounds: Bounds, [first, last]: Span = [0, Infinity]): Range {
  const { after, before, createdFrom, createdBefore } = bounds;
  return [...log, Math.max(after, first - 1), Math.min(before, last + 1), createdFrom, createdBefore];
}
