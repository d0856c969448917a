import { cr, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import {
  attribute,
  declareResource,
  defaulted,
  enumeration,
  list,
  optional,
  repeated,
  required,
  struct,
} from '../schema.js';
import { boolean, duration, nonNegative, permissions, positive, timestamp, token } from '../values.js';

export const eventType = enumeration({
  1: 'updated',
  2: 'deleted',
  3: 'child created',
  4: 'child deleted',
  5: 'retrieved without child',
  6: 'trigger received',
  7: 'blocking update',
  8: 'missing data',
});

/** TS-0004 6.3.5.57 */
export const operationMonitor = struct('OperationMonitor', {
  ops: optional('operations', permissions),
  or: optional('originator', token),
  // ACME's Release 4 spelling, beside which `ops` is one operation's number and no mask.
  org: optional('originator', token),
});

/** Filter criteria begin with the same. */
export const timeAndStateConditions = {
  crb: optional('createdBefore', timestamp),
  cra: optional('createdAfter', timestamp),
  ms: optional('modifiedSince', timestamp),
  us: optional('unmodifiedSince', timestamp),
  sts: optional('stateTagSmaller', positive),
  stb: optional('stateTagBigger', nonNegative),
  exb: optional('expireBefore', timestamp),
  exa: optional('expireAfter', timestamp),
};

/** TS-0004 6.3.5.7 */
export const criteria = struct('EventNotificationCriteria', {
  ...timeAndStateConditions,
  sza: optional('sizeAbove', nonNegative),
  szb: optional('sizeBelow', positive),
  om: optional('operationMonitor', repeated(operationMonitor)),
  atr: optional('attribute', list(token, 1)),
  net: optional('notificationEventType', repeated(eventType)),
  md: optional(
    'missingData',
    struct('MissingData', { num: required('number', nonNegative), dur: required('duration', duration) }),
  ),
  fo: optional('filterOperation', enumeration({ 1: 'AND', 2: 'OR', 3: 'XOR' })),
  chty: optional('childResourceType', list(positive, 1)),
});

export const batchNotify = struct('BatchNotify', {
  num: optional('number', nonNegative),
  dur: optional('duration', duration),
});

const rateLimit = struct('RateLimit', {
  mnn: required('maxNrOfNotify', nonNegative),
  tww: required('timeWindow', duration),
});

const targetStatistics = struct('NotificationStatsInfo', {
  tg: required('target', token),
  rqs: required('requestsSent', nonNegative),
  rsr: required('responsesReceived', nonNegative),
  noec: required('notificationEventCount', nonNegative),
});

const contentType = enumeration({
  1: 'all attributes',
  2: 'modified attributes',
  3: 'resource ID',
  4: 'trigger payload',
  5: 'time series notification',
});

/** The attributes that a crossResourceSubscription has too. */
export const notifying = {
  exc: attribute('expirationCounter', positive, 'O', 'O'),
  nu: attribute('notificationURI', list(token, 1), 'M', 'O'),
  nec: attribute('notificationEventCat', enumeration({ 2: 'immediate', 3: 'best effort', 4: 'latest' }), 'O', 'O'),
  su: attribute('subscriberURI', token, 'O', 'NP'),
  nse: attribute('notificationStatsEnable', boolean, 'O', 'O'),
  nsi: attribute('notificationStatsInfo', repeated(targetStatistics), 'NP', 'NP'),
};

export const subscription = declareResource({
  ty: T.subscription,
  name: 'Subscription',
  long: 'subscription',
  root: 'm2m:sub',
  fields: {
    ...regular,
    cr,
    enc: attribute('eventNotificationCriteria', criteria, 'O', 'O'),
    exc: notifying.exc,
    nu: notifying.nu,
    gpi: attribute('groupID', token, 'O', 'O'),
    nfu: attribute('notificationForwardingURI', token, 'O', 'O'),
    bn: attribute('batchNotify', batchNotify, 'O', 'O'),
    rl: attribute('rateLimit', rateLimit, 'O', 'O'),
    psn: attribute('preSubscriptionNotify', positive, 'O', 'NP'),
    pn: attribute('pendingNotification', enumeration({ 1: 'send latest', 2: 'send all pending' }), 'O', 'O'),
    nsp: attribute('notificationStoragePriority', positive, 'O', 'O'),
    ln: attribute('latestNotify', boolean, 'O', 'O'),
    nct: defaulted('notificationContentType', contentType, 'O'),
    nec: notifying.nec,
    su: notifying.su,
    acrs: attribute('associatedCrossResourceSub', list(token), 'O', 'O'),
    nse: notifying.nse,
    nsi: notifying.nsi,
    eeno: attribute('enableEventNotificationOriginator', boolean, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.schedule, T.notificationTargetMgmtPolicyRef],
});
