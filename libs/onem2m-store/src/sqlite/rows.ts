import { isInstance, logKeysOf } from '../instances.js';
import { toKey, toLimit } from '../keys.js';
import { type Row, sizeOf } from '../row-cache.js';
import type { StoredResource } from '../store.js';
import type { Column, Database, Statement } from './driver.js';
import type { LogKey } from './segments.js';

/** `above` is a resource's list of ancestors as JSON, or an instance's parent. */
export type Columns = [sequence: number, above: string | number, body: string];
export type Remains = [sequence: number, labels: string | null, length: number];
export type Due = [sequence: number, dueAt: number, ...log: LogKey];

type Select = Statement<(string | number)[], Columns>;
type Table = 'resources' | 'instances';

const tableOf = (resource: StoredResource): Table => (isInstance(resource) ? 'instances' : 'resources');

export function rowOf(sequence: number, ancestors: readonly number[], resource: StoredResource, body: string): Row {
  return { sequence, ancestors, resource, size: sizeOf(body), lists: undefined, used: false, childless: false };
}

function labelsOf({ attributes: { lbl } }: StoredResource): string | null {
  return lbl?.length ? JSON.stringify(lbl) : null;
}

/** The tables `resources` and `instances` as they are, with the rows that wait to be reclaimed. */
export class Rows {
  private readonly resourceBy: Record<'sequence' | 'id' | 'path', Select>;
  private readonly instanceBy: Record<'sequence' | 'id' | 'name', Select>;
  private readonly selectHolder: Column<[string, string, string, number], number>;
  private readonly selectDue: Record<Table, Statement<[number, number], Due>>;
  private readonly selectGenerated: Column<[...LogKey, number, number, number], number>;
  private readonly selectRemains: Statement<[...LogKey, number, number], Remains>;
  private readonly insertInto: Record<Table, Statement>;
  private readonly updateBody: Statement;
  private readonly updateDue: Statement;
  private readonly updateInstance: Statement;
  private readonly rename: Record<Table, Statement>;
  private readonly deleteFrom: Record<Table, Statement>;

  constructor(database: Database) {
    const resource = (where: string): Select =>
      database.prepare(`SELECT sequence, ancestors, body FROM resources WHERE ${where}`);
    const instance = (where: string): Select =>
      database.prepare(`SELECT sequence, parent, body FROM instances WHERE ${where}`);
    const due = (columns: string, table: Table): Statement<[number, number], Due> =>
      database.prepare(
        `SELECT sequence, due_at, ${columns} FROM ${table} WHERE due_at <= +? ORDER BY due_at, sequence LIMIT +?`,
      );
    this.resourceBy = { sequence: resource('sequence = ?'), id: resource('id = ?'), path: resource('path = ?') };
    this.instanceBy = {
      sequence: instance('sequence = ?'),
      id: instance('id = ?'),
      name: instance('parent = ? AND name = +?'),
    };
    this.selectHolder = database.column(
      `SELECT 1 FROM resources WHERE id = ?1 UNION ALL SELECT 1 FROM resources WHERE path = ?2
       UNION ALL SELECT 1 FROM instances WHERE id = ?1 UNION ALL SELECT 1 FROM instances WHERE id = ?3
       UNION ALL SELECT 1 FROM instances WHERE parent = ?4 AND name = +?3`,
    );
    this.selectDue = { resources: due('0, 0', 'resources'), instances: due('parent, type', 'instances') };
    this.selectGenerated = database.column(
      `SELECT generated FROM instances INDEXED BY instances_generated
       WHERE parent = ? AND type = ? AND sequence > +? AND generated >= +? AND generated <= +? ORDER BY generated`,
    );
    this.selectRemains = database.prepare(
      `SELECT sequence, labels, octet_length(body) FROM instances INDEXED BY instances_log
       WHERE parent = ? AND type = ? AND sequence <= +? ORDER BY sequence LIMIT +?`,
    );
    this.insertInto = {
      resources: database.prepare('INSERT INTO resources VALUES (?, ?, ?, ?, ?, ?)'),
      instances: database.prepare('INSERT INTO instances VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)'),
    };
    this.updateBody = database.prepare('UPDATE resources SET body = ? WHERE sequence = ?');
    this.updateDue = database.prepare('UPDATE resources SET due_at = ? WHERE sequence = ?');
    this.updateInstance = database.prepare(
      'UPDATE instances SET generated = ?, due_at = ?, labels = ?, body = ? WHERE sequence = ?',
    );
    // No key has a backslash before a letter beyond f.
    const unused = "'\\removed ' || sequence";
    this.rename = {
      resources: database.prepare(`UPDATE resources SET id = ${unused}, path = ${unused} WHERE id = ? OR path = ?`),
      instances: database.prepare(
        `UPDATE instances SET id = ${unused}, name = NULL WHERE id = ? OR (parent = ? AND name = +?)`,
      ),
    };
    this.deleteFrom = {
      resources: database.prepare('DELETE FROM resources WHERE sequence = ?'),
      instances: database.prepare('DELETE FROM instances WHERE sequence = ?'),
    };
  }

