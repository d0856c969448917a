/** The polling side of a channel (TS-0004 7.4.22). It knows nothing of CSEs, so it serves an AE as well. */
import {
  isRecord,
  isSuccess,
  messageOf,
  Operation,
  reasonOf,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import { Backoff } from './backoff.js';
import { type Clock, pause } from './clock.js';
import { FairShare } from './fair-share.js';
import { HOLD_GRACE_MS, type SendHeld, SHORT_HOLD_MS, type Watch, WatchWord } from './watch.js';

const RETRY_MS = 250;
const ANSWER_ATTEMPTS = 4;
/** Requests that are being served. One originator gets half. */
const PLACES = 512;
/** With those that are being refused. Past this, polling pauses. */
const MOST_AT_ONCE = 2 * PLACES;

export interface Poller {
  /** The address of the channel's `pcu`. */
  readonly address: string;
  readonly clock: Clock;
  /** Ends the polling. Requests already taken are still answered. */
  readonly signal: AbortSignal;
  /** Sends a request to the channel's CSE under the owner's ID. Rejects when no answer comes. */
  readonly send: SendHeld;
  /** The polls then also serve as the watch. */
  readonly watch?: Watch;
  /** Serves one request. Never rejects. */
  handle(request: RequestPrimitive): Promise<ResponsePrimitive>;
  onLostAnswer(request: RequestPrimitive, reason: string): void;
  /** Whose share a request uses. Without this, its originator's. */
  tenantOf?(originator: string): string;
}

function requestsIn({ pc }: ResponsePrimitive): RequestPrimitive[] {
  const found: unknown[] = [pc?.['m2m:agrp'] ?? pc?.['m2m:rqp']].flat();
  return found.filter((each) => isRecord(each) && typeof each.to === 'string') as RequestPrimitive[];
}

/** A request past its tenant's share is refused, since waiting for room would hold up those behind it. */
async function serve(poller: Poller, places: FairShare, request: RequestPrimitive): Promise<void> {
  const originator = typeof request.fr === 'string' ? request.fr : '';
  const share = places.tryTake(poller.tenantOf?.(originator) ?? originator);
  const refusal = 'this originator has its share of the requests under way here; try again when some are answered';
  try {
    const response = share
      ? await poller.handle(request)
      : { rsc: Status.notAcceptable, rvi: request.rvi, pc: { 'm2m:dbg': refusal } };
    await answer(poller, request, response);
  } finally {
    share?.release();
  }
}

async function answer(poller: Poller, request: RequestPrimitive, given: ResponsePrimitive): Promise<void> {
  // The address of a created resource has no parameter of its own, and rcn 0 leaves it out of the content.
  const { location, ...served } = given;
  let response: ResponsePrimitive = { ...served, rqi: request.rqi, ...(location && { fr: location }) };
  let reason = '';
  for (let attempt = 1; attempt <= ANSWER_ATTEMPTS; attempt++) {
    try {
      const notification = { op: Operation.notify, to: poller.address, pc: { 'm2m:rsp': response } };
      const outcome = await poller.send(notification, { timeoutMs: HOLD_GRACE_MS * 2 });
      if (isSuccess(outcome.rsc)) return;
      reason = reasonOf(outcome);
      if (outcome.rsc === Status.notFound) break;
      if (outcome.rsc < Status.internalServerError || attempt === ANSWER_ATTEMPTS - 1) {
        // Refused for what it is, such as too large. Whoever asked should hear that rather than wait.
        const message = `the answer, with status ${served.rsc}, could not pass the pollingChannel: ${reason}`;
        response = { rsc: Status.notAcceptable, rqi: request.rqi, rvi: served.rvi, pc: { 'm2m:dbg': message } };
      }
    } catch (error) {
      reason = messageOf(error);
    }
    if (poller.signal.aborted) break;
    await pause(poller.clock, RETRY_MS * attempt, poller.signal);
  }
  poller.onLostAnswer(request, reason);
}

/**
 * Polls until the signal aborts, and serves requests side by side. Rejects when a poll fails, since the channel may
 * have to be made again. `serving` holds the requests under way, for the caller to wait on before it stops.
 */
export async function keepPolling(poller: Poller, serving: Set<Promise<void>>): Promise<void> {
  const { address, clock, signal, send, watch } = poller;
  const backoff = new Backoff(RETRY_MS);
  const places = new FairShare(PLACES);
  while (!signal.aborted) {
    const started = clock.now();
    const wasStanding = watch?.isStanding;
    const poll = { op: Operation.retrieve, to: address, rqet: String(SHORT_HOLD_MS) };
    const response = await (watch?.hold(send, address, signal) ??
      send(poll, { timeoutMs: SHORT_HOLD_MS + HOLD_GRACE_MS, signal }));
    // Nothing waited, or the CSE is at one of its limits.
    const isEmpty = response.rsc === Status.requestTimeout || response.rsc === Status.notAcceptable;
    if (!isSuccess(response.rsc) && !isEmpty) throw new Error(reasonOf(response));
    const requests = requestsIn(response);
    for (const request of requests) {
      const served: Promise<void> = serve(poller, places, request).finally(() => serving.delete(served));
      serving.add(served);
    }
    while (serving.size >= MOST_AT_ONCE) await Promise.race(serving);
    const hasNews = requests.length > 0 || response.vsi === WatchWord.check || (watch?.isStanding && !wasStanding);
    // A CSE that is stopping or at a limit answers every poll at once.
    if (!hasNews && clock.now() - started < RETRY_MS) await pause(clock, backoff.next(), signal);
    else backoff.reset();
  }
}
