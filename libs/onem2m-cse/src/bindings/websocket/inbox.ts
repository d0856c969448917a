/** Connections with a URL of their own, so that a page or a script is notified without being a registered AE. */
import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import {
  BEARER_SUBPROTOCOL,
  formatTimestamp,
  INBOX_SUBPROTOCOL,
  Operation,
  type RequestPrimitive,
  type ResponsePrimitive,
} from '#core';
import { NO_REQUESTS_HEADER, type SendOptions, unreachable } from '#runtime';
import type { Cse } from '../../cse.js';
import { attachConnection, type Connection, connections } from '../../outbound/connections.js';
import { isConnectedElsewhere, relay } from '../../outbound/relay.js';
import { ownCall } from '../../tree/context.js';

/** No name below `invalid` ever resolves (RFC 6761 6.4). */
export const INBOX_DOMAIN = '.inbox.invalid';

/** Turns a page's subprotocols into the headers that they stand for. True if it asks for an inbox. */
export function readPageOffers(headers: IncomingHttpHeaders): boolean {
  const offers = headers['sec-websocket-protocol']?.split(',').map((name) => name.trim());
  if (!offers) return false;
  const bearer = offers.find((name) => name.startsWith(BEARER_SUBPROTOCOL))?.slice(BEARER_SUBPROTOCOL.length);
  if (bearer) headers.authorization ??= `Bearer ${Buffer.from(bearer, 'base64url').toString('latin1')}`;
  // A refusal quotes this header.
  headers['sec-websocket-protocol'] = offers.filter((name) => !name.startsWith(BEARER_SUBPROTOCOL)).join(', ');
  const wantsInbox = offers.includes(INBOX_SUBPROTOCOL);
  if (wantsInbox) headers[NO_REQUESTS_HEADER] = '1';
  return wantsInbox;
}

/** The CSE chooses the URL, so that nobody who reads it in a subscription can claim it. Its first request tells it. */
export function openInbox(cse: Cse, connection: Connection, closed: Promise<unknown>): void {
  const to = `ws://${randomUUID()}${INBOX_DOMAIN}`;
  void closed.then(attachConnection(cse, to, connection));
  const pc = { 'm2m:sgn': { vrq: true } };
  const ot = formatTimestamp(cse.clock.now());
  const greeting = { op: Operation.notify, to, fr: cse.cseId, rqi: randomUUID(), rvi: '3', ot, pc };
  // A client that misses it has no URL to use, which harms nobody else.
  connection.send(greeting, { format: 'json', timeoutMs: cse.settings.requestTimeout }).catch(() => undefined);
}

export async function sendToInbox(
  cse: Cse,
  origin: string,
  request: RequestPrimitive,
  options: SendOptions,
): Promise<ResponsePrimitive> {
  const connection = connections(cse).get(origin);
  if (connection) return connection.send(request, options);
  if (await isConnectedElsewhere(cse, origin))
    return relay(ownCall(cse, Operation.notify), origin, request, options.timeoutMs);
  throw unreachable(
    origin,
    'its connection has closed, or is to another CSE; connect to the one that has the resource',
  );
}
