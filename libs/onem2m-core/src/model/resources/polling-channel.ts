import { et, universal } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource } from '../schema.js';
import { boolean } from '../values.js';

export const pollingChannel = declareResource({
  ty: T.pollingChannel,
  name: 'PollingChannel',
  long: 'pollingChannel',
  root: 'm2m:pch',
  fields: { ...universal, et, rqag: attribute('requestAggregation', boolean, 'O', 'O') },
  unsupported: [],
  children: [],
});
