/**
 * A polling channel in the store, where every process sees it. Each request has a ticket, a queue that gains one
 * entry at each step: handed in, taken by a poll, answered. The channel's line lists the tickets in order.
 * Whoever handed a request in removes its ticket, which also withdraws a request that no poll has taken.
 */
import { OneM2MError, parseTimestamp, type RequestPrimitive, type ResponsePrimitive, Status } from '#core';
import type { Reader, Store, Transaction } from '#store';
import { digest } from '../../tree/queue-index.js';
import { instantOf } from '../../tree/request.js';
import { weightOf } from '../../tree/weight.js';

/** The topic on which the name of a line or a ticket is announced when it changes. */
export const POLLING = 'polling';
/** The topic on which the ID of a deleted channel is announced. */
export const CLOSED = 'polling-closed';
export const LINES = 'poll-line ';
const TICKETS = 'poll-ticket ';
const BATCH = 32;
const BATCH_BYTES = 1024 * 1024;

export interface HandedIn {
  readonly request: RequestPrimitive;
  /** Both in milliseconds since 1970. */
  readonly since: number;
  readonly until: number;
}

export interface Ticket {
  readonly handedIn?: HandedIn;
  readonly taken: boolean;
  readonly response?: ResponsePrimitive;
}

export const lineOf = (channelId: string): string => LINES + channelId;
export const ticketOf = (channelId: string, rqi = ''): string => `${TICKETS}${channelId} ${digest(rqi)}`;

export async function readTicket(store: Reader, name: string): Promise<Ticket> {
  const [handedIn, taken, answered] = await store.queued(name, 3);
  return {
    handedIn: handedIn?.item as HandedIn | undefined,
    taken: taken !== undefined,
    response: answered?.item as ResponsePrimitive | undefined,
  };
}

async function stillWaiting(store: Reader, name: string, now: number): Promise<HandedIn | undefined> {
  const { handedIn, taken } = await readTicket(store, name);
  return handedIn && !taken && handedIn.until > now ? handedIn : undefined;
}

/** Clears the front of a line of what has expired or was withdrawn. */
export async function tidy(store: Transaction, channelId: string, now: number): Promise<void> {
  for (;;) {
    const [first] = await store.queued<string>(lineOf(channelId), 1);
    if (!first || (await stillWaiting(store, first.item, now))) return;
    await store.dequeue(lineOf(channelId), first.position);
  }
}

export async function handIn(store: Transaction, channelId: string, handedIn: HandedIn): Promise<void> {
  const name = ticketOf(channelId, handedIn.request.rqi);
  await store.dequeue(name);
  await store.enqueue(name, handedIn);
  await store.enqueue(lineOf(channelId), name);
  store.publish(POLLING, lineOf(channelId));
}

/** The requests of one poll's answer: one, or with `several` as many as a count and a size allow. */
export class Batch {
  readonly requests: HandedIn[] = [];
  #bytes = 0;

  constructor(private readonly several: boolean) {}

  get isFull(): boolean {
    return this.requests.length >= (this.several ? BATCH : 1) || this.#bytes >= BATCH_BYTES;
  }

  add(handedIn: HandedIn): void {
    this.requests.push(handedIn);
    if (this.several) this.#bytes += weightOf(handedIn.request);
  }
}

/** The oldest request that waits, or with `several` a batch of them. */
export async function take(store: Transaction, channelId: string, several: boolean, now: number): Promise<HandedIn[]> {
  const line = lineOf(channelId);
  const batch = new Batch(several);
  while (batch.requests.length === 0) {
    let through: number | undefined;
    for (const { item: name, position } of await store.queued<string>(line, several ? BATCH : 1)) {
      if (batch.isFull) break;
      through = position;
      const handedIn = await stillWaiting(store, name, now);
      if (!handedIn) continue;
      await store.enqueue(name, 'taken');
      batch.add(handedIn);
    }
    if (through === undefined) break;
    await store.dequeue(line, through);
  }
  return batch.requests;
}

/** The time in the channel counts against a deadline that was given as a span. */
export function asOfNow({ request, since }: HandedIn, now: number): RequestPrimitive {
  const aged = { ...request };
  for (const name of ['rqet', 'rset', 'oet'] as const) {
    const value = request[name];
    if (value === undefined || parseTimestamp(value) !== undefined) continue;
    aged[name] = String(Math.max(Math.ceil((instantOf(value, since) ?? now) - now), 1));
  }
  return aged;
}

/** Undoes `take`, for a poller that went away before it was answered. */
export async function putBack(store: Transaction, channelId: string, taken: readonly HandedIn[]): Promise<void> {
  for (const each of taken) {
    const { handedIn } = await readTicket(store, ticketOf(channelId, each.request.rqi));
    if (handedIn) await handIn(store, channelId, handedIn);
  }
}

export function nobodyWaits(): OneM2MError {
  const message = 'no request with that rqi waits for an answer; it has expired, or did not come from this channel';
  return new OneM2MError(Status.notFound, message);
}

/** An answered ticket, for a request that had none because another process holds it in memory. */
export async function leaveAnswer(
  store: Transaction,
  channelId: string,
  response: ResponsePrimitive,
  until: number,
): Promise<void> {
  const name = ticketOf(channelId, response.rqi);
  await store.dequeue(name);
  for (const step of [{ until }, 'taken', response]) await store.enqueue(name, step);
  store.publish(POLLING, name);
}

export async function answer(store: Transaction, channelId: string, response: ResponsePrimitive): Promise<void> {
  const name = ticketOf(channelId, response.rqi);
  const ticket = await readTicket(store, name);
  if (!ticket.taken) throw nobodyWaits();
  if (ticket.response) return;
  await store.enqueue(name, response);
  store.publish(POLLING, name);
}

/** Ends the channel's polls and fails its requests at once. An answer that has come is still picked up. */
export async function closeChannel(store: Transaction, channelId: string): Promise<void> {
  for (const name of await store.queues(`${TICKETS}${channelId} `)) {
    if (!(await readTicket(store, name)).response) await store.dequeue(name);
    store.publish(POLLING, name);
  }
  await store.dequeue(lineOf(channelId));
  store.publish(POLLING, lineOf(channelId));
  store.publish(CLOSED, channelId);
}

/** Removes the tickets of a process that ended before it could. */
export async function sweepTickets(store: Store, expiredBefore: number): Promise<void> {
  for (const name of await store.read((reader) => reader.queues(TICKETS))) {
    await store.transact(async (transaction) => {
      const { handedIn } = await readTicket(transaction, name);
      if (handedIn && handedIn.until < expiredBefore) await transaction.dequeue(name);
    });
  }
}
