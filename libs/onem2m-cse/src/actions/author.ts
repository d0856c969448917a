/** Whoever wrote what a resource does later. It does that with the rights which its author has then. */
import {
  errorResponse,
  OneM2MError,
  type Operation,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Arrival } from '#runtime';
import type { Cse } from '../cse.js';
import { actingAs, chooserOf } from '../notifications/subscriber.js';
import type { Context } from '../tree/context.js';

export interface Author {
  readonly originator: string;
  readonly arrival: Arrival;
  /** It held a token here, and so can be revoked. */
  readonly hadToken: boolean;
}

function hasToken({ security }: Cse, identity = ''): boolean {
  return (security.credentials?.hashesOf(identity).length ?? 0) > 0;
}

export function authorOf(context: Context): Author {
  const { subscriber, arrival } = chooserOf(context);
  return { originator: subscriber, arrival, hadToken: hasToken(context.cse, arrival.identity) };
}

export function isRevoked(cse: Cse, { hadToken, arrival }: Author): boolean {
  return hadToken && cse.security.credentials !== undefined && !hasToken(cse, arrival.identity);
}

/** Does not arrive as `internal`, so that it is authenticated and counted as the author's own request would be. */
export async function requestAs(cse: Cse, author: Author, request: RequestPrimitive): Promise<ResponsePrimitive> {
  const { originator, arrival } = author;
  if (!isRevoked(cse, author)) return cse.handle({ fr: originator, ...request }, { ...arrival, binding: 'action' });
  return errorResponse(new OneM2MError(Status.originatorHasNoPrivilege, `the token of ${originator} was revoked`));
}

export function asAuthor(context: Context, { originator, arrival }: Author, op: Operation): Context {
  return actingAs(context, originator, op, arrival);
}
