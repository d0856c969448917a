/** What the bindings that keep a connection have in common. */
import type { LookupFunction } from 'node:net';
import { messageOf, OneM2MError, Status } from '#core';
import { Backoff } from '../backoff.js';
import type { SendOptions } from '../transport.js';

export const CONNECT_TIMEOUT_MS = 3000;
export const MIB = 1024 * 1024;
export const LARGEST_ANSWER = 64 * MIB;
/** A peer that asks and never reads would fill this process's memory. */
export const LARGEST_BACKLOG = LARGEST_ANSWER;
export const REDIAL_MS = 500;
/** A connection that lasted this long was a success. */
const STEADY_MS = 1000;
const IDLE_MS = 30_000;
const MOST_IDLE = 1024;
const GRACE_MS = 2000;
const MOST_UNDER_WAY = 4096;
const MOST_BYTES_UNDER_WAY = 32 * MIB;

/** Decides which addresses may be dialled. */
export interface Guard {
  refusalOf(host: string): OneM2MError | undefined;
  readonly lookup: LookupFunction;
}

export type Patience = Pick<SendOptions, 'timeoutMs' | 'signal'>;

export function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

/** The request cannot have arrived. */
export function unreachable(where: string, error: unknown): OneM2MError {
  if (error instanceof OneM2MError) return error;
  const { code = '' } = error as NodeJS.ErrnoException;
  const cure = /CERT|SIGNATURE/.test(code)
    ? '; its certificate must name that host and come from a public CA or --tls-ca'
    : '';
  return new OneM2MError(Status.targetNotReachable, `cannot reach ${where} (${messageOf(error) || code})${cure}`);
}

/** The request may have arrived. */
export function unanswered(where: string, cause: string): OneM2MError {
  return new OneM2MError(Status.requestTimeout, `${where} ${cause}`);
}

/** Settles as the work does, unless patience ends first. */
export function within<T>(
  work: Promise<T>,
  { timeoutMs, signal }: Patience,
  fail: (cause: string) => Error,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    };
    const giveUp = (cause: string): void => {
      finish();
      reject(fail(cause));
    };
    const onAbort = (): void => giveUp('had not answered when the request was called off');
    const timer = setTimeout(giveUp, timeoutMs, `did not answer within ${timeoutMs} ms`);
    signal?.addEventListener('abort', onAbort);
    work.then(resolve, reject).finally(finish).catch(reject);
    if (signal?.aborted) onAbort();
  });
}

/** Requests being served, which get a moment to finish before their connection closes. */
export class UnderWay extends Set<Promise<unknown>> {
  #bytes = 0;
  #isEnding = false;

