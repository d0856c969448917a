/** Holds a group's members to `mnm`, `mt` and `spty` (TS-0004 7.4.13.2.1, 7.4.13.2.3). */
import {
  type Address,
  badRequest,
  formatTimestamp,
  type Group,
  isHostedBy,
  OneM2MError,
  parseAddress,
  quote,
  Status,
  toText,
} from '#core';
import type { StoredResource } from '#store';
import { isFromTenant } from '../access/proof.js';
import { isStrangerTo } from '../access/standing.js';
import type { Cse } from '../cse.js';
import { timeoutFor, shortened } from '../outbound/timeouts.js';
import type { Draft, FollowUp } from '../tree/behaviour.js';
import { changeResource, draftOf, removeResource, seal } from '../tree/changes.js';
import { outside, ownCall, type WriteContext, writing } from '../tree/context.js';
import { followAddress, lookUpTarget } from '../tree/resolve.js';
import { type Finding, inspectRemote, kindOf, NOTHING } from './member-types.js';
import { dropMembers, enlist, type GroupState, stateOf } from './membership.js';
import { keyOf } from './repeated-requests.js';

export const MIXED = 0;
export const Strategy = { abandonMember: 1, abandonGroup: 2, setMixed: 3 };

const INSPECTION_MS = 3000;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 15_000;

export function checkSize({ settings }: Cse, { mnm }: Group, count: number): void {
  if (count <= Math.min(mnm, settings.maxGroupSize)) return;
  const limit =
    count > mnm ? `mnm (maxNrOfMembers), ${mnm}` : `this CSE's limit (--max-group-size), ${settings.maxGroupSize}`;
  throw new OneM2MError(Status.maxNumberOfMemberExceeded, `mid has ${count} members, more than ${limit}`);
}

function misfits({ mt, spty }: Group, finding: Finding): boolean {
  if (mt === MIXED || typeof finding === 'string') return false;
  return !finding.types.includes(mt) || (spty !== undefined && toText(finding.specialization ?? '') !== toText(spty));
}

/** Does what `csy` says. Returns the member for which the group is to be abandoned, if any. */
function applyFindings(draft: Draft<Group>, findings: ReadonlyMap<string, Finding>): string | undefined {
  const { attributes } = draft;
  const wrong = [...findings].filter(([, finding]) => misfits(attributes, finding)).map(([member]) => member);
  if (wrong.length > 0 && attributes.csy === Strategy.abandonGroup) return wrong[0];
  if (wrong.length > 0 && attributes.csy === Strategy.setMixed) {
    attributes.mt = MIXED;
    delete attributes.spty;
  } else {
    dropMembers(draft, new Set(wrong));
  }
  const state = stateOf(draft);
  const open = state.unchecked?.filter((member) => typeof findings.get(member) !== 'object') ?? [];
  const unchecked = attributes.mt === MIXED ? [] : open;
  draft.state = { ...state, unchecked } satisfies GroupState;
  attributes.mtv = unchecked.length === 0;
  return undefined;
}

/** A group would tell its author whether such a member exists, of which type it is, and when it goes. */
async function isOutOfSight(context: WriteContext, address: Address): Promise<boolean> {
  if (!isFromTenant(context) || !isHostedBy(address, context.cse)) return false;
  const { resource } = await followAddress(context, address);
  return resource !== undefined && isStrangerTo(context, resource);
}

