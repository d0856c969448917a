/** A subscription's `acrs`: a crossResourceSubscription ends with any of its sources (TS-0004 7.4.8.2.3, 7.4.8.2.4). */
import {
  badRequest,
  type Content,
  isHostedBy,
  isUrl,
  parseAddress,
  quote,
  ResourceType,
  type Subscription,
} from '#core';
import { owe } from '../../notifications/outbox.js';
import { notificationFrom, stateOf, type StoredSubscription } from '../../notifications/subscriber.js';
import type { Draft } from '../../tree/behaviour.js';
import { removeResource } from '../../tree/changes.js';
import type { WriteContext } from '../../tree/context.js';
import { lookUp } from '../../tree/resolve.js';
import { stateOf as crossStateOf } from './state.js';

/** An entry is a target too, and so has been verified. One that leaves either list leaves both. */
export function settleAssociations({ attributes }: Draft<Subscription>, before?: Subscription): void {
  const { acrs = [], nu } = attributes;
  const earlier = before?.acrs ?? [];
  const stray = acrs.find((crs) => !earlier.includes(crs) && (!nu.includes(crs) || isUrl(crs)));
  if (stray)
    throw badRequest(`acrs holds ${quote(stray)}; it takes only crossResourceSubscriptions that are in nu too`);
  if (earlier.length === 0) return;
  attributes.nu = nu.filter((target) => acrs.includes(target) || !earlier.includes(target));
  if (attributes.acrs) attributes.acrs = acrs.filter((crs) => nu.includes(crs));
}

/** Ends those that the subscription had and that are not among `kept`. */
export async function endAssociations(
  context: WriteContext,
  subscription: StoredSubscription,
  kept: readonly string[] = [],
): Promise<void> {
  const { ri, acrs = [] } = subscription.attributes;
  for (const address of acrs.filter((each) => !kept.includes(each))) {
    if (isHostedBy(parseAddress(address), context.cse)) {
      const crs = await lookUp(context, address);
      if (crs?.attributes.ty !== ResourceType.crossResourceSubscription) continue;
      if (crossStateOf(crs).sources.some((source) => source.ri === ri)) await removeResource(context, crs);
    } else {
      const pc: Content = { 'm2m:sgn': notificationFrom(context.cse, subscription, { sud: true }) };
      await owe(context, ri, [address], pc, stateOf(subscription));
    }
  }
}
