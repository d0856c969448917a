import { PAGE_BYTES, upToBytes } from '../bounded.js';
import { contentSizeOf, INSTANCE_TYPES, isInstance } from '../instances.js';
import { assertInsertable, assertReplaceable } from '../local/engine.js';
import { lengthOf, type Row, RowCache, sizeOf } from '../row-cache.js';
import type { Amount, ChildQuery, DescendantQuery, Log, LogPlace, LogRange, Page, StoredResource } from '../store.js';
import type { Database } from './driver.js';
import { Lineage } from './lineage.js';
import { Reclaimer } from './reclaimer.js';
import { type Columns, rowOf, Rows } from './rows.js';
import { SearchCache } from './search-cache.js';
import { type Bounds, type LogKey, Segments } from './segments.js';
import { type Tombstone, Tombstones, WHOLE_TREE } from './tombstones.js';

/** In small instances deleted: what a delete does itself, so that a small one leaves nothing, and each later slice. */
const FIRST_EFFORT = 200;
const SLICE_EFFORT = 600;
/** How many removed rows `due` looks past. Timers behind more than that wait until those are reclaimed. */
const DUE_SLACK = 500;

const lengthOfRow = (row: Row | undefined): number => (row ? lengthOf(row) : 0);

/** The resource tree with its logs, and a cache that every write goes through. It shows nothing under a tombstone. */
export class Resources {
  private readonly cache = new RowCache();
  private readonly searches = new SearchCache();
  /** The rows whose cached form holds a write of the running transaction. */
  private touched: number[] = [];
  private touchedTombstones = false;
  private readonly rows: Rows;
  private readonly lineage: Lineage;
  private readonly segments: Segments;
  private readonly tombstones: Tombstones;
  private readonly reclaimer: Reclaimer;

  constructor(database: Database, segmentSize?: number) {
    const rows = (this.rows = new Rows(database));
    const lineage = (this.lineage = new Lineage(database));
    const segments = (this.segments = new Segments(database, segmentSize));
    const tombstones = (this.tombstones = new Tombstones(database));
    this.reclaimer = new Reclaimer({
      rows,
      lineage,
      segments,
      tombstones,
      load: (sequence) => this.load(sequence),
      erase: (row) => this.erase(row),
      forget: (sequence, type) => this.forget(sequence, type),
    });
  }

  get hasGarbage(): boolean {
    return this.tombstones.any;
  }

  get(id: string): StoredResource | undefined {
    return this.row(id)?.resource;
  }

  at(path: string): StoredResource | undefined {
    return (this.resourceAt(path) ?? this.instanceAt(path))?.resource;
  }

  children(parentId: string, { type, limit = Infinity, newestFirst = false }: ChildQuery = {}): StoredResource[] {
    const parent = this.row(parentId);
    if (!parent) return [];
    const known = type === undefined ? undefined : parent.lists?.get(type);
    let sequences = known?.limit === limit && known.newestFirst === newestFirst ? known.sequences : undefined;
    if (!sequences) {
      sequences = this.childSequences(parent.sequence, type, limit, newestFirst);
      if (type !== undefined) this.cache.setList(parent.sequence, type, { limit, newestFirst, sequences });
    }
    return sequences.map((sequence) => this.load(sequence, type).resource);
  }

  descendants(query: DescendantQuery): Page {
    const { below, limit, after = 0 } = query;
    const root = this.row(below.attributes.ri);
    if (!root) return { resources: [], positions: [] };
    const search = { types: query.types, labels: query.labels, maxDepth: query.maxDepth, after, limit: limit + 1 };
    const found = this.searches.find(root.sequence, search, () => this.lineage.find(root.sequence, search));
    const read = upToBytes(this.loadEach(found.slice(0, limit)), PAGE_BYTES, lengthOf);
    const rows = read.filter((row) => !this.isRemoved(row));
    const page = { resources: rows.map((row) => row.resource), positions: rows.map((row) => row.sequence) };
    return read.length === found.length ? page : { ...page, next: read.at(-1)?.sequence ?? after };
  }

  positions(range: LogRange, limit: number, newestFirst = false): number[] {
    const log = this.keyOf(range);
    return log ? this.segments.positions(log, this.boundsOf(log, range), limit, newestFirst) : [];
  }

  countInstances(range: LogRange): number {
    const log = this.keyOf(range);
    return log ? this.segments.count(log, this.boundsOf(log, range)) : 0;
  }

  instancesAt(places: readonly LogPlace[]): (StoredResource | undefined)[] {
    return upToBytes(this.instanceRows(places), PAGE_BYTES, lengthOfRow).map((row) => row?.resource);
  }

  generationTimes(log: Log, from: number, through: number): number[] {
    const key = this.keyOf(log);
    return key ? this.rows.generationTimes(key, this.tombstones.floorOf(key), from, through) : [];
  }

