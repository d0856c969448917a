/** A group request reaches each target once, however many paths lead there (TS-0004 7.3.3.2). */
import { OneM2MError, Status } from '#core';
import type { Cse } from '../cse.js';
import { timeoutFor } from '../outbound/timeouts.js';
import { type Call, reading } from '../tree/context.js';
import { allQueued, digest } from '../tree/queue-index.js';
import { lookUpTarget, type Target } from '../tree/resolve.js';

/** Starts the names of the queues that list an originator's group requests, oldest first. One for all would make tenants wait. */
const REMEMBERED = 'group-requests';
const KEEP_MS = 60_000;
const BATCH = 500;

interface Remembered {
  readonly queue: string;
  readonly until: number;
}

/** One spelling for every address of a target. */
export function keyOf({ resource, virtual }: Target): string {
  return virtual ? [resource.attributes.ri, virtual.name, ...virtual.rest].join('/') : resource.attributes.ri;
}

export function repeated(what: string): OneM2MError {
  return new OneM2MError(Status.groupRequestIdentifierExists, `${what} has had a request with this gid (X-M2M-GID)`);
}

/** Records targets of the group request, and returns those that were new. Throws unless `first` is new. */
export function claimTargets(call: Call, gid: string, first: string, others: readonly string[]): Promise<Set<string>> {
  const { cse, originator, request } = call;
  const queue = `group-request ${digest(`${originator} ${gid}`)}`;
  const until = cse.clock.now() + timeoutFor(call) + KEEP_MS;
  return cse.store.transact(async (store) => {
    const served = new Set((await allQueued<string[]>(store, queue)).flat());
    if (served.has(first)) throw repeated(request.to);
    if (served.size === 0)
      await store.enqueue(`${REMEMBERED} ${digest(originator)}`, { queue, until } satisfies Remembered);
    const fresh = new Set(others.filter((key) => !served.has(key)));
    await store.enqueue(queue, [first, ...fresh]);
    return fresh;
  });
}

/** For a request that a group on another CSE sent to a member here. A `fopt` sees to itself. */
export async function refuseRepeat(call: Call): Promise<void> {
  const { gid } = call.request;
  if (gid === undefined || call.arrival.binding === 'internal') return;
  const target = await reading(call, (context) => lookUpTarget(context, call.request.to));
  if (target && target.virtual?.name !== 'fopt') await claimTargets(call, gid, keyOf(target), []);
}

export async function forgetOldGroupRequests(cse: Cse): Promise<void> {
  const lists = await cse.store.read((reader) => reader.queues(REMEMBERED));
  await Promise.all(lists.map((list) => forgetOld(cse, list)));
}

async function forgetOld({ store, clock }: Cse, list: string): Promise<void> {
  for (let more = true; more;) {
    more = await store.transact(async (transaction) => {
      const entries = await transaction.queued<Remembered>(list, BATCH);
      const firstKept = entries.findIndex(({ item }) => item.until > clock.now());
      const old = firstKept < 0 ? entries : entries.slice(0, firstKept);
      for (const { item } of old) await transaction.dequeue(item.queue);
      if (old.length > 0) await transaction.dequeue(list, old.at(-1)?.position);
      return old.length === BATCH;
    });
  }
}
