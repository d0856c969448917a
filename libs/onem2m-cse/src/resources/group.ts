import { type Group, isHostedBy, notImplemented, OneM2MError, parseAddress, quote, Status } from '#core';
import { checkPolicyLinks } from '../access/policies.js';
import type { Context, WriteContext } from '../pipeline/context.js';
import { lookUpTarget } from '../pipeline/resolve.js';
import type { Behaviour, Draft } from './behaviour.js';
import { fanOutPoint } from './fan-out-point.js';

const MIXED = 0;
const Strategy = { abandonMember: 1, abandonGroup: 2, setMixed: 3 };

async function typeOfMember(context: Context, member: string): Promise<number | undefined> {
  if (!isHostedBy(parseAddress(member), context.cse))
    throw notImplemented(`a member on another CSE (${quote(member)})`);
  return (await lookUpTarget(context, member))?.resource.attributes.ty;
}

/** TS-0004 7.4.13.2.1 */
async function validateMembers(context: WriteContext, { attributes }: Draft<Group>): Promise<void> {
  const members = [...new Set(attributes.mid)];
  if (members.length > attributes.mnm) {
    const message = `mid has ${members.length} members, more than mnm (maxNrOfMembers), ${attributes.mnm}`;
    throw new OneM2MError(Status.maxNumberOfMemberExceeded, message);
  }
  attributes.mid = [];
  for (const member of members) {
    const type = await typeOfMember(context, member);
    const fits = attributes.mt === MIXED || type === attributes.mt;
    if (!fits && attributes.csy === Strategy.abandonGroup) {
      const message = `the member ${quote(member)} is not a resource of mt (memberType) ${attributes.mt}`;
      throw new OneM2MError(Status.groupMemberTypeInconsistent, message);
    }
    if (!fits && attributes.csy === Strategy.setMixed) attributes.mt = MIXED;
    if (fits || attributes.mt === MIXED) attributes.mid.push(member);
  }
  attributes.cnm = attributes.mid.length;
  attributes.mtv = true;
}

export const group: Behaviour<Group> = {
  async beforeCreate(context, draft) {
    draft.attributes.mt ??= MIXED;
    draft.attributes.csy ??= Strategy.abandonMember;
    await checkPolicyLinks(context, 'macp', draft.attributes.macp ?? []);
    await validateMembers(context, draft);
  },

  async beforeUpdate(context, draft, changes) {
    if (changes.macp) await checkPolicyLinks(context, 'macp', draft.attributes.macp ?? []);
    if ('mid' in changes || 'mnm' in changes) await validateMembers(context, draft);
  },

  virtualChildren: { fopt: fanOutPoint },
};
