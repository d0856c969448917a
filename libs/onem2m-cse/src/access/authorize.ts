/** The one place where access is decided (TS-0004 7.3.3.15). */
import { OneM2MError, ResourceType, Status } from '#core';
import type { Context } from '../pipeline/context.js';
import type { Verb } from '../pipeline/parameters.js';
import type { StoredResource } from '../store/store.js';
import { type Authority, authorityOver, governorOf, type Grant, grantOf } from './authority.js';
import { denial } from './refusal.js';

function needsNoPolicy({ privileged, cse }: Context): boolean {
  return privileged || cse.settings.allowAll;
}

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

/** For many resources in one request. Those that share their kind, keeper and links share one decision. */
export function accessChecker(context: Context, verb: Verb): (resource: StoredResource) => Promise<boolean> {
  const grants = new Map<string, Grant>();
  return async (resource) => {
    const governor = await governorOf(context, resource);
    if (withheld(context, governor, resource)) return false;
    if (needsNoPolicy(context)) return true;
    const { ty, ri, acpi = [], cstn = '' } = governor.attributes as StoredResource['attributes'] & { cstn?: string };
    const key =
      ty === ResourceType.accessControlPolicy
        ? ri
        : `${ty} ${resource.root} ${governor.owner} ${cstn} ${acpi.join(' ')}`;
    if (!grants.has(key))
      grants.set(key, await grantOf(context, await authorityOver(context, governor), verb, resource));
    return covers(grants.get(key), () => Object.keys(resource.attributes));
  };
}
