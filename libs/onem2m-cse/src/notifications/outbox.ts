/** Notifications are stored by the transaction that owes them, in one queue for each source and target. */
import type { Content, Notification } from '#core';
import type { Arrival } from '#runtime';
import type { Transaction } from '#store';
import type { Cse } from '../cse.js';
import type { WriteContext } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { entriesOf } from '../tree/queue-pages.js';
import { tenantOf } from '../tree/tenant.js';
import { ledgerOf } from './ledger.js';
import {
  holdParts,
  type Packed,
  packNotification,
  packWhole,
  type Part,
  partsAt,
  releaseParts,
  sizeOf,
} from './payloads.js';
import { mayLookUp, rankedBelow } from './priorities.js';
import type { Manner, Outgoing } from './targets.js';

/** The prefix of the queues' names, and the topic on which a new entry is announced. */
export const OUTBOX = 'outbox ';

/** An entry that the first release stored has no parts, owner or size. */
export interface Owed extends Outgoing, Packed {
  /** When the change happened, in milliseconds since 1970. */
  readonly since: number;
  /** Once missed, it is kept by `pn`, and so ends with its subscription (TS-0004 7.4.8.2.4). */
  readonly cached?: true;
  /** It arose outside the times of its subscription's schedule. */
  readonly missed?: true;
  /** The tenant that asked for it. */
  readonly owner?: string;
  /** Roughly its bytes, parts included. */
  readonly size?: number;
}

/** Who asked to be notified, and how. Without a subscriber it is the originator of the present request. */
export interface Asker extends Manner {
  readonly subscriber?: string;
  readonly arrival?: Arrival;
}

export interface Marks extends Pick<Owed, 'ec' | 'cached' | 'missed'> {
  /** Its subscription's `nsp`. */
  readonly priority?: number;
}

export function queueOf(sourceId: string, target: string): string {
  return `${OUTBOX}${sourceId} ${target}`;
}

export function partsOf(queue: string): { sourceId: string; target: string } {
  const gap = queue.indexOf(' ', OUTBOX.length);
  return { sourceId: queue.slice(OUTBOX.length, gap), target: queue.slice(gap + 1) };
}

/** The SDK knows by the prefix that the ID names one notification, and so that a repeat is one. */
export function notificationId(): string {
  return uniqueId('notif-');
}

/**
 * Owes a notify request to each target, from the commit on. `sourceId` is the ID of the resource on whose behalf
 * it goes: those of one source reach a target in order. The CSE sends with its own rights, so check the targets first.
 */
export function owe(
  context: WriteContext,
  sourceId: string,
  targets: readonly string[],
  pc: Content,
  asker: Asker,
  marks?: Marks,
): Promise<void> {
  const notification = pc['m2m:sgn'] as Notification | undefined;
  const inner = notification && packNotification(context.store, notification);
  const packed = inner?.parts ? { pc: { 'm2m:sgn': inner.pc }, parts: partsAt(['m2m:sgn'], inner) } : { pc };
  return owePacked(context, sourceId, targets, packed, asker, marks);
}

function dropperOf(cse: Cse, queue: string, { rqi, target, since }: Owed): (reason: string) => void {
  return (reason) => {
    cse.log.warn({ rqi, target, source: partsOf(queue).sourceId, cause: 'quota' }, `notification dropped: ${reason}`);
    ledgerOf(cse).noteDrop(queue, since, 'quota', reason);
  };
}

/** Drops the owner's oldest notifications of a lower priority, until its quota has room for a new one. */
async function makeRoom(context: WriteContext, owner: string, size: number, priority: number): Promise<void> {
  const { cse, store } = context;
  const { quotas } = cse;
  if (!quotas || (await quotas.hasRoomForNotification(context, owner, size))) return;
  const lower = await rankedBelow(store, owner, priority);
  for (const queue of lower.flatMap(({ ri, nu }) => nu.map((target) => queueOf(ri, target)))) {
    while (mayLookUp(store)) {
      const [oldest] = await store.queued<Owed>(queue, 1);
      if (oldest?.item.owner !== owner) break;
      await releaseOwed(cse, store, queue, oldest.position);
      await store.dequeue(queue, oldest.position);
      quotas.afterCommit(store, () => dropperOf(cse, queue, oldest.item)('one of a higher nsp needs its room'));
      if (await quotas.hasRoomForNotification(context, owner, size)) return;
    }
  }
}

export async function owePacked(
  context: WriteContext,
  sourceId: string,
  targets: readonly string[],
  content: Packed,
  { format, rvi, subscriber, arrival }: Asker,
  { ec, cached, missed, priority }: Marks = {},
): Promise<void> {
  const { cse, store, now: since } = context;
  const owner = tenantOf(subscriber === undefined ? context : { cse, originator: subscriber, arrival });
  const size = sizeOf(content);
  const { pc, parts } = packWhole(store, content);
  for (const target of new Set(targets)) {
    const queue = queueOf(sourceId, target);
    const owed: Owed = {
      target,
      format,
      rvi,
      rqi: notificationId(),
      pc,
      parts,
      ec,
      cached,
      missed,
      since,
      owner,
      size,
    };
    if (priority !== undefined) await makeRoom(context, owner, size, priority);
    if (cse.quotas && !(await cse.quotas.admitNotification(context, owner, size, dropperOf(cse, queue, owed))))
      continue;
    if (parts) await holdParts(store, parts);
    await store.enqueue(queue, owed);
    store.publish(OUTBOX, queue);
  }
}

/** Gives back what a queue's entries hold, up to a position. It asks the store, so that nothing is given back twice. */
export async function releaseOwed({ quotas }: Cse, store: Transaction, queue: string, through: number): Promise<void> {
  const parts: Part[] = [];
  for await (const { item } of entriesOf<Owed>(store, queue, through)) {
    parts.push(...(item.parts ?? []));
    if (item.owner !== undefined) quotas?.releaseNotification(store, item.owner, item.size ?? 0);
  }
  await releaseParts(store, parts);
}
