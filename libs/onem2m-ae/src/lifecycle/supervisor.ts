import { EventEmitter, once } from 'node:events';
import { type CreateAttributes, isRecord, OneM2MError, Operation, Status } from '#core';
import { type Logger, pause, systemClock } from '#runtime';
import type { Client } from '../client.js';
import { Inbox } from '../notifications/inbox.js';
import { register, type Registration } from './registration.js';
import { describe, retryDelay, Session } from './session.js';

const CHECK_MS = 1000;

interface Duty {
  readonly client: Client;
  /** For the log: where the CSE is. */
  readonly cse: string;
  readonly attributes: CreateAttributes<'m2m:ae'>;
  setUp(): unknown;
}

/** Keeps an AE registered and set up: register, set up, check until something is amiss, and start over. */
export class Supervisor {
  readonly id: string;
  readonly inbox: Inbox;
  session: Session;
  /** How many subscriptions are being made just now. */
  subscribing = 0;
  #setUpIn?: Session;
  #registration?: Registration;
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
    let failures = 0;
    let lastReason: string | undefined;
    while (!this.stopSignal.aborted) {
      const session = (this.session = new Session(this.#log));
      const earlier = this.#registration;
      await this.#begin(session, duty).catch((error: unknown) => session.end(error));
      await session.ended();
      this.inbox.clear();
      if (this.stopSignal.aborted) return;

      const failure = describe(session.signal.reason);
      if (this.#setUpIn === session) {
        failures = 0;
        this.#log.warn(failure, 'lost touch with its resources; registering again');
      } else if (failure.reason !== lastReason || failures === 0) {
        if (this.#registration === earlier) this.#log.info(failure, `waiting for the CSE at ${duty.cse}`);
        else this.#log.warn(failure, 'set-up failed; trying again');
      }
      lastReason = failure.reason;
      await pause(systemClock, this.#setUpIn === session ? 0 : retryDelay(failures++), this.stopSignal);
    }
  }

  async #begin(session: Session, duty: Duty): Promise<void> {
    this.#registration = await register(duty.client, this.id, duty.attributes);
    const { resource, cseBase } = this.#registration;
    const own: [string, string] = [`${cseBase.rn}/${resource.rn}`, resource.ri];
    session.watched.set(...own);
    session.every(CHECK_MS, () =>
      // A set-up that is still waiting may not be allowed to read what it has made so far.
      check(duty.client, this.ready ? session.leaves() : [own]).catch((error: unknown) => session.end(error)),
    );
    await duty.setUp();
    session.signal.throwIfAborted();
    this.#setUpIn = session;
    this.#log.info({ id: this.id, cse: cseBase.csi }, 'registered and set up');
    this.#events.emit('ready');
  }
}

async function check(client: Client, resources: [address: string, id: string][]): Promise<void> {
  for (const [address, id] of resources) {
    const { pc = {} } = await client.request({ op: Operation.retrieve, to: address });
    const [found] = Object.values(pc);
    if (!isRecord(found) || found.ri !== id) throw new OneM2MError(Status.notFound, `${address} was replaced`);
  }
}
