import {
  badRequest,
  type Content,
  END_OF_TIME,
  formatTimestamp,
  isRecord,
  parseTimestamp,
  quote,
  type RequestPrimitive,
  type ResourceDeclaration,
} from '#core';
import type { Context } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';

/** The one resource in a body, which must be of one of the expected kinds. */
export function bodyOf(
  request: RequestPrimitive,
  expected: readonly ResourceDeclaration[],
): { declaration: ResourceDeclaration; attributes: Content } {
  const roots = Object.keys(request.pc ?? {});
  const declaration = roots.length === 1 ? expected.find(({ root }) => root === roots[0]) : undefined;
  if (!declaration) {
    const found = roots.length === 0 ? 'the body is empty' : `the body holds ${roots.map(quote).join(' and ')}`;
    throw badRequest(`ty ${expected[0]?.ty} takes one ${expected.map(({ root }) => root).join(' or ')}, but ${found}`);
  }
  const attributes = request.pc?.[declaration.root];
  if (!isRecord(attributes)) throw badRequest(`${declaration.root} must be an object, not ${quote(attributes)}`);
  return { declaration, attributes };
}

/** The `et` that a resource gets: what was asked for, but no later than its parent's (TS-0004 7.3.3.5). */
export function grantedExpiry(
  context: Context,
  wanted: string | undefined,
  parent: StoredResource | undefined,
): string {
  const limit = parent?.attributes.et ?? END_OF_TIME;
  if (wanted === undefined) return limit;
  const time = parseTimestamp(wanted) ?? 0;
  if (time <= context.now) {
    throw badRequest(`et (expirationTime) ${wanted} is in the past; it is now ${formatTimestamp(context.now)} UTC`);
  }
  return time > (parseTimestamp(limit) ?? Infinity) ? limit : wanted;
}
