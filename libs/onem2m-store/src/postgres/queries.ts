import { PAGE_BYTES } from '../bounded.js';
import { INSTANCE_TYPES } from '../instances.js';
import { AFTER_KEYS, fromKey, toKey, toLimit } from '../keys.js';
import type {
  ChildQuery,
  DescendantQuery,
  Log,
  LogPlace,
  LogRange,
  Page,
  QueueEntry,
  Reader,
  StoredResource,
} from '../store.js';
import type { Row } from './cache.js';
import type { Statement } from './connection.js';
import { queueKey, queuesKey, WHOLE_STORE } from './footprint.js';
import { indexKey, KEY_LENGTH, tagsOf } from './index-keys.js';
import { logSql } from './log-statements.js';
import { Rows } from './rows.js';
import { sql } from './statements.js';
import type { View } from './view.js';

/** A page ends early once it has stepped over this many rows that are removed and still wait for their space. */
const MOST_SKIPPED = 3000;

const toBound = (value: number): number => Math.max(-(2 ** 52), Math.min(Math.ceil(value), 2 ** 52));
const resourcesOf = (rows: readonly (Row | undefined)[]): StoredResource[] =>
  rows.flatMap((row) => row?.resource ?? []);

/** The store's reads. */
export class Queries implements Reader {
  protected readonly rows: Rows;

  constructor(
    private readonly view: View,
    readsAhead = false,
  ) {
    this.rows = new Rows(view, readsAhead);
  }

  async get(id: string): Promise<StoredResource | undefined> {
    return (await this.rows.byId(id))?.resource;
  }

  async at(path: string): Promise<StoredResource | undefined> {
    return (await this.rows.byPath(path))?.resource;
  }

  async children(parentId: string, query: ChildQuery = {}): Promise<StoredResource[]> {
    const { type, newestFirst = false } = query;
    const limit = toLimit(query.limit ?? Infinity);
    if (type !== undefined) return resourcesOf(await this.rows.children(parentId, type, limit, newestFirst));
    const parent = await this.treeInTables(parentId);
    if (parent === undefined) return [];
    const lists = await Promise.all([
      this.rows.numbers(newestFirst ? sql.newestBelow : sql.oldestBelow, parent, [''], null, 1, 0, limit),
      ...INSTANCE_TYPES.map((each) =>
        this.rows.numbers(newestFirst ? logSql.newestInstances : logSql.oldestInstances, parent, each, limit),
      ),
    ]);
    const sequences = lists.flat().sort((one, other) => (newestFirst ? other - one : one - other));
    return resourcesOf(await this.rows.load(sequences.slice(0, limit), Infinity));
  }

  async descendants({ below, types, labels, maxDepth = Infinity, after = 0, limit }: DescendantQuery): Promise<Page> {
    const root = await this.treeInTables(below.attributes.ri);
    const page = { resources: [] as StoredResource[], positions: [] as number[] };
    if (root === undefined) return page;
    const filter = [labels ? tagsOf(labels) : [''], types?.filter(Number.isSafeInteger) ?? null, toLimit(maxDepth)];
    for (let [bytes, skipped] = [0, 0]; ;) {
      // Where removed rows lie, look further ahead each time.
      const most = toLimit(limit - page.resources.length + skipped);
      const found = await this.rows.numbers(sql.oldestBelow, root, ...filter, after, toLimit(most + 1));
      const rows = await this.rows.load(found.slice(0, most), PAGE_BYTES - bytes);
      let seen = 0;
      for (const row of rows) {
        if (page.resources.length >= limit) break;
        after = found[seen++] as number;
        if (!row) skipped++;
        else {
          page.resources.push(row.resource);
          page.positions.push(row.sequence);
          bytes += row.bytes;
        }
      }
      if (seen === found.length) return page;
      if (page.resources.length >= limit || bytes >= PAGE_BYTES || skipped > MOST_SKIPPED)
        return { ...page, next: after };
    }
  }

  positions(range: LogRange, limit: number, newestFirst = false): Promise<number[]> {
    return this.inRange(newestFirst ? logSql.lastPositions : logSql.firstPositions, range, toLimit(limit));
  }

  async countInstances(range: LogRange): Promise<number> {
    return (await this.inRange(logSql.count, range))[0] ?? 0;
  }

  async instancesAt(places: readonly LogPlace[]): Promise<(StoredResource | undefined)[]> {
    await this.view.flush();
    const rows = await this.rows.load(
      places.map(({ position }) => position),
      PAGE_BYTES,
    );
    return rows.map((row, index) => {
      const { pi, ty } = row?.resource.attributes ?? {};
      return pi === places[index]?.parentId && ty === places[index]?.type ? row?.resource : undefined;
    });
  }

  async generationTimes({ parentId, type }: Log, from: number, through: number): Promise<number[]> {
    const parent = await this.rows.parentInTables(parentId, type);
    return parent === undefined ? [] : this.rows.numbers(logSql.generationTimes, parent, type, from, through);
  }

  async due(time: number, limit: number): Promise<StoredResource[]> {
    this.view.depend(WHOLE_STORE);
    await this.view.flush();
    const sequences = await this.rows.numbers(sql.due, toBound(Math.floor(time)), toLimit(limit));
    return resourcesOf(await this.rows.load(sequences, PAGE_BYTES));
  }

  async queued<T>(queue: string, limit: number, after = 0, maxBytes = Infinity): Promise<QueueEntry<T>[]> {
    const { view } = this;
    view.depend(queueKey(queue));
    if (view.cache.queueLengths.get(queue) === 0) return [];
    if (view.isUnsent(queue)) await view.flush();
    const values = [indexKey(queue), ...[limit, after, maxBytes].map(toLimit)];
    const rows = await view.ask<[number, string]>(sql.queued, ...values);
    const isAll = after === 0 && rows.length < toLimit(limit) && (maxBytes === Infinity || rows.length === 0);
    if (isAll) view.cache.queueLengths.set(queue, rows.length);
    return rows.map(([position, item]) => ({ position, item: JSON.parse(item) as T }));
  }

  async queueLength(queue: string): Promise<number> {
    const { view } = this;
    view.depend(queueKey(queue));
    const known = view.cache.queueLengths.get(queue);
    if (known !== undefined) return known;
    if (view.isUnsent(queue)) await view.flush();
    const [length = 0] = await this.rows.numbers(sql.queueLength, indexKey(queue));
    view.cache.queueLengths.set(queue, length);
    return length;
  }

  async queues(prefix: string): Promise<string[]> {
    this.view.depend(queuesKey(prefix));
    await this.view.flush();
    const start = toKey(prefix).slice(0, KEY_LENGTH);
    const rows = await this.view.ask<[string]>(sql.queues, start, start + AFTER_KEYS, toKey(prefix));
    return rows.map(([name]) => fromKey(name));
  }

  /** The resource's sequence, once the tables have all that is below it. */
  private async treeInTables(id: string): Promise<number | undefined> {
    if ((await this.rows.byId(id))?.resource.path === '') this.view.depend(WHOLE_STORE);
    await this.view.flush();
    return (await this.rows.byId(id))?.sequence;
  }

  private async inRange(statement: Statement, range: LogRange, ...more: unknown[]): Promise<number[]> {
    const { parentId, type, after = 0, before = Infinity, createdFrom = -Infinity, createdBefore = Infinity } = range;
    const parent = await this.rows.parentInTables(parentId, type);
    const bounds = [Math.floor(after), before, createdFrom, createdBefore].map(toBound);
    return parent === undefined ? [] : this.rows.numbers(statement, parent, type, ...bounds, ...more);
  }
}
