import { isInstance } from './instances.js';
import type { StoredResource } from './store.js';

export interface Row {
  readonly sequence: number;
  /** Sequences, the parent's first. */
  readonly ancestors: readonly number[];
  readonly resource: StoredResource;
  /** An estimate of the bytes that the resource takes in memory. */
  size: number;
  /** The sequences that recent queries for children found, by type. */
  lists?: Map<number, ChildList>;
  used?: boolean;
  /** Known to have had no child since it was inserted. */
  childless?: boolean;
}

export interface ChildList {
  readonly limit: number;
  readonly newestFirst: boolean;
  readonly sequences: readonly number[];
}

const BUDGET = 32 * 2 ** 20;
const AFTER_SWEEP = 0.8 * BUDGET;
const OVERHEAD = 600;

export function sizeOf(body: string): number {
  return OVERHEAD + 2 * body.length;
}

/** About the length of the row's JSON. */
export function lengthOf({ size }: Row): number {
  return (size - OVERHEAD) / 2;
}

function sizeOfList(list: ChildList | undefined): number {
  return list ? 300 + 8 * list.sequences.length : 0;
}

/** Parsed rows within a fixed budget of memory. Unread instances go first, and rows that were read lately last. */
export class RowCache {
  readonly bySequence = new Map<number, Row>();
  readonly byId = new Map<string, Row>();
  readonly byPath = new Map<string, Row>();
  private size = 0;

  add(row: Row): Row {
    this.size += row.size - (this.bySequence.get(row.sequence)?.size ?? 0);
    this.bySequence.set(row.sequence, row);
    this.byId.set(row.resource.attributes.ri, row);
    this.byPath.set(row.resource.path, row);
    this.sweep();
    return row;
  }

  /** Gives a row its new resource, and keeps its lists. */
  replace(row: Row, resource: StoredResource, size: number): void {
    const { sequence, ancestors, lists } = row;
    for (const list of lists?.values() ?? []) size += sizeOfList(list);
    this.add({ sequence, ancestors, resource, size, lists, used: true, childless: false });
  }

  /** Remembers or forgets a list of children, if their parent is cached. */
  setList(parent: number, type: number, list: ChildList | undefined): void {
    const row = this.bySequence.get(parent);
    if (!row) return;
    const growth = sizeOfList(list) - sizeOfList(row.lists?.get(type));
    if (list) (row.lists ??= new Map()).set(type, list);
    else row.lists?.delete(type);
    row.size += growth;
    this.size += growth;
    this.sweep();
  }

  drop(sequence: number): void {
    const row = this.bySequence.get(sequence);
    if (!row) return;
    this.size -= row.size;
    this.bySequence.delete(sequence);
    // A removed row may outlast the arrival of another with its ID or path.
    const { path, attributes } = row.resource;
    if (this.byId.get(attributes.ri) === row) this.byId.delete(attributes.ri);
    if (this.byPath.get(path) === row) this.byPath.delete(path);
  }

  clear(): void {
    this.size = 0;
    for (const map of [this.bySequence, this.byId, this.byPath]) map.clear();
  }

  private sweep(): void {
    if (this.size <= BUDGET) return;
    // Most instances are never read, and their stream must not push out the containers that each write needs.
    for (const row of this.bySequence.values()) {
      if (this.size <= AFTER_SWEEP) return;
      if (!row.used && isInstance(row.resource)) this.drop(row.sequence);
    }
    // The first pass spares used rows; a second is needed only if nearly all were.
    for (let pass = 0; pass < 2; pass++) {
      for (const row of this.bySequence.values()) {
        if (this.size <= AFTER_SWEEP) return;
        if (row.used) row.used = false;
        else this.drop(row.sequence);
      }
    }
  }
}
