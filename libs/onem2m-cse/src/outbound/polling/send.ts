/** Leaves a request in a polling channel and waits for its answer (TS-0001 10.2.5.12). */
import {
  OneM2MError,
  type PollingChannel,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
  withLocation,
} from '#core';
import type { StoredResource } from '#store';
import type { Call } from '../../tree/context.js';
import { holdRequest } from './hold-request.js';

/** Fails as `Sender.send` does: 5103 when no poll took the request, 4008 when one did and no answer came. */
export async function sendThroughChannel(
  call: Call,
  channel: StoredResource<PollingChannel>,
  request: RequestPrimitive,
  timeoutMs: number,
): Promise<ResponsePrimitive> {
  const terms = { timeoutMs, what: 'its pollingChannel', isPolled: true };
  const { handedIn, taken, response } = await holdRequest(call, channel.attributes.ri, request, terms);
  if (response) return withLocation(request, response);
  if (!handedIn) throw new OneM2MError(Status.requestTimeout, 'its pollingChannel was deleted before an answer came');
  const when = call.cse.stopping.aborted ? 'before this CSE began to stop' : `within ${timeoutMs} ms`;
  throw taken
    ? new OneM2MError(Status.requestTimeout, `it took the request from its pollingChannel and did not answer ${when}`)
    : new OneM2MError(Status.targetNotReachable, `it did not poll its pollingChannel ${when}`);
}
