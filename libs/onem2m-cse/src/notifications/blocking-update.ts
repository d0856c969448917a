/** An update that waits for a subscriber's consent (TS-0004 7.5.1.2.19). */
import { type Content, EventType, isSuccess, OneM2MError, Operation, reasonOf, Status } from '#core';
import { pause } from '#runtime';
import type { StoredResource } from '#store';
import { authorize, authorizeRelinking } from '../access/authorize.js';
import { isFromTenant } from '../access/proof.js';
import { afterCall } from '../tree/after-call.js';
import { type Call, outside, type WriteContext } from '../tree/context.js';
import { namesAny } from './criteria.js';
import { notificationId } from './outbox.js';
import {
  asSubscriber,
  isGranted,
  notificationFrom,
  stateOf,
  type StoredSubscription,
  subscriptionsOf,
  visibleTo,
} from './subscriber.js';
import { sendNotification } from './targets.js';

const TURN_CHECK_MS = 20;
const UNANSWERED: readonly number[] = [
  Status.requestTimeout,
  Status.targetNotReachable,
  Status.remoteEntityNotReachable,
];

export function isBlocking({ attributes }: StoredSubscription): boolean {
  return attributes.enc?.net?.includes(EventType.blockingUpdate) ?? false;
}

/** Holds other updates of the resource back until this call ends, in every process. */
async function takeTurn(call: Call, { attributes }: StoredResource): Promise<void> {
  const { store, clock, settings, stopping } = call.cse;
  for (const deadline = clock.now() + settings.requestTimeout; clock.now() < deadline && !stopping.aborted;) {
    const claim = await store.claim(`update ${attributes.ri}`);
    if (claim) return afterCall(call, 'ending a blocking update', () => claim.release());
    await pause(clock, TURN_CHECK_MS, stopping);
  }
  const message = `an earlier update of ${attributes.rn} still waits for its blocking subscription; try again`;
  throw new OneM2MError(Status.requestTimeout, message);
}

/** Call once an update is authorized and valid, and before it is stored. Throws unless it may go ahead. */
export async function askBeforeUpdate(
  context: WriteContext,
  resource: StoredResource,
  changes: Content,
): Promise<void> {
  const subscription = (await subscriptionsOf(context, resource)).find(isBlocking);
  if (!subscription) return;
  const { cse } = context;
  const { enc = {}, nu, ri } = subscription.attributes;
  // A veto reaches as far as the subscriber's own right to make this update, and ends with it.
  const vetoer = asSubscriber(context, subscription, Operation.update);
  const relinks = 'acpi' in changes || 'cstn' in changes;
  if (!(await isGranted(relinks ? authorizeRelinking(vetoer, resource) : authorize(vetoer, resource, 'update'))))
    return;
  outside(context, `turn at ${ri}`, () => takeTurn(context, resource));
  // One who may not read a change has no say in it.
  const shown = (await visibleTo(context, subscription, resource, changes)) ?? {};
  if (Object.keys(shown).length === 0 || !namesAny(enc, shown)) return;

  outside(context, `consent of ${ri}`, async () => {
    const [target = ''] = nu;
    const nev = { rep: { [resource.root]: shown }, net: EventType.blockingUpdate };
    const pc = { 'm2m:sgn': notificationFrom(cse, subscription, { nev }) };
    const { format, rvi } = stateOf(subscription);
    const { response } = await sendNotification(cse, { target, format, rvi, rqi: notificationId(), pc });
    if (isSuccess(response.rsc)) return;
    // The target and its answer are the subscriber's business.
    const isHidden = isFromTenant(context) && subscription.owner !== context.originator;
    const [who, reason] = isHidden ? ['a blocking subscription', response.rsc] : [target, reasonOf(response)];
    // TS-0004 7.3.2.9
    throw UNANSWERED.includes(response.rsc)
      ? new OneM2MError(Status.remoteEntityNotReachable, `${who} must agree to this update: ${reason}`)
      : new OneM2MError(Status.operationDeniedByRemoteEntity, `${who} refused this update: ${reason}`);
  });
}
