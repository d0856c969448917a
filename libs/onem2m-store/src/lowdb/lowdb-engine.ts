import type { Low } from 'lowdb';
import { PAGE_BYTES, upToBytes } from '../bounded.js';
import { isInstance } from '../instances.js';
import { assertInsertable, assertReplaceable, itemText, type Engine } from '../local/engine.js';
import { isOutOfSpace } from '../local/reserve.js';
import { amountToTrim, generationTimesIn, positionsIn } from '../scanned-log.js';
import type {
  Amount,
  ChildQuery,
  DescendantQuery,
  Log,
  LogPlace,
  LogRange,
  Page,
  QueueEntry,
  StoredResource,
} from '../store.js';
import { documentOf, type Document, type Entry } from './document.js';
import type { DurableFile } from './durable-file.js';
import type { Unlock } from './lock.js';
import { bySequence, Tree } from './tree.js';

/** Holds everything in memory, and rewrites the whole file at each commit. */
export class LowdbEngine implements Engine {
  private readonly tree = new Tree();
  private readonly entries = new Map<string, readonly QueueEntry[]>();
  private counter: number;
  /** How to take back each write of the batch, and where the running transaction's begin. */
  private readonly undoLog: (() => void)[] = [];
  private mark = 0;

  constructor(
    private readonly low: Low<Document>,
    private readonly file: DurableFile,
    readonly close: Unlock,
  ) {
    this.counter = low.data.counter;
    for (const entry of low.data.resources) this.tree.set(entry);
    for (const { name, entries } of low.data.queues) this.setQueue(name, entries);
  }

  get(id: string): StoredResource | undefined {
    return this.tree.byId.get(id)?.resource;
  }

  at(path: string): StoredResource | undefined {
    return this.tree.byPath.get(path)?.resource;
  }

  children(parentId: string, { type, limit = Infinity, newestFirst }: ChildQuery = {}): StoredResource[] {
    const found = this.tree
      .below(parentId, 1)
      .filter(({ resource }) => type === undefined || resource.attributes.ty === type)
      .sort(bySequence);
    return first(newestFirst ? found.reverse() : found, limit);
  }

  descendants({ below, types, labels, maxDepth, after = 0, limit }: DescendantQuery): Page {
    const found = this.tree
      .below(below.attributes.ri, maxDepth)
      .filter(
        ({ sequence, resource }) =>
          sequence > after &&
          (!types || types.includes(resource.attributes.ty)) &&
          (labels ? resource.attributes.lbl?.some((label) => labels.includes(label)) : !isInstance(resource)),
      )
      .sort(bySequence);
    const resources = upToBytes(first(found, limit), PAGE_BYTES, lengthOf);
    const positions = found.slice(0, resources.length).map(({ sequence }) => sequence);
    return { resources, positions, ...(found.length > resources.length && { next: positions.at(-1) ?? after }) };
  }

  positions(range: LogRange, limit: number, newestFirst?: boolean): number[] {
    const found = positionsIn(this.log(range), range);
    return (newestFirst ? found.reverse() : found).slice(0, limit);
  }

  countInstances(range: LogRange): number {
    return positionsIn(this.log(range), range).length;
  }

  instancesAt(places: readonly LogPlace[]): (StoredResource | undefined)[] {
    const found = places.map(({ position }) => this.tree.byPosition.get(position)?.resource);
    return upToBytes(found, PAGE_BYTES, lengthOf);
  }

  generationTimes(log: Log, from: number, through: number): number[] {
    return generationTimesIn(this.log(log), from, through);
  }

  due(time: number, limit: number): StoredResource[] {
    const found = [...this.tree.byId.values()]
      .filter(({ resource: { dueAt } }) => dueAt !== undefined && dueAt <= time)
      .sort((a, b) => Number(a.resource.dueAt) - Number(b.resource.dueAt) || bySequence(a, b));
    return upToBytes(first(found, limit), PAGE_BYTES, lengthOf);
  }

  queued(queue: string, limit: number, after = 0, maxBytes = Infinity): QueueEntry[] {
    const entries = this.queue(queue).filter(({ position }) => position > after);
    return upToBytes(entries.slice(0, limit), maxBytes, ({ item }) => itemText(item).length);
  }

