import { et, universal, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, list, optional, repeated, required, type Struct, struct } from '../schema.js';
import { anything, boolean, decimal, permissions, positive, scheduleEntry, token, tokens } from '../values.js';

const objectDetails = struct('ObjectDetails', {
  ty: optional('resourceType', positive),
  spty: optional('specializationType', anything),
  chty: required('childResourceType', list(positive, 1)),
});

const addresses = struct('AddressRanges', {
  ipv4: optional('ipv4Addresses', tokens),
  ipv6: optional('ipv6Addresses', tokens),
});

export const region: Struct = {
  ...struct('LocationRegion', { accr: optional('circRegion', list(decimal)) }, ['accc']),
  fault({ accr = [] }) {
    const [latitude = NaN, longitude = NaN, radius = NaN, ...rest] = accr as number[];
    const isCircle = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && radius >= 0 && rest.length === 0;
    return isCircle ? undefined : 'accr must be a latitude, a longitude and a radius in metres';
  },
};

const context = struct(
  'AccessControlContext',
  {
    actw: optional('accessControlWindow', repeated(scheduleEntry)),
    acip: optional('accessControlIpAddresses', addresses),
    aclr: optional('accessControlLocationRegion', region),
  },
  ['acui', 'acec', 'acl'],
);

const rule = struct('AccessControlRule', {
  acor: required('accessControlOriginators', tokens),
  acop: required('accessControlOperations', permissions),
  acco: optional('accessControlContexts', repeated(context)),
  acaf: optional('accessControlAuthenticationFlag', boolean),
  acod: optional('accessControlObjectDetails', repeated(objectDetails)),
  aca: optional('accessControlAttributes', list(token, 1)),
});

export const privileges = struct('Privileges', { acr: optional('accessControlRule', repeated(rule)) });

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
