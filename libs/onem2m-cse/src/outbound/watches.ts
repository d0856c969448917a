/**
 * The answering side of a watch (see `Watch` in the runtime). An entity is alerted when a resource of its own is
 * deleted, when an AE or a device links a policy that it keeps under the CSEBase, when a request did not reach it as an AE, and
 * when a CSE on which it has a subscription falls silent. Alerts are hints: each entity also checks by itself.
 */
import { cseIdOf, EventType, messageOf, ResourceType, type ResponsePrimitive, Status } from '#core';
import { unwatchedCheckDelay, Wakeup, WatchWord } from '#runtime';
import type { StoredResource } from '#store';
import { linkedPolicies } from '../access/policies.js';
import { localStemOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import type { Call } from '../tree/context.js';
import type { TreeListener } from '../tree/listeners.js';
import { perCse } from '../tree/per-cse.js';
import { timeoutFor } from './timeouts.js';

/** Topics, whose message is an entity to alert, and a CSE that has fallen silent. */
export const ALERT = 'watch-alert';
const LOST = 'watch-lost';
/** The topic on which an entity whose registration was deleted is announced. */
export const DEREGISTERED = 'deregistered';
export const LONGEST_HOLD_MS = 60_000;
const WATCHES_PER_ENTITY = 4;
/**
 * An entity that has not asked again by then is taken to be gone. It is long because an alert brings requests, and
 * each ends a poll: under load, the poll that then came late would raise the next alert.
 */
const RENEWED_WITHIN_MS = 30_000;
/** With several processes an entity's watches move between them, and each keeps its alerts meanwhile. */
const SHARED_RENEWED_WITHIN_MS = 10 * 60_000;
const MOST_DEPENDENCIES = 64;
const SHORT_LIVED: readonly number[] = [
  ResourceType.contentInstance,
  ResourceType.timeSeriesInstance,
  ResourceType.flexContainerInstance,
  ResourceType.request,
];
const SHOWN_BY_LINKING: readonly number[] = [
  ResourceType.ae,
  ResourceType.container,
  ResourceType.flexContainer,
  ResourceType.timeSeries,
];

interface Watcher {
  /** Oldest first. Each ends its request. */
  readonly open: Set<() => void>;
  isAlerted: boolean;
  hasHungUp?: boolean;
  /** A request of its own could not be passed on to this CSE's registrar. */
  isCutOff?: boolean;
  cancelTimeout?: () => void;
}

export interface OpenWatch {
  /** The request should be answered now. */
  readonly isOver: boolean;
  /** Returns the answer's `vsi`. */
  close(): string;
}

class Watches {
  /** Whether this CSE's own watch at its registrar stands. */
  watchesRegistrar = (): boolean => false;
  /** Told when an entity may have begun to watch, and when it has stopped. */
  onPresence: (entity: string, isThere: boolean) => void = () => undefined;
  readonly #cse: Cse;
  /** By canonical originator. */
  readonly #watchers = new Map<string, Watcher>();
  /** The CSEs on which each entity here has a subscription, and the same the other way round. */
  readonly #dependencies = new Map<string, Set<string>>();
  readonly #dependents = new Map<string, Set<string>>();
  readonly #reminders = new Map<string, () => void>();

  constructor(cse: Cse) {
    this.#cse = cse;
    const subscriptions = [
      cse.store.subscribe(ALERT, (entity) => this.alert(entity)),
      cse.store.subscribe(LOST, (cseId) => this.#alertDependents(cseId)),
    ];
    cse.stopping.addEventListener('abort', () => {
      for (const cancel of [...subscriptions, ...this.#reminders.values()]) cancel();
      for (const { cancelTimeout } of this.#watchers.values()) cancelTimeout?.();
    });
  }

  /** For a request of the entity to its own registration or channel. `wake` is called when it is over. */
  open({ originator, request, arrival }: Call, wake: () => void): OpenWatch {
    const isHello = request.vsi === WatchWord.hello;
    // One that waits and is unknown here has missed a restart, or has come from another process.
    const watcher = this.#watchers.get(originator) ?? { open: new Set(), isAlerted: !isHello };
    const mayBeBack = isHello || !this.isWatching(originator) || this.#cse.store.isShared;
    this.#watchers.set(originator, watcher);
    watcher.hasHungUp = false;
    if (mayBeBack) this.onPresence(originator, true);
    watcher.cancelTimeout?.();
    [...watcher.open].at(-WATCHES_PER_ENTITY)?.();
    const end = (): void => {
      watch.isOver = true;
      wake();
    };
    const watch = {
      isOver: isHello || watcher.isAlerted,
      close: (): string => {
        watcher.open.delete(end);
        const hasHungUp = arrival.hangUp?.().aborted;
        if (watcher.open.size === 0) this.#awaitNext(originator, watcher);
        if (hasHungUp && watcher.open.size === 0) {
          watcher.hasHungUp = true;
          this.onPresence(originator, false);
          this.reportLoss(originator);
        }
        if (!watcher.isAlerted || hasHungUp) return WatchWord.quiet;
        watcher.isAlerted = false;
        return WatchWord.check;
      },
    };
    watcher.open.add(end);
    return watch;
  }

  /** Also between two of its requests. */
  isWatching(entity: string): boolean {
    return this.#watchers.get(entity)?.hasHungUp === false;
  }

  alert(entity: string): void {
    const watcher = this.#watchers.get(entity);
    if (!watcher) return;
    watcher.isAlerted = true;
    for (const end of watcher.open) end();
  }

  noteCutOff(entity: string): void {
    const watcher = this.#watchers.get(entity);
    if (watcher) watcher.isCutOff = true;
  }

  /** This CSE has registered again. If the registrar has kept what it had, only those who missed it need look. */
  alertOfRegistration(isIntact: boolean): void {
    for (const [entity, watcher] of this.#watchers) {
      if (watcher.isCutOff || !isIntact) this.alert(entity);
      watcher.isCutOff = false;
    }
  }

  /** The entity has a subscription on that CSE. Where that one's loss would not show, it is reminded to look. */
  noteDependency(entity: string, cseId: string): void {
    const { clock, store, registrarId, stopping } = this.#cse;
    if (stopping.aborted || (!this.#watchers.has(entity) && !store.isShared)) return;
    const known = this.#dependencies.get(entity) ?? new Set();
    const showsLoss = cseId === registrarId ? this.watchesRegistrar() : store.isShared || this.#watchers.has(cseId);
    if (showsLoss && (known.has(cseId) || known.size < MOST_DEPENDENCIES)) {
      this.#dependencies.set(entity, known.add(cseId));
      this.#dependents.set(cseId, (this.#dependents.get(cseId) ?? new Set()).add(entity));
    } else if (!this.#reminders.has(entity)) {
      const remind = (): void => {
        this.#reminders.delete(entity);
        this.#announce(ALERT, entity, () => this.alert(entity));
      };
      this.#reminders.set(entity, clock.after(unwatchedCheckDelay(), remind));
    }
  }

  /** Alerts whoever has a subscription on this neighbour. */
  reportLoss(neighbour: string): void {
    if (cseIdOf(neighbour) === neighbour) this.#announce(LOST, neighbour, () => this.#alertDependents(neighbour));
  }

  forget(entity: string): void {
    for (const cseId of this.#dependencies.get(entity) ?? []) {
      const dependents = this.#dependents.get(cseId);
      if (dependents?.delete(entity) && dependents.size === 0) this.#dependents.delete(cseId);
    }
    this.#dependencies.delete(entity);
  }

  #announce(topic: string, message: string, here: () => void): void {
    const { store, log, stopping } = this.#cse;
    if (stopping.aborted) return;
    here();
    if (!store.isShared) return;
    store
      .transact((transaction) => Promise.resolve(transaction.publish(topic, message)))
      .catch((error: unknown) => log.debug(`the other processes missed an alert: ${messageOf(error)}`));
  }

  /** Each of them that still cares uses its subscription again, and so is noted anew. */
  #alertDependents(cseId: string): void {
    for (const entity of this.#dependents.get(cseId) ?? []) {
      const known = this.#dependencies.get(entity);
      if (known?.delete(cseId) && known.size === 0) this.#dependencies.delete(entity);
      // Its watch may be at another process than its subscription went through.
      if (this.#watchers.get(entity)?.open.size) this.alert(entity);
      else this.#announce(ALERT, entity, () => this.alert(entity));
    }
    this.#dependents.delete(cseId);
  }

  #awaitNext(entity: string, watcher: Watcher): void {
    const { clock, store, stopping } = this.#cse;
    if (stopping.aborted) return;
    watcher.cancelTimeout = clock.after(store.isShared ? SHARED_RENEWED_WITHIN_MS : RENEWED_WITHIN_MS, () => {
      this.#watchers.delete(entity);
      if (store.isShared) return;
      this.forget(entity);
      this.onPresence(entity, false);
      this.reportLoss(entity);
    });
  }
}

export const watches = perCse((cse) => new Watches(cse));

export function asksToWatch({ request: { vsi } }: Call): boolean {
  return vsi === WatchWord.hello || vsi === WatchWord.wait;
}

/** Whether a retrieve is a watch on the originator's own registration. */
export function isWatch(call: Call, { owner, attributes }: StoredResource): boolean {
  return (
    asksToWatch(call) && owner === call.originator && call.cse.behaviours.get(attributes.ty)?.register !== undefined
  );
}

export async function holdWatch(call: Call): Promise<ResponsePrimitive> {
  const { clock, stopping } = call.cse;
  const hungUp = call.arrival.hangUp?.();
  const wakeup = new Wakeup();
  const watch = watches(call.cse).open(call, wakeup.wake);
  hungUp?.addEventListener('abort', wakeup.wake);
  if (!watch.isOver && !hungUp?.aborted)
    await wakeup.wait(clock, Math.min(timeoutFor(call), LONGEST_HOLD_MS), stopping);
  hungUp?.removeEventListener('abort', wakeup.wake);
  return { rsc: Status.ok, vsi: watch.close() };
}

/** After a request that was passed on to another CSE. Only whom that CSE has served is told of its outages. */
export function noteForwarded({ cse, originator }: Call, cseId: string, { pc }: ResponsePrimitive): void {
  // Only who is registered here has a watch here. A neighbour could make up other originators without end.
  const mayWatch = localStemOf({ cse }, originator) !== undefined || cseIdOf(originator) === originator;
  if (mayWatch && pc && 'm2m:sub' in pc) watches(cse).noteDependency(originator, cseId);
}

export const watchListener: TreeListener = {
  /** No subscription can tell of an AE or a module that has just become visible, as a light does to its gateway. */
  async onEvent(context, { type, on, resource: { attributes, owner }, changes }) {
    if (!SHOWN_BY_LINKING.includes(attributes.ty) || !(type === EventType.childCreated || changes?.acpi)) return;
    // A subscription on its AE tells of this one.
    if (attributes.ty === ResourceType.container && on.attributes.ty === ResourceType.ae) return;
    for (const policy of await linkedPolicies(context, attributes.acpi)) {
      // Anyone may link any policy, and one below a registration is not meant for others.
      const isOffered = !policy.path.includes('/') && policy.owner !== context.cse.cseId;
      if (isOffered && policy.owner !== owner) context.store.publish(ALERT, policy.owner);
    }
  },

  /** Alerts the creator of what was deleted, and the entity below whose registration it lay. */
  async onRemoved({ cse, store }, { path, owner, attributes }) {
    if (SHORT_LIVED.includes(attributes.ty)) return;
    store.publish(ALERT, owner);
    if (cse.behaviours.get(attributes.ty)?.register) {
      watches(cse).forget(owner);
      store.publish(DEREGISTERED, owner);
    }
    // Another's subscription is nothing that the entity could miss, and a phone ends hundreds at once.
    if (attributes.ty === ResourceType.subscription) return;
    const top = path.includes('/') ? await store.at(path.slice(0, path.indexOf('/'))) : undefined;
    if (top && top.owner !== owner) store.publish(ALERT, top.owner);
  },
};
