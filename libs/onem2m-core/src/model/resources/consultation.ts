/** Direct dynamic authorization: the resource that names a server, and what the CSE and that server say. */
import { regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, enumeration, list, optional, required, struct } from '../schema.js';
import { boolean, moment, positive, text, timestamp, token } from '../values.js';
import { privileges } from './access-control-policy.js';

/** TS-0004 7.4.36 */
export const dynamicAuthorizationConsultation = declareResource({
  ty: T.dynamicAuthorizationConsultation,
  name: 'DynamicAuthorizationConsultation',
  long: 'dynamicAuthorizationConsultation',
  root: 'm2m:dac',
  fields: {
    ...regular,
    dae: attribute('dynamicAuthorizationEnabled', boolean, 'M', 'O'),
    dap: attribute('dynamicAuthorizationPoA', list(token, 1), 'M', 'O'),
    dal: attribute('dynamicAuthorizationLifetime', timestamp, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});

/** TS-0004 6.3.5.46 */
const question = struct('AuthorizationRequest', {
  or: required('originator', text),
  trt: optional('targetedResourceType', positive),
  op: required('operation', positive),
  rts: optional('requestTimestamp', moment),
  trid: required('targetedResourceID', text),
  ppl: optional('proposedPrivilegesLifetime', moment),
});

/** TS-0004 6.3.5.47 */
const answer = struct(
  'AuthorizationResponse',
  {
    dai: optional(
      'dynamicACPInfo',
      struct('DynamicPolicy', {
        gp: optional('grantedPrivileges', privileges),
        pl: optional('privilegesLifetime', moment),
      }),
    ),
  },
  ['tkns'],
);

/** TS-0004 6.3.5.48 */
export const securityInfo = struct('SecurityInfo', {
  sit: required('securityInfoType', enumeration({ 1: 'authorization request', 2: 'authorization response' })),
  dreq: optional('dasRequest', question),
  dres: optional('dasResponse', answer),
});
