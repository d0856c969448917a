/** A batch gathers in a queue of its own, so it outlives a restart (TS-0001 10.2.10.7). */
import { LAST_INSTANT, type Notification, parseDuration, type Subscription } from '#core';
import type { Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';
import { owe } from './outbox.js';
import { marksOf, stateOf, type StoredSubscription } from './subscriber.js';

/** A batch goes at this count whatever `bn` says. */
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

/** Adds to the batch. The draft gets a new state, for the caller to store. */
export async function gather(
  context: WriteContext,
  draft: Draft<Subscription>,
  notification: Notification,
): Promise<void> {
  const { bn: { num = LARGEST_BATCH, dur = '' } = {}, ln } = draft.attributes;
  const size = Buffer.byteLength(JSON.stringify(notification));
  let { batchDue, batchBytes = 0 } = stateOf(draft);
  // A receiver that takes each of them would refuse a larger whole. The other half is room for XML.
  if (batchDue !== undefined && !ln && batchBytes + size > context.cse.settings.maxBody / 2) {
    await flushBatch(context, draft);
    batchDue = undefined;
  }
  if (batchDue === undefined) batchBytes = 0;
  batchDue ??= Math.min(context.now + (parseDuration(dur) ?? 0), LAST_INSTANT);
  await context.store.enqueue(batchOf(draft), notification);
  const isFull = (await context.store.queueLength(batchOf(draft))) >= num;
  if (isFull) await flushBatch(context, draft);
  draft.state = { ...draft.state, batchDue: isFull ? undefined : batchDue, batchBytes: batchBytes + size };
}
