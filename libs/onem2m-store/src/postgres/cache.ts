import { type Row, RowCache } from '../row-cache.js';

/** What a write did, in as much detail as another process needs to keep its cache true. */
export type Change =
  | [kind: 'insert', sequence: number, parent: number, type: number, id: string, path: string]
  | [kind: 'remove', sequence: number, parent: number, type: number]
  | [kind: 'replace', sequence: number]
  | [kind: 'queue', name: string];

/** The oldest or the newest children of one type, from that end on. */
export interface Window {
  readonly sequences: readonly number[];
  /** Whether these are all. */
  readonly complete: boolean;
}

/** How many children a window is fetched with and grows to, unless more are asked for. */
export const WINDOW = 128;
const MOST_REMOVED = 20_000;

/** A map within a budget of bytes, which forgets what was written longest ago. */
class Bounded<V> {
  private readonly entries = new Map<string, V>();
  private size = 0;

  constructor(
    private readonly budget: number,
    private readonly sizeOf: (value: V) => number = () => 0,
  ) {}

  get(key: string): V | undefined {
    return this.entries.get(key);
  }

  set(key: string, value: V): void {
    this.delete(key);
    this.entries.set(key, value);
    this.size += this.cost(key, value);
    if (this.size <= this.budget) return;
    for (const oldest of this.entries.keys()) {
      if (this.size <= this.budget * 0.8) return;
      this.delete(oldest);
    }
  }

  delete(key: string): void {
    const value = this.entries.get(key);
    if (value === undefined) return;
    this.entries.delete(key);
    this.size -= this.cost(key, value);
  }

  private cost(key: string, value: V): number {
    return 150 + 2 * key.length + this.sizeOf(value);
  }
}

export function windowKey(parent: number, type: number, newestFirst: boolean): string {
  return `${parent}${newestFirst ? '<' : '>'}${type}`;
}

/** What this process knows of the store at one version, with the open batch's writes on top. */
export class Cache {
  readonly missingIds = new Bounded<true>(2 ** 20);
  readonly missingPaths = new Bounded<true>(2 ** 22);
  readonly windows = new Bounded<Window>(2 ** 23, ({ sequences }) => 8 * sequences.length);
  readonly queueLengths = new Bounded<number>(2 ** 22);
  private readonly rows = new RowCache();
  /** Rows below these are gone too. They are noticed when they are asked for, so a removal costs no search. */
  private readonly removed = new Set<number>();

  constructor(public version: number) {}

  byId(id: string): Row | undefined {
    return this.live(this.rows.byId.get(id));
  }

  byPath(path: string): Row | undefined {
    return this.live(this.rows.byPath.get(path));
  }

  bySequence(sequence: number): Row | undefined {
    return this.live(this.rows.bySequence.get(sequence));
  }

  add(row: Row): Row {
    this.rows.drop(row.sequence);
    return this.rows.add(row);
  }

  apply(change: Change): void {
    if (change[0] === 'queue') return this.queueLengths.delete(change[1]);
    const sequence = change[1];
    this.rows.drop(sequence);
    if (change[0] === 'insert') {
      const [, , parent, type, id, path] = change;
      this.missingIds.delete(id);
      this.missingPaths.delete(path);
      this.edit(windowKey(parent, type, false), ({ sequences, complete }) =>
        complete && sequences.length < WINDOW
          ? { sequences: [...sequences, sequence], complete }
          : { sequences, complete: false },
      );
      this.edit(windowKey(parent, type, true), ({ sequences, complete }) => ({
        sequences: [sequence, ...sequences.slice(0, WINDOW - 1)],
        complete: complete && sequences.length < WINDOW,
      }));
    } else if (change[0] === 'remove') {
      this.removed.add(sequence);
      for (const newestFirst of [false, true]) {
        this.edit(windowKey(change[2], change[3], newestFirst), ({ sequences, complete }) => ({
          sequences: sequences.filter((each) => each !== sequence),
          complete,
        }));
      }
      if (this.removed.size > MOST_REMOVED) this.sweep();
    }
  }

  /** Forgets what a change that was rolled back had touched. */
  takeBack(change: Change): void {
    if (change[0] === 'queue') return this.queueLengths.delete(change[1]);
    this.rows.drop(change[1]);
    if (change[0] === 'replace') return;
    for (const newestFirst of [false, true]) this.windows.delete(windowKey(change[2], change[3], newestFirst));
    if (change[0] === 'remove') this.removed.delete(change[1]);
  }

  private edit(key: string, change: (window: Window) => Window): void {
    const window = this.windows.get(key);
    if (window) this.windows.set(key, change(window));
  }

  private isGone(row: Row): boolean {
    return row.ancestors.some((ancestor) => this.removed.has(ancestor));
  }

  private live(row: Row | undefined): Row | undefined {
    if (!row) return undefined;
    if (this.isGone(row)) return void this.rows.drop(row.sequence);
    row.used = true;
    return row;
  }

  private sweep(): void {
    for (const row of this.rows.bySequence.values()) if (this.isGone(row)) this.rows.drop(row.sequence);
    this.removed.clear();
  }
}
