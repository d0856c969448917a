import {
  type Content,
  errorResponse,
  type Format,
  formatOf,
  isHostedBy,
  isUrl,
  Operation,
  parseAddress,
  type ResponsePrimitive,
} from '#core';
import type { Cse } from '../cse.js';
import { type Hop, lastHopOf } from '../outbound/last-hop.js';
import { ownArrival } from '../tree/context.js';

/** How the subscriber spoke when it subscribed, which is how it is spoken to. */
export interface Manner {
  readonly format: Format;
  readonly rvi?: string;
}

/** Everything needed to send one notification, even after its subscription is gone. */
export interface Outgoing extends Manner {
  /** An entry of `nu`. */
  readonly target: string;
  /** The same on every attempt. */
  readonly rqi: string;
  readonly pc: Content;
  readonly ec?: number;
}

/** The event category "latest" (TS-0004 6.3.3). */
export const LATEST = 4;

/** A target may end in `?ct=json` to choose the format (TS-0004 7.5.1.2.2). */
export function splitTarget(target: string): { address: string; format?: Format } {
  const match = /[?&]ct=(\w+)$/.exec(target);
  const format = match ? formatOf(match[1] ?? '') : undefined;
  return match && format ? { address: target.slice(0, match.index), format } : { address: target };
}

/** Whether the entity that left an attempt unanswered is only a CSE on the way to the target. */
export function isBeyond(cse: Cse, target: string, silent: string): boolean {
  return silent !== '' && !isUrl(target) && !isHostedBy(parseAddress(splitTarget(target).address), cse);
}

/** One attempt, and where it went, if it got that far. Never rejects: no answer is a response too. */
export async function sendNotification(cse: Cse, outgoing: Outgoing): Promise<{ response: ResponsePrimitive } & Hop> {
  const { rqi, rvi, pc, ec } = outgoing;
  const { address, format = outgoing.format } = splitTarget(outgoing.target);
  const request = { op: Operation.notify, to: address, fr: cse.cseId, rqi, rvi, pc, ...(ec && { ec }) };
  if (!isUrl(address)) {
    const arrival = ownArrival(format);
    return { response: await cse.handle(request, arrival), ...lastHopOf(arrival) };
  }
  const options = { format, timeoutMs: cse.settings.requestTimeout, direct: true, signal: cse.stopping };
  const response = await cse.send(address, request, options).catch((error: unknown) => errorResponse(error, rqi));
  return { response, url: address };
}
