/** The one place where access is decided (TS-0004 7.3.3.15). */
import { OneM2MError, Permission, ResourceType, Status } from '#core';
import type { Context } from '../pipeline/context.js';
import type { Verb } from '../pipeline/parameters.js';
import { structuredAddress } from '../pipeline/resolve.js';
import type { StoredResource } from '../store/store.js';
import { linkedPolicies, type Policy } from './policies.js';
import { rulePermits } from './rules.js';

/** Where the rights on a resource come from. */
interface Authority {
  /** The resource whose owner and links count: the target, or for a type without `acpi` an ancestor. */
  readonly governor: StoredResource;
  readonly policies: readonly Policy[];
  readonly privileges: 'pv' | 'pvs';
}

/** A refusal, with what was consulted. The message stays within what the originator needs to mend its request. */
export class AccessDenied extends OneM2MError {
  readonly verb: Verb;
  readonly authority: Authority;

  constructor(context: Context, target: StoredResource, verb: Verb, authority: Authority) {
    const { governor, policies, privileges } = authority;
    const who = context.request.fr ?? 'an unnamed originator';
    const names = policies.map(({ attributes }) => attributes.rn).join(' or ');
    const cause =
      policies.length === 0
        ? `${governor.attributes.rn} links no policy in acpi, so it is its creator's alone`
        : `no rule in ${privileges} of ${names} gives it that right`;
    const cure = `it needs a policy with ${context.originator} in acor and ${Permission[verb]} in acop`;
    const what = `${verb}${verb === 'create' ? ' under' : ''} ${structuredAddress(context.cse, target)}`;
    super(Status.originatorHasNoPrivilege, `${who} may not ${what}: ${cause}; ${cure}`);
    this.verb = verb;
    this.authority = authority;
  }
}

async function governorOf(context: Context, resource: StoredResource): Promise<StoredResource> {
  const { ty, pi } = resource.attributes;
  if (ty === ResourceType.accessControlPolicy || context.cse.model.resource(resource.root)?.fields.acpi)
    return resource;
  const parent = await context.store.get(pi);
  return parent ? governorOf(context, parent) : resource;
}

async function authorityOver(
  context: Context,
  governor: StoredResource,
  links?: readonly string[],
): Promise<Authority> {
  return governor.attributes.ty === ResourceType.accessControlPolicy
    ? { governor, policies: [governor as Policy], privileges: 'pvs' }
    : { governor, policies: await linkedPolicies(context, links ?? governor.attributes.acpi), privileges: 'pv' };
}

async function grants(context: Context, authority: Authority, verb: Verb, target: StoredResource): Promise<boolean> {
  const { governor, policies, privileges } = authority;
  if (governor.owner === context.originator) {
    // Without a policy a resource is its creator's (TS-0001 9.6.1.3.2). A registration is always its entity's.
    if (policies.length === 0 || context.cse.behaviours.get(governor.attributes.ty)?.register) return true;
  }
  for (const policy of policies) {
    for (const rule of policy.attributes[privileges].acr ?? []) {
      if (await rulePermits(context, rule, verb, target)) return true;
    }
  }
  return false;
}

/** Throws unless the originator may do this to the target. `links` stand in for the target's `acpi`. */
export async function authorize(
  context: Context,
  target: StoredResource,
  verb: Verb,
  links?: readonly string[],
): Promise<void> {
  if (context.privileged) return;
  const authority = await authorityOver(context, await governorOf(context, target), links);
  if (!(await grants(context, authority, verb, target))) throw new AccessDenied(context, target, verb, authority);
}

/** Changing `acpi` takes the update right in the `pvs` of a policy that is linked now (TS-0001 9.6.1.3.2). */
export async function authorizeRelinking(context: Context, target: StoredResource): Promise<void> {
  if (context.privileged) return;
  const authority: Authority = {
    ...(await authorityOver(context, await governorOf(context, target))),
    privileges: 'pvs',
  };
  if (!(await grants(context, authority, 'update', target)))
    throw new AccessDenied(context, target, 'update', authority);
}

/** For many resources in one request. Those that share their owner and links share one decision. */
export function accessChecker(context: Context, verb: Verb): (resource: StoredResource) => Promise<boolean> {
  const decisions = new Map<string, boolean>();
  return async (resource) => {
    if (context.privileged) return true;
    const governor = await governorOf(context, resource);
    const { ty, ri, acpi = [] } = governor.attributes;
    const key = ty === ResourceType.accessControlPolicy ? ri : `${ty} ${governor.owner} ${acpi.join(' ')}`;
    let decision = decisions.get(key);
    if (decision === undefined) {
      decision = await grants(context, await authorityOver(context, governor), verb, resource);
      decisions.set(key, decision);
    }
    return decision;
  };
}
