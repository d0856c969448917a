/** A batch gathers in a queue of its own, so it outlives a restart (TS-0001 10.2.10.7). */
import { LAST_INSTANT, type Notification, parseDuration, type Subscription } from '#core';
import type { Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';
import { entriesOf } from '../tree/queue-pages.js';
import { isRelease4OrLater } from '../tree/request.js';
import { owePacked } from './outbox.js';
import { holdParts, type Packed, packNotification, type Part, partsAt, releaseParts } from './payloads.js';
import { marksOf, stateOf, type StoredSubscription } from './subscriber.js';

/** A batch goes at this count whatever `bn` says. */
export const LARGEST_BATCH = 1000;

type Gathered = Notification & Pick<Packed, 'parts'>;

const batchOf = ({ attributes }: StoredSubscription): string => `batch ${attributes.ri}`;

/** Empties the batch's queue. The caller releases the parts in `held`. */
async function takeBatch(
  { store }: WriteContext,
  subscription: StoredSubscription,
): Promise<{ gathered: Packed<Notification>[]; held: Part[] }> {
  const gathered: Packed<Notification>[] = [];
  const held: Part[] = [];
  for await (const { item } of entriesOf<Gathered>(store, batchOf(subscription))) {
    const { parts = [], ...pc } = item;
    if (subscription.attributes.ln) gathered.pop();
    gathered.push({ pc, parts });
    held.push(...parts);
  }
  if (gathered.length > 0) await store.dequeue(batchOf(subscription));
  return { gathered, held };
}

function aggregated(gathered: readonly Packed<Notification>[]): Packed {
  const pc = { 'm2m:agn': { 'm2m:sgn': gathered.map((each) => each.pc) } };
  const parts = gathered.flatMap((each, index) => partsAt(['m2m:agn', 'm2m:sgn', index], each) ?? []);
  return parts.length > 0 ? { pc, parts } : { pc };
}

function alone(latest: Packed<Notification>): Packed {
  const pc = { 'm2m:sgn': latest.pc };
  const parts = partsAt(['m2m:sgn'], latest);
  return parts?.length ? { pc, parts } : { pc };
}

/** Owes what has gathered as one notification. */
export async function flushBatch(context: WriteContext, subscription: StoredSubscription): Promise<void> {
  const { gathered, held } = await takeBatch(context, subscription);
  const latest = gathered.at(-1);
  if (!latest) return;
  const { ri, nu, ln } = subscription.attributes;
  // With ln it is a single notification (TS-0001 10.2.10.7). From Release 4 on it is an aggregate of one, as in ACME.
  const content = ln && !isRelease4OrLater(stateOf(subscription)) ? alone(latest) : aggregated(gathered);
  await owePacked(context, ri, nu, content, stateOf(subscription), marksOf(subscription));
  await releaseParts(context.store, held);
}

/** Adds to the batch. The draft gets a new state, for the caller to store. */
export async function gather(
  context: WriteContext,
  draft: Draft<Subscription>,
  notification: Notification,
): Promise<void> {
  const { cse, store } = context;
  const { bn: { num = LARGEST_BATCH, dur = '' } = {}, ln } = draft.attributes;
  const { pc, parts } = packNotification(store, notification);
  const size = (parts ?? []).reduce((sum, part) => sum + part.size, Buffer.byteLength(JSON.stringify(pc)));
  let { batchDue, batchBytes = 0, batchCount } = stateOf(draft);
  // A receiver that takes each of them would refuse a larger whole. The other half is room for XML.
  if (batchDue !== undefined && !ln && batchBytes + size > cse.settings.maxBody / 2) {
    await flushBatch(context, draft);
    batchDue = undefined;
  }
  if (batchDue === undefined) batchBytes = batchCount = 0;
  batchDue ??= Math.min(context.now + (parseDuration(dur) ?? 0), LAST_INSTANT);
  batchCount = (batchCount ?? (await store.queueLength(batchOf(draft)))) + 1;
  if (parts) await holdParts(store, parts);
  // Only the newest will be sent, so the others need not be kept.
  if (ln) await releaseParts(store, (await takeBatch(context, draft)).held);
  await store.enqueue(batchOf(draft), { ...pc, parts } satisfies Gathered);
  const isFull = batchCount >= num;
  if (isFull) await flushBatch(context, draft);
  draft.state = { ...draft.state, batchDue: isFull ? undefined : batchDue, batchBytes: batchBytes + size, batchCount };
}
