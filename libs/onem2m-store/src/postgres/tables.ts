import { isDeepStrictEqual } from 'node:util';
import { PAGE_BYTES, upToBytes } from '../bounded.js';
import { isInstance } from '../instances.js';
import { AFTER_KEYS, fromKey, toKey, toLimit } from '../keys.js';
import { assertInsertable, assertReplaceable, itemText } from '../local/engine.js';
import { type Row, sizeOf } from '../row-cache.js';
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
  Transaction,
} from '../store.js';
import type { Batch } from './batch.js';
import { type Cache, WINDOW, windowKey } from './cache.js';
import type { Statement } from './connection.js';
import { indexKey, KEY_LENGTH, tagsOf } from './schema.js';
import { sql } from './statements.js';

type Columns = [sequence: number, ancestors: number[], body: string];

/** How many of the children that follow are fetched with one that is missing. Eviction asks for them next. */
const READ_AHEAD = 32;

const lengthOf = (resource?: StoredResource): number => (resource ? JSON.stringify(resource).length : 0);

function rowOf(sequence: number, ancestors: readonly number[], resource: StoredResource, body: string): Row {
  return { sequence, ancestors, resource, size: sizeOf(body), lists: undefined, used: false };
}

/** The store's operations within a batch: from the cache where it knows, and from the tables where not. */
export class Tables implements Omit<Transaction, 'publish'> {
  private readonly cache: Cache;

  /**
   * A new ID is all but certainly free, so an insert leaves the proof to the unique indexes. When those refuse, the work
   * runs again `careful`, and then looks first.
   */
  constructor(
    private readonly batch: Batch,
    private readonly careful: boolean,
  ) {
    this.cache = batch.cache;
  }

  async get(id: string): Promise<StoredResource | undefined> {
    return (this.cache.byId(id) ?? (await this.row(id)))?.resource;
  }

  async at(path: string): Promise<StoredResource | undefined> {
    return (this.cache.byPath(path) ?? (await this.fetch(sql.byPath, path, this.cache.missingPaths)))?.resource;
  }

  async children(parentId: string, query: ChildQuery = {}): Promise<StoredResource[]> {
    const { type, newestFirst = false } = query;
    const limit = toLimit(query.limit ?? Infinity);
    const parent = (this.cache.byId(parentId) ?? (await this.row(parentId)))?.sequence;
    if (parent === undefined) return [];
    if (type === undefined) {
      const statement = newestFirst ? sql.newestBelow : sql.oldestBelow;
      return this.load(await this.sequences(statement, parent, [''], null, 1, 0, limit));
    }
    const key = windowKey(parent, type, newestFirst);
    let window = this.cache.windows.get(key);
    if (!window || (!window.complete && window.sequences.length < limit)) {
      const most = Math.max(limit, WINDOW);
      const sequences = await this.sequences(newestFirst ? sql.newestChildren : sql.oldestChildren, parent, type, most);
      window = { sequences, complete: sequences.length < most };
      this.cache.windows.set(key, window);
    }
    const ahead = this.batch.writes && !newestFirst ? window.sequences.slice(limit, limit + READ_AHEAD) : [];
    return this.load(window.sequences.slice(0, limit), ahead);
  }

  async descendants({ below, types, labels, maxDepth = Infinity, after = 0, limit }: DescendantQuery): Promise<Page> {
    const root = await this.row(below.attributes.ri);
    if (!root) return { resources: [], positions: [] };
    const filter = [labels ? tagsOf(labels) : [''], types?.filter(Number.isSafeInteger) ?? null, toLimit(maxDepth)];
    const found = await this.sequences(sql.oldestBelow, root.sequence, ...filter, after, toLimit(limit + 1));
    const read = upToBytes(await this.load(found.slice(0, limit)), PAGE_BYTES, lengthOf);
    const isShown = read.map((resource) => labels !== undefined || !isInstance(resource));
    return {
      resources: read.filter((_, index) => isShown[index]),
      positions: found.filter((_, index) => isShown[index]),
      ...(found.length > read.length && { next: found[read.length - 1] ?? after }),
    };
  }

  async positions(range: LogRange, limit: number, newestFirst = false): Promise<number[]> {
    const found = positionsIn(await this.log(range), range);
    return (newestFirst ? found.reverse() : found).slice(0, limit);
  }

  async countInstances(range: LogRange): Promise<number> {
    return positionsIn(await this.log(range), range).length;
  }

  async instancesAt(places: readonly LogPlace[]): Promise<(StoredResource | undefined)[]> {
    const sequences = places.map(({ position }) => position);
    const rows = await this.batch.ask<Columns>(sql.bySequence, sequences);
    const found = new Map(rows.map(([sequence, , body]) => [sequence, JSON.parse(body) as StoredResource]));
    return upToBytes(
      sequences.map((sequence) => found.get(sequence)),
      PAGE_BYTES,
      lengthOf,
    );
  }

  async generationTimes(log: Log, from: number, through: number): Promise<number[]> {
    return generationTimesIn(await this.log(log), from, through);
  }

  async trim(log: Log, atLeast: Amount): Promise<Amount> {
    const entries = await this.log(log);
    const amount = amountToTrim(entries, atLeast);
    for (const { resource } of entries.slice(0, amount.count)) await this.remove(resource);
    return amount;
  }

  async due(time: number, limit: number): Promise<StoredResource[]> {
    const sequences = await this.sequences(
      sql.due,
      Math.floor(Math.min(time, Number.MAX_SAFE_INTEGER)),
      toLimit(limit),
    );
    return upToBytes(await this.load(sequences), PAGE_BYTES, lengthOf);
  }

