import { canonicalOriginator, type Format, Operation, type RequestPrimitive } from '#core';
import type { Arrival } from '#runtime';
import type { Reader, Transaction } from '#store';
import type { Cse } from '../cse.js';
import { clockCheckOf } from './clock-check.js';
import { whileHeld } from './held-requests.js';

/** A request on its way through the pipeline. */
export interface Call {
  readonly cse: Cse;
  readonly request: RequestPrimitive;
  readonly arrival: Arrival;
  /** In canonical form. Empty only for an AE that asks for an ID. */
  readonly originator: string;
  /** The admin, or the CSE acting on its own account. */
  readonly privileged: boolean;
  /** What must stay the same when the work runs again. */
  readonly memory: Map<string, unknown>;
}

/** A call inside the store. Nothing here may wait on the network: see `outside`. */
export interface Context<S extends Reader = Reader> extends Call {
  readonly store: S;
  readonly writes: boolean;
  readonly now: number;
}

export type WriteContext = Context<Transaction>;

export function isWriting(context: Context): context is WriteContext {
  return context.writes;
}

export function newCall(cse: Cse, request: RequestPrimitive, arrival: Arrival): Call {
  const originator = request.fr ? canonicalOriginator(request.fr, cse) : '';
  const { admin, sharedAdmin } = cse.settings;
  const isAdmin = originator === cse.admin || (sharedAdmin && admin !== undefined && originator.endsWith(`/${admin}`));
  const privileged = isAdmin || (arrival.own === true && originator === cse.cseId);
  return { cse, request, arrival, originator, privileged, memory: new Map() };
}

/** The arrival of a request that the CSE makes on its own account. */
export function ownArrival(format: Format = 'json'): Arrival {
  return { binding: 'internal', format, own: true };
}

/** For work that no request asked for, such as expiry. */
export function ownCall(cse: Cse, op: Operation = Operation.delete): Call {
  return newCall(cse, { op, to: cse.cseId, fr: cse.cseId, rvi: '3' }, ownArrival());
}

class Detour extends Error {
  readonly run: () => Promise<unknown>;

  constructor(run: () => Promise<unknown>) {
    super('the work needs an answer from outside the store');
    this.run = run;
  }
}

/** Thrown by work that only reads as a rule, to be run again in a transaction. */
export class NeedsTransaction extends Error {}

/** Computes a value once for the whole call, however often its work runs. */
export function remembered<T>(call: Call, key: string, compute: () => T): T {
  if (!call.memory.has(key)) call.memory.set(key, compute());
  return call.memory.get(key) as T;
}

/**
 * Lets work in the store depend on the network without holding a transaction open. The first time, the work
 * is rolled back and `ask` runs; the work then starts again and gets the answer here. What `ask` throws fails the call.
 */
export function outside<T>(call: Call, key: string, ask: () => Promise<T>): T {
  if (call.memory.has(key)) return call.memory.get(key) as T;
  throw new Detour(async () => call.memory.set(key, await ask()));
}

function enter<S extends Reader>(call: Call, store: S, writes: boolean): Context<S> {
  const { cse, request, arrival, originator, privileged, memory } = call;
  const now = cse.clock.now();
  if (writes) clockCheckOf(cse).wroteAt = now;
  return { cse, request, arrival, originator, privileged, memory, store, writes, now };
}

async function inStore<T>(call: Call, writes: boolean, work: (context: WriteContext) => Promise<T>): Promise<T> {
  const { store } = call.cse;
  for (;;) {
    try {
      return await (writes
        ? store.transact((transaction) => work(enter(call, transaction, true)))
        : store.read((reader) => work(enter(call, reader as Transaction, false))));
    } catch (error) {
      if (error instanceof NeedsTransaction) writes = true;
      else if (error instanceof Detour) await whileHeld(call, error.run);
      else throw error;
    }
  }
}

export function reading<T>(call: Call, work: (context: Context) => Promise<T>): Promise<T> {
  return inStore(call, false, work);
}

export function writing<T>(call: Call, work: (context: WriteContext) => Promise<T>): Promise<T> {
  return inStore(call, true, work);
}
