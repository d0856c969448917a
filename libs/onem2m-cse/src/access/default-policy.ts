/** The policy that a CSE makes for its CSEBase, and that registrations link in order to be found (TR-0025 8.7.2). */
import type { AccessControlRule } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import { REGISTERED } from './originators.js';
import { DEFAULT_POLICY, type Policy } from './policies.js';
import { isFromAbove } from './registrations.js';

/** On an IN-CSE each registration is a tenant. An MN-CSE is one tenant, whose neighbours come through its registrar. */
async function isAmongItsOwn(context: Context, governor: StoredResource): Promise<boolean> {
  const { cse, originator } = context;
  if (governor.owner === originator) return true;
  if (cse.registrarId === undefined) return governor.owner === cse.cseId;
  // A registrar may check that it can read the CSEBase.
  if (originator === cse.registrarId) return governor.path === '';
  return !(await isFromAbove(context));
}

/** A rule's `acor`. Under --private-registrations, the default policy's role does not reach from tenant to tenant. */
export async function originatorsOf(
  context: Context,
  policy: Policy,
  { acor }: AccessControlRule,
  governor: StoredResource,
): Promise<readonly string[]> {
  const isNarrowed = context.cse.settings.privateRegistrations && policy.path === DEFAULT_POLICY;
  return isNarrowed && !(await isAmongItsOwn(context, governor)) ? acor.filter((entry) => entry !== REGISTERED) : acor;
}
