/** Notifications are stored by the transaction that owes them, in one queue for each source and target. */
import type { Content } from '#core';
import type { WriteContext } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import type { Manner, Outgoing } from './targets.js';

/** The prefix of the queues' names, and the topic on which a new entry is announced. */
export const OUTBOX = 'outbox ';

export interface Owed extends Outgoing {
  /** When the change happened, in milliseconds since 1970. */
  readonly since: number;
  /** Once missed, it is kept by `pn`, and so ends with its subscription (TS-0004 7.4.8.2.4). */
  readonly cached?: true;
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
export async function owe(
  context: WriteContext,
  sourceId: string,
  targets: readonly string[],
  pc: Content,
  { format, rvi }: Manner,
  { ec, cached }: Pick<Owed, 'ec' | 'cached'> = {},
): Promise<void> {
  for (const target of new Set(targets)) {
    const queue = queueOf(sourceId, target);
    const owed: Owed = { target, format, rvi, rqi: notificationId(), pc, ec, cached, since: context.now };
    await context.store.enqueue(queue, owed);
    context.store.publish(OUTBOX, queue);
  }
}
