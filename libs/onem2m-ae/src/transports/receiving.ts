/** What the transports share for the requests that come back over their own connections. */
import { errorResponse, type Limits, type ReceivedRequest, type ResponsePrimitive } from '#core';
import { MAX_NESTING, MAX_NOTIFICATION } from '../settings.js';
import type { TransportOptions } from './transport.js';

export function limitsOf({ maxBody = MAX_NOTIFICATION }: TransportOptions): Limits {
  return { maxBody, maxDepth: MAX_NESTING, maxAnswerDepth: MAX_NESTING };
}

/** Hands what a binding has read to the application. */
export function answering(
  binding: string,
  { receive }: TransportOptions,
): (received: ReceivedRequest, peerAddress?: string) => Promise<ResponsePrimitive> {
  return async ({ request, error, format, rqi }, peerAddress) =>
    request ? receive(request, { binding, format, peerAddress }) : errorResponse(error, rqi?.toString());
}
