/** The one place where access is decided (TS-0004 7.3.3.15). */
import { OneM2MError, Status } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import type { Verb } from '../tree/request.js';
import { isPolicyType } from './announced.js';
import { type Authority, authorityOver, governorOf, type Grant, grantOf } from './authority.js';
import { needsNoPolicy } from './originators.js';
import { denial } from './refusal.js';

/** Why the governor keeps this child from everyone, the admin included, if it does. */
function withheld({ cse }: Context, governor: StoredResource, target: StoredResource): string | undefined {
  return governor === target ? undefined : cse.behaviours.get(governor.attributes.ty)?.withholds?.(governor);
}

function covers(grant: Grant, attributes: () => readonly string[]): boolean {
  return grant === 'whole' || (grant !== undefined && attributes().every((name) => grant.has(name)));
}

/** Throws unless the originator may do this to the target as a whole. `links` stand in for the target's `acpi`. */
export async function authorize(
  context: Context,
  target: StoredResource,
  verb: Verb,
  links?: readonly string[],
): Promise<void> {
  if (needsNoPolicy(context)) return;
  const authority = await authorityOver(context, await governorOf(context, target), links);
  if ((await grantOf(context, authority, verb, target)) !== 'whole') {
    throw await denial(context, target, verb, authority);
  }
}

/** For an operation that touches known attributes, where rules with `aca` count too. Returns what it may see. */
export async function authorizeAttributes(
  context: Context,
  target: StoredResource,
  verb: Verb,
  attributes: () => readonly string[],
): Promise<Grant> {
  const governor = await governorOf(context, target);
  let grant: Grant = 'whole';
  if (!needsNoPolicy(context)) {
    const authority = await authorityOver(context, governor);
    grant = await grantOf(context, authority, verb, target);
    if (!covers(grant, attributes)) throw await denial(context, target, verb, authority);
  }
  const reason = withheld(context, governor, target);
  if (reason) throw new OneM2MError(Status.operationNotAllowed, reason);
  return grant;
}

/** Changing who has rights takes the update right in the `pvs` of a policy that is linked now (TS-0001 9.6.1.3.2). */
export async function authorizeRelinking(context: Context, target: StoredResource): Promise<void> {
  if (needsNoPolicy(context)) return;
  const authority: Authority = {
    ...(await authorityOver(context, await governorOf(context, target))),
    privileges: 'pvs',
  };
  if ((await grantOf(context, authority, 'update', target)) !== 'whole') {
    throw await denial(context, target, 'update', authority);
  }
}

type Linked = StoredResource['attributes'] & { cstn?: string; cnd?: string };

/** Announcement and authorization servers give rights on one resource, and not on those like it. */
const isDecidedAlone = (attributes: object): boolean => 'at' in attributes || 'daci' in attributes;

/** Whether two resources that govern themselves are bound to get the same decision. */
function areAlike(one: StoredResource, other: StoredResource): boolean {
  const [a, b]: [Linked, Linked] = [one.attributes, other.attributes];
  if (one.root !== other.root || one.owner !== other.owner || a.cstn !== b.cstn || a.cnd !== b.cnd) return false;
  if (isPolicyType(a.ty) || isDecidedAlone(a) || isDecidedAlone(b)) return false;
  return a.acpi?.length === b.acpi?.length && (a.acpi ?? []).every((link, index) => link === b.acpi?.[index]);
}

/**
 * For many resources in one request. Those that share their kind, keeper and links share one decision, and one
 * that is like the last is answered at once.
 */
export function accessChecker(context: Context, verb: Verb): (resource: StoredResource) => boolean | Promise<boolean> {
  const grants = new Map<string, Grant>();
  let last: { resource: StoredResource; governor: StoredResource; grant: Grant } | undefined;
  const grantOver = async (resource: StoredResource, governor: StoredResource): Promise<Grant> => {
    if (withheld(context, governor, resource)) return undefined;
    if (needsNoPolicy(context)) return 'whole';
    const { ty, ri, acpi = [], cstn = '', cnd = '' }: Linked = governor.attributes;
    const key =
      isPolicyType(ty) || isDecidedAlone(governor.attributes)
        ? `${ri} ${resource.attributes.ty} ${resource.root}`
        : `${ty} ${resource.attributes.ty} ${resource.root} ${cnd} ${governor.owner} ${cstn} ${acpi.join(' ')}`;
    if (!grants.has(key))
      grants.set(key, await grantOf(context, await authorityOver(context, governor), verb, resource));
    return grants.get(key);
  };
  const decide = async (resource: StoredResource): Promise<boolean> => {
    const governor = await governorOf(context, resource);
    const grant = await grantOver(resource, governor);
    last = { resource, governor, grant };
    return covers(grant, () => Object.keys(resource.attributes));
  };
  return (resource) => {
    if (last?.resource.root !== resource.root || last.resource.attributes.ty !== resource.attributes.ty)
      return decide(resource);
    const { governor, grant } = last;
    const same =
      governor === last.resource ? areAlike(resource, governor) : resource.attributes.pi === governor.attributes.ri;
    return same ? covers(grant, () => Object.keys(resource.attributes)) : decide(resource);
  };
}
