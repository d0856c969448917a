import { cr, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, defaulted, enumeration, list, optional, repeated, struct } from '../schema.js';
import { token } from '../values.js';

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

const criteria = struct('EventNotificationCriteria', { net: optional('notificationEventType', repeated(eventType)) }, [
  'crb',
  'cra',
  'ms',
  'us',
  'sts',
  'stb',
  'exb',
  'exa',
  'sza',
  'szb',
  'om',
  'atr',
  'chty',
  'md',
  'fo',
]);

const contentType = enumeration({
  1: 'all attributes',
  2: 'modified attributes',
  3: 'resource ID',
  4: 'trigger payload',
  5: 'time series notification',
});

export const subscription = declareResource({
  ty: T.subscription,
  name: 'Subscription',
  long: 'subscription',
  root: 'm2m:sub',
  fields: {
    ...regular,
    cr,
    enc: attribute('eventNotificationCriteria', criteria, 'O', 'O'),
    nu: attribute('notificationURI', list(token, 1), 'M', 'O'),
    nct: defaulted('notificationContentType', contentType, 'O'),
  },
  unsupported: [
    ...unsupportedEverywhere,
    ...['exc', 'gpi', 'nfu', 'bn', 'rl', 'psn', 'pn', 'nsp', 'ln', 'nec', 'su', 'acrs', 'nse', 'nsi'],
  ],
  children: [],
});
