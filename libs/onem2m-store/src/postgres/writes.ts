import { toKey } from '../keys.js';
import type { Row } from '../row-cache.js';
import type { Connection } from './connection.js';
import { indexKey, tagsOf } from './schema.js';
import { sql } from './statements.js';

interface RowWrite {
  /** To relabel is to replace with other labels. */
  readonly kind: 'insert' | 'replace' | 'relabel';
  readonly row: Row;
  readonly body: string;
}

export type Write =
  | RowWrite
  | { readonly kind: 'remove'; readonly sequence: number }
  | { readonly kind: 'enqueue'; readonly queue: string; readonly position: number; readonly item: string }
  | { readonly kind: 'dequeue'; readonly queue: string; readonly through: number };

function recordOf({ row: { sequence, ancestors, resource }, body }: RowWrite): object {
  const { ri, ty: type, lbl } = resource.attributes;
  const tags = ['', ...tagsOf(lbl)];
  return {
    sequence,
    id: indexKey(ri),
    path: indexKey(resource.path),
    type,
    due_at: resource.dueAt,
    ancestors,
    tags,
    body,
  };
}

/**
 * Sends the net effect of any number of writes, in at most one statement for each kind. Their order can be given up
 * because a sequence or a position is never used twice.
 */
export function sendWrites(connection: Connection, writes: readonly Write[]): Promise<unknown>[] {
  const rows = new Map<number, RowWrite>();
  const inserted = new Set<number>();
  const relabelled = new Set<number>();
  const removed = new Set<number>();
  const entries: object[] = [];
  const dequeued = new Map<string, number>();
  for (const write of writes) {
    if (write.kind === 'remove') {
      removed.add(write.sequence);
    } else if (write.kind === 'enqueue') {
      entries.push({
        queue: indexKey(write.queue),
        name: toKey(write.queue),
        position: write.position,
        item: write.item,
      });
    } else if (write.kind === 'dequeue') {
      const queue = indexKey(write.queue);
      dequeued.set(queue, Math.max(write.through, dequeued.get(queue) ?? 0));
    } else {
      const { sequence } = write.row;
      rows.set(sequence, write);
      if (write.kind === 'insert') inserted.add(sequence);
      else if (write.kind === 'relabel' && !inserted.has(sequence)) relabelled.add(sequence);
    }
  }

  const inserts: object[] = [];
  const updates: object[] = [];
  for (const [sequence, write] of rows) {
    if (removed.has(sequence) || write.row.ancestors.some((ancestor) => removed.has(ancestor))) continue;
    (inserted.has(sequence) || relabelled.has(sequence) ? inserts : updates).push(recordOf(write));
  }
  const trees = [...removed].filter((sequence) => !inserted.has(sequence));

  const sent: Promise<unknown>[] = [];
  if (trees.length > 0) sent.push(connection.rows(sql.eraseTrees, trees));
  if (relabelled.size > 0) sent.push(connection.rows(sql.eraseRows, [...relabelled]));
  if (inserts.length > 0) sent.push(connection.rows(sql.insertRows, JSON.stringify(inserts)));
  if (updates.length > 0) sent.push(connection.rows(sql.updateRows, JSON.stringify(updates)));
  if (entries.length > 0) sent.push(connection.rows(sql.enqueue, JSON.stringify(entries)));
  if (dequeued.size > 0) {
    const queues = [...dequeued.keys()];
    sent.push(
      connection.rows(sql.dequeue, queues, [...dequeued.values()]),
      connection.rows(sql.dropEmptyQueues, queues),
    );
  }
  return sent;
}
