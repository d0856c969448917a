/** Keeps an MN-CSE registered, its `dcse` current, and behind NAT its channel polled. */
import {
  isSuccess,
  messageOf,
  Operation,
  type RemoteCse,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import {
  Backoff,
  jittered,
  keepPolling,
  pause,
  type SendHeld,
  type Service,
  showsLoss,
  unwatchedCheckDelay,
  Wakeup,
  Watch,
} from '#runtime';
import type { Cse } from '../cse.js';
import { tenantOf } from '../tree/tenant.js';
import { noteReachable } from '../outbound/reconnections.js';
import { watches } from '../outbound/watches.js';
import { DESCENDANTS } from '../tree/cse-routes.js';
import { reportDescendants } from './descendants.js';
import { keepHeartbeat } from './heartbeat.js';
import { lifeline } from './lifeline.js';
import { askRegistrar, contentOf } from './registrar.js';
import { openChannel, register, type Registration } from './registration.js';

const FIRST_RETRY_MS = 250;
/** A registration that lasted this long was a success, so the next attempt need not wait. */
const STEADY_MS = 2000;
/** Each watch proves the registration anew, so this check is only for its `dcse`. */
const ROUTINE_CHECK_MS = 60 * 60_000;

export class RegistrarLink implements Service {
  registered = false;
  readonly #cse: Cse;
  readonly #registrarId: string;
  readonly #poa: readonly string[];
  readonly #running: Promise<void>;
  readonly #serving = new Set<Promise<void>>();
  /** Absent where the loss of the connection would not show. */
  readonly #watch?: Watch;
  readonly #backoff = new Backoff(FIRST_RETRY_MS);
  readonly #send: SendHeld = (request, limits) => askRegistrar(this.#cse, request, limits);
  #lastTrouble?: string;
  #registration?: Registration;

  constructor(cse: Cse, registrarId: string, poa: readonly string[]) {
    this.#cse = cse;
    this.#registrarId = registrarId;
    this.#poa = poa;
    if (cse.settings.registrar.every(showsLoss)) this.#watch = new Watch(cse.clock);
    watches(cse).watchesRegistrar = (): boolean => this.#watch?.isStanding === true;
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    await this.#running;
    await Promise.all(this.#serving);
  }

  async #run(): Promise<void> {
    const { clock, log, settings, stopping } = this.#cse;
    while (!stopping.aborted) {
      let failure: unknown;
      try {
        await this.#session();
      } catch (error) {
        const trouble = `waiting for the registrar ${this.#registrarId} at ${settings.registrar.join(', ')}: ${messageOf(error)}`;
        if (trouble !== this.#lastTrouble && !this.#cse.stopping.aborted) log.warn(trouble);
        this.#lastTrouble = trouble;
        failure = error;
      }
      await pause(clock, this.#backoff.next(failure), stopping);
    }
  }

  /** One registration, for as long as it holds. Whichever of its jobs ends first ends the other. */
  async #session(): Promise<void> {
    const cse = this.#cse;
    const registration = await register(cse, this.#registrarId, this.#poa, this.#registration);
    const { address } = registration;
    const channel = cse.settings.behindNat ? await openChannel(cse, address) : undefined;
    if (cse.stopping.aborted) return;
    const isIntact = registration.ct === this.#registration?.ct;
    this.#registration = registration;

    const session = new AbortController();
    const end = (): void => session.abort();
    cse.stopping.addEventListener('abort', end);
    const { signal } = session;
    const watch = this.#watch;
    const dialled = new Wakeup();
    let heartbeat: Promise<void> | undefined;
    const beat = (): void => void (heartbeat ??= keepHeartbeat(cse, signal, { onDialled: dialled.wake, onEnd: end }));
    if (watch) {
      // The last registration may have ended between two requests of the watch.
      watch.isStanding = false;
      watch.onStanding = beat;
    }
    // Before the first poll, or its answers would open a connection of their own.
    if (isIntact && lifeline(cse).isCut) {
      beat();
      await dialled.wait(cse.clock, Infinity, signal);
    }
    lifeline(cse).isCut = false;

    cse.log.info(`registered with ${this.#registrarId}${channel ? ', polling for its requests' : ''}`);
    this.registered = true;
    const since = cse.clock.now();
    // Its applications may have missed something from above, and notifications may wait to go there.
    watches(cse).alertOfRegistration(isIntact);
    noteReachable(cse, this.#registrarId);
    const jobs = [this.#check(address, signal)];
    if (channel) jobs.push(this.#poll(channel, signal));
    const watching = channel ? undefined : watch?.keep(this.#send, address, signal);
    try {
      await Promise.race(jobs);
    } finally {
      this.registered = false;
      end();
      cse.stopping.removeEventListener('abort', end);
      watches(cse).reportLoss(this.#registrarId);
      if (cse.clock.now() - since > STEADY_MS) {
        this.#backoff.reset();
        this.#lastTrouble = undefined;
      }
      await Promise.allSettled([...jobs, watching, heartbeat]);
    }
  }

  /** Returns when the registrar no longer has the registration. Meanwhile it tells of descendants (TS-0004 7.4.4.2). */
  async #check(to: string, signal: AbortSignal): Promise<void> {
    const cse = this.#cse;
    const limits = { timeoutMs: cse.settings.requestTimeout, signal };
    const changed = new Wakeup();
    let isAsked = false;
    const ask = (): void => {
      isAsked = true;
      changed.wake();
    };
    const unsubscribe = cse.store.subscribe(DESCENDANTS, ask);
    const watch = this.#watch;
    if (watch) watch.onAlert = ask;
    try {
      for (;;) {
        const wasStanding = watch?.isStanding;
        await changed.wait(cse.clock, wasStanding ? jittered(ROUTINE_CHECK_MS) : unwatchedCheckDelay(), signal);
        if (signal.aborted) return;
        // A watch that has begun meanwhile has found the registration.
        if (!isAsked && !wasStanding && watch?.isStanding) continue;
        isAsked = false;
        const response = await askRegistrar(cse, { op: Operation.retrieve, to }, limits);
        // The registrar is busy, which says nothing of the registration.
        if (response.rsc === Status.notAcceptable) continue;
        if (!isSuccess(response.rsc)) return;
        await reportDescendants(cse, to, contentOf<RemoteCse>(response, 'm2m:csr').dcse, limits);
      }
    } finally {
      unsubscribe();
    }
  }

  #poll(address: string, signal: AbortSignal): Promise<void> {
    const cse = this.#cse;
    return keepPolling(
      {
        address,
        signal,
        clock: cse.clock,
        send: this.#send,
        watch: this.#watch,
        handle: (request) => this.#servePolled(request),
        tenantOf: (originator) => tenantOf({ cse, originator }),
        onLostAnswer: ({ rqi }, reason) => cse.log.warn({ rqi }, `the registrar did not take an answer: ${reason}`),
      },
      this.#serving,
    );
  }

  #servePolled(request: RequestPrimitive): Promise<ResponsePrimitive> {
    const registrar = this.#registrarId;
    // An originator without a CSE-ID is one of the registrar's, never this CSE's own AE or admin.
    const isRelative = typeof request.fr === 'string' && !request.fr.startsWith('/');
    return this.#cse.handle(isRelative ? { ...request, fr: `${registrar}/${request.fr}` } : request, {
      binding: 'polling',
      identity: registrar,
      format: 'json',
      via: [registrar],
    });
  }
}