  queueLength(queue: string): number {
    return this.queue(queue).length;
  }

  queues(prefix: string): string[] {
    const start = (name: string): number => this.queue(name)[0]?.position ?? 0;
    return [...this.entries.keys()].filter((name) => name.startsWith(prefix)).sort((a, b) => start(a) - start(b));
  }

  insert(resource: StoredResource): void {
    const { byId, byPath } = this.tree;
    const { ri, pi } = resource.attributes;
    assertInsertable(resource, byId.has(ri) || byPath.has(resource.path), byId.get(pi)?.resource);
    const entry = entryOf(++this.counter, resource);
    this.tree.set(entry);
    this.undoLog.push(() => this.tree.delete(entry));
  }

  replace(resource: StoredResource): void {
    const old = this.tree.byId.get(resource.attributes.ri);
    assertReplaceable(old, resource);
    this.tree.set(entryOf(old.sequence, resource));
    this.undoLog.push(() => this.tree.set(old));
  }

  remove({ attributes: { ri } }: StoredResource): void {
    const top = this.tree.byId.get(ri);
    if (!top) return;
    const removed = [top, ...this.tree.below(ri)];
    for (const entry of removed) this.tree.delete(entry);
    this.undoLog.push(() => removed.forEach((entry) => this.tree.set(entry)));
  }

  trim(log: Log, atLeast: Amount): Amount {
    const entries = this.log(log);
    const amount = amountToTrim(entries, atLeast);
    for (const { resource } of entries.slice(0, amount.count)) this.remove(resource);
    return amount;
  }

  enqueue(queue: string, item: unknown): void {
    const entry = { position: ++this.counter, item: JSON.parse(itemText(item)) as unknown };
    this.changeQueue(queue, [...this.queue(queue), entry]);
  }

  dequeue(queue: string, through = Infinity): void {
    const rest = this.queue(queue).filter(({ position }) => position > through);
    this.changeQueue(queue, rest);
  }

  begin(): void {
    this.mark = this.undoLog.length;
  }

  keep(): void {}

  undo(): void {
    for (const step of this.undoLog.splice(this.mark).reverse()) step();
  }

  async commit(): Promise<void> {
    this.low.data = documentOf(
      {
        counter: this.counter,
        resources: [...this.tree.byId.values()].sort(bySequence),
        queues: [...this.entries].map(([name, entries]) => ({ name, entries })),
      },
      this.low.data.format,
    );
    await this.low.write();
    this.undoLog.length = 0;
  }

  rollback(): void {
    this.mark = 0;
    this.undo();
  }

  isFull(error: unknown): boolean {
    return isOutOfSpace(error);
  }

  makeRoom(): void {
    this.file.makeRoom();
  }

  check(): void {
    this.file.check();
  }

  private log({ parentId, type }: Log): Entry[] {
    return this.tree
      .below(parentId, 1)
      .filter(({ resource }) => resource.attributes.ty === type)
      .sort(bySequence);
  }

  private queue(name: string): readonly QueueEntry[] {
    return this.entries.get(name) ?? [];
  }

  private changeQueue(name: string, entries: readonly QueueEntry[]): void {
    const old = this.queue(name);
    this.setQueue(name, entries);
    this.undoLog.push(() => this.setQueue(name, old));
  }

  private setQueue(name: string, entries: readonly QueueEntry[]): void {
    if (entries.length > 0) this.entries.set(name, entries);
    else this.entries.delete(name);
  }
}

/** A value that JSON cannot hold fails here, in its own transaction, and not in the commit of the whole batch. */
function entryOf(sequence: number, resource: StoredResource): Entry {
  return { sequence, resource: JSON.parse(JSON.stringify(resource)) as StoredResource };
}

function lengthOf(resource: StoredResource | undefined): number {
  return resource ? JSON.stringify(resource).length : 0;
}

function first(entries: readonly Entry[], limit: number): StoredResource[] {
  return entries.slice(0, limit).map(({ resource }) => resource);
}
