import { cr, loc, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource, defaulted, enumeration, list } from '../schema.js';
import { anything, boolean, nonNegative, positive, text, token, tokens } from '../values.js';
import { batchNotify } from './subscription.js';

const strategy = enumeration({ 1: 'abandon member', 2: 'abandon group', 3: 'set mixed' });

export const group = declareResource({
  ty: T.group,
  name: 'Group',
  long: 'group',
  root: 'm2m:grp',
  fields: {
    ...regular,
    loc,
    cr,
    mt: defaulted('memberType', nonNegative, 'NP'),
    spty: attribute('specializationType', anything, 'O', 'NP'),
    cnm: assigned('currentNrOfMembers', nonNegative),
    mnm: attribute('maxNrOfMembers', positive, 'M', 'O'),
    mid: attribute('memberIDs', tokens, 'M', 'O'),
    macp: attribute('membersAccessControlPolicyIDs', list(token, 1), 'O', 'O'),
    mtv: assigned('memberTypeValidated', boolean),
    csy: defaulted('consistencyStrategy', strategy, 'NP'),
    gn: attribute('groupName', text, 'O', 'O'),
    nar: attribute('notifyAggregation', batchNotify, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'ssi'],
  children: [T.subscription, T.semanticDescriptor],
});
