import { csz, loc, nl, or, poa, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource } from '../schema.js';
import { boolean, text, token, tokens } from '../values.js';

export const ae = declareResource({
  ty: T.ae,
  name: 'Ae',
  long: 'AE',
  root: 'm2m:ae',
  fields: {
    ...regular,
    loc,
    apn: attribute('appName', text, 'O', 'O'),
    api: attribute('App-ID', token, 'M', 'NP'),
    aei: assigned('AE-ID', text),
    poa,
    or,
    nl,
    rr: attribute('requestReachability', boolean, 'M', 'O'),
    csz,
    srv: attribute('supportedReleaseVersions', tokens, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'esi', 'mei', 'regs', 'trps', 'scp', 'tren', 'ape'],
  children: [
    T.accessControlPolicy,
    T.container,
    T.dynamicAuthorizationConsultation,
    T.group,
    T.locationPolicy,
    T.pollingChannel,
    T.subscription,
    T.semanticDescriptor,
    T.crossResourceSubscription,
    T.timeSyncBeacon,
    T.action,
    T.flexContainer,
    T.timeSeries,
  ],
});
