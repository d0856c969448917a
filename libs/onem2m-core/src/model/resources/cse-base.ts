import { acpi, cseType, universal } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource, list } from '../schema.js';
import { positive, text, timestamp, tokens, url } from '../values.js';

export const cseBase = declareResource({
  ty: T.cseBase,
  name: 'CseBase',
  long: 'CSEBase',
  root: 'm2m:cb',
  creatable: false,
  fields: {
    ...universal,
    acpi,
    cst: attribute('cseType', cseType, 'NP', 'NP'),
    csi: assigned('CSE-ID', text),
    srt: assigned('supportedResourceType', list(positive)),
    poa: assigned('pointOfAccess', list(url)),
    srv: attribute('supportedReleaseVersions', tokens, 'NP', 'NP'),
    ctm: attribute('currentTime', timestamp, 'NP', 'NP'),
  },
  unsupported: [],
  children: [
    T.accessControlPolicy,
    T.ae,
    T.container,
    T.dynamicAuthorizationConsultation,
    T.serviceSubscriptionProfile,
    T.serviceSubscribedAppRule,
    T.group,
    T.locationPolicy,
    T.semanticDescriptor,
    T.node,
    T.remoteCse,
    T.request,
    T.subscription,
    T.schedule,
    T.aeContactList,
    T.crossResourceSubscription,
    T.notificationTargetPolicy,
    T.timeSyncBeacon,
    T.action,
    T.flexContainer,
    T.timeSeries,
  ],
});
