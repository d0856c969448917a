/** Where the rights on a resource come from, and what they give an originator (TS-0001 9.6.1.3.2). */
import { canonicalOriginator, ResourceType } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import type { Verb } from '../tree/request.js';
import { grantByAnnouncement, isPolicyType } from './announced.js';
import { originatorsOf } from './default-policy.js';
import { consultationLinksOf, grantedPolicies } from './granted.js';
import { namesDirectly, namesIndirectly } from './originators.js';
import { linkedPolicies, type Policy } from './policies.js';
import { locateOriginator, namesRegion } from './regions.js';
import { obstacleOf } from './rules.js';

export interface Authority {
  /** The resource whose owner and links count: the target, or for a type without `acpi` an ancestor. */
  readonly governor: StoredResource;
  readonly policies: readonly Policy[];
  readonly privileges: 'pv' | 'pvs';
}

/** The whole resource, or the attributes that rules with `aca` name. Undefined gives nothing. */
export type Grant = 'whole' | ReadonlySet<string> | undefined;

export async function governorOf(context: Context, resource: StoredResource): Promise<StoredResource> {
  const { ty, pi } = resource.attributes;
  // A specialization that is no longer loaded keeps its own links.
  const declaration = context.cse.model.declarationOf(resource);
  // A polling channel is its owner's alone, whatever the parent links (TS-0004 7.4.21.2).
  const governsItself = isPolicyType(ty) || ty === ResourceType.pollingChannel;
  if (governsItself || !declaration || declaration.fields.acpi) return resource;
  return (await context.store.get(pi)) ?? resource;
}

export async function authorityOver(
  context: Context,
  governor: StoredResource,
  links?: readonly string[],
): Promise<Authority> {
  return isPolicyType(governor.attributes.ty)
    ? { governor, policies: [governor as Policy], privileges: 'pvs' }
    : { governor, policies: await linkedPolicies(context, links ?? governor.attributes.acpi), privileges: 'pv' };
}

/** Who has a resource while it links no policy: its custodian, or else its creator. */
export function keeperOf({ cse }: Context, governor: StoredResource): string {
  const { cstn } = governor.attributes as { cstn?: string };
  return cstn === undefined ? governor.owner : canonicalOriginator(cstn, cse);
}

function isOpenToGuest({ cse, originator }: Context, verb: Verb): boolean {
  const { guest } = cse.settings;
  return (
    guest !== undefined &&
    (verb === 'retrieve' || verb === 'discover') &&
    originator === canonicalOriginator(guest, cse)
  );
}

export async function grantOf(
  context: Context,
  { governor, policies, privileges }: Authority,
  verb: Verb,
  target: StoredResource,
): Promise<Grant> {
  const { cse, originator } = context;
  if (policies.length === 0 && keeperOf(context, governor) === originator) return 'whole';
  if (isOpenToGuest(context, verb) && (policies.length === 0 || governor.path === '')) return 'whole';
  // Kinder than the standard: an entity cannot lock itself out of its own registration.
  const isOwnRegistration =
    governor.owner === originator && cse.behaviours.get(governor.attributes.ty)?.register !== undefined;
  if (isOwnRegistration && !cse.settings.policiesBindOwner) return 'whole';
  const announcing = grantByAnnouncement(context, governor, verb, target);
  let attributes = announcing && (await announcing);
  if (attributes === 'whole') return attributes;
  const isConsulting = privileges === 'pv' && consultationLinksOf(governor) !== undefined;
  for (const policy of isConsulting ? [...policies, ...(await grantedPolicies(context, governor))] : policies) {
    for (const rule of policy.attributes[privileges].acr ?? []) {
      if (namesRegion(rule)) await locateOriginator(context);
      if (obstacleOf(context, rule, verb, target)) continue;
      const isNamed =
        namesDirectly(context, rule.acor) ||
        (await namesIndirectly(context, await originatorsOf(context, policy, rule, governor)));
      if (!isNamed) continue;
      if (!rule.aca) return 'whole';
      attributes = new Set([...(attributes ?? []), ...rule.aca]);
    }
  }
  return attributes;
}
