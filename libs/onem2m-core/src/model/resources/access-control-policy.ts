import { et, universal, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, list, optional, repeated, required, struct } from '../schema.js';
import { anything, boolean, permissions, positive, scheduleEntry, token, tokens } from '../values.js';

const objectDetails = struct('ObjectDetails', {
  ty: optional('resourceType', positive),
  spty: optional('specializationType', anything),
  chty: required('childResourceType', list(positive, 1)),
});

const addresses = struct('AddressRanges', {
  ipv4: optional('ipv4Addresses', tokens),
  ipv6: optional('ipv6Addresses', tokens),
});

const context = struct(
  'AccessControlContext',
  {
    actw: optional('accessControlWindow', repeated(scheduleEntry)),
    acip: optional('accessControlIpAddresses', addresses),
  },
  ['aclr', 'acui', 'acec', 'acl'],
);

const rule = struct('AccessControlRule', {
  acor: required('accessControlOriginators', tokens),
  acop: required('accessControlOperations', permissions),
  acco: optional('accessControlContexts', repeated(context)),
  acaf: optional('accessControlAuthenticationFlag', boolean),
  acod: optional('accessControlObjectDetails', repeated(objectDetails)),
  aca: optional('accessControlAttributes', list(token, 1)),
});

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
  unsupported: [...unsupportedEverywhere, 'cstn', 'adri', 'apri', 'airi'],
  children: [T.subscription],
});
