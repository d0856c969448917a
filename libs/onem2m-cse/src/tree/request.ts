/** What a request's parameters mean, for every layer that reads them. */
import { Operation, parseDeadline, type RequestPrimitive } from '#core';

export const RELEASES = ['2a', '3', '4', '5'];

/** The texts of these releases are not at hand, so what they add follows ACME's practice. */
export function isRelease4OrLater({ rvi }: Pick<RequestPrimitive, 'rvi'>): boolean {
  return rvi === '4' || rvi === '5';
}

const VERBS = { 1: 'create', 2: 'retrieve', 3: 'update', 4: 'delete', 5: 'notify' } as const;

export type Verb = (typeof VERBS)[keyof typeof VERBS] | 'discover';

export function verbOf(request: RequestPrimitive): Verb {
  return request.op === Operation.retrieve && request.fc?.fu === 1 ? 'discover' : VERBS[request.op];
}

/** Whether `rcn` asks for the resources below the target, which the filter then selects. */
export function asksForDescendants({ rcn }: RequestPrimitive): boolean {
  return rcn === 4 || rcn === 5 || rcn === 6 || rcn === 8;
}

/** A parameter as milliseconds since 1970. A relative one counts from `now`. */
export function instantOf(parameter: string | undefined, now: number): number | undefined {
  return parameter === undefined ? undefined : parseDeadline(parameter, now);
}
