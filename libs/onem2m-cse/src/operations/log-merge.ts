import type { LogPlace, LogRange, Reader } from '#store';

/** The positions that are read ahead, shared among the logs. */
const READ_AHEAD = 512;
const LEAST_READ_AHEAD = 16;
/** Up to this many for each log, stepping over positions is quicker than counting them. */
const WORTH_A_LEAP = 256;

/** Where an instance is. `isCertain`: it is known, unread, to belong to the result. */
export interface Place extends LogPlace {
  readonly isCertain: boolean;
}

interface Source {
  readonly range: LogRange;
  readonly isCertain: boolean;
  /** The keys that come next, the first one last. Never empty while the source is listed. */
  keys: number[];
  /** Whether the log may go on after them. */
  hasMore: boolean;
}

const headOf = ({ keys }: Source): number => keys.at(-1) ?? Infinity;

/**
 * Several logs as one, in order of creation or in reverse, without reading an instance. It works on keys, which are
 * the positions, negated for the reverse order.
 */
export class LogMerge {
  /** The one with the lowest key is last. */
  private sources: Source[] = [];
  private readonly sign: number;

  constructor(
    private readonly store: Reader,
    newestFirst: boolean,
  ) {
    this.sign = newestFirst ? -1 : 1;
  }

  add(range: LogRange, isCertain: boolean): Promise<void> {
    return this.readAhead({ range, isCertain, keys: [], hasMore: true }, -Infinity);
  }

  /** The next instance, if its key lies below the bound. */
  peek(bound: number): Place | undefined {
    const source = this.sources.at(-1);
    if (!source || headOf(source) >= bound) return undefined;
    const { parentId, type } = source.range;
    return { parentId, type, position: this.sign * headOf(source), isCertain: source.isCertain };
  }

  /** Steps over the next instance. Undefined spares a turn of waiting. */
  step(): Promise<void> | undefined {
    const source = this.sources.pop();
    const key = source?.keys.pop();
    if (!source || key === undefined) return undefined;
    if (source.keys.length > 0) return void this.list(source);
    return source.hasMore ? this.readAhead(source, key) : undefined;
  }

  /** Passes nearly `most` certain instances below the bound by counting them, and never more. Returns how many. */
  async leap(most: number, bound: number): Promise<number> {
    const sources = this.sources.filter((source) => headOf(source) < bound);
    const closeEnough = WORTH_A_LEAP * sources.length;
    if (most <= closeEnough || sources.length === 0 || sources.some(({ isCertain }) => !isCertain)) return 0;
    // `passed` instances lie below `low`, and `ahead` more below `high`.
    let low = sources.reduce((least, source) => Math.min(least, headOf(source)), Infinity);
    let high = Math.min(bound, await this.endOf(sources));
    let passed = 0;
    let ahead = await this.count(sources, low, high);
    if (ahead <= most) [low, passed, ahead] = [high, ahead, 0];
    for (let round = 0; ahead > 0 && most - passed > closeEnough && high - low > 1; round++) {
      // Interpolation finds the place at once in a steady log. Halving bounds the rounds in any other.
      const share = round % 3 === 2 ? 0.5 : (most - passed - closeEnough / 2) / ahead;
      const middle = Math.min(Math.max(low + Math.floor((high - low) * share), low + 1), high - 1);
      const count = await this.count(sources, low, middle);
      if (passed + count <= most) [low, passed, ahead] = [middle, passed + count, ahead - count];
      else [high, ahead] = [middle, count];
    }
    this.sources = this.sources.filter((source) => headOf(source) >= bound);
    for (const source of sources) await this.readAhead(source, low - 1);
    return passed;
  }

  /** The part of a source whose keys lie between the two. */
  private between({ range }: Source, above: number, below: number): LogRange {
    return this.sign > 0 ? { ...range, after: above, before: below } : { ...range, after: -below, before: -above };
  }

  private async count(sources: readonly Source[], from: number, below: number): Promise<number> {
    let count = 0;
    for (const source of sources) count += await this.store.countInstances(this.between(source, from - 1, below));
    return count;
  }

  /** One more than the highest key. */
  private async endOf(sources: readonly Source[]): Promise<number> {
    let end = -Infinity;
    for (const source of sources) {
      const [last] = await this.store.positions(source.range, 1, this.sign > 0);
      end = Math.max(end, (last === undefined ? headOf(source) : this.sign * last) + 1);
    }
    return end;
  }

  private async readAhead(source: Source, above: number): Promise<void> {
    const limit = Math.max(Math.floor(READ_AHEAD / (this.sources.length + 1)), LEAST_READ_AHEAD);
    const positions = await this.store.positions(this.between(source, above, Infinity), limit, this.sign < 0);
    source.keys = positions.map((position) => this.sign * position).reverse();
    source.hasMore = positions.length === limit;
    if (positions.length > 0) this.list(source);
  }

  private list(source: Source): void {
    const { sources } = this;
    let [start, end] = [0, sources.length];
    while (start < end) {
      const middle = (start + end) >> 1;
      if (headOf(sources[middle] ?? source) > headOf(source)) start = middle + 1;
      else end = middle;
    }
    sources.splice(start, 0, source);
  }
}
