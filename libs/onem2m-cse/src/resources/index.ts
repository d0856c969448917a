import { ResourceType } from '#core';
import { accessControlPolicy } from './access-control-policy.js';
import { ae } from './ae.js';
import type { Behaviour } from './behaviour.js';
import { container } from './container.js';
import { contentInstance } from './content-instance.js';
import { group } from './group.js';
import { pollingChannel } from './polling-channel.js';
import { remoteCse } from './remote-cse.js';
import { request } from './request.js';
import { subscription } from './subscription.js';

/** A type that does nothing beyond its declaration needs no entry. */
export function builtInBehaviours(): ReadonlyMap<number, Behaviour> {
  return new Map<number, Behaviour>([
    [ResourceType.accessControlPolicy, accessControlPolicy],
    [ResourceType.ae, ae],
    [ResourceType.container, container],
    [ResourceType.contentInstance, contentInstance],
    [ResourceType.group, group],
    [ResourceType.pollingChannel, pollingChannel],
    [ResourceType.remoteCse, remoteCse],
    [ResourceType.request, request],
    [ResourceType.subscription, subscription],
  ]);
}
