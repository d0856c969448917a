/** Leaves a request in a polling channel and waits for its answer (TS-0001 10.2.5.12). */
import {
  isRecord,
  OneM2MError,
  Operation,
  parseAddress,
  type PollingChannel,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import { uniqueId } from '../../ids.js';
import type { Call } from '../../pipeline/context.js';
import type { StoredResource } from '../../store/store.js';
import { Bell } from '../bell.js';
import { LOOK_AGAIN_MS, switchboard } from './switchboard.js';
import { handIn, lineOf, readTicket, ticketOf, tidy } from './tickets.js';

/** Answers are matched by rqi alone, and clients repeat theirs. The CSE's own notifications keep theirs for retries. */
function identifierFor({ arrival }: Call, { op, rqi, gid }: RequestPrimitive): string | undefined {
  const isUnique = arrival.own && arrival.binding === 'internal' && op === Operation.notify && gid === undefined;
  return isUnique ? rqi : uniqueId(`${rqi}~`);
}

/** A response primitive has no place for the address of a created resource, so it is worked out again. */
function withLocation(request: RequestPrimitive, { to: _to, fr, ...response }: ResponsePrimitive): ResponsePrimitive {
  if (response.rsc !== Status.created) return response;
  const { cseId } = parseAddress(request.to);
  const [resource] = Object.values(response.pc ?? {});
  if (isRecord(resource) && typeof resource.ri === 'string') fr = `${cseId}/${resource.ri}`;
  return cseId && fr?.startsWith(`${cseId}/`) && /^[!-~]+$/.test(fr) ? { ...response, location: fr } : response;
}

/** Fails as `Sender.send` does: 5103 when no poll took the request, 4008 when one did and no answer came. */
export async function sendThroughChannel(
  call: Call,
  channel: StoredResource<PollingChannel>,
  given: RequestPrimitive,
  timeoutMs: number,
): Promise<ResponsePrimitive> {
  const { cse } = call;
  const { clock, store, stopping, settings } = cse;
  const id = channel.attributes.ri;
  const { requests } = switchboard(cse);
  let rqi = identifierFor(call, given);
  if (requests.has(ticketOf(id, rqi))) rqi = uniqueId(`${rqi}~`);
  const name = ticketOf(id, rqi);
  const since = clock.now();
  const until = since + timeoutMs;
  const bell = new Bell();
  requests.set(name, bell);
  try {
    await store.transact(async (transaction) => {
      await tidy(transaction, id, since);
      if ((await transaction.queueLength(lineOf(id))) >= settings.maxWaitingRequests) {
        const limit = `${settings.maxWaitingRequests} requests, the limit (--max-waiting-requests)`;
        throw new OneM2MError(Status.targetNotReachable, `its pollingChannel holds ${limit}`);
      }
      await handIn(transaction, id, { request: { ...given, rqi }, since, until });
    });
    while (clock.now() < until && !stopping.aborted) {
      await bell.wait(clock, Math.min(until - clock.now(), LOOK_AGAIN_MS), stopping);
      const { handedIn, response } = await store.read((reader) => readTicket(reader, name));
      if (response || !handedIn) break;
    }
    const { handedIn, taken, response } = await store.transact(async (transaction) => {
      const ticket = await readTicket(transaction, name);
      await transaction.dequeue(name);
      if (!ticket.taken) await tidy(transaction, id, clock.now());
      return ticket;
    });
    if (response) return withLocation(given, response);
    if (!handedIn) throw new OneM2MError(Status.requestTimeout, 'its pollingChannel was deleted before an answer came');
    const when = stopping.aborted ? 'before this CSE began to stop' : `within ${timeoutMs} ms`;
    throw taken
      ? new OneM2MError(Status.requestTimeout, `it took the request from its pollingChannel and did not answer ${when}`)
      : new OneM2MError(Status.targetNotReachable, `it did not poll its pollingChannel ${when}`);
  } finally {
    requests.delete(name);
  }
}
