/** What an originator has to do with a resource, which decides how much it is told and what is done for it. */
import type { Group } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import type { Verb } from '../tree/request.js';
import { authorityOver, governorOf, grantOf } from './authority.js';
import { needsNoPolicy } from './originators.js';
import { isFromTenant } from './proof.js';

const EVERY_VERB: readonly Verb[] = ['retrieve', 'create', 'update', 'delete', 'notify', 'discover'];

/** Whether one of the verbs is granted in any way: for some attributes, on a group's `fopt`, or to change `acpi`. */
export async function holdsRight(context: Context, resource: StoredResource, verbs: readonly Verb[]): Promise<boolean> {
  if (needsNoPolicy(context)) return true;
  const governor = await governorOf(context, resource);
  const own = await authorityOver(context, governor);
  const { macp } = resource.attributes as Partial<Group>;
  for (const authority of macp ? [own, await authorityOver(context, governor, macp)] : [own]) {
    for (const verb of verbs) if (await grantOf(context, authority, verb, resource)) return true;
  }
  return verbs.includes('update') && !!(await grantOf(context, { ...own, privileges: 'pvs' }, 'update', resource));
}

/** A tenant with no right at all on a resource is not told whether it exists. Every CSE has its CSEBase. */
export async function isStrangerTo(context: Context, resource: StoredResource): Promise<boolean> {
  return isFromTenant(context) && resource.path !== '' && !(await holdsRight(context, resource, EVERY_VERB));
}

/** Whether a message must leave out the resource's name and attributes. */
export async function isHiddenFromAsker(context: Context, resource: StoredResource): Promise<boolean> {
  if (!isFromTenant(context) || needsNoPolicy(context)) return false;
  const authority = await authorityOver(context, await governorOf(context, resource));
  return (await grantOf(context, authority, 'retrieve', resource)) !== 'whole';
}
