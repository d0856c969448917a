/** Requests that a copy passes on. They keep their originator, so the original's own policies decide. */
import type { RequestPrimitive, ResponsePrimitive } from '#core';
import type { StoredResource } from '#store';
import type { Call } from '../tree/context.js';

export function linkOf({ attributes }: Pick<StoredResource, 'attributes'>): string {
  return (attributes as { lnk?: string }).lnk ?? '';
}

export function askOriginal(
  { cse, request, arrival, originator }: Call,
  copy: StoredResource,
  changes: Partial<RequestPrimitive> = {},
): Promise<ResponsePrimitive> {
  const { op, rqi, rvi, rqet, pc, fc } = request;
  // The hops so far may include the original's CSE, and going back there is no loop.
  const { via: _via, ...rest } = arrival;
  const primitive = { op, rqi, rvi, rqet, pc, fc, to: linkOf(copy), fr: originator, ...changes };
  return cse.handle(primitive, { ...rest, binding: 'internal' });
}
