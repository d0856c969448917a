import type { ResourceDeclaration } from '../schema.js';
import { accessControlPolicy } from './access-control-policy.js';
import { action, dependency } from './action.js';
import { aeContactList, aeContactListPerCse } from './ae-contact-list.js';
import { ae } from './ae.js';
import { dynamicAuthorizationConsultation } from './consultation.js';
import { container } from './container.js';
import { contentInstance } from './content-instance.js';
import { crossResourceSubscription } from './cross-resource-subscription.js';
import { cseBase } from './cse-base.js';
import { deviceClasses } from './device-classes.js';
import { deviceConfiguration } from './device-configuration.js';
import { deviceManagement } from './device-management.js';
import { flexContainerInstance } from './flex-container.js';
import { group } from './group.js';
import { interworking } from './interworking.js';
import { locationPolicy } from './location-policy.js';
import { node } from './node.js';
import {
  notificationTargetMgmtPolicyRef,
  notificationTargetPolicy,
  policyDeletionRules,
} from './notification-target-policy.js';
import { pollingChannel } from './polling-channel.js';
import { remoteCse } from './remote-cse.js';
import { request } from './request.js';
import { schedule } from './schedule.js';
import { semanticDescriptor } from './semantic-descriptor.js';
import { serviceSubscribedAppRule, serviceSubscribedNode, serviceSubscriptionProfile } from './service-subscription.js';
import { subscription } from './subscription.js';
import { timeSeries, timeSeriesInstance } from './time-series.js';
import { timeSyncBeacon } from './time-sync-beacon.js';

export const builtInResources: readonly ResourceDeclaration[] = [
  accessControlPolicy,
  ae,
  container,
  contentInstance,
  cseBase,
  group,
  node,
  pollingChannel,
  remoteCse,
  request,
  subscription,
  timeSeries,
  timeSeriesInstance,
  flexContainerInstance,
  schedule,
  locationPolicy,
  semanticDescriptor,
  action,
  dependency,
  timeSyncBeacon,
  aeContactList,
  aeContactListPerCse,
  dynamicAuthorizationConsultation,
  serviceSubscriptionProfile,
  serviceSubscribedNode,
  serviceSubscribedAppRule,
  crossResourceSubscription,
  notificationTargetMgmtPolicyRef,
  notificationTargetPolicy,
  policyDeletionRules,
  ...deviceManagement,
  ...deviceConfiguration,
  ...deviceClasses,
  ...interworking,
];