  async queued<T>(queue: string, limit: number, after = 0, maxBytes = Infinity): Promise<QueueEntry<T>[]> {
    if (this.cache.queueLengths.get(queue) === 0) return [];
    const rows = await this.batch.ask<[number, string]>(
      sql.queued,
      indexKey(queue),
      toLimit(limit),
      toLimit(after),
      toLimit(maxBytes),
    );
    if (after === 0 && maxBytes === Infinity && rows.length < toLimit(limit))
      this.cache.queueLengths.set(queue, rows.length);
    return rows.map(([position, item]) => ({ position, item: JSON.parse(item) as T }));
  }

  async queueLength(queue: string): Promise<number> {
    const known = this.cache.queueLengths.get(queue);
    if (known !== undefined) return known;
    const length = (await this.batch.ask<[number]>(sql.queueLength, indexKey(queue)))[0]?.[0] ?? 0;
    this.cache.queueLengths.set(queue, length);
    return length;
  }

  async queues(prefix: string): Promise<string[]> {
    const start = toKey(prefix).slice(0, KEY_LENGTH);
    const rows = await this.batch.ask<[string]>(sql.queues, start, start + AFTER_KEYS, toKey(prefix));
    return rows.map(([name]) => fromKey(name));
  }

  async insert(resource: StoredResource, sequence = ++this.batch.counter): Promise<void> {
    const { cache } = this;
    const { path, attributes } = resource;
    const parent = path === '' ? undefined : await this.row(attributes.pi);
    const taken = this.careful
      ? ((await this.get(attributes.ri)) ?? (await this.at(path)))
      : (cache.byId(attributes.ri) ?? cache.byPath(path));
    assertInsertable(resource, taken !== undefined, parent?.resource);
    const body = JSON.stringify(resource);
    const row = rowOf(sequence, parent ? [parent.sequence, ...parent.ancestors] : [], resource, body);
    const above = parent?.sequence ?? 0;
    await this.batch.write({ kind: 'insert', row, body }, [
      'insert',
      sequence,
      above,
      attributes.ty,
      attributes.ri,
      path,
    ]);
    cache.add(row);
  }

  async replace(resource: StoredResource): Promise<void> {
    const old = await this.row(resource.attributes.ri);
    assertReplaceable(old, resource);
    const body = JSON.stringify(resource);
    const row = rowOf(old.sequence, old.ancestors, resource, body);
    const kind = isDeepStrictEqual(old.resource.attributes.lbl, resource.attributes.lbl) ? 'replace' : 'relabel';
    await this.batch.write({ kind, row, body }, ['replace', row.sequence]);
    this.cache.add(row).used = true;
  }

  async remove({ attributes }: StoredResource): Promise<void> {
    const row = await this.row(attributes.ri);
    if (!row) return;
    const { sequence, ancestors, resource } = row;
    await this.batch.write({ kind: 'remove', sequence }, [
      'remove',
      sequence,
      ancestors[0] ?? 0,
      resource.attributes.ty,
    ]);
  }

  async enqueue(queue: string, item: unknown, position = ++this.batch.counter): Promise<void> {
    const length = this.cache.queueLengths.get(queue);
    await this.batch.write({ kind: 'enqueue', queue, position, item: itemText(item) }, ['queue', queue]);
    if (length !== undefined) this.cache.queueLengths.set(queue, length + 1);
  }

  async dequeue(queue: string, through = Infinity): Promise<void> {
    const last = toLimit(Math.min(through, this.batch.counter));
    await this.batch.write({ kind: 'dequeue', queue, through: last }, ['queue', queue]);
    if (through === Infinity) this.cache.queueLengths.set(queue, 0);
  }

  private async log({ parentId, type }: Log): Promise<{ sequence: number; resource: StoredResource }[]> {
    const parent = await this.row(parentId);
    const sequences = parent ? await this.sequences(sql.oldestChildren, parent.sequence, type, toLimit(Infinity)) : [];
    return (await this.load(sequences)).map((resource, index) => ({ sequence: sequences[index] ?? 0, resource }));
  }

  private async row(id: string): Promise<Row | undefined> {
    return this.cache.byId(id) ?? this.fetch(sql.byId, id, this.cache.missingIds);
  }

  private async fetch(statement: Statement, key: string, missing: Cache['missingIds']): Promise<Row | undefined> {
    if (missing.get(key)) return undefined;
    const [columns] = await this.batch.ask<Columns>(statement, indexKey(key));
    if (columns) return this.remember(columns);
    if (!this.batch.mayRestore) missing.set(key, true);
    return undefined;
  }

  private async sequences(statement: Statement, ...values: unknown[]): Promise<number[]> {
    return (await this.batch.ask<[number]>(statement, ...values)).map(([sequence]) => sequence);
  }

  private async load(sequences: readonly number[], ahead: readonly number[] = []): Promise<StoredResource[]> {
    const known = sequences.map((sequence) => this.cache.bySequence(sequence)?.resource);
    if (known.every((resource) => resource !== undefined)) return known;
    const wanted = [...sequences, ...ahead].filter((sequence) => !this.cache.bySequence(sequence));
    const rows = await this.batch.ask<Columns>(sql.bySequence, wanted);
    const fetched = new Map(rows.map((columns) => [columns[0], this.remember(columns).resource]));
    return sequences.map((sequence, index) => {
      const resource = known[index] ?? fetched.get(sequence);
      if (!resource) throw new Error(`The store is damaged: its index names the missing resource ${sequence}`);
      return resource;
    });
  }

  private remember([sequence, ancestors, body]: Columns): Row {
    return this.cache.add(rowOf(sequence, ancestors, JSON.parse(body) as StoredResource, body));
  }
}
