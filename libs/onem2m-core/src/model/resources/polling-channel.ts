import { et, universal } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { declareResource } from '../schema.js';

export const pollingChannel = declareResource({
  ty: T.pollingChannel,
  name: 'PollingChannel',
  long: 'pollingChannel',
  root: 'm2m:pch',
  creatable: false,
  fields: { ...universal, et },
  unsupported: [],
  children: [],
});
