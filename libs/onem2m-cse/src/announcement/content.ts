/** What a copy should hold, with every ID in a form that means the same on another CSE. */
import { isDeepStrictEqual } from 'node:util';
import { type AccessControlPolicy, announcementOf, canonicalOriginator, type Content, type Privileges } from '#core';
import type { StoredResource } from '#store';
import { REGISTERED } from '../access/originators.js';
import { onlyAttributes } from '../tree/attributes.js';
import type { Context } from '../tree/context.js';
import { addressOf, lookUp } from '../tree/resolve.js';
import type { Announceable } from './original.js';

const ADDRESSES = ['nl', 'li', 'mid', 'macp', 'hael', 'hsl'];

/** The role of the registered is left out: on the other CSE it would stand for that one's tenants. */
function privilegesAbroad({ cse }: Context, { acr = [] }: Privileges): Privileges {
  const abroad = (entry: string): string => (entry === 'all' ? entry : canonicalOriginator(entry, cse));
  const rules = acr.map((rule) => {
    const acor = rule.acor.filter((entry) => entry !== REGISTERED).map(abroad);
    return { ...rule, acor: acor.length > 0 ? acor : [cse.cseId] };
  });
  return { acr: rules };
}

export async function contentOfCopy(context: Context, original: StoredResource): Promise<Content> {
  const { cse } = context;
  const { aa = [], acpi, pv, pvs } = original.attributes as Announceable & Partial<AccessControlPolicy>;
  const content = onlyAttributes(original.attributes, (name) => announcementOf(name) === 'always' || aa.includes(name));
  const abroad = (link: unknown): unknown =>
    typeof link === 'string' && !link.startsWith('/') ? `${cse.cseId}/${link}` : link;
  for (const name of ADDRESSES.filter((each) => each in content)) {
    const value = content[name];
    content[name] = Array.isArray(value) ? value.map(abroad) : abroad(value);
  }
  if (acpi) {
    const links = [];
    for (const link of acpi) {
      const policy = await lookUp(context, link);
      links.push(policy ? addressOf(cse, policy) : abroad(link));
    }
    content.acpi = links;
  }
  if (pv && pvs) Object.assign(content, { pv: privilegesAbroad(context, pv), pvs: privilegesAbroad(context, pvs) });
  return content;
}

/** The updates that make a copy what it should be. `acpi` travels alone, and first. */
export function updatesFor(copy: Content, wanted: Content, isOriginal: (name: string) => boolean): Content[] {
  const stale = Object.keys(copy).filter(
    (name) => !(name in wanted) && isOriginal(name) && announcementOf(name) !== 'never',
  );
  const { acpi, ...rest }: Content = {
    ...Object.fromEntries(stale.map((name) => [name, null])),
    ...onlyAttributes(wanted, (name, value) => !isDeepStrictEqual(value, copy[name])),
  };
  return [...(acpi === undefined ? [] : [{ acpi }]), ...(Object.keys(rest).length > 0 ? [rest] : [])];
}
