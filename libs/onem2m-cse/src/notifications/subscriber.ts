/** What the CSE keeps with a subscription, and what its subscriber may be shown. */
import { type Content, type Notification, OneM2MError, Operation, ResourceType, type Subscription } from '#core';
import type { Arrival } from '#runtime';
import { authorizeAttributes } from '../access/authorize.js';
import type { Cse } from '../cse.js';
import { type Context, newCall } from '../pipeline/context.js';
import { addressOf, structuredAddress } from '../pipeline/resolve.js';
import type { StoredResource } from '../store/store.js';
import type { Owed } from './outbox.js';
import { LATEST, type Manner } from './targets.js';

export type StoredSubscription = StoredResource<Subscription>;

export interface SubscriptionState extends Manner {
  /** Whoever last chose the targets, and how that request came in. Its rights bound what they are shown. */
  readonly subscriber?: string;
  readonly arrival?: Arrival;
  /** When the batch that is being gathered must go. */
  readonly batchDue?: number;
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
export function marksOf({ attributes: { ln, pn, exc } }: StoredSubscription): Pick<Owed, 'ec' | 'cached'> {
  return { ec: ln ? LATEST : undefined, cached: pn !== undefined && exc === undefined ? true : undefined };
}

export function referenceTo(cse: Cse, subscription: StoredSubscription): string {
  return cse.settings.structuredSur
    ? `${cse.cseId}/${structuredAddress(cse, subscription)}`
    : addressOf(cse, subscription);
}

export function notificationFrom(cse: Cse, subscription: StoredSubscription, body: Notification): Notification {
  const { cr } = subscription.attributes;
  body.sur = referenceTo(cse, subscription);
  if (cr !== undefined) body.cr = cr;
  return body;
}

/** The same moment in the store, as if someone else had sent the request. */
export function actingAs(context: Context, fr: string, op: Operation, arrival: Arrival): Context {
  const { cse, store, writes, now } = context;
  return Object.assign(newCall(cse, { op, to: cse.cseId, fr, rvi: '3' }, arrival), { store, writes, now });
}

/** For a refusal, undefined. Any other failure, such as the store's, stays one. */
export function unlessRefused(error: unknown): undefined {
  if (error instanceof OneM2MError && error.status < 5000) return undefined;
  throw error;
}

/** Those of `attributes` that the subscriber could retrieve from the resource now; undefined if it may not at all. */
export async function visibleTo(
  context: Context,
  subscription: StoredSubscription,
  resource: StoredResource,
  attributes: Content = resource.attributes,
): Promise<Content | undefined> {
  const { subscriber = subscription.owner, format, arrival = { binding: 'internal', format } } = stateOf(subscription);
  const reader = actingAs(context, subscriber, Operation.retrieve, arrival);
  const grant = await authorizeAttributes(reader, resource, 'retrieve', () => []).catch(unlessRefused);
  if (grant === 'whole') return attributes;
  return grant && Object.fromEntries(Object.entries(attributes).filter(([name]) => grant.has(name)));
}