/** For a create, or an update of `mid`. */
export async function validateMembers(
  context: WriteContext,
  draft: Draft<Group>,
  before?: StoredResource<Group>,
): Promise<void> {
  const { cse, originator, now } = context;
  const { attributes } = draft;
  const given = [...new Set(attributes.mid)];
  // Before any look-up, so that a huge list is refused at once.
  checkSize(cse, { ...attributes, mnm: Infinity }, given.length);

  const checked = new Set(before?.attributes.mid);
  for (const member of stateOf(before).unchecked ?? []) checked.delete(member);
  const findings = new Map<string, Finding>();
  const lineages: [string, ...string[]][] = [];
  const unchecked: string[] = [];
  const seen = new Set<string>();
  attributes.mid = [];
  for (const member of given) {
    const address = parseAddress(member);
    if (address.segments.slice(1, -1).includes('fopt')) {
      throw badRequest(
        `the member ${quote(member)} goes on after fopt; end it there, and add the rest to each request`,
      );
    }
    if (await isOutOfSight(context, address)) {
      const message = `${originator} needs a right on ${quote(member)} to have its type checked; allow that, or set mt to 0`;
      if (attributes.mt !== MIXED) throw new OneM2MError(Status.receiverHasNoPrivilege, message);
    } else if (isHostedBy(address, cse)) {
      const target = await lookUpTarget(context, member);
      // Two spellings of one resource are one member.
      if (target && seen.has(keyOf(target))) continue;
      if (target) {
        seen.add(keyOf(target));
        lineages.push([member, ...(await enlist(context, target.resource))]);
      }
      const isThere = target && !target.virtual?.rest.length;
      findings.set(member, isThere ? kindOf(target.resource.attributes, target.virtual?.name) : NOTHING);
    } else if (attributes.mt !== MIXED && !checked.has(member)) {
      unchecked.push(member);
    }
    attributes.mid.push(member);
  }
  checkSize(cse, attributes, attributes.mid.length);

  if (unchecked.length > 0) {
    const timeoutMs = Math.min(shortened(timeoutFor(context)), INSPECTION_MS);
    const ask = (): Promise<Map<string, Finding>> => inspectRemote(cse, unchecked, originator, timeoutMs);
    for (const [member, finding] of outside(context, `members ${unchecked.join(' ')}`, ask)) {
      findings.set(member, finding);
      if (finding !== 'refused') continue;
      const message = `neither ${originator} nor ${cse.cseId} may retrieve ${quote(member)} to check its type; allow that, or set mt to 0`;
      throw new OneM2MError(Status.receiverHasNoPrivilege, message);
    }
  }
  attributes.cnm = attributes.mid.length;
  draft.state = {
    ...draft.state,
    checkDelay: undefined,
    lineages,
    unchecked,
    author: originator,
    checkAt: now + FIRST_DELAY_MS,
  } satisfies GroupState;
  const wrong = applyFindings(draft, findings);
  if (wrong === undefined) return;
  const wanted = `mt (memberType) ${attributes.mt}${attributes.spty === undefined ? '' : ` and spty ${quote(attributes.spty)}`}`;
  throw new OneM2MError(
    Status.groupMemberTypeInconsistent,
    `the member ${quote(wrong)} is not a resource of ${wanted}`,
  );
}

async function conclude(context: WriteContext, id: string, findings: ReadonlyMap<string, Finding>): Promise<void> {
  const group = (await context.store.get(id)) as StoredResource<Group> | undefined;
  const open = new Set(stateOf(group).unchecked);
  const news = new Map([...findings].filter(([member, finding]) => open.has(member) && typeof finding === 'object'));
  if (!group || news.size === 0) return;
  const draft = draftOf(group);
  if (applyFindings(draft, news) !== undefined) return removeResource(context, group);
  draft.attributes.lt = formatTimestamp(context.now);
  await changeResource(context, draft, group);
}

/** Asks again about the members that could not be reached, at growing intervals. */
export async function validateAgain(context: WriteContext, group: StoredResource<Group>): Promise<FollowUp> {
  const { cse, store, now } = context;
  const state = stateOf(group);
  const checkDelay = Math.min((state.checkDelay ?? FIRST_DELAY_MS) * 2, LONGEST_DELAY_MS);
  await store.replace(seal(context, { ...draftOf(group), state: { ...state, checkDelay, checkAt: now + checkDelay } }));
  return async () => {
    const findings = await inspectRemote(cse, state.unchecked ?? [], state.author ?? group.owner, INSPECTION_MS);
    await writing(ownCall(cse), (later) => conclude(later, group.attributes.ri, findings));
  };
}
