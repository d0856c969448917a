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
import { keepPolling, pause, type Service, Wakeup } from '#runtime';
import type { Cse } from '../cse.js';
import { DESCENDANTS } from '../tree/cse-routes.js';
import { reportDescendants } from './descendants.js';
import { askRegistrar, contentOf } from './registrar.js';
import { openChannel, register } from './registration.js';

const RETRY_MS = 500;
const CHECK_MS = 2500;

export class RegistrarLink implements Service {
  registered = false;
  readonly #cse: Cse;
  readonly #registrarId: string;
  readonly #poa: readonly string[];
  readonly #running: Promise<void>;
  readonly #serving = new Set<Promise<void>>();
  #lastTrouble?: string;

  constructor(cse: Cse, registrarId: string, poa: readonly string[]) {
    this.#cse = cse;
    this.#registrarId = registrarId;
    this.#poa = poa;
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    await this.#running;
    await Promise.all(this.#serving);
  }

  async #run(): Promise<void> {
    const { clock, log, settings, stopping } = this.#cse;
    while (!stopping.aborted) {
      try {
        await this.#session();
      } catch (error) {
        const trouble = `waiting for the registrar ${this.#registrarId} at ${settings.registrar.join(', ')}: ${messageOf(error)}`;
        if (trouble !== this.#lastTrouble && !this.#cse.stopping.aborted) log.warn(trouble);
        this.#lastTrouble = trouble;
        await pause(clock, RETRY_MS, stopping);
      }
    }
  }

  /** One registration, for as long as it holds. Whichever of its jobs ends first ends the other. */
  async #session(): Promise<void> {
    const cse = this.#cse;
    const address = await register(cse, this.#registrarId, this.#poa);
    const channel = cse.settings.behindNat ? await openChannel(cse, address) : undefined;
    if (cse.stopping.aborted) return;
    cse.log.info(`registered with ${this.#registrarId}${channel ? ', polling for its requests' : ''}`);
    this.registered = true;

    const session = new AbortController();
    const end = (): void => session.abort();
    cse.stopping.addEventListener('abort', end);
    const jobs = [this.#watch(address, session.signal)];
    if (channel) jobs.push(this.#poll(channel, session.signal));
    try {
      await Promise.race(jobs);
    } finally {
      this.registered = false;
      end();
      cse.stopping.removeEventListener('abort', end);
      await Promise.allSettled(jobs);
    }
  }

  /** Returns when the registrar no longer has the registration. Meanwhile it tells of descendants (TS-0004 7.4.4.2). */
  async #watch(to: string, signal: AbortSignal): Promise<void> {
    const cse = this.#cse;
    const limits = { timeoutMs: cse.settings.requestTimeout, signal };
    const changed = new Wakeup();
    const unsubscribe = cse.store.subscribe(DESCENDANTS, changed.wake);
    try {
      for (;;) {
        await changed.wait(cse.clock, CHECK_MS, signal);
        if (signal.aborted) return;
        const response = await askRegistrar(cse, { op: Operation.retrieve, to }, limits);
        // The registrar is busy, which says nothing of the registration.
        if (response.rsc === Status.notAcceptable) continue;
        if (!isSuccess(response.rsc)) return;
        this.#lastTrouble = undefined;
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
        send: (request, limits) => askRegistrar(cse, request, limits),
        handle: (request) => this.#servePolled(request),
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
