import { cseType, csz, loc, nl, poa, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, defaulted } from '../schema.js';
import { boolean, token, tokens } from '../values.js';

export const remoteCse = declareResource({
  ty: T.remoteCse,
  name: 'RemoteCse',
  long: 'remoteCSE',
  root: 'm2m:csr',
  fields: {
    ...regular,
    loc,
    cst: attribute('cseType', cseType, 'O', 'NP'),
    poa,
    cb: attribute('CSEBase', token, 'M', 'NP'),
    csi: defaulted('CSE-ID', token, 'NP'),
    rr: attribute('requestReachability', boolean, 'M', 'O'),
    nl,
    csz,
    dcse: attribute('descendantCSEs', tokens, 'O', 'O'),
    srv: attribute('supportedReleaseVersions', tokens, 'O', 'O'),
    // From after Release 4. They only describe the CSE, and some peers send them under every release.
    spi: attribute('serviceProviderID', token, 'O', 'O'),
    ici: attribute('IN-CSE-ID', token, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'mei', 'tri', 'esi', 'trn', 'mtcc', 'egid', 'tren', 'ape'],
  children: [
    T.accessControlPolicy,
    T.container,
    T.dynamicAuthorizationConsultation,
    T.group,
    T.pollingChannel,
    T.subscription,
    T.crossResourceSubscription,
    T.timeSyncBeacon,
    T.action,
    T.flexContainer,
    T.timeSeries,
  ],
});
