import { badRequest, EventType, isUrl, notImplemented, parseAddress, quote, type Subscription } from '#core';
import { authorize } from '../access/authorize.js';
import { defaultEvents } from '../era.js';
import { tellSubscription } from '../notifications/events.js';
import { dropPending } from '../notifications/outbox.js';
import { splitTarget, type SubscriptionState } from '../notifications/targets.js';
import type { WriteContext } from '../pipeline/context.js';
import type { Behaviour, Draft } from './behaviour.js';

async function settle(context: WriteContext, { attributes }: Draft<Subscription>): Promise<void> {
  const parent = await context.store.get(attributes.pi);
  // Notifications show the resource, so whoever aims them must be allowed to read it (TS-0004 7.4.8.2.1).
  if (parent) await authorize(context, parent, 'retrieve');
  const net = attributes.enc?.net?.length ? attributes.enc.net : defaultEvents(context.request, parent?.attributes.ty);
  attributes.enc = { ...attributes.enc, net };
  attributes.nct ??= 1;
  if (attributes.nct !== 1) throw notImplemented(`nct ${attributes.nct}`);
  const other = net.find((type) => type > EventType.childDeleted);
  if (other) throw notImplemented(`net ${other}`);
  for (const target of attributes.nu) {
    const { address } = splitTarget(target);
    if (!isUrl(address)) parseAddress(address);
    else if (!URL.canParse(address))
      throw badRequest(`nu (notificationURI) holds ${quote(target)}, which is not a URL`);
  }
}

export const subscription: Behaviour<Subscription> = {
  async beforeCreate(context, draft) {
    draft.state = { format: context.arrival.format, rvi: context.request.rvi } satisfies SubscriptionState;
    await settle(context, draft);
  },

  async beforeUpdate(context, draft, _changes, before) {
    await settle(context, draft);
    await dropPending(
      context,
      before,
      before.attributes.nu.filter((target) => !draft.attributes.nu.includes(target)),
    );
  },

  async onRemoval(context, resource, root) {
    await dropPending(context, resource, resource.attributes.nu);
    const parent = resource === root ? undefined : await context.store.get(resource.attributes.pi);
    if (parent) await tellSubscription(context, resource, { type: EventType.deleted, on: parent, resource: parent });
  },
};
