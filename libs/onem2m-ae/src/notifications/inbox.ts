import {
  badRequest,
  errorResponse,
  isRecord,
  type Notification,
  OneM2MError,
  Operation,
  quote,
  type RequestPrimitive,
  Status,
} from '#core';
import { type Logger, pause, type RequestHandler, systemClock } from '#runtime';
import { Repeats } from './repeats.js';
import { describe } from '../lifecycle/session.js';

export type NotificationHandler = (notification: Notification) => unknown;

const LONGEST_HOLD_MS = 2000;

function notificationsIn({ op, pc = {} }: RequestPrimitive): Notification[] {
  if (op !== Operation.notify) throw new OneM2MError(Status.operationNotAllowed, 'an AE takes notifications only');
  const batch = pc['m2m:agn'];
  const notifications = [(isRecord(batch) ? batch : pc)['m2m:sgn']].flat();
  if (notifications.every(isRecord)) return notifications;
  throw badRequest('a notification must hold m2m:sgn or m2m:agn');
}

/** The SP-relative spelling of an address. One without a CSE-ID is at the given CSE. */
export function spRelative(address: string, cseId: string): string {
  return address.startsWith('/') ? address.replace(/^\/\/[^/]+/, '') : `${cseId}/${address}`;
}

interface Route {
  readonly keys: readonly string[];
  readonly handler: NotificationHandler;
  /** Settles when the handler has had everything that came so far. */
  turn: Promise<unknown>;
  /** The other CSE that hosts the subscription, if the route is to outlast `clear`. */
  lastsAt?: string;
}

/** Hands each notification to the handler of its subscription, once and one at a time, whichever binding brought it. */
export class Inbox {
  #routes = new Map<string, Route>();
  /** The routes before the last `clear`, since the alert of a subscription's end may overtake the notification. */
  #former = new Map<string, Route>();
  /** Outlasts `clear`, since a CSE repeats most when it has just come back. */
  readonly #repeats = new Repeats();
  readonly #log: Logger;
  readonly #isSettled: () => boolean;
  #ownCseId = '';

  /** `isSettled` tells whether every subscription that is going to have a handler has one. */
  constructor(log: Logger, isSettled: () => boolean) {
    this.#log = log;
    this.#isSettled = isSettled;
  }

  /** `addresses` are the spellings of one subscription. Those without a CSE-ID are at the AE's own CSE. */
  add(ownCseId: string, addresses: readonly string[], handler: NotificationHandler, lastsAt?: string): void {
    this.#ownCseId = ownCseId;
    const keys = addresses.map((address) => spRelative(address, ownCseId));
    // An earlier subscription of the same name had another resource ID.
    for (const stale of keys.flatMap((key) => this.#routes.get(key)?.keys ?? [])) this.#routes.delete(stale);
    const route = { keys, handler, turn: Promise.resolve(), lastsAt };
    for (const key of keys) this.#routes.set(key, route);
  }

  clear(): void {
    [this.#former, this.#routes] = [this.#routes, new Map([...this.#routes].filter(([, route]) => route.lastsAt))];
  }

  /** The CSEs that host the subscriptions whose routes outlast `clear`. */
  lastingHosts(): Set<string> {
    return new Set([...this.#routes.values()].flatMap(({ lastsAt }) => lastsAt ?? []));
  }

  readonly receive: RequestHandler = async (request) => {
    try {
      for (const [place, each] of notificationsIn(request).entries()) await this.#deliver(each, request, place);
      return { rsc: Status.ok, rqi: request.rqi, rvi: request.rvi };
    } catch (error) {
      this.#log[error instanceof OneM2MError ? 'warn' : 'error'](describe(error), 'a notification failed');
      return { ...errorResponse(error, request.rqi), rvi: request.rvi };
    }
  };

  async #deliver(notification: Notification, { rqi }: RequestPrimitive, place: number): Promise<void> {
    // Verification comes before the subscription exists (TS-0004 7.5.1.2.3).
    if (notification.vrq === true) return;
    const { sur, sud } = notification;
    if (typeof sur !== 'string') throw badRequest('the notification has no sur to name its subscription');
    // The end of a subscription that the AE has itself forgotten needs no handler.
    const route =
      this.#routeOf(sur) ??
      (sud === true ? this.#former.get(spRelative(sur, this.#ownCseId)) : await this.#awaitRoute(sur));
    if (!route) return;
    if (sud === true) route.lastsAt = undefined;
    const turn = route.turn.then(() => this.#repeats.once(notification, rqi, place, () => route.handler(notification)));
    route.turn = turn.catch(() => undefined);
    await turn;
  }

  #routeOf(sur: string): Route | undefined {
    return this.#routes.get(spRelative(sur, this.#ownCseId));
  }

  /** A notification can overtake the answer that names its subscription, or arrive during set-up. */
  async #awaitRoute(sur: string): Promise<Route> {
    for (const deadline = Date.now() + LONGEST_HOLD_MS; ; await pause(systemClock, 20)) {
      const route = this.#routeOf(sur);
      if (route) return route;
      if (this.#isSettled()) throw new OneM2MError(Status.notFound, `this AE has no subscription ${quote(sur)}`);
      if (Date.now() > deadline) throw new OneM2MError(Status.targetNotReachable, 'this AE is still setting up');
    }
  }
}
