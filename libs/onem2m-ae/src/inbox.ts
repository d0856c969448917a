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
import { describe } from './session.js';

export type NotificationHandler = (notification: Notification) => unknown;

const LONGEST_HOLD_MS = 2000;

function notificationsIn({ op, pc = {} }: RequestPrimitive): Notification[] {
  if (op !== Operation.notify) throw new OneM2MError(Status.operationNotAllowed, 'an AE takes notifications only');
  const batch = pc['m2m:agn'];
  const notifications = [(isRecord(batch) ? batch : pc)['m2m:sgn']].flat();
  if (notifications.every(isRecord)) return notifications;
  throw badRequest('a notification must hold m2m:sgn or m2m:agn');
}

/** Hands each notification to the handler of its subscription, whichever binding brought it. */
export class Inbox {
  readonly #handlers = new Map<string, NotificationHandler>();
  readonly #log: Logger;
  readonly #isSettled: () => boolean;

  /** `isSettled` tells whether every subscription that is going to have a handler has one. */
  constructor(log: Logger, isSettled: () => boolean) {
    this.#log = log;
    this.#isSettled = isSettled;
  }

  /** `addresses` are the CSE-relative spellings of one subscription. */
  add(addresses: readonly string[], handler: NotificationHandler): void {
    for (const address of addresses) this.#handlers.set(address, handler);
  }

  clear(): void {
    this.#handlers.clear();
  }

  readonly receive: RequestHandler = async (request) => {
    try {
      for (const notification of notificationsIn(request)) await this.#deliver(notification);
      return { rsc: Status.ok, rqi: request.rqi, rvi: request.rvi };
    } catch (error) {
      this.#log[error instanceof OneM2MError ? 'warn' : 'error'](describe(error), 'a notification failed');
      return errorResponse(error, request.rqi);
    }
  };

  async #deliver(notification: Notification): Promise<void> {
    // Verification comes before the subscription exists (TS-0004 7.5.1.2.3).
    if (notification.vrq === true) return;
    const { sur } = notification;
    if (typeof sur !== 'string') throw badRequest('the notification has no sur to name its subscription');
    const key = withoutCse(sur);
    // A notification can overtake the answer that names its subscription, or arrive during set-up.
    for (const deadline = Date.now() + LONGEST_HOLD_MS; !this.#handlers.has(key); await pause(systemClock, 20)) {
      if (this.#isSettled()) throw new OneM2MError(Status.notFound, `this AE has no subscription ${quote(sur)}`);
      if (Date.now() > deadline) throw new OneM2MError(Status.targetNotReachable, 'this AE is still setting up');
    }
    await this.#handlers.get(key)?.(notification);
  }
}

export function withoutCse(address: string): string {
  return address.replace(/^(\/\/[^/]+)?\/[^/]+\//, '');
}
