/** A retrieve of `pcu`, which is held until a request waits (TS-0004 7.4.22.2.2). */
import {
  codecs,
  type Content,
  errorResponse,
  OneM2MError,
  type PollingChannel,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { StoredResource } from '#store';
import type { Call } from '../../tree/context.js';
import { tenantOf } from '../../tree/tenant.js';
import { noteReachable } from '../reconnections.js';
import { timeoutFor } from '../timeouts.js';
import { asksToWatch, LONGEST_HOLD_MS, watches } from '../watches.js';
import { takeAnswer } from './answer.js';
import { switchboard } from './switchboard.js';
import { asOfNow, type HandedIn, lineOf, putBack, take } from './tickets.js';

/** `stored` are those of the requests that came from the store. */
async function takeWaiting(
  { cse, arrival }: Call,
  id: string,
): Promise<{ stored: HandedIn[]; pc: Content } | undefined> {
  const [channel, waiting] = await cse.store.read(async (reader) => [
    (await reader.get(id)) as StoredResource<PollingChannel> | undefined,
    await reader.queueLength(lineOf(id)),
  ]);
  if (!channel) throw new OneM2MError(Status.notFound, 'the pollingChannel has been deleted');
  // The aggregate has no XML form.
  const several = channel.attributes.rqag === true && arrival.format !== 'xml';
  for (;;) {
    const stored =
      waiting > 0 ? await cse.store.transact((transaction) => take(transaction, id, several, cse.clock.now())) : [];
    const isFromMemory = stored.length === 0 && !arrival.hangUp?.().aborted;
    const taken = isFromMemory ? switchboard(cse).held.take(id, several, cse.clock.now()) : stored;
    const requests = taken.map((each) => asOfNow(each, cse.clock.now()));
    const [first] = requests;
    if (!first) return undefined;
    const pc = several ? { 'm2m:agrp': requests } : { 'm2m:rqp': first };
    try {
      if (arrival.format === 'xml') codecs.xml.encode(pc, cse.model);
      return { stored, pc };
    } catch (error) {
      // What the poller's format cannot carry fails for its sender, not for the poller.
      const failure = { ...errorResponse(error, first.rqi), rsc: Status.unsupportedMediaType };
      await takeAnswer(cse, id, failure);
    }
  }
}

export async function poll(call: Call, channelId: string): Promise<ResponsePrimitive> {
  const { cse, arrival } = call;
  const { clock, stopping } = cse;
  const hungUp = arrival.hangUp?.();
  const until = clock.now() + Math.min(timeoutFor(call), LONGEST_HOLD_MS);
  const isFirst = !switchboard(cse).isPolled(channelId);
  const open = switchboard(cse).open(channelId, tenantOf(call));
  hungUp?.addEventListener('abort', open.wake);
  const watch = asksToWatch(call) ? watches(cse).open(call, open.wake) : undefined;
  if (isFirst) noteReachable(cse, call.originator);
  // The poller's credential may have been revoked. If it was not, it polls again.
  const mustProveAgain = cse.security.credentials?.watch();
  const isWanted = (): boolean =>
    !mustProveAgain?.() && !hungUp?.aborted && !stopping.aborted && !open.displaced && clock.now() < until;
  const response: ResponsePrimitive = {
    rsc: Status.requestTimeout,
    pc: { 'm2m:dbg': 'no request has come; poll again' },
  };
  try {
    while (isWanted()) {
      const found = await takeWaiting(call, channelId);
      if (!found && watch?.isOver) break;
      if (!found) await open.wait(clock, until - clock.now(), stopping);
      else if (!hungUp?.aborted) return Object.assign(response, { rsc: Status.ok, pc: found.pc });
      else await cse.store.transact((transaction) => putBack(transaction, channelId, found.stored));
    }
    return response;
  } finally {
    if (watch) response.vsi = watch.close();
    hungUp?.removeEventListener('abort', open.wake);
    switchboard(cse).close(channelId, open);
  }
}