  resource(by: 'sequence' | 'id' | 'path', key: string | number): Columns | undefined {
    return this.resourceBy[by].get(typeof key === 'string' ? toKey(key) : key);
  }

  instance(by: 'sequence' | 'id', key: string | number): Columns | undefined {
    return this.instanceBy[by].get(typeof key === 'string' ? toKey(key) : key);
  }

  /** Finds only a name that differs from the ID. */
  instanceNamed(parent: number, name: string): Columns | undefined {
    return this.instanceBy.name.get(parent, toKey(name));
  }

  due(table: Table, time: number, limit: number): Due[] {
    return this.selectDue[table].all(time, toLimit(limit));
  }

  generationTimes(log: LogKey, floor: number, from: number, through: number): number[] {
    return this.selectGenerated.all(...log, floor, from, through);
  }

  /** What it takes to delete the oldest instances of a log. */
  remains(log: LogKey, through: number, limit: number): Remains[] {
    return this.selectRemains.all(...log, through, toLimit(limit));
  }

  /** False if the ID and the path are certainly free, which one statement shows for nearly every insert. */
  mayBeTaken({ path, attributes: { ri, rn } }: StoredResource, parent: number): boolean {
    return this.selectHolder.get(toKey(ri), toKey(path), toKey(rn), parent) !== undefined;
  }

  /** Takes the ID and the path away from the rows that still have them, which must all be removed ones. */
  freeKeys({ path, attributes: { ri, rn } }: StoredResource, parent: number): void {
    this.rename.resources.run(toKey(ri), toKey(path));
    this.rename.instances.run(toKey(ri), parent, toKey(rn));
  }

  insert({ sequence, ancestors, resource }: Row, body: string): void {
    const { path, dueAt = null, attributes } = resource;
    const id = toKey(attributes.ri);
    if (!isInstance(resource)) {
      this.insertInto.resources.run(sequence, id, toKey(path), dueAt, JSON.stringify(ancestors), body);
      return;
    }
    const { created, size, generated } = logKeysOf(resource);
    const name = attributes.rn === attributes.ri ? null : toKey(attributes.rn);
    const log: LogKey = [ancestors[0] ?? 0, attributes.ty];
    this.insertInto.instances.run(
      sequence,
      ...log,
      created,
      size,
      generated,
      dueAt,
      id,
      name,
      labelsOf(resource),
      body,
    );
  }

  update({ sequence, resource: old }: Row, resource: StoredResource, body: string): void {
    const { dueAt = null } = resource;
    if (isInstance(resource)) {
      this.updateInstance.run(logKeysOf(resource).generated, dueAt, labelsOf(resource), body, sequence);
      return;
    }
    this.updateBody.run(body, sequence);
    if (resource.dueAt !== old.dueAt) this.updateDue.run(dueAt, sequence);
  }

  delete({ sequence, resource }: Row): void {
    this.deleteFrom[tableOf(resource)].run(sequence);
  }

  deleteInstance(sequence: number): void {
    this.deleteFrom.instances.run(sequence);
  }
}
