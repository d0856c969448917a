import { formatTimestamp, messageOf } from '#core';
import { pause, type Service, systemClock } from '#runtime';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { finishCall } from '../tree/after-call.js';
import { alarmOf } from '../tree/alarm.js';
import type { FollowUp } from '../tree/behaviour.js';
import { draftOf, expiryOf, removeResource, seal } from '../tree/changes.js';
import { clockCheckOf } from '../tree/clock-check.js';
import { ownCall, type WriteContext, writing } from '../tree/context.js';
import { perCse } from '../tree/per-cse.js';

const INTERVAL_MS = 200;
/** A rest is measured in elapsed time, so this is how late things may be just after the clock was set. */
const LONGEST_REST_MS = 10_000;
/** Between the rounds of a backlog, so that requests mostly find the store free. */
const BACKLOG_PAUSE_MS = 10;
const BATCH = 200;
const LONGEST_DELAY_MS = 30_000;

const followUps = perCse(() => new Set<Promise<unknown>>());

/** Children inherit `et`. Their tree goes as one, or a subscription could go before it tells of the deletion. */
async function topOfExpired(context: WriteContext, resource: StoredResource): Promise<StoredResource> {
  for (let top = resource; ;) {
    const parent = await context.store.get(top.attributes.pi);
    if (!parent || expiryOf(parent) > context.now || renewalOf(context, parent) !== undefined) return top;
    top = parent;
  }
}

function renewalOf({ cse, now }: WriteContext, resource: StoredResource): number | undefined {
  return clockCheckOf(cse).renewedExpiry(resource.attributes, expiryOf(resource), now);
}

async function expire(context: WriteContext, resource: StoredResource): Promise<void> {
  const renewed = renewalOf(context, resource);
  if (renewed === undefined) return removeResource(context, await topOfExpired(context, resource));
  const draft = draftOf(resource);
  draft.attributes.et = formatTimestamp(renewed);
  await context.store.replace(seal(context, draft));
}

async function wake(context: WriteContext, id: string): Promise<FollowUp | void> {
  // Read again: another process may have got here first, or the resource went with an expired parent.
  const resource = await context.store.get(id);
  if (resource?.dueAt === undefined || resource.dueAt > context.now) return;
  const { cse, store, now } = context;
  const behaviour = cse.behaviours.get(resource.attributes.ty);
  if (expiryOf(resource) <= now) {
    const later = clockCheckOf(cse).postponement(now);
    if (later === undefined) return expire(context, resource);
    const wakeAt = behaviour?.wakeAt?.(resource) ?? Infinity;
    if (wakeAt > now) return store.replace({ ...resource, dueAt: Math.ceil(Math.min(wakeAt, later)) });
  }
  return behaviour?.onWake?.(context, resource);
}

/** Does what is due for one resource. What follows from that runs on by itself. */
export async function attend(cse: Cse, id: string): Promise<void> {
  const call = ownCall(cse);
  const followUp = await writing(call, (context) => wake(context, id));
  const rest = [followUp?.(), finishCall(call)].filter((each) => each !== undefined);
  if (rest.length === 0) return;
  const running = Promise.all(rest)
    .catch((error: unknown) => cse.log.error({ ri: id }, `timed work failed: ${messageOf(error)}`))
    .finally(() => followUps(cse).delete(running));
  followUps(cse).add(running);
}

/** By resource ID. What failed stays first in the store's list, so it is stepped over until its next try. */
type Setbacks = Map<string, { readonly delay: number; readonly until: number }>;

/** Returns whether more may be due at once. */
async function attendDue(cse: Cse, setbacks: Setbacks): Promise<boolean> {
  const now = cse.clock.now();
  const limit = BATCH + setbacks.size;
  const due = new Set((await cse.store.read((reader) => reader.due(now, limit))).map((each) => each.attributes.ri));
  for (const id of setbacks.keys()) if (!due.has(id)) setbacks.delete(id);
  const faults: { ri: string; error: unknown }[] = [];
  const ready = [...due].filter((id) => (setbacks.get(id)?.until ?? now) <= now);
  const attempts = ready.map(async (ri) => {
    try {
      await attend(cse, ri);
      setbacks.delete(ri);
    } catch (error) {
      const before = setbacks.get(ri);
      if (!before) faults.push({ ri, error });
      const delay = Math.min(2 * (before?.delay ?? INTERVAL_MS / 2), LONGEST_DELAY_MS);
      setbacks.set(ri, { delay, until: now + delay });
    }
  });
  await Promise.all(attempts);
  const [first] = faults;
  if (first) cse.log.error({ ri: first.ri, count: faults.length }, `expiry is held up: ${messageOf(first.error)}`);
  if (ready.every((id) => setbacks.has(id))) return false;
  // Only what was due by then counts, or one timer with a short period would keep the loop from ever pausing.
  const left = await cse.store.read((reader) => reader.due(now, setbacks.size + 1));
  return left.some(({ attributes }) => !setbacks.has(attributes.ri));
}

/** Until the next resource is due, or one is written. Other processes write unseen, so a shared store gets no rest. */
async function rest(cse: Cse): Promise<void> {
  const { clock, store, stopping } = cse;
  if (store.isShared) return;
  const horizon = clock.now() + LONGEST_REST_MS;
  const [next] = await store.read((reader) => reader.due(horizon, 1));
  const left = Math.min((next?.dueAt ?? horizon) - clock.now(), LONGEST_REST_MS);
  if (left > 0) await alarmOf(cse).wait(clock, left, stopping);
}

/** Deletes what has expired and wakes what asked for it. Asking the store keeps it right across processes. */
export function startTimers(cse: Cse): Service {
  const { clock, log, settings, stopping } = cse;
  const run = async (): Promise<void> => {
    const setbacks: Setbacks = new Map();
    let failing = false;
    while (!stopping.aborted) {
      try {
        await clockCheckOf(cse).look();
        const more = await attendDue(cse, setbacks);
        failing = false;
        if (more) {
          await pause(systemClock, BACKLOG_PAUSE_MS, stopping);
          continue;
        }
        await pause(clock, INTERVAL_MS, stopping);
        await rest(cse);
      } catch (error) {
        if (!failing) log.error(`expiry is held up: ${messageOf(error)}`);
        failing = true;
        await pause(clock, INTERVAL_MS, stopping);
      }
    }
  };
  const running = run();
  return {
    async stop(): Promise<void> {
      await running;
      await clockCheckOf(cse).save();
      // A non-blocking request may wait for minutes. The next start gives one that is cut off its result.
      const finished = new AbortController();
      void Promise.all(followUps(cse)).then(() => finished.abort());
      await pause(clock, settings.requestTimeout, finished.signal);
    },
  };
}