  due(time: number, limit: number): StoredResource[] {
    const most = limit + (this.hasGarbage ? DUE_SLACK : 0);
    const due = [
      ...this.rows.due('resources', time, most).filter(([sequence]) => !this.isRemovedResource(sequence)),
      ...this.rows
        .due('instances', time, most)
        .filter(([sequence, , ...log]) => sequence > this.tombstones.floorOf(log) && !this.isRemovedResource(log[0])),
    ];
    const sequences = due.sort((a, b) => a[1] - b[1] || a[0] - b[0]).map(([sequence]) => sequence);
    return upToBytes(this.loadEach(sequences.slice(0, limit)), PAGE_BYTES, lengthOf).map((row) => row.resource);
  }

  /** Returns the length of the resource's JSON. */
  insert(sequence: number, resource: StoredResource): number {
    const { path, attributes } = resource;
    const parent = path === '' ? undefined : this.row(attributes.pi);
    const above = parent?.sequence ?? 0;
    const mayBeTaken = this.rows.mayBeTaken(resource, above);
    assertInsertable(
      resource,
      mayBeTaken && (this.get(attributes.ri) ?? this.at(path)) !== undefined,
      parent?.resource,
    );
    if (mayBeTaken) this.rows.freeKeys(resource, above);
    const body = JSON.stringify(resource);
    const row = rowOf(sequence, parent ? [above, ...parent.ancestors] : [], resource, body);
    this.rows.insert(row, body);
    row.childless = true;
    if (parent) parent.childless = false;
    if (isInstance(resource)) this.segments.appended(logOf(row), this.tombstones.floorOf(logOf(row)));
    this.searches.changed(attributes.ty);
    this.lineage.add(row);
    this.touched.push(sequence);
    this.childrenChanged(above, attributes.ty);
    this.cache.add(row);
    return body.length;
  }

  replace(resource: StoredResource): void {
    const row = this.row(resource.attributes.ri);
    assertReplaceable(row, resource);
    const body = JSON.stringify(resource);
    this.touched.push(row.sequence);
    this.rows.update(row, resource, body);
    if (resource.attributes.lbl !== row.resource.attributes.lbl) this.searches.changed(resource.attributes.ty);
    this.lineage.relabel(row, resource.attributes.lbl);
    this.cache.replace(row, resource, sizeOf(body));
  }

  remove(resource: StoredResource): void {
    const row = this.row(resource.attributes.ri);
    if (!row) return;
    this.childrenChanged(...logOf(row));
    if (isInstance(row.resource)) {
      this.segments.subtract(logOf(row), row.sequence, { count: 1, bytes: contentSizeOf(row.resource) });
      this.erase(row);
    } else if (row.childless) {
      this.erase(row);
    } else {
      // Its parent no longer lists it, so that a query for children meets no removed rows.
      this.lineage.detach(row);
      this.searches.changed(row.resource.attributes.ty);
      this.bury({ sequence: row.sequence, type: WHOLE_TREE, through: 0 });
    }
  }

  trim(log: Log, atLeast: Amount): Amount {
    const key = this.keyOf(log);
    if (!key) return { count: 0, bytes: 0 };
    const { count, bytes, through } = this.segments.trim(key, this.tombstones.floorOf(key), atLeast);
    this.childrenChanged(...key);
    if (count > 0) this.bury({ sequence: key[0], type: log.type, through });
    return { count, bytes };
  }

  /** One slice of the work that removals have left. */
  reclaim(): void {
    this.touchedTombstones = true;
    for (let effort = SLICE_EFFORT, next; effort > 0 && (next = this.tombstones.first());) {
      effort = this.reclaimer.run(next, effort);
    }
  }

  /** Ends a transaction. If its writes were taken back in the tables, so is their trace in the cache. */
  settle(kept: boolean): void {
    if (!kept && this.touchedTombstones) return this.forgetAll();
    if (!kept) {
      for (const sequence of this.touched) this.cache.drop(sequence);
      this.searches.clear();
    }
    this.touched = [];
    this.touchedTombstones = false;
  }

  /** After the tables were rolled back. */
  forgetAll(): void {
    this.cache.clear();
    this.searches.clear();
    this.tombstones.reload();
    this.touched = [];
    this.touchedTombstones = false;
  }

  private bury(tombstone: Tombstone): void {
    this.touchedTombstones = true;
    this.tombstones.add(tombstone);
    this.reclaimer.run(tombstone, FIRST_EFFORT);
  }

  private erase(row: Row): void {
    this.forget(row.sequence, row.resource.attributes.ty);
    this.rows.delete(row);
    this.lineage.remove(row);
  }

