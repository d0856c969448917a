/**
 * The heartbeat's connection to the registrar. Behind NAT and under TLS it also carries notifications and the answers
 * to polled requests. While a poll holds the HTTP connection, each of those would otherwise cost both ends a handshake.
 */
import { OneM2MError, Operation, type RequestPrimitive, Status } from '#core';
import type { Sender, SendOptions, WebSocketLink } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';

interface Lifeline {
  link?: WebSocketLink;
  /** The link has ended, and the registration has not been taken up again. */
  isCut: boolean;
}

export const lifeline = perCse((): Lifeline => ({ isCut: false }));

/** What sends this request in place of its URL's binding, if anything does. */
export function lifelineFor(
  cse: Cse,
  { op }: RequestPrimitive,
  options: SendOptions,
): Pick<Sender, 'send'> | undefined {
  const { peer, format, via } = options;
  if (op !== Operation.notify || format !== 'json' || peer === undefined || peer !== cse.registrarId) return undefined;
  const { link, isCut } = lifeline(cse);
  if (link) return { send: (_url, request) => link.send(request, options) };
  // An answer has no hops, and cannot wait. A notification can, and leaves the dialling to the registration.
  if (!isCut || !via) return undefined;
  return { send: () => Promise.reject(new OneM2MError(Status.targetNotReachable, 'waiting to register there again')) };
}
