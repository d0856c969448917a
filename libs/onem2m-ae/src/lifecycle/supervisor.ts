import { EventEmitter, once } from 'node:events';
import { type CreateAttributes, OneM2MError, Status } from '#core';
import { Backoff, type Logger, pause, systemClock, Watch } from '#runtime';
import type { Client } from '../client.js';
import { Inbox } from '../notifications/inbox.js';
import { Checks } from './checks.js';
import { isOutage } from './outage.js';
import { cureOf } from './refusals.js';
import { register, type Registration } from './registration.js';
import { describe, Session, type Watched } from './session.js';

/** A registration that lasted this long was a success, so the next attempt need not wait. */
const STEADY_MS = 2000;

interface Duty {
  readonly client: Client;
  /** For the log: where the CSE is. */
  readonly cse: string;
  readonly attributes: CreateAttributes<'m2m:ae'>;
  /** Whether a credential proves the AE-ID. */
  readonly isProved: boolean;
  /** Begins the standing request by which the CSE alerts the AE, given the address of its resource. */
  listen(address: string): unknown;
  setUp(): unknown;
}

/** Keeps an AE registered and set up: register, set up, check until something is amiss, and start over. */
export class Supervisor {
  readonly id: string;
  readonly inbox: Inbox;
  readonly watch = new Watch(systemClock);
  session: Session;
  /** Whether it fetches its notifications from a pollingChannel. */
  isPolling = false;
  /** How many subscriptions are being made just now. */
  subscribing = 0;
  #setUpIn?: Session;
  #registration?: Registration;
  /** The last session that was registered, if an outage ended it. */
  #interrupted?: Session;
  readonly #log: Logger;
  readonly #stopping = new AbortController();
  readonly #events = new EventEmitter().setMaxListeners(0);

  constructor(id: string, log: Logger) {
    this.id = id;
    this.#log = log;
    this.session = new Session(log);
    this.session.end(new Error('the AE has not registered yet'));
    this.inbox = new Inbox(log, () => this.ready && this.subscribing === 0);
  }

  get ready(): boolean {
    return this.#setUpIn?.signal.aborted === false;
  }

  get registration(): Registration {
    if (this.#registration) return this.#registration;
    throw new OneM2MError(Status.targetNotReachable, 'the AE has not registered yet');
  }

  /** Aborts when the AE is told to stop. */
  get stopSignal(): AbortSignal {
    return this.#stopping.signal;
  }

  async whenReady(): Promise<void> {
    if (!this.ready) await once(this.#events, 'ready', { signal: this.stopSignal });
  }

  stop(): void {
    this.session.end(new Error('the AE has stopped'));
    this.#stopping.abort();
  }

  /** Resolves after `stop`. */
  async run(duty: Duty): Promise<void> {
    const backoff = new Backoff();
    let lastReason: string | undefined;
    while (!this.stopSignal.aborted) {
      const session = (this.session = new Session(this.#log));
      const [earlier, started] = [this.#registration, performance.now()];
      await this.#begin(session, duty).catch((error: unknown) => session.end(error));
      await session.ended();
      this.inbox.clear();
      if (this.stopSignal.aborted) return;

      const failure = describe(session.signal.reason);
      const hasRegistered = this.#registration !== earlier;
      if (hasRegistered) this.#interrupted = isOutage(session.signal.reason) ? session : undefined;
      if (this.#setUpIn === session) {
        if (performance.now() - started > STEADY_MS) backoff.reset();
        this.#log.warn(failure, 'lost touch with its resources; registering again');
      } else if (failure.reason !== lastReason) {
        const cure = cureOf(session.signal.reason);
        if (hasRegistered) this.#log.warn(failure, 'set-up failed; trying again');
        else if (cure) this.#log.error(failure, `the CSE at ${duty.cse} refuses to register ${this.id}; ${cure}`);
        else this.#log.info(failure, `waiting for the CSE at ${duty.cse}`);
      }
      lastReason = this.#setUpIn === session ? undefined : failure.reason;
      await pause(systemClock, backoff.next(hasRegistered ? undefined : session.signal.reason), this.stopSignal);
    }
  }

  async #begin(session: Session, duty: Duty): Promise<void> {
    const interrupted = this.#interrupted;
    const expected = interrupted && this.#registration;
    this.#registration = await register(duty.client, this.id, duty.attributes, duty.isProved, expected);
    const { resource, cseBase } = this.#registration;
    if (interrupted && resource.ct === expected?.resource.ct) session.inherit(interrupted);
    const own: Watched = [`${cseBase.rn}/${resource.rn}`, resource];
    session.watched.set(...own);
    session.announced.add(own[0]);
    const checks = new Checks(duty.client, session, this.watch);
    this.watch.onAlert = checks.alert;
    session.run(checks.run(own, () => this.ready));
    await duty.listen(own[0]);
    await duty.setUp();
    session.signal.throwIfAborted();
    this.#setUpIn = session;
    this.#log.info({ id: this.id, cse: cseBase.csi }, 'registered and set up');
    this.#events.emit('ready');
  }
}
