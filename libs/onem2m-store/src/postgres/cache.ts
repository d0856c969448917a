import type { StoredResource } from '../store.js';

export interface Row {
  readonly sequence: number;
  /** Sequences, the parent's first. */
  readonly ancestors: readonly number[];
  readonly resource: StoredResource;
  /** The length of its JSON. */
  readonly bytes: number;
  /** Whether it was asked for since room was last made. */
  used?: boolean;
}

/** What a write did, in as much detail as another session needs to keep its cache true. */
export type Change =
  | [kind: 'insert', sequence: number, parent: number, type: number, id: string, path: string]
  | [kind: 'remove', sequence: number, parent: number, type: number, isLeaf: boolean]
  | [kind: 'trim', through: number, parent: number, type: number]
  | [kind: 'replace', sequence: number, body?: string]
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

  set(key: string, value: V | undefined): void {
    this.delete(key);
    if (value === undefined) return;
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

  clear(): void {
    this.entries.clear();
    this.size = 0;
  }

  private cost(key: string, value: V): number {
    return 150 + 2 * key.length + this.sizeOf(value);
  }
}

export function windowKey(parent: number, type: number, newestFirst = false): string {
  return `${parent}${newestFirst ? '<' : '>'}${type}`;
}

const memoryOf = ({ bytes }: Row): number => 600 + 2 * bytes;

/**
 * What one session knows of the store: every commit up to its place in the change log, with the open batch's writes on
 * top. A batch of writes may fetch what is newer than that place, so applying a change twice must do no harm.
 */
export class Cache {
  readonly missingIds: Bounded<true>;
  readonly missingPaths: Bounded<true>;
  readonly windows: Bounded<Window>;
  readonly queueLengths: Bounded<number>;
  private readonly sequences = new Map<number, Row>();
  private readonly ids = new Map<string, Row>();
  private readonly paths = new Map<string, Row>();
  private size = 0;
  /** Rows below these are gone too. They are noticed when they are asked for, so a removal costs no search. */
  private readonly removed = new Set<number>();
  /** Likewise, by log, the last position that was trimmed. */
  private readonly floors = new Map<string, number>();

  /** `budget` is the memory for rows, in bytes. The rest takes half as much again. */
  constructor(private readonly budget: number) {
    this.missingIds = new Bounded(budget / 32);
    this.missingPaths = new Bounded(budget / 8);
    this.windows = new Bounded(budget / 4, ({ sequences }) => 8 * sequences.length);
    this.queueLengths = new Bounded(budget / 8);
  }

  byId(id: string): Row | undefined {
    return this.live(this.ids.get(id));
  }

  byPath(path: string): Row | undefined {
    return this.live(this.paths.get(path));
  }

  bySequence(sequence: number): Row | undefined {
    return this.live(this.sequences.get(sequence));
  }

  add(row: Row): Row {
    const { path, attributes } = row.resource;
    this.drop(this.ids.get(attributes.ri));
    this.drop(this.paths.get(path));
    this.sequences.set(row.sequence, row);
    this.ids.set(attributes.ri, row);
    this.paths.set(path, row);
    this.size += memoryOf(row);
    if (this.size > this.budget) this.makeRoom();
    return row;
  }

  apply(change: Change): void {
    if (change[0] === 'queue') return this.queueLengths.delete(change[1]);
    const [kind, sequence] = change;
    const old = this.sequences.get(sequence);
    this.drop(old);
    if (kind === 'replace') {
      const body = change[2];
      if (old && body) this.add({ ...old, resource: JSON.parse(body) as StoredResource, bytes: body.length });
      return;
    }
    const [, , parent, type] = change;
    if (kind === 'trim') this.floors.set(windowKey(parent, type), sequence);
    else if (kind === 'remove' && !change[4]) this.removed.add(sequence);
    else if (kind === 'insert') {
      this.missingIds.delete(change[4]);
      this.missingPaths.delete(change[5]);
    }
    for (const newestFirst of [false, true]) {
      const key = windowKey(parent, type, newestFirst);
      const window = this.windows.get(key);
      if (!window) continue;
      const stays = (each: number): boolean => (kind === 'trim' ? each > sequence : each !== sequence);
      if (kind === 'insert') this.windows.set(key, withNewest(window, sequence, newestFirst));
      else this.windows.set(key, { sequences: window.sequences.filter(stays), complete: window.complete });
    }
    if (this.removed.size + this.floors.size > MOST_REMOVED) this.sweep();
  }

