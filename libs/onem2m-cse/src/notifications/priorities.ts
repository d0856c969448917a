/** `nsp`: which of a subscriber's waiting notifications give way when its quota is used up (TS-0001 9.6.8). */
import { OneM2MError, Status, type Subscription } from '#core';
import type { StoredResource, Transaction } from '#store';
import type { Cse } from '../cse.js';
import type { WriteContext } from '../tree/context.js';
import { allQueued, digest, relink } from '../tree/queue-index.js';
import { tenantOf } from '../tree/tenant.js';

const MOST_RANKED = 100;
/** How often one transaction may ask the store while it looks for room. */
const MOST_LOOK_UPS = 1000;

type Ranked = StoredResource<Subscription>;

const keyOf = (tenant: string): string => `ranked ${digest(tenant)}`;
const lookUps = new WeakMap<Transaction, number>();

function keysOf(cse: Cse, subscription?: Ranked): Set<string> {
  if (subscription?.attributes.nsp === undefined) return new Set();
  const { subscriber = subscription.owner, arrival } = subscription.state as {
    subscriber?: string;
    arrival?: { identity?: string };
  };
  return new Set([keyOf(tenantOf({ cse, originator: subscriber, arrival }))]);
}

/** Keeps the list of each tenant's subscriptions that have a priority. */
export async function rank({ cse, store }: WriteContext, id: string, before?: Ranked, after?: Ranked): Promise<void> {
  const [old, present] = [keysOf(cse, before), keysOf(cse, after)];
  for (const key of present) {
    if (!old.has(key) && (await store.queueLength(key)) >= MOST_RANKED)
      throw new OneM2MError(Status.notAcceptable, `a subscriber may give nsp to ${MOST_RANKED} subscriptions`);
  }
  await relink(store, id, old, present);
}

/** Counts one, and tells whether the transaction may still make it. */
export function mayLookUp(store: Transaction): boolean {
  const count = (lookUps.get(store) ?? 0) + 1;
  lookUps.set(store, count);
  return count <= MOST_LOOK_UPS;
}

/** The tenant's subscriptions of a lower priority, lowest first. */
export async function rankedBelow(store: Transaction, tenant: string, priority: number): Promise<Subscription[]> {
  const lower: Subscription[] = [];
  for (const id of mayLookUp(store) ? await allQueued<string>(store, keyOf(tenant)) : []) {
    const subscription = mayLookUp(store) ? ((await store.get(id)) as Ranked | undefined)?.attributes : undefined;
    if (subscription && (subscription.nsp ?? priority) < priority) lower.push(subscription);
  }
  return lower.sort((one, other) => (one.nsp ?? 0) - (other.nsp ?? 0));
}
