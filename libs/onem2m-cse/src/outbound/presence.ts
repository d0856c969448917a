/**
 * Labels an AE as offline while its watch has ended, if it links a policy that asks for that. It takes no request of
 * anyone. The standard's `regs` would not do, since an inactive AE and all below it are hidden from discovery (TS-0004
 * 7.3.3.14).
 */
import { type Ae, formatTimestamp, messageOf, Operation, PresenceLabel, ResourceType } from '#core';
import { pause } from '#runtime';
import type { StoredResource } from '#store';
import { linkedPolicies } from '../access/policies.js';
import { localStemOf, registeredAe } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import type { Feature } from '../features.js';
import { changeResource, draftOf } from '../tree/changes.js';
import { type Context, isWriting, NeedsTransaction, ownCall, reading, type WriteContext } from '../tree/context.js';
import type { TreeListener } from '../tree/listeners.js';
import { allQueued, unlink } from '../tree/queue-index.js';
import { ALERT, watches } from './watches.js';

/** An application that registers anew, or whose connection a proxy has cut, is back sooner. */
const GRACE_MS = 2000;
/** After a restart of the CSE, every application that is running is back by then. */
const RETURN_MS = 20_000;
/** The queue of the AEs that are expected back after a restart. Each also has one of its own, to be found by. */
const EXPECTED = 'presence';
const markOf = (entity: string): string => `${EXPECTED} ${entity}`;

async function isWanted(context: Context, { attributes }: StoredResource): Promise<boolean> {
  const policies = await linkedPolicies(context, attributes.acpi);
  return policies.some((policy) => policy.attributes.lbl?.includes(PresenceLabel.wanted));
}

/** A watch may be at any of the processes that share a store, so none of those can tell that it is missing. */
async function expectBack(context: Context, entity: string, isExpected: boolean): Promise<void> {
  if (context.cse.store.isShared || isExpected === (await context.store.queueLength(markOf(entity))) > 0) return;
  if (!isWriting(context)) throw new NeedsTransaction();
  const { store } = context;
  if (isExpected) for (const queue of [EXPECTED, markOf(entity)]) await store.enqueue(queue, entity);
  else {
    await unlink(store, EXPECTED, new Set([entity]));
    await store.dequeue(markOf(entity));
  }
}

async function relabel(context: WriteContext, ae: StoredResource<Ae>, isOffline: boolean): Promise<void> {
  const draft = draftOf(ae);
  const others = ae.attributes.lbl?.filter((label) => label !== PresenceLabel.offline) ?? [];
  const lbl = isOffline ? [...others, PresenceLabel.offline] : others;
  Object.assign(draft.attributes, { lbl, lt: formatTimestamp(context.now) });
  if (lbl.length === 0) delete draft.attributes.lbl;
  await changeResource(context, draft, ae);
  // Should it be watching at another process, it comes back there at once.
  if (isOffline && context.cse.store.isShared) context.store.publish(ALERT, ae.owner);
}

/** Writes only what differs. `isThere` is asked inside the store, so that a late turn cannot undo a newer one. */
function record(cse: Cse, entity: string, isThere: () => boolean): Promise<void> {
  return reading(ownCall(cse, Operation.update), async (context) => {
    const ae = await registeredAe(context, entity);
    const isAskedFor = ae !== undefined && (await isWanted(context, ae));
    await expectBack(context, entity, isAskedFor && isThere());
    const isOffline = isAskedFor && !isThere();
    if (!ae || isOffline === (ae.attributes.lbl?.includes(PresenceLabel.offline) ?? false)) return;
    if (!isWriting(context)) throw new NeedsTransaction();
    await relabel(context, ae, isOffline);
  });
}

export const startPresence: Feature = (cse) => {
  const { clock, log, stopping, store } = cse;
  const running = new Set<Promise<void>>();
  const run = (work: Promise<void>): void => {
    const done = work
      .catch((error: unknown) => log.warn(`cannot record whether an AE is offline: ${messageOf(error)}`))
      .finally(() => running.delete(done));
    running.add(done);
  };
  const update = async (entity: string, afterMs = 0): Promise<void> => {
    if (afterMs > 0) await pause(clock, afterMs, stopping);
    if (!stopping.aborted) await record(cse, entity, () => watches(cse).isWatching(entity));
  };
  const missAbsent = async (): Promise<void> => {
    const expected = await store.read((reader) => allQueued<string>(reader, EXPECTED));
    if (expected.length > 0) await pause(clock, RETURN_MS, stopping);
    for (const entity of expected) await update(entity);
  };
  watches(cse).onPresence = (entity, isThere) => {
    if (localStemOf({ cse }, entity) !== undefined) run(update(entity, isThere ? 0 : GRACE_MS));
  };
  run(missAbsent());
  return { stop: async () => void (await Promise.all(running)) };
};

export const presenceListener: TreeListener = {
  /** An AE as a rule begins to watch before it links the policy. */
  async onEvent(context, { resource, changes }) {
    const { attributes, owner } = resource;
    if (attributes.ty !== ResourceType.ae || !changes?.acpi || !watches(context.cse).isWatching(owner)) return;
    await expectBack(context, owner, await isWanted(context, resource));
  },

  async onRemoved(context, { attributes, owner }) {
    if (attributes.ty === ResourceType.ae) await expectBack(context, owner, false);
  },
};
