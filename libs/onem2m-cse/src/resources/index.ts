import { ResourceType } from '#core';
import type { Behaviour } from '../tree/behaviour.js';
import { accessControlPolicy } from './access-control-policy.js';
import { action, dependency } from './action.js';
import { aeContactList, aeContactListPerCse } from './ae-contact-list.js';
import { referringToAes } from './ae-references.js';
import { ae } from './ae.js';
import { consultation } from './consultation.js';
import { container } from './container.js';
import { contentInstance } from './content-instance.js';
import { crossResourceSubscription } from './cross-resource/subscription.js';
import { flexContainer, flexContainerInstance } from './flex-container.js';
import { group } from './group.js';
import { asPositions, locationPolicy } from './location-policy.js';
import { mgmtObj } from './mgmt-obj.js';
import { hostedOnNode, node } from './node.js';
import { pollingChannel } from './polling-channel.js';
import { remoteCse } from './remote-cse.js';
import { request } from './request.js';
import { schedule } from './schedule.js';
import { semanticDescriptor } from './semantic-descriptor.js';
import { providersOwn, serviceSubscribedNode, underAppRules } from './service-subscription.js';
import { subscription } from './subscription.js';
import {
  notificationTargetMgmtPolicyRef,
  notificationTargetPolicy,
  policyDeletionRules,
} from './target-policies/policy.js';
import { timeSeriesInstance } from './time-series-instance.js';
import { timeSeries } from './time-series.js';
import { timeSyncBeacon } from './time-sync-beacon.js';

/** A type that does nothing beyond its declaration needs no entry. */
export function builtInBehaviours(): ReadonlyMap<number, Behaviour> {
  return new Map<number, Behaviour>([
    [ResourceType.accessControlPolicy, referringToAes(accessControlPolicy)],
    [ResourceType.action, action],
    [ResourceType.ae, hostedOnNode(underAppRules(ae), 'hael')],
    [ResourceType.aeContactList, aeContactList],
    [ResourceType.aeContactListPerCse, aeContactListPerCse],
    [ResourceType.container, container],
    [ResourceType.contentInstance, asPositions(contentInstance)],
    [ResourceType.crossResourceSubscription, referringToAes(crossResourceSubscription)],
    [ResourceType.dependency, dependency],
    [ResourceType.dynamicAuthorizationConsultation, consultation],
    [ResourceType.flexContainer, hostedOnNode(flexContainer, 'hsl')],
    [ResourceType.flexContainerInstance, flexContainerInstance],
    [ResourceType.group, referringToAes(group)],
    [ResourceType.locationPolicy, locationPolicy],
    [ResourceType.mgmtObj, mgmtObj],
    [ResourceType.node, node],
    [ResourceType.notificationTargetMgmtPolicyRef, notificationTargetMgmtPolicyRef],
    [ResourceType.notificationTargetPolicy, notificationTargetPolicy],
    [ResourceType.policyDeletionRules, policyDeletionRules],
    [ResourceType.pollingChannel, pollingChannel],
    [ResourceType.remoteCse, hostedOnNode(remoteCse, 'hcl')],
    [ResourceType.request, request],
    [ResourceType.schedule, schedule],
    [ResourceType.semanticDescriptor, semanticDescriptor],
    [ResourceType.serviceSubscribedAppRule, providersOwn],
    [ResourceType.serviceSubscribedNode, serviceSubscribedNode],
    [ResourceType.serviceSubscriptionProfile, providersOwn],
    [ResourceType.subscription, referringToAes(subscription)],
    [ResourceType.timeSeries, timeSeries],
    [ResourceType.timeSeriesInstance, timeSeriesInstance],
    [ResourceType.timeSyncBeacon, timeSyncBeacon],
  ]);
}
