import { toKey, toLimit } from '../keys.js';
import { assertInsertable, assertReplaceable } from '../local/engine.js';
import { RowCache, sizeOf, type Row } from '../row-cache.js';
import type { ChildQuery, DescendantQuery, Page, StoredResource } from '../store.js';
import type { Column, Database, Statement } from './driver.js';
import { Lineage } from './lineage.js';
import { SearchCache } from './search-cache.js';

type Columns = [sequence: number, ancestors: string, body: string];

/** The resource tree: its tables, and a cache that every write goes through. */
export class Resources {
  private readonly cache = new RowCache();
  private readonly searches = new SearchCache();
  /** The rows whose cached form holds a write of the running transaction. */
  private touched: number[] = [];
  private readonly lineage: Lineage;
  private readonly select: Record<'sequence' | 'id' | 'path', Statement<[string | number], Columns>>;
  private readonly selectDue: Column<[number, number], number>;
  private readonly insertRow: Statement;
  private readonly updateBody: Statement;
  private readonly updateDue: Statement;
  private readonly deleteRow: Statement;

  constructor(database: Database) {
    const by = (column: string): Statement<[string | number], Columns> =>
      database.prepare(`SELECT sequence, ancestors, body FROM resources WHERE ${column} = ?`);
    this.lineage = new Lineage(database);
    this.select = { sequence: by('sequence'), id: by('id'), path: by('path') };
    this.selectDue = database.column(
      'SELECT sequence FROM resources WHERE due_at <= ? ORDER BY due_at, sequence LIMIT +?',
    );
    this.insertRow = database.prepare('INSERT INTO resources VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING');
    this.updateBody = database.prepare('UPDATE resources SET body = ? WHERE sequence = ?');
    this.updateDue = database.prepare('UPDATE resources SET due_at = ? WHERE sequence = ?');
    this.deleteRow = database.prepare('DELETE FROM resources WHERE sequence = ?');
  }

  get(id: string): StoredResource | undefined {
    return this.row(id)?.resource;
  }

  at(path: string): StoredResource | undefined {
    return (used(this.cache.byPath.get(path)) ?? this.remember(this.select.path.get(toKey(path))))?.resource;
  }

  children(parentId: string, { type, limit = Infinity, newestFirst = false }: ChildQuery = {}): StoredResource[] {
    const parent = this.row(parentId);
    if (!parent) return [];
    const known = type === undefined ? undefined : parent.lists?.get(type);
    if (known?.limit === limit && known.newestFirst === newestFirst) return this.load(known.sequences);
    const types = type === undefined ? undefined : [type];
    const sequences = this.lineage.find(parent.sequence, { types, maxDepth: 1, limit, newestFirst });
    if (type !== undefined) this.cache.setList(parent.sequence, type, { limit, newestFirst, sequences });
    return this.load(sequences);
  }

  descendants(query: DescendantQuery): Page {
    const { below, limit, after = 0 } = query;
    const root = this.row(below.attributes.ri);
    if (!root) return { resources: [] };
    const search = { types: query.types, labels: query.labels, maxDepth: query.maxDepth, after, limit: limit + 1 };
    const found = this.searches.find(root.sequence, search, () => this.lineage.find(root.sequence, search));
    if (found.length <= limit) return { resources: this.load(found) };
    return { resources: this.load(found.slice(0, -1)), next: found.at(-2) ?? after };
  }

  due(time: number, limit: number): StoredResource[] {
    return this.load(this.selectDue.all(time, toLimit(limit)));
  }

  insert(sequence: number, resource: StoredResource): void {
    const { path, dueAt = null, attributes } = resource;
    const parent = path === '' ? undefined : this.row(attributes.pi);
    const ancestors = parent ? [parent.sequence, ...parent.ancestors] : [];
    const body = JSON.stringify(resource);
    const id = toKey(attributes.ri);
    const { changes } = this.insertRow.run(sequence, id, toKey(path), dueAt, JSON.stringify(ancestors), body);
    assertInsertable(resource, changes === 0, parent !== undefined);
    const row = { sequence, ancestors, resource, size: sizeOf(body), lists: undefined, used: false, childless: true };
    if (parent) parent.childless = false;
    this.searches.changed(attributes.ty);
    this.lineage.add(row);
    this.touched.push(sequence);
    this.childrenChanged(row);
    this.cache.add(row);
  }

  replace(resource: StoredResource): void {
    const row = this.row(resource.attributes.ri);
    assertReplaceable(row, resource);
    const body = JSON.stringify(resource);
    this.touched.push(row.sequence);
    this.updateBody.run(body, row.sequence);
    if (resource.dueAt !== row.resource.dueAt) this.updateDue.run(resource.dueAt ?? null, row.sequence);
    if (resource.attributes.lbl !== row.resource.attributes.lbl) this.searches.changed(resource.attributes.ty);
    this.lineage.relabel(row, resource.attributes.lbl);
    this.cache.replace(row, resource, sizeOf(body));
  }

  remove(resource: StoredResource): void {
    const row = this.row(resource.attributes.ri);
    if (!row) return;
    for (let below; !row.childless && (below = this.lineage.someBelow(row.sequence)).length > 0;) {
      for (const sequence of below) this.erase(this.cache.bySequence.get(sequence) ?? parse(this.columns(sequence)));
    }
    this.erase(row);
    this.childrenChanged(row);
  }

  /** Ends a transaction. If its writes were taken back, so is their trace in the cache. */
  settle(kept: boolean): void {
    if (!kept) {
      for (const sequence of this.touched) this.cache.drop(sequence);
      this.searches.clear();
    }
    this.touched = [];
  }

  forgetAll(): void {
    this.cache.clear();
    this.searches.clear();
    this.touched = [];
  }

  private erase(row: Row): void {
    this.cache.drop(row.sequence);
    this.searches.changed(row.resource.attributes.ty);
    this.deleteRow.run(row.sequence);
    this.lineage.remove(row);
  }

  private childrenChanged({ ancestors: [parent], resource }: Row): void {
    if (parent === undefined) return;
    this.touched.push(parent);
    this.cache.setList(parent, resource.attributes.ty, undefined);
  }

  private row(id: string): Row | undefined {
    return used(this.cache.byId.get(id)) ?? this.remember(this.select.id.get(toKey(id)));
  }

  private load(sequences: readonly number[]): StoredResource[] {
    return sequences.map(
      (sequence) =>
        (used(this.cache.bySequence.get(sequence)) ?? this.cache.add(parse(this.columns(sequence)))).resource,
    );
  }

  private columns(sequence: number): Columns {
    const columns = this.select.sequence.get(sequence);
    if (!columns) throw new Error(`The store is damaged: its index names the missing resource ${sequence}`);
    return columns;
  }

  private remember(columns: Columns | undefined): Row | undefined {
    return columns && this.cache.add(parse(columns));
  }
}

function used(row: Row | undefined): Row | undefined {
  if (row) row.used = true;
  return row;
}

function parse([sequence, ancestors, body]: Columns): Row {
  return {
    sequence,
    ancestors: JSON.parse(ancestors) as number[],
    resource: JSON.parse(body) as StoredResource,
    size: sizeOf(body),
    lists: undefined,
    used: false,
    childless: false,
  };
}