  /** A request that began now might take effect and lose its answer. Its sender can repeat one that was refused. */
  get ending(): OneM2MError | undefined {
    if (!this.#isEnding) return undefined;
    return new OneM2MError(Status.targetNotReachable, 'the receiver is stopping and did not run this; send it again');
  }

  /** Why no further request is taken, if so many or such large ones are being served. */
  get overload(): OneM2MError | undefined {
    if (this.size < MOST_UNDER_WAY && this.#bytes < MOST_BYTES_UNDER_WAY) return undefined;
    const message = `${this.size} requests of ${this.#bytes} bytes in all are under way; wait for their answers`;
    return new OneM2MError(Status.notAcceptable, message);
  }

  track(work: Promise<unknown>, bytes = 0): void {
    const done = (): void => {
      this.delete(work);
      this.#bytes -= bytes;
    };
    this.add(work);
    this.#bytes += bytes;
    work.then(done, done);
  }

  async finish(): Promise<void> {
    this.#isEnding = true;
    await within(Promise.allSettled(this), { timeoutMs: GRACE_MS }, Error).catch(() => undefined);
  }
}

export interface Link {
  /** Resolves when the connection has ended, for whatever reason. */
  readonly closed: Promise<unknown>;
  close(): Promise<void>;
}

/** One connection, opened when it is needed. A kept one is opened again by itself, so that requests can come in. */
export class Redial<L extends Link> {
  /** The connection, while it is open. */
  current?: L;
  readonly #where: string;
  readonly #dial: () => Promise<L>;
  readonly #keep: boolean;
  readonly #backoff = new Backoff(REDIAL_MS);
  #attempt?: Promise<L>;
  #timer?: NodeJS.Timeout;
  #ended = false;

  constructor(where: string, dial: () => Promise<L>, keep: boolean) {
    this.#where = where;
    this.#dial = dial;
    this.#keep = keep;
  }

  /** Rejects with 5103, or with the peer's reason for refusing. */
  open(): Promise<L> {
    if (this.#ended) return Promise.reject(unreachable(this.#where, 'this process is stopping'));
    clearTimeout(this.#timer);
    return (this.#attempt ??= this.#dial().then(
      (link) => {
        const since = performance.now();
        void link.closed.then(() => {
          if (performance.now() - since > STEADY_MS) this.#backoff.reset();
          this.#lost();
        });
        return (this.current = link);
      },
      (error: unknown) => {
        this.#lost(error);
        throw unreachable(this.#where, error);
      },
    ));
  }

  /** The open connection, and the patience that is left. */
  async openWithin<P extends Patience>(patience: P): Promise<[L, P]> {
    if (this.current) return [this.current, patience];
    const start = Date.now();
    const link = await within(this.open(), patience, (cause) => unreachable(this.#where, `it ${cause}`));
    return [link, { ...patience, timeoutMs: Math.max(patience.timeoutMs - (Date.now() - start), 1) }];
  }

  async close(): Promise<void> {
    this.#ended = true;
    clearTimeout(this.#timer);
    await (await this.#attempt?.catch(() => undefined))?.close();
  }

  #lost(failure?: unknown): void {
    this.current = this.#attempt = undefined;
    if (!this.#keep || this.#ended) return;
    this.#timer = setTimeout(() => void this.open().catch(() => undefined), this.#backoff.next(failure));
  }
}

interface Pooled<C> {
  readonly connection: C;
  readonly timer: NodeJS.Timeout;
  readonly retire: () => void;
  users: number;
}

/** Connections by key. Each is closed when it has not been used for a while, or too many are unused. */
export class Pool<C extends { close(): Promise<void> }> {
  readonly #byKey = new Map<string, Pooled<C>>();
  readonly #open = new Set<Pooled<C>>();
  /** The longest unused first. */
  readonly #idle = new Set<Pooled<C>>();
  #isClosed = false;

  async use<T>(key: string, make: () => C, work: (connection: C) => Promise<T>): Promise<T> {
    // Nobody would close a new one, and it would keep the process alive.
    if (this.#isClosed) throw unreachable('the receiver', 'this process is stopping');
    const entry = this.#byKey.get(key) ?? this.#add(key, make());
    entry.users++;
    this.#idle.delete(entry);
    try {
      return await work(entry.connection);
    } finally {
      entry.timer.refresh();
      if (--entry.users === 0) this.#idle.add(entry);
      if (this.#idle.size > MOST_IDLE) this.#idle.values().next().value?.retire();
    }
  }

  /** Its present users keep the connection, and later ones get a new one. */
  setAside(key: string, connection: C): void {
    if (this.#byKey.get(key)?.connection === connection) this.#byKey.delete(key);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const entries = [...this.#open];
    this.#open.clear();
    await Promise.all(entries.map(({ connection }) => connection.close()));
  }

  #add(key: string, connection: C): Pooled<C> {
    const retire = (): void => {
      this.#idle.delete(entry);
      if (entry.users > 0 || !this.#open.delete(entry)) return;
      this.setAside(key, connection);
      void connection.close();
    };
    const entry = { connection, retire, users: 0, timer: setTimeout(retire, IDLE_MS).unref() };
    this.#byKey.set(key, entry);
    this.#open.add(entry);
    return entry;
  }
}
