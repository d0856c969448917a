import { INSTANCE_TYPES } from '../instances.js';
import { toLimit } from '../keys.js';
import type { StoredResource } from '../store.js';
import { type Cache, type Row, WINDOW, windowKey } from './cache.js';
import type { Statement } from './connection.js';
import { idKey, listKey, treeKey } from './footprint.js';
import { indexKey } from './index-keys.js';
import { logSql } from './log-statements.js';
import { sql } from './statements.js';
import type { View } from './view.js';
import { PROVISIONAL } from './writes.js';

type Columns = [sequence: number, ancestors: number[], body: string];

/** How many of the children that follow are fetched with one that is missing. Eviction asks for them next. */
const READ_AHEAD = 32;
const READ_AHEAD_BYTES = 2 ** 17;

/** Finds rows: in the cache where it knows, and in the tables where not. Tells the view what the answer depends on. */
export class Rows {
  private readonly cache: Cache;

  constructor(
    private readonly view: View,
    private readonly readsAhead: boolean,
  ) {
    this.cache = view.cache;
  }

  async byId(id: string): Promise<Row | undefined> {
    const row = this.cache.byId(id) ?? (await this.fetch(sql.byId, id, this.cache.missingIds));
    this.view.depend(row ? treeKey(row.resource.path) : idKey(id));
    return row;
  }

  async byPath(path: string): Promise<Row | undefined> {
    this.view.depend(treeKey(path));
    return this.cache.byPath(path) ?? this.fetch(sql.byPath, path, this.cache.missingPaths);
  }

  /** The parent's sequence, once the tables have its children of the type. Undefined if it can have none there. */
  async parentInTables(parentId: string, type: number): Promise<number | undefined> {
    const parent = await this.parent(parentId, type);
    if (!parent || !this.view.isUnsent(windowKey(parent.sequence, type))) {
      return parent && parent.sequence < PROVISIONAL ? parent.sequence : undefined;
    }
    await this.view.flush();
    return (await this.byId(parentId))?.sequence;
  }

  async children(parentId: string, type: number, limit: number, newestFirst: boolean): Promise<Row[]> {
    const parent = await this.parent(parentId, type);
    if (!parent) return [];
    let window = this.cache.windows.get(windowKey(parent.sequence, type, newestFirst));
    if (!window || (!window.complete && window.sequences.length < limit)) {
      const above = await this.parentInTables(parentId, type);
      if (above === undefined) return [];
      const statement = INSTANCE_TYPES.includes(type)
        ? logSql[newestFirst ? 'newestInstances' : 'oldestInstances']
        : sql[newestFirst ? 'newestChildren' : 'oldestChildren'];
      const most = Math.max(limit, WINDOW);
      const sequences = await this.numbers(statement, above, type, most);
      window = { sequences, complete: sequences.length < most };
      this.cache.windows.set(windowKey(above, type, newestFirst), window);
    }
    const wanted = window.sequences.slice(0, limit);
    const missing = wanted.filter((sequence) => !this.cache.bySequence(sequence));
    if (missing.some((sequence) => this.view.isUnsent(sequence))) {
      await this.view.flush();
      return this.children(parentId, type, limit, newestFirst);
    }
    if (missing.length === 1 && this.readsAhead && !newestFirst) {
      const ahead = window.sequences.slice(limit, limit + READ_AHEAD).filter((each) => !this.view.isUnsent(each));
      await this.load([...missing, ...ahead], READ_AHEAD_BYTES);
    }
    const rows = await this.load(wanted, Infinity);
    if (rows.includes(undefined))
      throw new Error(`The store is damaged: its index names a missing child of ${parentId}`);
    return rows as Row[];
  }

  /** Answers the first sequences, up to the row that reaches `maxBytes`. None may have an unsent write. */
  async load(sequences: readonly number[], maxBytes: number): Promise<(Row | undefined)[]> {
    const rows: (Row | undefined)[] = [];
    const fetched = new Map<number, Row | undefined>();
    let bytes = 0;
    for (const sequence of sequences) {
      let row = fetched.get(sequence) ?? this.cache.bySequence(sequence);
      if (!row && !fetched.has(sequence)) {
        const rest = sequences.slice(rows.length).filter((each) => !this.cache.bySequence(each));
        for (const columns of await this.view.ask<Columns>(sql.bySequence, rest, toLimit(maxBytes - bytes))) {
          fetched.set(columns[0], columns[2] ? this.cache.add(rowOf(columns)) : undefined);
        }
        row = fetched.get(sequence);
      }
      rows.push(row);
      if (row) this.view.depend(treeKey(row.resource.path));
      bytes += row?.bytes ?? 0;
      if (bytes >= maxBytes) break;
    }
    return rows;
  }

  async numbers(statement: Statement, ...values: unknown[]): Promise<number[]> {
    return (await this.view.ask<[number]>(statement, ...values)).map(([number]) => number);
  }

  private async parent(id: string, childType: number): Promise<Row | undefined> {
    const parent = await this.byId(id);
    if (parent?.resource.path === '') this.view.depend(listKey(childType));
    return parent;
  }

  private async fetch(statement: Statement, key: string, missing: Cache['missingIds']): Promise<Row | undefined> {
    const { view } = this;
    if (missing.get(key)) return undefined;
    if (view.isUnsent(key)) await view.flush();
    const [columns] = await view.ask<Columns>(statement, indexKey(key));
    if (!columns) return void (view.mayRestore || missing.set(key, true));
    const row = rowOf(columns);
    if (!view.isOutdated(row)) return this.cache.add(row);
    await view.flush();
    return this.fetch(statement, key, missing);
  }
}

function rowOf([sequence, ancestors, body]: Columns): Row {
  return { sequence, ancestors, resource: JSON.parse(body) as StoredResource, bytes: body.length };
}
