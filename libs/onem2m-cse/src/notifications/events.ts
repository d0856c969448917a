/** From a change to the notifications that it owes (TS-0004 7.5.1.2.2). */
import { type Notification, ResourceType, type Subscription } from '#core';
import { representationOf } from '../operations/result.js';
import type { WriteContext } from '../pipeline/context.js';
import { addressOf } from '../pipeline/resolve.js';
import type { StoredResource } from '../store/store.js';
import { owe } from './outbox.js';

export interface ResourceEvent {
  /** A value of `EventType`. */
  readonly type: number;
  /** The resource whose subscriptions are asked. */
  readonly on: StoredResource;
  /** What the event is about: that resource, or its child. */
  readonly resource: StoredResource;
  /** The resource before an update. */
  readonly before?: StoredResource;
}

export async function tellSubscription(
  context: WriteContext,
  subscription: StoredResource<Subscription>,
  event: ResourceEvent,
): Promise<void> {
  if (!subscription.attributes.enc?.net?.includes(event.type)) return;
  const notification: Notification = {
    nev: { rep: representationOf(event.resource), net: event.type },
    sur: addressOf(context.cse, subscription),
  };
  await owe(context, subscription, subscription.attributes.nu, { 'm2m:sgn': notification });
}

export async function raiseEvent(context: WriteContext, event: ResourceEvent): Promise<void> {
  const subscriptions = await context.store.children(event.on.attributes.ri, { type: ResourceType.subscription });
  for (const subscription of subscriptions) {
    await tellSubscription(context, subscription as StoredResource<Subscription>, event);
  }
}
