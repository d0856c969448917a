/** Notifications are stored by the transaction that owes them, in one queue for each subscription and target. */
import type { Content } from '#core';
import { uniqueId } from '../ids.js';
import type { WriteContext } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';
import type { Outgoing, SubscriptionState } from './targets.js';

/** The prefix of the queues' names, and the topic on which a new entry is announced. */
export const OUTBOX = 'outbox ';

export interface Owed extends Outgoing {
  /** When the change happened, in milliseconds since 1970. */
  readonly since: number;
}

export function queueOf(subscriptionId: string, target: string): string {
  return `${OUTBOX}${subscriptionId} ${target}`;
}

export async function owe(
  context: WriteContext,
  subscription: StoredResource,
  targets: readonly string[],
  pc: Content,
): Promise<void> {
  const { format, rvi } = subscription.state as SubscriptionState;
  for (const target of new Set(targets)) {
    const queue = queueOf(subscription.attributes.ri, target);
    await context.store.enqueue(queue, {
      target,
      format,
      rvi,
      rqi: uniqueId('notif-'),
      pc,
      since: context.now,
    } satisfies Owed);
    context.store.publish(OUTBOX, queue);
  }
}

export async function dropPending(
  context: WriteContext,
  subscription: StoredResource,
  targets: readonly string[],
): Promise<void> {
  for (const target of targets) await context.store.dequeue(queueOf(subscription.attributes.ri, target));
}
