/** Whether one access control rule permits one request (TS-0003 7.1.3). */
import { type AccessControlRule, canonicalOriginator, Permission } from '#core';
import type { Context } from '../pipeline/context.js';
import type { Verb } from '../pipeline/parameters.js';
import type { StoredResource } from '../store/store.js';
import { isRegistered } from './registrations.js';

/** A role ID in `acor`: the CSE gives this role to every registered entity. */
export const REGISTERED = 'registered';

async function namesOriginator(context: Context, entries: readonly string[]): Promise<boolean> {
  const { cse, originator } = context;
  for (const entry of entries) {
    if (entry === 'all') return true;
    if (entry !== REGISTERED && canonicalOriginator(entry, cse) === originator) return true;
  }
  return entries.includes(REGISTERED) && isRegistered(context, originator);
}

function coversObject({ acod }: AccessControlRule, context: Context, target: StoredResource): boolean {
  const childType = context.request.ty ?? 0;
  return (
    !acod ||
    acod.some(({ ty, chty }) => (ty ?? target.attributes.ty) === target.attributes.ty && chty.includes(childType))
  );
}

export async function rulePermits(
  context: Context,
  rule: AccessControlRule,
  verb: Verb,
  target: StoredResource,
): Promise<boolean> {
  if ((rule.acop & Permission[verb]) === 0) return false;
  if (verb === 'create' && !coversObject(rule, context, target)) return false;
  return namesOriginator(context, rule.acor);
}
