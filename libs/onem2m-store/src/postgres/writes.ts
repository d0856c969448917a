import { isInstance, logKeysOf } from '../instances.js';
import { toKey } from '../keys.js';
import type { Cache, Change, Row } from './cache.js';
import { replacement } from './change-log.js';
import type { Connection } from './connection.js';
import { indexKey, tagsOf } from './index-keys.js';
import { logSql, SEGMENT } from './log-statements.js';
import { sql } from './statements.js';

interface RowWrite {
  /** To reindex is to replace with other labels, or another time of generation. */
  readonly kind: 'insert' | 'replace' | 'reindex';
  readonly row: Row;
  readonly body: string;
}

interface Entry {
  readonly kind: 'enqueue';
  readonly queue: string;
  readonly position: number;
  readonly item: string;
}

export type Write =
  | RowWrite
  | Entry
  | { readonly kind: 'remove'; readonly row: Row }
  | { readonly kind: 'trim'; readonly parent: number; readonly type: number; readonly through: number }
  | { readonly kind: 'dequeue'; readonly queue: string; readonly through: number };

/** Numbers from here on stand in until the database gives real ones, which it does once the locks are held. */
export const PROVISIONAL = 2 ** 52;

export function changeOf(write: Write): Change {
  if ('queue' in write) return ['queue', write.queue];
  if (write.kind === 'trim') return ['trim', write.through, write.parent, write.type];
  const { sequence, ancestors, resource } = write.row;
  const { ri, ty } = resource.attributes;
  if (write.kind === 'remove') return ['remove', sequence, ancestors[0] ?? 0, ty, isInstance(resource)];
  if (write.kind === 'insert') return ['insert', sequence, ancestors[0] ?? 0, ty, ri, resource.path];
  return replacement(sequence, write.body);
}

/** Returns the function that takes it out again. */
export function putInCache(cache: Cache, write: Write): () => void {
  const isReplacement = write.kind === 'replace' || write.kind === 'reindex';
  const change: Change = isReplacement ? ['replace', write.row.sequence] : changeOf(write);
  const undo = cache.save(change);
  const length = write.kind === 'enqueue' ? cache.queueLengths.get(write.queue) : undefined;
  cache.apply(change);
  if ('body' in write) cache.add(write.row);
  else if (write.kind === 'enqueue' && length !== undefined) cache.queueLengths.set(write.queue, length + 1);
  else if (write.kind === 'dequeue' && write.through === Infinity) cache.queueLengths.set(write.queue, 0);
  return undo;
}

export function renumbered(write: Write, real: (number: number) => number): Write {
  if (write.kind === 'enqueue') return { ...write, position: real(write.position) };
  if (!('row' in write) || write.row.sequence < PROVISIONAL) return write;
  const { row } = write;
  return { ...write, row: { ...row, sequence: real(row.sequence), ancestors: row.ancestors.map(real) } };
}

function recordOf({ row: { sequence, ancestors, resource }, body }: RowWrite): object {
  const { ri, ty: type, lbl } = resource.attributes;
  const isLogged = isInstance(resource);
  return {
    sequence,
    id: indexKey(ri),
    path: indexKey(resource.path),
    type,
    due_at: resource.dueAt,
    ancestors,
    tags: isLogged ? tagsOf(lbl) : ['', ...tagsOf(lbl)],
    body,
    ...(isLogged && { parent: ancestors[0], position: sequence, ...logKeysOf(resource) }),
  };
}

/**
 * Sends the net effect of any number of writes, in about one statement for each kind. Their order can be given up
 * because a sequence or a position is never used twice. For `careful`, see `Mutations`.
 */
export function sendWrites(connection: Connection, writes: readonly Write[], careful: boolean): Promise<unknown>[] {
  return [...sendRows(connection, writes, careful), ...sendEntries(connection, writes)];
}

