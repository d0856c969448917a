import { type Content, errorResponse, type Format, formatOf, isUrl, Operation, type ResponsePrimitive } from '#core';
import type { Cse } from '../cse.js';
import { ownArrival } from '../pipeline/context.js';

/** How the subscriber spoke when it subscribed, which is how it is spoken to. */
export type SubscriptionState = { readonly format: Format; readonly rvi?: string };

/** Everything needed to send one notification, even after its subscription is gone. */
export interface Outgoing extends SubscriptionState {
  /** An entry of `nu`. */
  readonly target: string;
  /** The same on every attempt. */
  readonly rqi: string;
  readonly pc: Content;
}

/** A target may end in `?ct=json` to choose the format (TS-0004 7.5.1.2.2). */
export function splitTarget(target: string): { address: string; format?: Format } {
  const match = /[?&]ct=(\w+)$/.exec(target);
  const format = formatOf(match?.[1] ?? '');
  return match && format ? { address: target.slice(0, match.index), format } : { address: target };
}

/** One attempt. Never rejects: no answer is a response too. */
export async function sendNotification(cse: Cse, outgoing: Outgoing): Promise<ResponsePrimitive> {
  const { rqi, rvi, pc } = outgoing;
  const { address, format = outgoing.format } = splitTarget(outgoing.target);
  const request = { op: Operation.notify, to: address, fr: cse.cseId, rqi, rvi, pc };
  if (!isUrl(address)) return cse.handle(request, ownArrival(format));
  const options = { format, timeoutMs: cse.settings.requestTimeout, direct: true, signal: cse.stopping };
  return cse.send(address, request, options).catch((error: unknown) => errorResponse(error, rqi));
}
