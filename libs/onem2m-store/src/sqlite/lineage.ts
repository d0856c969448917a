import { isInstance } from '../instances.js';
import { toKey, toLimit } from '../keys.js';
import type { Row } from '../row-cache.js';
import type { DescendantQuery } from '../store.js';
import type { Column, Database, Statement } from './driver.js';

/** The rows of one run are adjacent in the table and in order of creation. */
type Run = [ancestor: number, tag: string, type: number, distance: number];

type Place = Pick<Row, 'sequence' | 'ancestors'>;

export interface Search extends Omit<DescendantQuery, 'below'> {
  readonly newestFirst?: boolean;
}

const EVERY = '';
const RUN = 'ancestor = ? AND tag = ? AND type = ? AND distance = ?';

function tagsOf(labels: readonly string[] = []): string[] {
  return [...new Set(labels)].map((label) => `#${toKey(label)}`);
}

function allTagsOf({ resource }: Row): string[] {
  const tags = tagsOf(resource.attributes.lbl);
  return isInstance(resource) ? tags : [EVERY, ...tags];
}

/** The index of what lies below each resource. A search reads only rows that match, however large the rest is. */
export class Lineage {
  private readonly insert: Statement<[...Run, number]>;
  private readonly delete: Statement<[...Run, number]>;
  private readonly oldest: Column<[...Run, number, number], number>;
  private readonly newest: Column<[...Run, number], number>;
  private readonly nextType: Column<[number, string, number], number>;
  private readonly nextDistance: Column<Run, number>;
  private readonly some: Column<[number], number>;

  constructor(database: Database) {
    this.insert = database.prepare('INSERT INTO lineage VALUES (?, ?, ?, ?, ?)');
    this.delete = database.prepare(`DELETE FROM lineage WHERE ${RUN} AND sequence = ?`);
    // A bare parameter as the LIMIT would make SQLite compile the statement again at every call.
    this.oldest = database.column(
      `SELECT sequence FROM lineage WHERE ${RUN} AND sequence > ? ORDER BY sequence LIMIT +?`,
    );
    this.newest = database.column(`SELECT sequence FROM lineage WHERE ${RUN} ORDER BY sequence DESC LIMIT +?`);
    this.nextType = database.column('SELECT min(type) FROM lineage WHERE ancestor = ? AND tag = ? AND type > ?');
    this.nextDistance = database.column(
      'SELECT min(distance) FROM lineage WHERE ancestor = ? AND tag = ? AND type = ? AND distance > ?',
    );
    this.some = database.column("SELECT sequence FROM lineage WHERE ancestor = ? AND tag = '' LIMIT 32");
  }

  add(row: Row): void {
    this.apply(this.insert, row, row.resource.attributes.ty, allTagsOf(row));
  }

  remove(row: Row): void {
    this.apply(this.delete, row, row.resource.attributes.ty, allTagsOf(row));
  }

  /** Takes a resource off its parent's list of children alone. Its tree is removed, and the other entries go later. */
  detach({ sequence, ancestors: [parent = 0], resource }: Row): void {
    this.delete.run(parent, EVERY, resource.attributes.ty, 1, sequence);
  }

  relabel(row: Row, labels: readonly string[] | undefined): void {
    const { ty, lbl } = row.resource.attributes;
    if (labels === lbl) return;
    this.unlabel(row, ty, lbl);
    this.apply(this.insert, row, ty, tagsOf(labels));
  }

  unlabel(place: Place, type: number, labels: readonly string[] | undefined): void {
    this.apply(this.delete, place, type, tagsOf(labels));
  }

  /** Some of the sequences below a resource, in no order and without instances. */
  someBelow(ancestor: number): number[] {
    return this.some.all(ancestor);
  }

  find(ancestor: number, search: Search): number[] {
    const { after = 0, newestFirst } = search;
    const limit = toLimit(search.limit);
    const lists = this.runs(ancestor, search).map((run) =>
      newestFirst ? this.newest.all(...run, limit) : this.oldest.all(...run, after, limit),
    );
    if (lists.length <= 1) return lists[0] ?? [];
    return [...new Set(lists.flat())].sort((a, b) => (newestFirst ? b - a : a - b)).slice(0, limit);
  }

  private runs(ancestor: number, { types, labels, maxDepth = Infinity }: Search): Run[] {
    const runs: Run[] = [];
    for (const tag of labels ? tagsOf(labels) : [EVERY]) {
      for (const type of types ?? steps((last) => this.nextType.get(ancestor, tag, last))) {
        const distances = maxDepth === 1 ? [1] : steps((last) => this.nextDistance.get(ancestor, tag, type, last));
        for (const distance of distances) if (distance <= maxDepth) runs.push([ancestor, tag, type, distance]);
      }
    }
    return runs;
  }

  private apply(statement: Statement<[...Run, number]>, row: Place, type: number, tags: readonly string[]): void {
    for (const tag of tags) {
      row.ancestors.forEach((ancestor, index) => statement.run(ancestor, tag, type, index + 1, row.sequence));
    }
  }
}

/** The distinct values of an indexed column, by one seek for each. */
function steps(next: (last: number) => number | null | undefined): number[] {
  const values: number[] = [];
  for (let value = next(-Infinity); typeof value === 'number'; value = next(value)) values.push(value);
  return values;
}
