/** Whether the entries of `acor` name an originator (TS-0003 7.1.3). */
import { canonicalOriginator, type Group, ResourceType } from '#core';
import type { Cse } from '../cse.js';
import type { Context } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';
import { matchesWildcard } from '../tree/wildcard.js';
import { isRegistered } from './registrations.js';

/** A role ID in `acor`: the CSE gives this role to every registered entity. */
export const REGISTERED = 'registered';

const DOMAIN = /^\/\/[^/]+$/;

export function needsNoPolicy({ privileged, cse }: Context): boolean {
  return privileged || cse.settings.allowAll;
}

/** Provider first. A provider's name is a domain name, so its case does not count. */
function segmentsOf(cse: Cse, canonical: string): string[] {
  const [provider = '', ...rest] = (canonical.startsWith('//') ? canonical.slice(2) : cse.spId + canonical).split('/');
  return [provider.toLowerCase(), ...rest];
}

/** A `*` does not cross a slash, and a domain stands for everyone in it. */
function fitsPattern({ cse, originator }: Context, entry: string): boolean {
  const actual = segmentsOf(cse, originator);
  const pattern = segmentsOf(cse, canonicalOriginator(entry, cse));
  if (pattern.length !== actual.length && !DOMAIN.test(entry)) return false;
  return pattern.every((segment, index) => matchesWildcard(segment, actual[index] ?? ''));
}

/** The entries that need no look-up. */
export function namesDirectly(context: Context, entries: readonly string[]): boolean {
  const { cse, originator } = context;
  for (const entry of entries) {
    if (entry === 'all') return true;
    if (entry === REGISTERED) continue;
    if (canonicalOriginator(entry, cse) === originator) return true;
    if ((entry.includes('*') || DOMAIN.test(entry)) && fitsPattern(context, entry)) return true;
  }
  return false;
}

async function hasMember(context: Context, { mid }: Group): Promise<boolean> {
  for (const member of mid) {
    // An AE's unstructured address is its AE-ID, also on another CSE.
    if (canonicalOriginator(member, context.cse) === context.originator) return true;
    const resource = await lookUp(context, member);
    const isEntity = resource && context.cse.behaviours.get(resource.attributes.ty)?.register !== undefined;
    if (isEntity && resource.owner === context.originator) return true;
  }
  return false;
}

/** The role of the registered, and groups on this CSE. */
export async function namesIndirectly(context: Context, entries: readonly string[]): Promise<boolean> {
  if (entries.includes(REGISTERED) && (await isRegistered(context, context.originator))) return true;
  for (const entry of entries) {
    if (entry === REGISTERED || /^[CS][^/]*$/.test(entry)) continue;
    const group = (await lookUp(context, entry))?.attributes;
    if (group?.ty === ResourceType.group && (await hasMember(context, group as Group))) return true;
  }
  return false;
}
