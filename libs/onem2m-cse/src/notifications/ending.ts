import { Operation } from '#core';
import { afterCall } from '../tree/after-call.js';
import type { WriteContext } from '../tree/context.js';
import { nextAttempt } from './delivery-report.js';
import { owe, queueOf } from './outbox.js';
import { notificationFrom, type Notifier, stateOf } from './subscriber.js';

/** How long the answer to a delete lets the notice to `su` go first. */
const HEAD_START_MS = 50;

/** Tells `su` that its subscription has ended (TS-0004 7.5.1.2.4). */
export async function tellOfEnd(context: WriteContext, subscription: Notifier): Promise<void> {
  const { ri, su } = subscription.attributes;
  if (!su) return;
  const pc = { 'm2m:sgn': notificationFrom(context.cse, subscription, { sud: true }) };
  await owe(context, ri, [su], pc, stateOf(subscription));
  if (context.request.op !== Operation.delete) return;
  afterCall(context, 'telling su', () => nextAttempt(context.cse, queueOf(ri, su), HEAD_START_MS));
}
