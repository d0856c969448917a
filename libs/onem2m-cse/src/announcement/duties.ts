/**
 * Announcement's entries in the outbox. One says which copy to look at and not what to send, so changes made during an
 * outage add up to one entry, and the copy gets the state that its original has by then.
 */
import type { Reader, StoredResource, Transaction } from '#store';
import { OUTBOX, partsOf, queueOf } from '../notifications/outbox.js';
import type { WriteContext } from '../tree/context.js';
import { tenantOf } from '../tree/tenant.js';

const KIND = 'announce:';
const DUTY_BYTES = 128;

/** The prefix of the queues that list the copies, instances aside, of each child of the CSEBase and all below it. */
export const COPIES = 'copies ';

export interface Duty {
  /** The original's resource ID. */
  readonly id: string;
  /** The address of a copy to delete. Without it, the copy is to be brought up to date. */
  readonly withdraw?: string;
  /** Whose turn it uses. */
  readonly tenant: string;
  /** Set where it counts against that tenant's quota, as a notification does. */
  readonly owner?: string;
  readonly size?: number;
}

export interface KnownCopy {
  readonly id: string;
  readonly path: string;
  readonly address: string;
}

export const topOf = ({ path }: Pick<StoredResource, 'path'>): string => path.split('/', 1)[0] ?? '';
export const copiesKey = (resource: Pick<StoredResource, 'path'>): string => COPIES + topOf(resource);
/** Lists the announced instances of a resource, oldest first, since eviction tells nobody. */
export const instancesKey = (parentId: string, target: string): string => `copied-instances ${parentId} ${target}`;
/** Not empty while a duty for the copy waits that has not been begun. */
export const waitingKey = (id: string, target: string): string => `copy-owed ${id} ${target}`;

/** One queue for each child of the CSEBase and target, which keeps a parent before its children. */
export function dutiesOf(resource: Pick<StoredResource, 'path'>, target: string): string {
  return queueOf(topOf(resource), KIND + target);
}

/** The CSE that a queue of the outbox announces to, unless it holds notifications. */
export function announcedTo(queue: string): string | undefined {
  const { target } = partsOf(queue);
  return target.startsWith(`${KIND}/`) && !target.startsWith(`${KIND}//`) ? target.slice(KIND.length) : undefined;
}

/** Returns the queue. A quota can refuse the write that owes this, but never drops the duty. */
export async function oweDuty(
  context: WriteContext,
  { id, path }: Omit<KnownCopy, 'address'>,
  target: string,
  withdraw?: string,
): Promise<string> {
  const { cse, store } = context;
  const queue = dutiesOf({ path }, target);
  const tenant = context.privileged ? queue : tenantOf(context);
  let duty: Duty = { id, withdraw, tenant };
  if (withdraw === undefined) {
    if (await isWaiting(store, id, target)) return queue;
    await store.enqueue(waitingKey(id, target), true);
    const isCounted =
      !context.privileged && (await cse.quotas?.admitNotification(context, tenant, DUTY_BYTES, () => undefined));
    if (isCounted) duty = { ...duty, owner: tenant, size: DUTY_BYTES };
  }
  await store.enqueue(queue, duty);
  store.publish(OUTBOX, queue);
  return queue;
}

export async function isWaiting(store: Reader, id: string, target: string): Promise<boolean> {
  return (await store.queueLength(waitingKey(id, target))) > 0;
}

export async function rewrite(store: Transaction, queue: string, items: readonly unknown[]): Promise<void> {
  await store.dequeue(queue);
  for (const item of items) await store.enqueue(queue, item);
}
