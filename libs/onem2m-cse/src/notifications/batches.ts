/** A batch gathers in a queue of its own, so it outlives a restart (TS-0001 10.2.10.7). */
import { type Notification, parseDuration, type Subscription } from '#core';
import type { WriteContext } from '../pipeline/context.js';
import type { Draft } from '../resources/behaviour.js';
import { owe } from './outbox.js';
import { marksOf, stateOf, type StoredSubscription } from './subscriber.js';

/** A batch goes at this size whatever `bn` says, which bounds the size of a request. */
export const LARGEST_BATCH = 1000;

const batchOf = ({ attributes }: StoredSubscription): string => `batch ${attributes.ri}`;

/** Owes what has gathered as one aggregated notification. */
export async function flushBatch(context: WriteContext, subscription: StoredSubscription): Promise<void> {
  const entries = await context.store.queued<Notification>(batchOf(subscription), LARGEST_BATCH);
  if (entries.length === 0) return;
  await context.store.dequeue(batchOf(subscription));
  const { ri, nu, ln } = subscription.attributes;
  const pc = { 'm2m:agn': { 'm2m:sgn': entries.slice(ln ? -1 : 0).map(({ item }) => item) } };
  await owe(context, ri, nu, pc, stateOf(subscription), marksOf(subscription));
}

/** Adds to the batch. If that starts or ends one, the draft gets a new state, for the caller to store. */
export async function gather(
  context: WriteContext,
  draft: Draft<Subscription>,
  notification: Notification,
): Promise<void> {
  const { num = LARGEST_BATCH, dur = '' } = draft.attributes.bn ?? {};
  await context.store.enqueue(batchOf(draft), notification);
  if ((await context.store.queueLength(batchOf(draft))) >= num) {
    await flushBatch(context, draft);
    draft.state = { ...draft.state, batchDue: undefined };
  } else if (stateOf(draft).batchDue === undefined) {
    draft.state = { ...draft.state, batchDue: context.now + (parseDuration(dur) ?? 0) };
  }
}
