/** The rights that announcement gives without a policy, and how a copy finds the copies of its policies. */
import { ANNOUNCED, type Container, cseIdOf, isAnnouncedType, ResourceType, SyncType } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import { digest } from '../tree/queue-index.js';
import type { Verb } from '../tree/request.js';
import type { Grant } from './authority.js';
import { neighbourTowards } from './registrations.js';

export const BASE_COPY = ResourceType.cseBase + ANNOUNCED;
export const AE_COPY = ResourceType.ae + ANNOUNCED;
export const POLICY_COPY = ResourceType.accessControlPolicy + ANNOUNCED;

/** The resource ID of a policy's copy follows from its `lnk`, and that of a CSEBase's from the CSE-ID. */
export function copyIdOf(original: string): string {
  return `annc-${digest(original)}`;
}

export function isPolicyType(ty: number | undefined): boolean {
  return ty === ResourceType.accessControlPolicy || ty === POLICY_COPY;
}

/** Undefined at once for all that has nothing to do with announcement. */
export function grantByAnnouncement(
  context: Context,
  governor: StoredResource,
  verb: Verb,
  target: StoredResource,
): Grant | Promise<Grant> {
  const { attributes, owner, path } = governor;
  const { cse, originator, request } = context;
  if (isAnnouncedType(attributes.ty)) return owner === originator ? 'whole' : undefined;
  if (path === '' && verb === 'create' && isAnnouncedType(request.ty ?? 0)) {
    // Only the registrar and the CSEs below: one home does not store things in another.
    return neighbourTowards(context, cseIdOf(originator)).then((neighbour) => neighbour && 'whole');
  }
  const { at, aa = [], ast } = attributes as Partial<Container>;
  if (!at || target !== governor) return undefined;
  if (verb === 'retrieve' && originator === cse.cseId) return 'whole';
  const holdsCopy = at.some((address) => address.startsWith(`${originator}/`));
  return verb === 'update' && ast === SyncType.bothWays && holdsCopy ? new Set(['lbl', ...aa]) : undefined;
}