  /** Forgets what a change that was rolled back had touched. */
  takeBack(change: Change): void {
    if (change[0] === 'queue') return this.queueLengths.delete(change[1]);
    if (change[0] === 'trim') return this.clear();
    this.drop(this.sequences.get(change[1]));
    if (change[0] === 'replace') return;
    for (const newestFirst of [false, true]) this.windows.delete(windowKey(change[2], change[3], newestFirst));
    this.removed.delete(change[1]);
  }

  /** Call before `apply`. The function that it returns takes the change back, and keeps what was known before. */
  save(change: Change): () => void {
    if (change[0] === 'queue') {
      const length = this.queueLengths.get(change[1]);
      return () => this.queueLengths.set(change[1], length);
    }
    const row = this.sequences.get(change[1]);
    const keys = change[0] === 'replace' ? [] : [false, true].map((end) => windowKey(change[2], change[3], end));
    const windows = keys.map((key) => this.windows.get(key));
    const floor = change[0] === 'trim' ? this.floors.get(windowKey(change[2], change[3])) : undefined;
    return () => {
      if (change[0] === 'trim') this.floors.set(windowKey(change[2], change[3]), floor ?? 0);
      else if (change[0] === 'remove') this.removed.delete(change[1]);
      this.drop(this.sequences.get(change[1]));
      if (row) this.add(row);
      keys.forEach((key, index) => this.windows.set(key, windows[index]));
    };
  }

  /** Gives new rows their final sequences. */
  renumber(inserted: readonly Row[], real: (sequence: number) => number): void {
    const keys = new Set<string>();
    for (const { sequence, ancestors, resource } of inserted) {
      const row = this.sequences.get(sequence);
      if (row) this.add({ ...row, sequence: real(sequence), ancestors: ancestors.map(real) });
      if (this.removed.delete(sequence)) this.removed.add(real(sequence));
      for (const end of [false, true]) keys.add(windowKey(ancestors[0] ?? 0, resource.attributes.ty, end));
    }
    for (const key of keys) {
      const window = this.windows.get(key);
      if (window) this.windows.set(key, { sequences: window.sequences.map(real), complete: window.complete });
    }
  }

  clear(): void {
    const { missingIds, missingPaths, windows, queueLengths, sequences, ids, paths, removed, floors } = this;
    for (const each of [missingIds, missingPaths, windows, queueLengths, sequences, ids, paths, removed, floors]) {
      each.clear();
    }
    this.size = 0;
  }

  private drop(row: Row | undefined): void {
    if (!row) return;
    this.size -= memoryOf(row);
    this.sequences.delete(row.sequence);
    this.ids.delete(row.resource.attributes.ri);
    this.paths.delete(row.resource.path);
  }

  /** The first pass spares used rows; a second is needed only if nearly all were. */
  private makeRoom(): void {
    for (let pass = 0; pass < 2; pass++) {
      for (const row of this.sequences.values()) {
        if (this.size <= this.budget * 0.8) return;
        if (row.used) row.used = false;
        else this.drop(row);
      }
    }
  }

  private isGone({ sequence, ancestors, resource }: Row): boolean {
    if (ancestors.some((ancestor) => this.removed.has(ancestor))) return true;
    if (this.floors.size === 0) return false;
    return sequence <= (this.floors.get(windowKey(ancestors[0] ?? 0, resource.attributes.ty)) ?? 0);
  }

  private live(row: Row | undefined): Row | undefined {
    if (!row) return undefined;
    if (this.isGone(row)) return void this.drop(row);
    row.used = true;
    return row;
  }

  private sweep(): void {
    for (const row of this.sequences.values()) if (this.isGone(row)) this.drop(row);
    this.removed.clear();
    this.floors.clear();
  }
}

/** Undefined if the child may not be the newest: it is known already, or the CSEBase's children committed out of order. */
function withNewest({ sequences, complete }: Window, sequence: number, newestFirst: boolean): Window | undefined {
  if (sequence <= (sequences.at(newestFirst ? 0 : -1) ?? (complete ? 0 : Infinity))) return undefined;
  const fits = complete && sequences.length < WINDOW;
  if (newestFirst) return { sequences: [sequence, ...sequences.slice(0, WINDOW - 1)], complete: fits };
  return { sequences: fits ? [...sequences, sequence] : sequences, complete: fits };
}
