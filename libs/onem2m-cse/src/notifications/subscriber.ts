/** What the CSE keeps with a subscription, and what its subscriber may be shown. */
import {
  type Content,
  type CrossResourceSubscription,
  type Notification,
  OneM2MError,
  Operation,
  ResourceType,
  type Subscription,
} from '#core';
import type { Arrival } from '#runtime';
import type { StoredResource } from '#store';
import { authorizeAttributes } from '../access/authorize.js';
import type { Cse } from '../cse.js';
import { onlyAttributes } from '../tree/attributes.js';
import { type Context, newCall } from '../tree/context.js';
import { isOfEra } from '../tree/era.js';
import { addressOf, structuredAddress } from '../tree/resolve.js';
import { isOpen, timetableOf } from '../tree/timetable.js';
import type { Marks } from './outbox.js';
import { LATEST, type Manner } from './targets.js';

export type StoredSubscription = StoredResource<Subscription>;
/** What notifies the targets in its `nu`. */
export type Notifier = StoredResource<Subscription | CrossResourceSubscription>;

/** Who chose targets, and how that request came in. Its rights bound what the subscription shows. */
interface Chooser {
  readonly subscriber: string;
  readonly arrival: Arrival;
}

/** As a `Chooser`, whoever last added a target. */
interface SubscriptionState extends Manner, Partial<Chooser> {
  /** The others whose targets are still there. */
  readonly earlier?: readonly (Chooser & { readonly targets: readonly string[] })[];
  /** When the batch that is being gathered must go, and its size so far. */
  readonly batchDue?: number;
  readonly batchBytes?: number;
  readonly batchCount?: number;
  /** The running window of missing data points, and those not yet reported. */
  readonly missing?: { readonly until: number; readonly count: number; readonly unreported: readonly string[] };
}

export function stateOf(subscription: Pick<StoredSubscription, 'state'>): SubscriptionState {
  return subscription.state as unknown as SubscriptionState;
}

export function subscriptionsOf(context: Context, resource: StoredResource): Promise<readonly StoredSubscription[]> {
  const subscriptions = context.store.children(resource.attributes.ri, { type: ResourceType.subscription });
  return subscriptions as Promise<readonly StoredSubscription[]>;
}

/** How its notifications are marked. Those that `exc` has counted are owed even after it ends the subscription. */
export function marksOf({ attributes: { ln, pn, exc, nec, nsp } }: StoredSubscription): Marks {
  return { ec: ln ? LATEST : nec, cached: pn !== undefined && exc === undefined ? true : undefined, priority: nsp };
}

/** A value of `nec`. */
const IMMEDIATE = 2;

/** Its notificationSchedule lets nothing go at that time (TS-0004 7.5.1.2.2, step 3). */
export function isSilenced(subscription: Notifier, time: number): boolean {
  return subscription.attributes.nec !== IMMEDIATE && !isOpen(timetableOf(subscription), time);
}

function lastChooserOf(subscription: Notifier): Chooser {
  const { subscriber = subscription.owner, format, arrival = { binding: 'internal', format } } = stateOf(subscription);
  return { subscriber, arrival };
}

export function chooserOf({ originator, arrival }: Context): Chooser {
  const { binding, format, peerAddress, identity } = arrival;
  return { subscriber: originator, arrival: { binding, format, peerAddress, identity } };
}

/** Who stands behind the targets once an update has made them `nu`. A newcomer's rights do not pass to the others. */
export function choosersAfter(
  context: Context,
  before: Notifier,
  nu: readonly string[],
): Pick<SubscriptionState, 'subscriber' | 'arrival' | 'earlier'> {
  const { earlier = [] } = stateOf(before);
  const own = before.attributes.nu.filter((target) => !earlier.some(({ targets }) => targets.includes(target)));
  const remaining = [...earlier, { ...lastChooserOf(before), targets: own }]
    .map((each) => ({ ...each, targets: each.targets.filter((target) => nu.includes(target)) }))
    .filter(({ targets }) => targets.length > 0);
  const adds = nu.some((target) => !before.attributes.nu.includes(target));
  const { subscriber, arrival } = (adds ? undefined : remaining.at(-1)) ?? chooserOf(context);
  const others = remaining.filter((each) => each.subscriber !== subscriber);
  return { subscriber, arrival, earlier: others.length > 0 ? others : undefined };
}

export function referenceTo(cse: Cse, subscription: Notifier): string {
  const { structuredSur, dialect } = cse.settings;
  if (!structuredSur) return addressOf(cse, subscription);
  // Mobius's receivers count the segments from the CSEBase's name.
  const prefix = dialect === 'mobius' && isOfEra(stateOf(subscription)) ? '' : `${cse.cseId}/`;
  return prefix + structuredAddress(cse, subscription);
}

export function notificationFrom(cse: Cse, subscription: Notifier, body: Notification): Notification {
  const { cr, nfu } = subscription.attributes as Partial<Subscription>;
  body.sur = referenceTo(cse, subscription);
  if (cr !== undefined) body.cr = cr;
  if (nfu !== undefined) body.nfu = nfu;
  return body;
}

/** The same moment in the store, as if someone else had sent the request. */
export function actingAs(context: Context, fr: string, op: Operation, arrival: Arrival): Context {
  const { cse, store, writes, now } = context;
  return Object.assign(newCall(cse, { op, to: cse.cseId, fr, rvi: '3' }, arrival), { store, writes, now });
}

export function asSubscriber(context: Context, subscription: StoredSubscription, op: Operation): Context {
  const { subscriber, arrival } = lastChooserOf(subscription);
  return actingAs(context, subscriber, op, arrival);
}

export function isGranted(authorizing: Promise<void>): Promise<boolean | undefined> {
  return authorizing.then(() => true, unlessRefused);
}

/** For a refusal, undefined. Any other failure, such as the store's, stays one. */
function unlessRefused(error: unknown): undefined {
  if (error instanceof OneM2MError && error.status < 5000) return undefined;
  throw error;
}

/** Those of `attributes` that every chooser could retrieve from the resource now; undefined if one may not at all. */
export async function visibleTo(
  context: Context,
  subscription: StoredSubscription,
  resource: StoredResource,
  attributes: Content = resource.attributes,
): Promise<Content | undefined> {
  let shown = attributes;
  for (const { subscriber, arrival } of [lastChooserOf(subscription), ...(stateOf(subscription).earlier ?? [])]) {
    const reader = actingAs(context, subscriber, Operation.retrieve, arrival);
    const grant = await authorizeAttributes(reader, resource, 'retrieve', () => []).catch(unlessRefused);
    if (!grant) return undefined;
    if (grant !== 'whole') shown = onlyAttributes(shown, (name) => grant.has(name));
  }
  return shown;
}
