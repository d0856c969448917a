/**
 * Policies on another CSE (TS-0004 7.3.3.15). One is fetched for each request that the local ones refuse, and is never
 * kept, so a right that is taken away there is gone here at once.
 */
import {
  type AccessControlPolicy,
  badRequest,
  canonicalOriginator,
  cseIdOf,
  isHostedBy,
  isRecord,
  notImplemented,
  OneM2MError,
  Operation,
  parseAddress,
  type Privileges,
  privileges,
  quote,
  ResourceType,
  validateValue,
} from '#core';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { type Call, type Context, outside, ownArrival } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { compileRanges } from './contexts.js';
import { isFromTenant } from './proof.js';

type Rules = Pick<AccessControlPolicy, 'pv' | 'pvs'>;

const MOST_LINKS = 4;
const NO_RULES: Rules = { pv: {}, pvs: {} };

const keyOf = (link: string): string => `remote policy ${link}`;

export function isRemoteLink(cse: Cse, link: string): boolean {
  return link.startsWith('/') && !isHostedBy(parseAddress(link), cse);
}

/** Whether rules that were written elsewhere are all ones that this CSE can enforce. */
export function isEnforceable(rules: unknown): rules is Privileges {
  try {
    validateValue(privileges, rules, 'the rules');
    for (const { acco = [] } of (rules as Privileges).acr ?? [])
      for (const { acip } of acco) if (acip) compileRanges(acip);
    return true;
  } catch (error) {
    if (error instanceof OneM2MError) return false;
    throw error;
  }
}

/** A CSE-relative ID in a rule is relative to the policy's own CSE. */
function qualified({ acr = [] }: Privileges, cse: Cse, cseId: string): Privileges {
  const qualify = (entry: string): string => (entry === 'all' ? entry : canonicalOriginator(entry, { ...cse, cseId }));
  return { acr: acr.map((rule) => ({ ...rule, acor: rule.acor.map(qualify) })) };
}

async function retrieveRules(cse: Cse, link: string, fr: string): Promise<Rules | undefined> {
  const { pc } = await cse.handle(
    { op: Operation.retrieve, to: link, fr, rqi: uniqueId('policy-'), rvi: '3' },
    ownArrival(),
  );
  const policy = pc?.['m2m:acp'];
  // A name could pass to someone else without this CSE hearing of it, so only the resource ID will do.
  if (!isRecord(policy) || policy.ri !== parseAddress(link).segments.join('/')) return undefined;
  const { pv = {}, pvs = {} } = policy;
  if (!isEnforceable(pv) || !isEnforceable(pvs)) return undefined;
  const host = parseAddress(link).cseId ?? '';
  return { pv: qualified(pv, cse, host), pvs: qualified(pvs, cse, host) };
}

/** It has no rules until `fetchPolicies` has brought them, but counts as linked, so the creator gains nothing. */
export function remotePolicy({ cse, memory }: Call, link: string): StoredResource<AccessControlPolicy> {
  const rules = (memory.get(keyOf(link)) as Rules | undefined) ?? NO_RULES;
  const attributes = {
    rn: link,
    ty: ResourceType.accessControlPolicy,
    ri: link,
    pi: '',
    ct: '',
    lt: '',
    et: '',
    ...rules,
  };
  return { root: 'm2m:acp', path: link, owner: cse.cseId, attributes };
}

export function isRemote({ path }: StoredResource): boolean {
  return path.startsWith('/');
}

export function isFetched({ memory }: Call, { path }: StoredResource): boolean {
  return memory.has(keyOf(path));
}

export async function fetchPolicies({ cse, memory }: Call, policies: readonly StoredResource[]): Promise<void> {
  const fetchOne = async ({ path }: StoredResource): Promise<void> => {
    const rules = await retrieveRules(cse, path, cse.cseId);
    if (!rules) cse.log.debug(`the policy ${path} cannot be retrieved or enforced, so it gives no rights`);
    memory.set(keyOf(path), rules);
  };
  await Promise.all(policies.map(fetchOne));
}

export function checkRemoteLinks(context: Context, attribute: string, links: readonly string[]): void {
  const { cse, originator } = context;
  if (links.length > MOST_LINKS)
    throw badRequest(`${attribute} may name ${MOST_LINKS} policies on other CSEs, not ${links.length}`);
  for (const link of links) {
    const { provider = cse.spId, cseId, segments } = parseAddress(link);
    if (provider.toLowerCase() !== cse.spId.toLowerCase()) {
      throw notImplemented(`a policy of another provider (${quote(link)} in ${attribute})`);
    }
    // A tenant must not learn through this CSE's rights what lies on a third one.
    const readers = isFromTenant(context) && cseIdOf(originator) !== cseId ? [originator, cse.cseId] : [cse.cseId];
    const isUsable = async (): Promise<boolean> => {
      for (const reader of readers) if (!(await retrieveRules(cse, link, reader))) return false;
      return true;
    };
    if (segments.length === 1 && outside(context, `check of ${link}`, isUsable)) continue;
    const cure = `give its CSE-ID and resource ID, and let ${readers.join(' and ')} retrieve it in its pvs`;
    throw badRequest(`${attribute} names ${quote(link)}, which is no policy that can be had and enforced now; ${cure}`);
  }
}