  private forget(sequence: number, type: number): void {
    this.cache.drop(sequence);
    this.searches.changed(type);
  }

  private childrenChanged(parent: number, type: number): void {
    this.touched.push(parent);
    this.cache.setList(parent, type, undefined);
  }

  private childSequences(parent: number, type: number | undefined, limit: number, newestFirst: boolean): number[] {
    const inLog = (each: number): number[] =>
      this.segments.atEnd([parent, each], this.tombstones.floorOf([parent, each]), limit, newestFirst);
    if (type !== undefined && INSTANCE_TYPES.includes(type)) return inLog(type);
    const types = type === undefined ? undefined : [type];
    const others = this.lineage.find(parent, { types, maxDepth: 1, limit, newestFirst });
    if (types) return others;
    return [...others, ...INSTANCE_TYPES.flatMap(inLog)].sort((a, b) => (newestFirst ? b - a : a - b)).slice(0, limit);
  }

  private keyOf({ parentId, type }: Log): LogKey | undefined {
    const parent = this.row(parentId);
    return parent && [parent.sequence, type];
  }

  private boundsOf(log: LogKey, range: Partial<Bounds>): Bounds {
    const { after = 0, before = Infinity, createdFrom = -Infinity, createdBefore = Infinity } = range;
    return { after: Math.max(after, this.tombstones.floorOf(log)), before, createdFrom, createdBefore };
  }

  private isRemoved(row: Row): boolean {
    if (!this.hasGarbage) return false;
    if (this.tombstones.coversTree(row.sequence, row.ancestors)) return true;
    return isInstance(row.resource) && row.sequence <= this.tombstones.floorOf(logOf(row));
  }

  private isRemovedResource(sequence: number): boolean {
    return this.hasGarbage && this.isRemoved(this.load(sequence));
  }

  private row(id: string): Row | undefined {
    return (
      this.cached(this.cache.byId.get(id)) ??
      this.remember(this.rows.resource('id', id)) ??
      this.remember(this.rows.instance('id', id))
    );
  }

  private resourceAt(path: string): Row | undefined {
    return this.cached(this.cache.byPath.get(path)) ?? this.remember(this.rows.resource('path', path));
  }

  /** An instance has no path in any index: its name is its ID, or else is indexed under its parent. */
  private instanceAt(path: string): Row | undefined {
    const slash = path.lastIndexOf('/');
    const parent = this.resourceAt(path.slice(0, Math.max(slash, 0)));
    if (!parent) return undefined;
    const name = path.slice(slash + 1);
    const columns = [this.rows.instanceNamed(parent.sequence, name), this.rows.instance('id', name)];
    return columns.map((each) => this.remember(each)).find((row) => row?.resource.path === path);
  }

  /** Reading history leaves the cache to what is read often. */
  private *instanceRows(places: readonly LogPlace[]): Generator<Row | undefined> {
    for (const { position } of places) {
      const cached = this.cache.bySequence.get(position);
      const columns = cached ? undefined : this.rows.instance('sequence', position);
      const row = columns ? this.parse(columns) : cached;
      yield row && !this.isRemoved(row) ? row : undefined;
    }
  }

  private *loadEach(sequences: readonly number[]): Generator<Row> {
    for (const sequence of sequences) yield this.load(sequence);
  }

  /** A row that an index names, removed or not. The type, where known, saves a look in the wrong table. */
  private load(sequence: number, type = 0): Row {
    const cached = this.cache.bySequence.get(sequence);
    if (cached) return this.cached(cached) ?? cached;
    const columns =
      (INSTANCE_TYPES.includes(type) ? undefined : this.rows.resource('sequence', sequence)) ??
      this.rows.instance('sequence', sequence);
    if (!columns) throw new Error(`The store is damaged: its index names the missing resource ${sequence}`);
    const row = this.parse(columns);
    return this.isRemoved(row) ? row : this.cache.add(row);
  }

  private cached(row: Row | undefined): Row | undefined {
    if (!row || this.isRemoved(row)) return undefined;
    row.used = true;
    return row;
  }

  private remember(columns: Columns | undefined): Row | undefined {
    const row = columns && (this.cache.bySequence.get(columns[0]) ?? this.parse(columns));
    return row && !this.isRemoved(row) ? this.cache.add(row) : undefined;
  }

  private parse([sequence, above, body]: Columns): Row {
    const ancestors =
      typeof above === 'string' ? (JSON.parse(above) as number[]) : [above, ...this.load(above).ancestors];
    return rowOf(sequence, ancestors, JSON.parse(body) as StoredResource, body);
  }
}

/** The parent and type under which a row is listed. */
function logOf({ ancestors, resource }: Row): LogKey {
  return [ancestors[0] ?? 0, resource.attributes.ty];
}
