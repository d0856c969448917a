import { isDeepStrictEqual } from 'node:util';
import { isInstance, logKeysOf } from '../instances.js';
import { toLimit } from '../keys.js';
import { assertInsertable, assertReplaceable, itemText } from '../local/engine.js';
import type { Amount, Log, StoredResource, Transaction } from '../store.js';
import type { Batch } from './batch.js';
import { idKey, listKey, queueKey, treeKey, WHOLE_STORE } from './footprint.js';
import { logSql, SEGMENT } from './log-statements.js';
import { Queries } from './queries.js';

/** So few instances are removed one by one, which the cache can do without asking the database. */
const FEW = 8;

/** The keys that change when a resource comes or goes. */
function keysOf({ path, attributes }: StoredResource): string[] {
  if (path === '') return [WHOLE_STORE];
  return path.includes('/') ? [treeKey(path)] : [treeKey(path), listKey(attributes.ty)];
}

/** The store's writes, and its reads within a transaction. */
export class Mutations extends Queries implements Omit<Transaction, 'publish'> {
  /**
   * A new ID is all but certainly free, so an insert leaves the proof to the unique indexes. When those refuse, the work
   * runs again `careful`, and then looks first.
   */
  constructor(
    private readonly batch: Batch,
    private readonly careful: boolean,
  ) {
    super(batch, true);
  }

  async insert(resource: StoredResource, sequence?: number): Promise<void> {
    const { batch, rows } = this;
    const { path, attributes } = resource;
    await batch.makeRoom();
    const mayBeTaken = this.careful || batch.cache.byId(attributes.ri) || batch.cache.byPath(path);
    const taken = mayBeTaken ? ((await rows.byId(attributes.ri)) ?? (await rows.byPath(path))) : undefined;
    const parent = path === '' ? undefined : await rows.byId(attributes.pi);
    assertInsertable(resource, taken !== undefined, parent?.resource);
    const body = JSON.stringify(resource);
    const ancestors = parent ? [parent.sequence, ...parent.ancestors] : [];
    const row = { sequence: sequence ?? batch.nextNumber(), ancestors, resource, bytes: body.length };
    // Nobody can ask for an instance's ID before the commit tells it, so that needs no lock.
    const keys = isInstance(resource) ? keysOf(resource) : [...keysOf(resource), idKey(attributes.ri)];
    batch.depend(treeKey(path));
    batch.write({ kind: 'insert', row, body }, ...keys);
  }

  async replace(resource: StoredResource): Promise<void> {
    await this.batch.makeRoom();
    const old = await this.rows.byId(resource.attributes.ri);
    assertReplaceable(old, resource);
    const body = JSON.stringify(resource);
    const row = { sequence: old.sequence, ancestors: old.ancestors, resource, bytes: body.length, used: true };
    const keeps = (each: StoredResource): unknown[] => [each.attributes.lbl, each.state?.time];
    const kind = isDeepStrictEqual(keeps(old.resource), keeps(resource)) ? 'replace' : 'reindex';
    this.batch.write({ kind, row, body }, treeKey(resource.path));
  }

  async remove({ attributes }: StoredResource): Promise<void> {
    await this.batch.makeRoom();
    const row = await this.rows.byId(attributes.ri);
    if (row) this.batch.write({ kind: 'remove', row }, ...keysOf(row.resource));
  }

  async trim(log: Log, atLeast: Amount): Promise<Amount> {
    const went = { count: 0, bytes: 0 };
    while (atLeast.count <= FEW && went.count < FEW && isShort(went, atLeast)) {
      const [oldest] = await this.children(log.parentId, { type: log.type, limit: 1 });
      if (!oldest) return went;
      await this.remove(oldest);
      went.count++;
      went.bytes += logKeysOf(oldest).size;
    }
    return isShort(went, atLeast) ? this.raiseFloor(log, atLeast, went) : went;
  }

  async enqueue(queue: string, item: unknown, position?: number): Promise<void> {
    const { batch } = this;
    await batch.makeRoom();
    position ??= batch.nextNumber();
    batch.write({ kind: 'enqueue', queue, position, item: itemText(item) }, queueKey(queue));
  }

  async dequeue(queue: string, through = Infinity): Promise<void> {
    await this.batch.makeRoom();
    const last = through === Infinity ? through : toLimit(through);
    this.batch.write({ kind: 'dequeue', queue, through: last }, queueKey(queue));
  }

  /** Adds up whole segments, then single instances, and makes them garbage without touching their rows. */
  private async raiseFloor({ parentId, type }: Log, atLeast: Amount, went: Amount): Promise<Amount> {
    type Piece = [last: number, count: number, bytes: number];
    const { batch } = this;
    const parent = await this.rows.parentInTables(parentId, type);
    if (parent === undefined) return went;
    let through = 0;
    const take = ([last, count, bytes]: Piece): void => {
      through = last;
      went = { count: went.count + count, bytes: went.bytes + bytes };
    };
    for (const segment of await batch.ask<Piece>(logSql.segments, parent, type)) {
      if (!isShort({ count: went.count + segment[1], bytes: went.bytes + segment[2] }, atLeast)) break;
      take(segment);
    }
    while (isShort(went, atLeast)) {
      const instances = await batch.ask<Piece>(logSql.sizes, parent, type, through, SEGMENT);
      for (const instance of instances) if (isShort(went, atLeast)) take(instance);
      if (instances.length < SEGMENT) break;
    }
    const path = (await this.get(parentId))?.path ?? '';
    if (through > 0) batch.write({ kind: 'trim', parent, type, through }, path === '' ? WHOLE_STORE : treeKey(path));
    return went;
  }
}

function isShort(went: Amount, atLeast: Amount): boolean {
  return went.count < atLeast.count || went.bytes < atLeast.bytes;
}
