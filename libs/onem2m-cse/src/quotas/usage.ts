/** What a resource counts as, whose account it goes to, and where the store keeps each account's sum. */
import { ResourceType } from '#core';
import { descendantsOf, type Reader, type StoredResource, type Transaction } from '#store';
import { neighbourTowards } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import { tenantOf } from '../tree/tenant.js';
import { weightOf } from '../tree/weight.js';
import { type Kind, KINDS } from './settings.js';

export type Usage = Record<Kind, number>;

/** The prefix of the queues that each hold one account's usage as their only entry. */
export const USAGE = 'usage ';

/** What an instance counts as, beyond its content. A flat rate lets its parent's `cni` and `cbs` say it all. */
const INSTANCE_BYTES = 512;
/** The types that hold instances. */
const HISTORIES: readonly number[] = [ResourceType.container, ResourceType.timeSeries, ResourceType.flexContainer];
const REGISTRATIONS: readonly number[] = [ResourceType.ae, ResourceType.remoteCse];

export const noUsage = (): Usage => ({ bytes: 0, resources: 0, subscriptions: 0, notifications: 0 });

export function addTo(sum: Usage, part: Partial<Usage>, times = 1): Usage {
  for (const kind of KINDS) sum[kind] += times * (part[kind] ?? 0);
  return sum;
}

/** The resource with its instances. */
export function usageOf({ attributes }: StoredResource): Partial<Usage> {
  const { cni = 0, cbs = 0 } = (HISTORIES.includes(attributes.ty) ? attributes : {}) as { cni?: number; cbs?: number };
  return {
    bytes: weightOf(attributes) + cbs + cni * INSTANCE_BYTES,
    resources: 1 + cni,
    subscriptions: Number(attributes.ty === ResourceType.subscription),
  };
}

/** Visits no instance. */
export async function usageOfTree(store: Reader, root: StoredResource): Promise<Usage> {
  const sum = addTo(noUsage(), usageOf(root));
  for await (const below of descendantsOf(store, { below: root })) addTo(sum, usageOf(below));
  return sum;
}

export function usageOfNotification(size: number): Partial<Usage> {
  return { bytes: size, notifications: 1 };
}

/** The CSE itself and its admin have no quota, so nothing is counted for them. */
export function isCounted(cse: Cse, account: string): boolean {
  return account !== cse.cseId && account !== cse.admin;
}

const payerOf = ({ attributes }: StoredResource): string => `payer ${attributes.ri}`;

/** Who pays for a child of the CSEBase and all below it: the entity that it registers, or else its creator. */
export async function accountOf(cse: Cse, store: Reader, top: StoredResource): Promise<string> {
  if (REGISTRATIONS.includes(top.attributes.ty)) return top.owner;
  const [payer] = await store.queued<string>(payerOf(top), 1);
  return payer?.item ?? tenantOf({ cse, originator: top.owner });
}

/** A CSE can make up descendants, so it pays for theirs. That is written down, since routes change. */
export async function notePayer(cse: Cse, store: Transaction, top: StoredResource): Promise<void> {
  if (REGISTRATIONS.includes(top.attributes.ty)) return;
  const creator = tenantOf({ cse, originator: top.owner });
  const payer = (await neighbourTowards({ cse, store }, creator))?.owner ?? creator;
  if (payer !== creator && payer !== cse.registrarId) await store.enqueue(payerOf(top), payer);
}

export function forgetPayer(store: Transaction, top: StoredResource): Promise<void> {
  return store.dequeue(payerOf(top));
}

export async function readUsage(store: Reader, account: string): Promise<Usage> {
  const [stored] = await store.queued<Usage>(USAGE + account, 1);
  return addTo(noUsage(), stored?.item ?? {});
}

export async function writeUsage(store: Transaction, account: string, usage: Usage): Promise<void> {
  await store.dequeue(USAGE + account);
  if (KINDS.some((kind) => usage[kind] > 0)) await store.enqueue(USAGE + account, usage);
}
