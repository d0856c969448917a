import { cr, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, enumeration, list, optional, repeated, struct } from '../schema.js';
import { duration, token } from '../values.js';
import { criteria, notifying } from './subscription.js';

const criteriaSet = struct('EventNotificationCriteriaSet', {
  encn: optional('eventNotificationCriteriaEntry', repeated(criteria)),
  // ACME's spelling.
  enc: optional('eventNotificationCriteria', repeated(criteria)),
});

/** From Release 5. */
const evaluationMode = enumeration({
  1: 'all events present',
  2: 'all or some events present',
  3: 'all or some events missing',
  4: 'all events missing',
  5: 'some events missing',
});

const { exc, nu, nec, su, nse, nsi } = notifying;

/** TS-0004 7.4.58 */
export const crossResourceSubscription = declareResource({
  ty: T.crossResourceSubscription,
  name: 'CrossResourceSubscription',
  long: 'crossResourceSubscription',
  root: 'm2m:crs',
  fields: {
    ...regular,
    cr,
    rrat: attribute('regularResourcesAsTarget', list(token, 1), 'O', 'NP'),
    srat: attribute('subscriptionResourcesAsTarget', list(token, 1), 'O', 'NP'),
    rrats: attribute('regularResourcesAsTargetSubscriptions', list(token, 1), 'NP', 'NP'),
    twt: attribute('timeWindowType', enumeration({ 1: 'periodic window', 2: 'sliding window' }), 'M', 'O'),
    tws: attribute('timeWindowSize', duration, 'M', 'O'),
    encs: attribute('eventNotificationCriteriaSet', criteriaSet, 'O', 'NP'),
    nec: { ...nec, update: 'NP' },
    exc,
    nu,
    su,
    nse,
    nsi,
    eem: attribute('eventEvaluationMode', evaluationMode, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.schedule, T.notificationTargetMgmtPolicyRef],
});
