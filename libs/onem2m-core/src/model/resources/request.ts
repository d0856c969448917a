import { et, universal } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { declareResource } from '../schema.js';

export const request = declareResource({
  ty: T.request,
  name: 'RequestResource',
  long: 'request',
  root: 'm2m:req',
  creatable: false,
  fields: { ...universal, et },
  unsupported: [],
  children: [],
});
