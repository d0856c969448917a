/** Leaves a request in a line of the store, and waits for whoever takes it to answer. */
import { OneM2MError, Operation, type RequestPrimitive, Status } from '#core';
import { Wakeup } from '#runtime';
import type { Call } from '../../tree/context.js';
import { uniqueId } from '../../tree/ids.js';
import { LOOK_AGAIN_MS, switchboard } from './switchboard.js';
import { handIn, lineOf, readTicket, type Ticket, ticketOf, tidy } from './tickets.js';

/** Answers are matched by rqi alone, and clients repeat theirs. The CSE's own notifications keep theirs for retries. */
function identifierFor({ arrival }: Call, { op, rqi, gid }: RequestPrimitive): string | undefined {
  const isUnique = arrival.own && arrival.binding === 'internal' && op === Operation.notify && gid === undefined;
  return isUnique ? rqi : uniqueId(`${rqi}~`);
}

export interface Terms {
  readonly timeoutMs: number;
  /** A request that nobody has taken by then is withdrawn. */
  readonly takenWithinMs?: number;
  /** The line, as an error names it. */
  readonly what: string;
}

/** Resolves with the ticket as it stood when it was removed. */
export async function holdRequest(call: Call, id: string, given: RequestPrimitive, terms: Terms): Promise<Ticket> {
  const { timeoutMs, takenWithinMs = timeoutMs, what } = terms;
  const { clock, store, stopping, settings } = call.cse;
  const { requests } = switchboard(call.cse);
  let rqi = identifierFor(call, given);
  if (requests.has(ticketOf(id, rqi))) rqi = uniqueId(`${rqi}~`);
  const name = ticketOf(id, rqi);
  const since = clock.now();
  const until = since + timeoutMs;
  const wakeup = new Wakeup();
  requests.set(name, wakeup);
  try {
    await store.transact(async (transaction) => {
      await tidy(transaction, id, since);
      if ((await transaction.queueLength(lineOf(id))) >= settings.maxWaitingRequests) {
        const limit = `${settings.maxWaitingRequests} requests, the limit (--max-waiting-requests)`;
        throw new OneM2MError(Status.targetNotReachable, `${what} holds ${limit}`);
      }
      await handIn(transaction, id, { request: { ...given, rqi }, since, until });
    });
    while (clock.now() < until && !stopping.aborted) {
      await wakeup.wait(clock, Math.min(until - clock.now(), LOOK_AGAIN_MS), stopping);
      const { handedIn, taken, response } = await store.read((reader) => readTicket(reader, name));
      if (response || !handedIn || (!taken && clock.now() - since >= takenWithinMs)) break;
    }
    return await store.transact(async (transaction) => {
      const ticket = await readTicket(transaction, name);
      await transaction.dequeue(name);
      if (!ticket.taken) await tidy(transaction, id, clock.now());
      return ticket;
    });
  } finally {
    requests.delete(name);
  }
}
