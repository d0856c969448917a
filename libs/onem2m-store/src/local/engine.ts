import { isInstance } from '../instances.js';
import type { StoredResource, Transaction } from '../store.js';

type Immediate<T> = {
  [Name in keyof T]: T[Name] extends (...values: infer Values) => Promise<infer Result>
    ? (...values: Values) => Result
    : never;
};

/**
 * The data of a store that one process owns. It answers at once and holds one state, uncommitted writes included:
 * keeping readers away from those is the scheduler's job.
 */
export interface Engine extends Immediate<Omit<Transaction, 'publish'>> {
  /** Precedes a transaction's first write, and opens a batch if none is open. */
  begin(): void;
  /** Keeps the writes since `begin` in the batch. */
  keep(): void;
  /** Takes back the writes since `begin`. Throws if the rest of the batch is lost too. */
  undo(): void;
  /** Puts the batch on disk. */
  commit(): void | Promise<void>;
  /** Takes back the batch. */
  rollback(): void;
  /** Whether the error was a lack of disk space. */
  isFull(error: unknown): boolean;
  /** After the rollback that such an error caused: frees what room it can, so that deletes get through. */
  makeRoom(): void;
  /** Whether removals have left work for `reclaim`. */
  readonly hasGarbage?: boolean;
  /** A write that gives back one slice of the space of what was removed. */
  reclaim?(): void;
  /** Hears of each operation that failed. */
  failed?(error: unknown): void;
  /** Throws if the data cannot be read, or has no room to grow. */
  check(): void;
  /** Ends what runs in the background. */
  beforeClose?(): Promise<void>;
  close(): void | Promise<void>;
}

export function assertInsertable(
  { path, attributes }: StoredResource,
  taken: boolean,
  parent: StoredResource | undefined,
): void {
  if (taken) throw new Error(`Cannot insert ${attributes.ri} at "${path}": the ID or the path is taken`);
  if (!parent && path !== '') {
    throw new Error(`Cannot insert ${attributes.ri}: its parent ${attributes.pi} is not stored`);
  }
  if (parent && isInstance(parent)) throw new Error(`Cannot insert ${attributes.ri}: an instance has no children`);
}

export function assertReplaceable<T extends { readonly resource: StoredResource }>(
  stored: T | undefined,
  { path, attributes }: StoredResource,
): asserts stored is T {
  if (!stored) throw new Error(`Cannot replace ${attributes.ri}: it is not stored`);
  const old = stored.resource;
  if (old.path !== path || old.attributes.pi !== attributes.pi || old.attributes.ty !== attributes.ty) {
    throw new Error(`Cannot replace ${attributes.ri}: its path, parent and type must stay`);
  }
}

export function itemText(item: unknown): string {
  const text = JSON.stringify(item) as string | undefined;
  if (text === undefined) throw new Error('Cannot enqueue an item that is no JSON value');
  return text;
}
