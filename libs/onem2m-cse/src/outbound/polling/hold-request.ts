/** Leaves a request in a line, in memory or in the store, and waits for whoever takes it to answer. */
import { type RequestPrimitive } from '#core';
import { Wakeup } from '#runtime';
import type { Call } from '../../tree/context.js';
import { uniqueId } from '../../tree/ids.js';
import type { Cse } from '../../cse.js';
import { identifierFor } from './identifiers.js';
import type { HeldRequest } from './in-memory.js';
import { takePlace } from './places.js';
import { LOOK_AGAIN_MS, switchboard } from './switchboard.js';
import { type HandedIn, handIn, lineOf, POLLING, readTicket, type Ticket, ticketOf, tidy } from './tickets.js';

export interface Terms {
  readonly timeoutMs: number;
  /** A request that nobody has taken by then is withdrawn. */
  readonly takenWithinMs?: number;
  /** The line, as an error names it. */
  readonly what: string;
  /** Polls take from the line, so the request may meet one in memory. */
  readonly isPolled?: boolean;
}

/** How long a request waits in memory for the next poll, which may have gone to another process. */
const NEXT_POLL_MS = 100;

interface Wait extends Terms {
  readonly cse: Cse;
  readonly id: string;
  /** The ticket's name. */
  readonly name: string;
  readonly handedIn: HandedIn;
  readonly wakeup: Wakeup;
}

/** The answer, if the poller gave it to another process. */
async function collectAnswer({ cse: { store }, name }: Wait): Promise<Ticket['response']> {
  const { response } = await store.read((reader) => readTicket(reader, name));
  if (!response) return undefined;
  await store.transact(async (transaction) => {
    await transaction.dequeue(name);
    transaction.publish(POLLING, name);
  });
  return response;
}

/** Undefined when no poll came here for it, and another process may have one. */
async function holdInMemory(wait: Wait): Promise<Ticket | undefined> {
  const { cse, id, handedIn, wakeup } = wait;
  const { clock, store, stopping } = cse;
  const board = switchboard(cse);
  const held: HeldRequest = { handedIn, wake: wakeup.wake, taken: false };
  const isOpen = (): boolean => !held.response && !held.isOrphan && !stopping.aborted && clock.now() < handedIn.until;
  board.held.add(id, held);
  board.wake(lineOf(id));
  try {
    while (isOpen()) {
      const lookAgain = !store.isShared ? Infinity : held.taken ? LOOK_AGAIN_MS : NEXT_POLL_MS;
      await wakeup.wait(clock, Math.min(handedIn.until - clock.now(), lookAgain), stopping);
      if (!store.isShared || !isOpen()) continue;
      if (!held.taken) return undefined;
      const collected = await collectAnswer(wait);
      held.response ??= collected;
    }
    return { handedIn: held.isOrphan ? undefined : handedIn, taken: held.taken, response: held.response };
  } finally {
    board.held.remove(id, held);
  }
}

async function holdInStore(wait: Wait): Promise<Ticket> {
  const { cse, id, name, wakeup, timeoutMs, takenWithinMs = timeoutMs } = wait;
  const { clock, store, stopping } = cse;
  const { since, until } = wait.handedIn;
  await store.transact(async (transaction) => {
    await tidy(transaction, id, since);
    await handIn(transaction, id, wait.handedIn);
  });
  while (clock.now() < until && !stopping.aborted) {
    await wakeup.wait(clock, Math.min(until - clock.now(), LOOK_AGAIN_MS), stopping);
    const { handedIn, taken, response } = await store.read((reader) => readTicket(reader, name));
    if (response || !handedIn || (!taken && clock.now() - since >= takenWithinMs)) break;
  }
  return store.transact(async (transaction) => {
    const ticket = await readTicket(transaction, name);
    await transaction.dequeue(name);
    if (!ticket.taken) await tidy(transaction, id, clock.now());
    return ticket;
  });
}

/** Resolves with the ticket as it stood when it was removed. */
export async function holdRequest(call: Call, id: string, given: RequestPrimitive, terms: Terms): Promise<Ticket> {
  const { cse } = call;
  const board = switchboard(cse);
  let rqi = identifierFor(call, id, given);
  if (board.requests.has(ticketOf(id, rqi))) rqi = uniqueId(`${rqi}~`);
  const since = cse.clock.now();
  const handedIn = { request: { ...given, rqi }, since, until: since + terms.timeoutMs };
  const wait = { ...terms, cse, id, name: ticketOf(id, rqi), handedIn, wakeup: new Wakeup() };
  // A poller that has just taken a request from here is about to poll again.
  const meetsHere = terms.isPolled && (!cse.store.isShared || board.isPolled(id) || board.held.has(id));
  const leave = takePlace(call, id, terms.what);
  board.requests.set(wait.name, wait.wakeup);
  try {
    return (meetsHere ? await holdInMemory(wait) : undefined) ?? (await holdInStore(wait));
  } finally {
    board.requests.delete(wait.name);
    leave();
  }
}
