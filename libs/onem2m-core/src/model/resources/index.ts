import type { ResourceDeclaration } from '../schema.js';
import { accessControlPolicy } from './access-control-policy.js';
import { ae } from './ae.js';
import { container } from './container.js';
import { contentInstance } from './content-instance.js';
import { cseBase } from './cse-base.js';
import { group } from './group.js';
import { pollingChannel } from './polling-channel.js';
import { remoteCse } from './remote-cse.js';
import { request } from './request.js';
import { subscription } from './subscription.js';

export const builtInResources: readonly ResourceDeclaration[] = [
  accessControlPolicy,
  ae,
  container,
  contentInstance,
  cseBase,
  group,
  pollingChannel,
  remoteCse,
  request,
  subscription,
];
