/** Every account's usage: counted from the store when quotas are first set, and shown at /usage. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type Router from '@koa/router';
import type { AccountUsage, UsageReport } from '#console';
import { messageOf } from '#core';
import type { Service } from '#runtime';
import type { Reader, StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { OUTBOX, type Owed } from '../notifications/outbox.js';
import { KINDS } from '../quotas/settings.js';
import {
  accountOf,
  addTo,
  isCounted,
  noUsage,
  readUsage,
  USAGE,
  type Usage,
  usageOfNotification,
  usageOfTree,
  writeUsage,
} from '../quotas/usage.js';
import { adminOnly } from '../security/admin-only.js';
import { entriesOf } from '../tree/queue-pages.js';

/** A queue that has an entry for as long as the stored sums are being kept up to date. */
const UP_TO_DATE = 'usage-counted';
const ACCOUNTS_AT_ONCE = 100;

/** Runs one slice of the count. */
type InStore = <T>(work: (reader: Reader) => Promise<T>) => Promise<T>;

async function countUsage(cse: Cse, inStore: InStore): Promise<Map<string, Usage>> {
  const sums = new Map<string, Usage>();
  const add = (account: string, usage: Partial<Usage>): void => {
    if (isCounted(cse, account)) sums.set(account, addTo(sums.get(account) ?? noUsage(), usage));
  };
  const below = (await inStore((reader) => reader.at(''))) as StoredResource;
  let after: number | undefined;
  do {
    const page = await inStore((reader) => reader.descendants({ below, maxDepth: 1, after, limit: ACCOUNTS_AT_ONCE }));
    for (const top of page.resources)
      add(
        ...(await inStore(
          async (reader) => [await accountOf(cse, reader, top), await usageOfTree(reader, top)] as const,
        )),
      );
    after = page.next;
  } while (after !== undefined);
  for (const queue of await inStore((reader) => reader.queues(OUTBOX))) {
    const waiting = await inStore(async (reader) => {
      const byOwner = new Map<string, Usage>();
      for await (const { item } of entriesOf<Owed>(reader, queue)) {
        const { owner, size = 0 } = item;
        if (owner !== undefined) byOwner.set(owner, addTo(byOwner.get(owner) ?? noUsage(), usageOfNotification(size)));
      }
      return byOwner;
    });
    for (const [owner, usage] of waiting) add(owner, usage);
  }
  return sums;
}

const isUpToDate = async (reader: Reader): Promise<boolean> => (await reader.queueLength(UP_TO_DATE)) > 0;

async function markStale({ store }: Cse): Promise<void> {
  if (await store.read(isUpToDate)) await store.transact((transaction) => transaction.dequeue(UP_TO_DATE));
}

/** Call before the first request. A CSE without quotas keeps no sums, so the next one with quotas counts anew. */
export async function prepareUsage(cse: Cse): Promise<Service> {
  const { store, quotas, log } = cse;
  if (!quotas) await markStale(cse);
  else if (!(await store.read(isUpToDate))) {
    log.info("counting each registration's usage, for --quota");
    await store.transact(async (transaction) => {
      if (await isUpToDate(transaction)) return;
      const sums = await countUsage(cse, (work) => work(transaction));
      for (const queue of await transaction.queues(USAGE)) await transaction.dequeue(queue);
      for (const [account, usage] of sums) await writeUsage(transaction, account, usage);
      await transaction.enqueue(UP_TO_DATE, true);
    });
  }
  return {
    // Processes get their quotas one after another, and this one's writes may have followed another's count.
    async stop(): Promise<void> {
      if (quotas || !store.isShared) return;
      await markStale(cse).catch((error: unknown) => log.debug(`usage is not marked as stale: ${messageOf(error)}`));
    },
  };
}

async function storedUsage(inStore: InStore): Promise<Map<string, Usage>> {
  const accounts = (await inStore((reader) => reader.queues(USAGE))).map((queue) => queue.slice(USAGE.length));
  const sums = new Map<string, Usage>();
  while (accounts.length > 0) {
    const slice = accounts.splice(-ACCOUNTS_AT_ONCE);
    await inStore(async (reader) => {
      for (const account of slice) sums.set(account, await readUsage(reader, account));
    });
  }
  return sums;
}

async function usageReport(cse: Cse): Promise<UsageReport> {
  const { store, quotas } = cse;
  const inStore: InStore = (work) => nextTurn().then(() => store.read(work));
  const sums = await (quotas ? storedUsage(inStore) : countUsage(cse, inStore));
  const accounts = [...sums].map(([id, used]): AccountUsage => {
    const limits = KINDS.map((kind) => [kind, quotas?.limitOf(id, kind) ?? Infinity] as const);
    return { id, used, limits: Object.fromEntries(limits.filter(([, limit]) => limit < Infinity)) };
  });
  return { accounts: accounts.sort((one, other) => other.used.bytes - one.used.bytes) };
}

export function serveUsage(cse: Cse, router: Router): void {
  router.get('/usage', adminOnly(cse), async (context) => {
    context.body = await usageReport(cse);
  });
}
