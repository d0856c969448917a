import { badRequest, type Group, isStandardType, quote, ResourceType } from '#core';
import { takeName } from '../access/named-links.js';
import { checkPolicyLinks } from '../access/policies.js';
import { VIRTUAL_TYPES } from '../groups/member-types.js';
import { noteDeparture, reindex, stateOf } from '../groups/membership.js';
import { checkSize, MIXED, Strategy, validateAgain, validateMembers } from '../groups/validation.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { seal } from '../tree/changes.js';
import { COLLECTOR } from './aggregation/address.js';
import { checkAggregation, collector, nextAggregateAt, sendAggregates } from './aggregation/collector.js';
import { fanOutPoint } from './fan-out-point.js';

function checkMemberType({ mt, spty }: Group): void {
  if (mt !== MIXED && !isStandardType(mt) && ![...VIRTUAL_TYPES.values()].includes(mt)) {
    throw badRequest(`mt (memberType) must be a resource type, or 0 for mixed, not ${mt}`);
  }
  if (spty === undefined) return;
  if (mt !== ResourceType.flexContainer && mt !== ResourceType.mgmtObj) {
    throw badRequest('spty (specializationType) goes with mt 28 (flexContainer) or 13 (mgmtObj)');
  }
  if (typeof spty !== 'string' && !Number.isInteger(spty)) {
    throw badRequest(`spty (specializationType) must be the members' cnd or mgd, not ${quote(spty)}`);
  }
}

function nextCheckAt(draft: Draft<Group>): number {
  return draft.attributes.mtv ? Infinity : (stateOf(draft).checkAt ?? Infinity);
}

export const group: Behaviour<Group> = {
  async beforeCreate(context, draft) {
    draft.attributes.mt ??= MIXED;
    draft.attributes.csy ??= Strategy.abandonMember;
    checkMemberType(draft.attributes);
    checkAggregation(draft.attributes);
    await checkPolicyLinks(context, 'macp', draft.attributes.macp ?? []);
    await validateMembers(context, draft);
  },

  async beforeUpdate(context, draft, changes, before) {
    checkAggregation(draft.attributes);
    if (changes.macp) await checkPolicyLinks(context, 'macp', draft.attributes.macp ?? []);
    if ('mid' in changes) await validateMembers(context, draft, before);
    else if ('mnm' in changes) checkSize(context.cse, draft.attributes, draft.attributes.cnm);
  },

  async afterCreate(context, created) {
    await takeName(context, created);
    await reindex(context, created.attributes.ri, {}, stateOf(created));
  },

  afterUpdate: (context, after, before) => reindex(context, after.attributes.ri, stateOf(before), stateOf(after)),
  async onRemoval(context, removed) {
    noteDeparture(context, removed);
    await sendAggregates(context, removed, Infinity);
  },

  wakeAt: (draft) => Math.min(nextCheckAt(draft), nextAggregateAt(draft)),
  async onWake(context, stored) {
    const rest = await sendAggregates(context, stored, context.now);
    if (rest === stored) return validateAgain(context, stored);
    await context.store.replace(seal(context, rest));
    return undefined;
  },

  virtualChildren: { fopt: fanOutPoint, [COLLECTOR]: collector },
};
