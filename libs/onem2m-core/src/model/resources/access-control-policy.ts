import { et, universal, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, list, optional, repeated, required, struct } from '../schema.js';
import { permissions, positive, tokens } from '../values.js';

const objectDetails = struct(
  'ObjectDetails',
  {
    ty: optional('resourceType', positive),
    chty: required('childResourceType', list(positive, 1)),
  },
  ['spty'],
);

const rule = struct(
  'AccessControlRule',
  {
    acor: required('accessControlOriginators', tokens),
    acop: required('accessControlOperations', permissions),
    acod: optional('accessControlObjectDetails', repeated(objectDetails)),
  },
  ['acco', 'acaf', 'aca'],
);

const privileges = struct('Privileges', { acr: optional('accessControlRule', repeated(rule)) });

export const accessControlPolicy = declareResource({
  ty: T.accessControlPolicy,
  name: 'AccessControlPolicy',
  long: 'accessControlPolicy',
  root: 'm2m:acp',
  fields: {
    ...universal,
    et,
    pv: attribute('privileges', privileges, 'M', 'O'),
    pvs: attribute('selfPrivileges', privileges, 'M', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'adri', 'apri', 'airi'],
  children: [T.subscription],
});
