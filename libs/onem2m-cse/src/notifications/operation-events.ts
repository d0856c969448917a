/** Events that are no change: a monitored operation, and a retrieve that finds no instance (TS-0001 9.6.8). */
import { canonicalOriginator, EventType, Operation, type OperationMonitor, Permission, ResourceType } from '#core';
import type { StoredResource } from '#store';
import { authorize } from '../access/authorize.js';
import { afterCall } from '../tree/after-call.js';
import { type Context, ownCall, writing } from '../tree/context.js';
import { verbOf } from '../tree/request.js';
import { meetsConditions } from './criteria.js';
import { emit, raiseEvent, representationFor, tellEach } from './events.js';
import { notificationsIn } from './incoming.js';
import { isGranted, type StoredSubscription, subscriptionsOf, visibleTo } from './subscriber.js';

/** Two monitors that notified each other's AEs would otherwise never stop. */
function isMonitorReport({ request }: Context): boolean {
  return request.op === Operation.notify && notificationsIn(request)[0]?.nev?.om !== undefined;
}

function isMonitored({ cse, originator, request }: Context, { ops, org, or = org }: OperationMonitor): boolean {
  if (or !== undefined && canonicalOriginator(or, cse) !== originator) return false;
  return ops === undefined || (org === undefined ? (ops & Permission[verbOf(request)]) !== 0 : ops === request.op);
}

async function watch(context: Context, target: StoredResource): Promise<void> {
  const { cse, request } = context;
  const entryOf = ({ attributes }: StoredSubscription): OperationMonitor | undefined =>
    attributes.enc?.om?.find((entry) => isMonitored(context, entry));
  const monitors = (await subscriptionsOf(context, target)).filter(entryOf);
  if (monitors.length === 0 || isMonitorReport(context)) return;
  afterCall(context, 'operation monitoring', () =>
    writing(ownCall(cse), async (later) => {
      const current = await later.store.get(target.attributes.ri);
      const subscriptions: StoredSubscription[] = [];
      for (const monitor of monitors) {
        const stored = await later.store.get(monitor.attributes.ri);
        if (stored) subscriptions.push(stored as StoredSubscription);
      }
      const resource = current ?? target;
      const tell: Parameters<typeof tellEach>[2] = async (draft) => {
        const shown = await visibleTo(later, draft, resource);
        if (!shown || !meetsConditions(cse, draft.attributes.enc ?? {}, shown)) return;
        const { op, fr } = request;
        const om = entryOf(draft)?.org ? { ops: op, org: fr } : { ops: Permission[verbOf(request)], or: fr };
        await emit(later, draft, { rep: representationFor(later, draft, resource, shown), om }, request.fr);
      };
      if (current) return tellEach(later, subscriptions, tell);
      // The operation deleted the resource and its subscriptions, so nothing is left to count or batch in.
      for (const monitor of monitors)
        await tell({ ...monitor, attributes: { ...monitor.attributes, bn: undefined, pn: undefined } });
    }),
  );
}

/** Call before an operation is authorized: an attempt counts, whatever comes of it. */
export function noteOperation(context: Context, target: StoredResource): Promise<void> | undefined {
  const subscribable = context.cse.model.declarationOf(target)?.children.includes(ResourceType.subscription);
  return subscribable && !context.arrival.own ? watch(context, target) : undefined;
}

/** Call when a request names a child that `parent` does not have. */
export async function noteMissingChild(context: Context, parent: StoredResource): Promise<void> {
  const type = EventType.retrievedWithoutChild;
  if (parent.attributes.ty !== ResourceType.container || verbOf(context.request) !== 'retrieve') return;
  const subscriptions = await subscriptionsOf(context, parent);
  if (!subscriptions.some(({ attributes }) => attributes.enc?.net?.includes(type))) return;
  // The event asks a device for data, which a stranger must not be able to do.
  if (!(await isGranted(authorize(context, parent, 'retrieve')))) return;
  afterCall(context, 'reporting a missing instance', () =>
    writing(ownCall(context.cse), async (later) => {
      const container = await later.store.get(parent.attributes.ri);
      if (container) await raiseEvent(later, { type, on: container, resource: container });
    }),
  );
}
