import { ResourceType } from '#core';
import type { Behaviour } from '../tree/behaviour.js';
import { accessControlPolicy } from './access-control-policy.js';
import { ae } from './ae.js';
import { container } from './container.js';
import { contentInstance } from './content-instance.js';
import { flexContainer } from './flex-container.js';
import { group } from './group.js';
import { mgmtObj } from './mgmt-obj.js';
import { hostedOnNode, node } from './node.js';
import { pollingChannel } from './polling-channel.js';
import { remoteCse } from './remote-cse.js';
import { request } from './request.js';
import { subscription } from './subscription.js';
import { timeSeriesInstance } from './time-series-instance.js';
import { timeSeries } from './time-series.js';

/** A type that does nothing beyond its declaration needs no entry. */
export function builtInBehaviours(): ReadonlyMap<number, Behaviour> {
  return new Map<number, Behaviour>([
    [ResourceType.accessControlPolicy, accessControlPolicy],
    [ResourceType.ae, hostedOnNode(ae, 'hael')],
    [ResourceType.container, container],
    [ResourceType.contentInstance, contentInstance],
    [ResourceType.flexContainer, hostedOnNode(flexContainer, 'hsl')],
    [ResourceType.group, group],
    [ResourceType.mgmtObj, mgmtObj],
    [ResourceType.node, node],
    [ResourceType.pollingChannel, pollingChannel],
    [ResourceType.remoteCse, hostedOnNode(remoteCse, 'hcl')],
    [ResourceType.request, request],
    [ResourceType.subscription, subscription],
    [ResourceType.timeSeries, timeSeries],
    [ResourceType.timeSeriesInstance, timeSeriesInstance],
  ]);
}
