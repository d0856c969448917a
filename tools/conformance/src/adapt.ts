/** Rewrites the guide's exchanges for CSEs that are in use, or that want a later release. */
import { Chosen, type Exchange, type GuideRequest, type Members, type Value } from './exchange.js';
import { GATEWAY_POLICY } from './guide/notation.js';
import { isList } from './placeholders.js';

/** Gets each value with its member's name, innermost first. Undefined drops the member. */
type Change = (value: Value, name: string) => Value | undefined;

function change(value: Value, name: string, apply: Change): Value | undefined {
  if (isList(value))
    return apply(
      value.flatMap((item) => change(item, '', apply) ?? []),
      name,
    );
  if (typeof value !== 'object' || value instanceof Chosen) return apply(value, name);
  const members = Object.entries(value).map(([key, member]) => [key, change(member, key, apply)]);
  return apply(Object.fromEntries(members.filter(([, member]) => member !== undefined)) as Members, name);
}

function rewrite(exchange: Exchange, apply: Change, applyToRequest: Change = apply): Exchange {
  const { creates, ...rest } = exchange.expected;
  const expected = { ...(change(rest, '', apply) as unknown as typeof rest), creates };
  if (!('request' in exchange)) return { ...exchange, expected };
  const request = change({ ...exchange.request }, '', applyToRequest) as unknown as GuideRequest;
  return { ...exchange, expected, request };
}

const NAMES = /(light_ae[12]|gateway_ae|smartphone_ae|gateway_acp)(?!\})/g;
const ALL_RIGHTS = 63;
const urls = new Chosen('a URL', /^[a-z]+:\/\/\S/);

/**
 * Every name under a CSEBase gets the run's own tag, so that nothing is written to a resource that was there before.
 * A stand-in registers in 8.7.2, which leaves the MN-CSE's real registration alone.
 */
export function asGuest(exchange: Exchange, tag: string, installer: string): Exchange {
  const { clause } = exchange;
  const isRegistration = clause === '8.7.2' || clause === 'A.2.2';
  const tagged = rewrite(exchange, (value, name) => {
    // With the printed 51, nobody could delete the policy.
    if (name === 'acop') return ALL_RIGHTS;
    if (name === 'poa' && clause === 'A.2.1') return urls;
    if (typeof value !== 'string') return value;
    return (isRegistration ? value.replaceAll('{mn', '{standIn') : value).replace(NAMES, `$1_${tag}`);
  });
  return clause === '8.7.3' ? rewrite(tagged, (value, name) => (name === 'X-M2M-Origin' ? installer : value)) : tagged;
}

/** For an IN-CSE without the policy that clause 8.2 assumes. */
export function withoutDefaultPolicy(exchange: Exchange): Exchange {
  const links = (value: Value): boolean =>
    isList(value) && value.some((item) => typeof item === 'string' && item.startsWith('{defaultPolicy'));
  return rewrite(exchange, (value, name) => (name === 'acpi' && links(value) ? undefined : value));
}

/** The same requests as Release 3 and later want them, without the habits of 2017. */
export function inRelease(exchange: Exchange, release: string): Exchange {
  const both: Change = (value, name) => {
    if (name === 'api') return `N${value as string}`;
    if (name === 'cb') return '{standIn}/{standInName}';
    // A complete result need not say so.
    return name === 'X-M2M-CTS' ? undefined : value;
  };
  const rewritten = rewrite(exchange, both, (value, name) => {
    const { rn, ...members } = value as Members;
    if (name === 'csi') return '{standIn}';
    if (name === 'path') return (value as string).replace('rty=', 'ty=');
    if (name === 'm2m:ae' || name === 'm2m:csr') return { ...(value as Members), srv: [release] };
    // A resource no longer takes its parent's policy.
    if (rn && ['m2m:cnt', 'm2m:grp', 'm2m:sub'].includes(name)) return { rn, acpi: GATEWAY_POLICY, ...members };
    return both(value, name);
  });
  if (!('request' in rewritten)) return rewritten;
  const { request } = rewritten;
  const headers: Record<string, string> = { ...request.headers, Host: `{${request.host}Host}`, 'X-M2M-RVI': release };
  // The policy names the applications before they register, so each asks for its AE-ID.
  if (headers['X-M2M-Origin'] === 'C') headers['X-M2M-Origin'] = `C${nameIn(request)}`;
  if (request.path.endsWith('/fopt')) headers['Content-Type'] += ';ty=4';
  return { ...rewritten, request: { ...request, headers } };
}

/** The name that a create asks for. */
export function nameIn({ body = {} }: GuideRequest): string | undefined {
  return (Object.values(body)[0] as Members | undefined)?.rn as string | undefined;
}