function sendRows(connection: Connection, writes: readonly Write[], careful: boolean): Promise<unknown>[] {
  const sent: Promise<unknown>[] = [];
  const rows = new Map<number, RowWrite>();
  const removed = new Map<number, Row>();
  const [inserted, reindexed] = [new Set<number>(), new Set<number>()];
  for (const write of writes) {
    // A trim follows a flush of its log, so it precedes the other writes to that.
    if (write.kind === 'trim') sent.push(connection.rows(logSql.trim, write.parent, write.type, write.through));
    else if (write.kind === 'remove') removed.set(write.row.sequence, write.row);
    else if ('body' in write) {
      rows.set(write.row.sequence, write);
      if (write.kind !== 'replace') (write.kind === 'insert' ? inserted : reindexed).add(write.row.sequence);
    }
  }
  const isBelowRemoved = ({ ancestors }: Row): boolean => ancestors.some((ancestor) => removed.has(ancestor));
  const stay = [...rows.values()].filter(({ row }) => !removed.has(row.sequence) && !isBelowRemoved(row));
  const inserts = stay.filter(({ row }) => inserted.has(row.sequence));
  const rewrites = stay.filter(({ row }) => !inserted.has(row.sequence) && reindexed.has(row.sequence));
  const updates = stay.filter(({ row }) => !inserted.has(row.sequence) && !reindexed.has(row.sequence));
  const gone = [...removed.values()].filter((row) => !inserted.has(row.sequence) && !isBelowRemoved(row));

  const send = <T>(statement: keyof typeof sql, items: readonly T[], ...values: ((item: T) => unknown)[]): void => {
    if (items.length > 0) sent.push(connection.rows(sql[statement], ...values.map((value) => items.map(value))));
  };
  const sequenceOf = ({ sequence }: Row): number => sequence;
  const isLogged = ({ resource }: Row): boolean => isInstance(resource);
  send('eraseInstances', gone.filter(isLogged), sequenceOf);
  send(
    'eraseTrees',
    gone.filter((row) => !isLogged(row)),
    sequenceOf,
  );
  send('eraseRows', rewrites, ({ row }) => row.sequence);
  // An instance that is named by its new ID is all but certain to meet no remains of a removed one.
  const named = inserts
    .map(({ row }) => row.resource)
    .filter((each) => careful || !isInstance(each) || each.attributes.rn !== each.attributes.ri);
  send(
    'eraseRemains',
    named,
    ({ attributes }) => indexKey(attributes.ri),
    ({ path }) => indexKey(path),
  );
  for (const [statement, list] of [
    [sql.insertRows, [...inserts, ...rewrites]],
    [sql.updateRows, updates],
  ] as const) {
    if (list.length > 0) sent.push(connection.rows(statement, JSON.stringify(list.map(recordOf))));
  }
  // By chance, so that no process has to count what the others added to a log.
  for (const { row } of inserts) {
    if (!isLogged(row) || Math.random() >= 4 / SEGMENT) continue;
    sent.push(connection.rows(logSql.seal, row.ancestors[0], row.resource.attributes.ty));
  }
  return sent;
}

function sendEntries(connection: Connection, writes: readonly Write[]): Promise<unknown>[] {
  const entries: object[] = [];
  const dequeued = new Map<string, number>();
  // Backwards, since a dequeue takes only the entries before it.
  for (const write of writes.toReversed()) {
    if (!('queue' in write)) continue;
    const queue = indexKey(write.queue);
    const through = dequeued.get(queue) ?? 0;
    if (write.kind === 'dequeue') dequeued.set(queue, Math.min(Math.max(write.through, through), PROVISIONAL));
    else if (write.position > through) {
      entries.push({ queue, name: toKey(write.queue), position: write.position, item: write.item });
    }
  }
  const queues = [...dequeued.keys()];
  return [
    ...(queues.length > 0
      ? [connection.rows(sql.dequeue, queues, [...dequeued.values()]), connection.rows(sql.dropEmptyQueues, queues)]
      : []),
    ...(entries.length > 0 ? [connection.rows(sql.enqueue, JSON.stringify(entries.reverse()))] : []),
  ];
}
