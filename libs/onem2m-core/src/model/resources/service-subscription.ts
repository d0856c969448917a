/** Which applications may register at which CSE (TS-0004 7.4.19, 7.4.20, 7.4.29). */
import { regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, list } from '../schema.js';
import { textThat, token, tokens } from '../values.js';

const appIdPattern = textThat((value) => /^[*RN]\S*$/.test(value), 'an App-ID or a pattern that starts with N, R or *');

export const serviceSubscriptionProfile = declareResource({
  ty: T.serviceSubscriptionProfile,
  name: 'ServiceSubscriptionProfile',
  long: 'm2mServiceSubscriptionProfile',
  root: 'm2m:mssp',
  fields: regular,
  unsupported: unsupportedEverywhere,
  children: [T.serviceSubscribedNode, T.subscription],
});

export const serviceSubscribedNode = declareResource({
  ty: T.serviceSubscribedNode,
  name: 'ServiceSubscribedNode',
  long: 'serviceSubscribedNode',
  root: 'm2m:svsn',
  fields: {
    ...regular,
    ni: attribute('nodeID', token, 'M', 'NP'),
    csi: attribute(
      'CSE-ID',
      textThat((value) => /^\/[^/\s]+$/.test(value), 'a CSE-ID such as /mn-cse'),
      'O',
      'NP',
    ),
    di: attribute('deviceIdentifier', tokens, 'O', 'NP'),
    rlk: attribute('ruleLinks', tokens, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'nrq'],
  children: [T.subscription],
});

export const serviceSubscribedAppRule = declareResource({
  ty: T.serviceSubscribedAppRule,
  name: 'ServiceSubscribedAppRule',
  long: 'serviceSubscribedAppRule',
  root: 'm2m:asar',
  fields: {
    ...regular,
    apci: attribute('applicableCredIDs', tokens, 'O', 'O'),
    aai: attribute('allowedApp-IDs', list(appIdPattern), 'O', 'O'),
    aae: attribute('allowedAEs', tokens, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'ari'],
  children: [T.subscription],
});
