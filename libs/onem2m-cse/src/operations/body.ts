import {
  badRequest,
  type Content,
  END_OF_TIME,
  formatTimestamp,
  isRecord,
  nearest,
  OneM2MError,
  Operation,
  parseTimestamp,
  quote,
  type RequestPrimitive,
  type ResourceDeclaration,
  standardModel,
  Status,
  unknownDefinition,
  unknownSpecialization,
} from '#core';
import type { StoredResource } from '#store';
import { isHiddenFromAsker } from '../access/standing.js';
import { childrenOf } from '../tree/children.js';
import type { Context } from '../tree/context.js';
import { checkLabels } from './labels.js';
import { isRelease4OrLater } from '../tree/request.js';
import { inSlices } from '../tree/slices.js';

/** The one resource in a body, which must be of one of the expected kinds. */
export function bodyOf(
  request: RequestPrimitive,
  expected: readonly ResourceDeclaration[],
): { declaration: ResourceDeclaration; attributes: Content } {
  const roots = Object.keys(request.pc ?? {});
  const declaration = roots.length === 1 ? expected.find(({ root }) => root === roots[0]) : undefined;
  if (!declaration) {
    const unknown = roots.length === 1 && roots[0] && unknownSpecialization(expected, roots[0], request.pc?.[roots[0]]);
    if (unknown) throw unknown;
    const found = roots.length === 0 ? 'the body is empty' : `the body holds ${roots.map(quote).join(' and ')}`;
    const likeliest = nearest(roots[0] ?? '', expected, ({ root, long }) => [root, long])?.root;
    const wanted = expected.length > 1 ? `specialization, such as ${likeliest}` : likeliest;
    // From Release 4 on an update with the body of another type has a status of its own, as ACME has it.
    const { ty } = standardModel.resource(roots[0] ?? '') ?? expected[0] ?? {};
    const isOtherType = request.op === Operation.update && isRelease4OrLater(request) && ty !== expected[0]?.ty;
    const status = isOtherType ? Status.contentsUnacceptable : Status.badRequest;
    throw new OneM2MError(status, `ty ${expected[0]?.ty} takes one ${wanted}, but ${found}`);
  }
  const attributes = request.pc?.[declaration.root];
  if (!isRecord(attributes)) throw badRequest(`${declaration.root} must be an object, not ${quote(attributes)}`);
  // From Release 4 on this is a wrong value like any other, as ACME has it.
  const undefinedHere = isRelease4OrLater(request) ? undefined : unknownDefinition(expected, declaration, attributes);
  if (undefinedHere) throw undefinedHere;
  checkLabels(attributes.lbl);
  return { declaration, attributes };
}

/** The attributes that a body names, before it has been validated. */
export function namesIn({ pc = {} }: RequestPrimitive): string[] {
  return Object.values(pc).flatMap((attributes) => (isRecord(attributes) ? Object.keys(attributes) : []));
}

function earlier(one: string, other: string): string {
  return (parseTimestamp(other) ?? Infinity) < (parseTimestamp(one) ?? Infinity) ? other : one;
}

/** The `et` that a resource gets: what was asked for, within its parent's and the CSE's limit (TS-0004 7.3.3.3). */
export function grantedExpiry(
  context: Context,
  wanted: string | undefined,
  parent: StoredResource | undefined,
): string {
  const { maxLifetime } = context.cse.settings;
  let limit = parent?.attributes.et ?? END_OF_TIME;
  if (maxLifetime !== undefined) limit = earlier(limit, formatTimestamp(context.now + maxLifetime * 1000));
  if (wanted === undefined) return limit;
  if ((parseTimestamp(wanted) ?? 0) <= context.now) {
    throw badRequest(`et (expirationTime) ${wanted} is in the past; it is now ${formatTimestamp(context.now)} UTC`);
  }
  return earlier(wanted, limit);
}

/** A resource cannot be made to expire before a child (TS-0004 7.3.3.4). */
export async function checkOutlivesChildren(context: Context, resource: StoredResource, et: string): Promise<void> {
  if (earlier(resource.attributes.et ?? END_OF_TIME, et) !== et) return;
  const child = await inSlices(context, 'longer-lived child', async (sliced) => {
    for await (const each of childrenOf(sliced, resource)) {
      const own = each.attributes.et;
      if (own !== undefined && earlier(own, et) !== own) return each;
    }
    return undefined;
  });
  if (!child) return;
  const { rn, et: later } = child.attributes;
  const which = (await isHiddenFromAsker(context, child)) ? 'a child' : `the child ${rn}, ${later}`;
  throw badRequest(`et ${et} is before that of ${which}; shorten or delete that first`);
}
