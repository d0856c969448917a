/** `psn`: the instances that a resource holds are the events that the CSE has retained (TS-0001 10.2.10.7). */
import { EventType } from '#core';
import { instancesIn, type StoredResource } from '#store';
import { logTypesOf } from '../tree/children.js';
import type { WriteContext } from '../tree/context.js';
import { weightOf } from '../tree/weight.js';
import { describeEvent, emit, tellEach } from './events.js';
import type { StoredSubscription } from './subscriber.js';

/** They are owed in one transaction, which must stay short. */
const MOST_EVENTS = 100;

/** Tells a new subscription of the newest instances, oldest first. */
export async function tellEarlierEvents(
  context: WriteContext,
  subscription: StoredSubscription,
  parent: StoredResource,
): Promise<void> {
  const { cse, store } = context;
  const { psn } = subscription.attributes;
  const [type] = psn === undefined ? [] : logTypesOf(cse, parent);
  if (psn === undefined || type === undefined) return;
  const instances: StoredResource[] = [];
  let bytes = 0;
  for await (const { resource } of instancesIn(store, { parentId: parent.attributes.ri, type }, true)) {
    bytes += weightOf(resource.attributes);
    if (instances.unshift(resource) >= Math.min(psn, MOST_EVENTS) || bytes >= cse.settings.maxBody) break;
  }
  await tellEach(context, [subscription], async (draft) => {
    for (const resource of instances) {
      const nev = await describeEvent(context, draft, { type: EventType.childCreated, on: parent, resource });
      if (nev) await emit(context, draft, nev, resource.owner);
    }
  });
}
