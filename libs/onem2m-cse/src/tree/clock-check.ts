/**
 * A device without a battery boots in 1970, or at some earlier time. Such a clock expires nothing, and what it stamped
 * starts its life anew once the clock is set.
 */
import { formatTimestamp, parseTimestamp } from '#core';
import { elapsedOn } from '#runtime';
import type { Attributes } from '#store';
import type { Cse } from '../cse.js';
import { perCse } from './per-cse.js';

/** The year of the first release. No clock that is right can show less. */
const EARLIEST = Date.UTC(2026, 0);
/** For small corrections, and processes whose clocks differ a little. The record is also stored this often. */
const TOLERANCE_MS = 60_000;
/** A clock that stays behind the store this long is believed: the earlier one must have been ahead. */
const LONGEST_DOUBT_MS = 86_400_000;
/** The queue whose only entry is the record. */
const QUEUE = 'clock';

interface ClockRecord {
  /** The latest stamp of any write. */
  readonly written: number;
  /** The stamps of the last clock that was behind, and the right time when that ended. */
  readonly behind?: { readonly from: number; readonly to: number; readonly until?: number };
}

class ClockCheck {
  /** The time of this process's last write. */
  wroteAt = 0;
  readonly #cse: Cse;
  #record: ClockRecord = { written: 0 };
  #saved?: { readonly record: ClockRecord; readonly at: number };
  /** In elapsed time. */
  #wrongSince?: number;

  constructor(cse: Cse) {
    this.#cse = cse;
  }

  get #rightFrom(): number {
    return Math.max(EARLIEST, this.#record.written - TOLERANCE_MS);
  }

  /** Brings the verdict up to date with the clock. It reads the store once, and writes at most once a minute. */
  async look(): Promise<void> {
    const { store, clock } = this.#cse;
    if (!this.#saved) {
      const [stored] = await store.read((reader) => reader.queued<ClockRecord>(QUEUE, 1));
      this.#record = stored?.item ?? this.#record;
      this.#saved = { record: this.#record, at: elapsedOn(clock) };
    }
    this.#judge(clock.now());
    const hasTurned = this.#record.behind?.from !== this.#saved.record.behind?.from;
    if (hasTurned || elapsedOn(clock) - this.#saved.at >= TOLERANCE_MS) await this.save();
  }

  /** Never rejects: expiry must go on while the disk is full. */
  async save(): Promise<void> {
    const { store, clock, log } = this.#cse;
    if (!this.#saved) return;
    this.#judge(clock.now());
    const record = this.#record;
    if (record === this.#saved.record) return;
    this.#saved = { record, at: elapsedOn(clock) };
    const saving = store.transact(async (transaction) => {
      await transaction.dequeue(QUEUE);
      await transaction.enqueue(QUEUE, record);
    });
    await saving.catch(() => log.debug('the time of the last write could not be stored'));
  }

  /** While the clock is wrong, the time at which to look again at what seems to have expired. */
  postponement(now: number): number | undefined {
    this.#judge(now);
    return this.#wrongSince === undefined ? undefined : Math.min(this.#rightFrom, now + LONGEST_DOUBT_MS);
  }

  /** The `et` that a resource should have instead, if a wrong clock gave it the one that has passed. */
  renewedExpiry({ ct, lt }: Attributes, expiry: number, now: number): number | undefined {
    const [created = 0, modified = 0] = [parseTimestamp(ct), parseTimestamp(lt)];
    const stamped = created <= expiry ? created : modified;
    const life = Math.max(expiry - stamped, 1);
    if (expiry < EARLIEST) return now + life;
    const { from = Infinity, to = 0, until = 0 } = this.#record.behind ?? {};
    return stamped >= from && stamped <= to + TOLERANCE_MS && expiry <= until ? until + life : undefined;
  }

  #judge(now: number): void {
    const { clock, log } = this.#cse;
    if (this.wroteAt > this.#record.written) this.#record = { ...this.#record, written: this.wroteAt };
    if (now >= EARLIEST && elapsedOn(clock) - (this.#wrongSince ?? Infinity) > LONGEST_DOUBT_MS)
      this.#record = { ...this.#record, written: (this.wroteAt = now) };
    const { written, behind } = this.#record;
    const open = behind?.until === undefined ? behind : undefined;
    if (now >= this.#rightFrom) {
      if (this.#wrongSince !== undefined) log.info('the clock is right now, and resources expire again');
      this.#wrongSince = undefined;
      if (open) this.#record = { written, behind: { ...open, until: now } };
      return;
    }
    if (this.#wrongSince === undefined) {
      const what = now < EARLIEST ? 'this release' : `the store's last write, at ${formatTimestamp(written)}`;
      log.warn(`the clock says ${formatTimestamp(now)} UTC, which is before ${what}; nothing expires until it is set`);
      this.#wrongSince = elapsedOn(clock);
    }
    // Stamps from before EARLIEST tell on themselves.
    const at = this.wroteAt;
    if (at < EARLIEST || at >= this.#rightFrom || (open && at >= open.from && at <= open.to)) return;
    const [from, to] = [Math.min(open?.from ?? at - TOLERANCE_MS, at), Math.max(open?.to ?? at, at)];
    this.#record = { written, behind: { from, to } };
  }
}

export const clockCheckOf = perCse((cse) => new ClockCheck(cse));
