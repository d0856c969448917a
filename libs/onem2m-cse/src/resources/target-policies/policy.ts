/** The policies that say whether a target may take itself off a subscription (TS-0004 7.4.30 to 7.4.32). */
import {
  badRequest,
  canonicalOriginator,
  END_OF_TIME,
  formatTimestamp,
  isHostedBy,
  notImplemented,
  type NotificationTargetMgmtPolicyRef,
  type NotificationTargetPolicy,
  OneM2MError,
  parseAddress,
  type PolicyDeletionRules,
  quote,
  ResourceType,
  Status,
} from '#core';
import { StartupError } from '#runtime';
import type { StoredResource } from '#store';
import { authorOf } from '../../actions/author.js';
import type { Cse } from '../../cse.js';
import type { Behaviour, Draft } from '../../tree/behaviour.js';
import { addResource } from '../../tree/changes.js';
import { type Context, ownCall, type WriteContext, writing } from '../../tree/context.js';
import { uniqueId } from '../../tree/ids.js';
import { digest, relink } from '../../tree/queue-index.js';

export type Policy = StoredResource<NotificationTargetPolicy>;
export type PolicyRef = StoredResource<NotificationTargetMgmtPolicyRef>;

/** The values of `acn`. */
export const PolicyAction = { accept: 1, reject: 2, seekAuthorization: 3, inform: 4 } as const;

const DEFAULT_LABEL = 'Default';
const PROVIDERS_NAME = 'defaultNTP';
const MOST_RULE_SETS = 2;
const MOST_RULES = 32;
const MOST_REFERENCES = 32;
const MOST_TARGETS = 64;

/** The admin's policies are the provider's, like the CSE's own. */
function keyOf({ admin, cseId }: Cse, owner: string, label: string): string {
  return `target-policy ${digest(`${owner === admin ? cseId : owner} ${label}`)}`;
}

function keysOf(cse: Cse, policy?: Policy): Set<string> {
  return new Set(policy?.attributes.plbl === undefined ? [] : [keyOf(cse, policy.owner, policy.attributes.plbl)]);
}

async function labelled({ cse, store }: Context, owner: string, label: string): Promise<Policy | undefined> {
  const [entry] = await store.queued<string>(keyOf(cse, owner, label), 1);
  return entry && ((await store.get(entry.item)) as Policy | undefined);
}

/** The subscriber's own default, or else the provider's. */
export async function defaultPolicyOf(context: Context, subscriber: string): Promise<Policy | undefined> {
  return (await labelled(context, subscriber, DEFAULT_LABEL)) ?? labelled(context, context.cse.cseId, DEFAULT_LABEL);
}

async function checkLabel(context: Context, { owner, attributes }: Draft<NotificationTargetPolicy>): Promise<void> {
  const { ri, plbl } = attributes;
  const other = plbl === undefined ? undefined : await labelled(context, owner, plbl);
  if (other && other.attributes.ri !== ri)
    throw badRequest(`its creator has another policy labelled ${quote(plbl)}; update that, or choose another plbl`);
}

function reindex({ cse, store }: WriteContext, id: string, before?: Policy, after?: Policy): Promise<void> {
  return relink(store, id, keysOf(cse, before), keysOf(cse, after));
}

function keepProvidersDefault({ cse }: Context, { owner }: Policy): void {
  if (owner === cse.cseId && cse.settings.defaultTargetPolicy)
    throw badRequest("this is the provider's default policy, which always exists; change its acn or its rules");
}

export const notificationTargetPolicy: Behaviour<NotificationTargetPolicy> = {
  async beforeCreate(context, draft) {
    if (context.privileged && draft.attributes.cr !== undefined)
      throw badRequest("the admin's policies are the provider's, and have no creator; leave cr out");
    draft.attributes.acn ??= PolicyAction.reject;
    await checkLabel(context, draft);
  },
  async beforeUpdate(context, draft, changes, before) {
    if ('plbl' in changes || 'et' in changes) keepProvidersDefault(context, before);
    await checkLabel(context, draft);
  },
  afterCreate: (context, policy) => reindex(context, policy.attributes.ri, undefined, policy),
  afterUpdate: (context, policy, before) => reindex(context, policy.attributes.ri, before, policy),
  beforeDelete: keepProvidersDefault,
  onRemoval: (context, policy) => reindex(context, policy.attributes.ri, policy),
};

/** Gives the provider's default, which is to reject, a resource (TS-0004 7.4.33.2.4). */
export async function startDefaultTargetPolicy(cse: Cse): Promise<undefined> {
  if (!cse.settings.defaultTargetPolicy) return undefined;
  await writing(ownCall(cse), async (context) => {
    if (await labelled(context, cse.cseId, DEFAULT_LABEL)) return;
    if (await context.store.at(PROVIDERS_NAME))
      throw new StartupError(
        `--default-target-policy needs the name ${PROVIDERS_NAME}; delete the resource that has it`,
      );
    const time = formatTimestamp(context.now);
    const attributes: NotificationTargetPolicy = {
      ...{ rn: PROVIDERS_NAME, ty: ResourceType.notificationTargetPolicy, ri: uniqueId('ntp-'), pi: cse.baseId },
      ...{ ct: time, lt: time, et: END_OF_TIME, acn: PolicyAction.reject, plbl: DEFAULT_LABEL },
    };
    const draft = { root: 'm2m:ntp', path: PROVIDERS_NAME, owner: cse.cseId, attributes };
    await addResource(context, draft, (await context.store.at('')) as StoredResource);
  });
  return undefined;
}

export async function ruleSetsOf({ store }: Context, policyId: string): Promise<PolicyDeletionRules[]> {
  const children = await store.children(policyId, { type: ResourceType.policyDeletionRules });
  return children.map(({ attributes }) => attributes as PolicyDeletionRules);
}

export const policyDeletionRules: Behaviour<PolicyDeletionRules> = {
  async beforeCreate(context, { attributes: { pi, dr } }) {
    if ((dr?.tod?.length ?? 0) + (dr?.lr?.length ?? 0) > MOST_RULES)
      throw badRequest(`dr may hold ${MOST_RULES} times and regions`);
    if ((await ruleSetsOf(context, pi)).length >= MOST_RULE_SETS)
      throw new OneM2MError(Status.conflict, `a policy has at most ${MOST_RULE_SETS} policyDeletionRules; delete one`);
  },
};

export function referencesOf({ store }: Context, subscriptionId: string): Promise<readonly PolicyRef[]> {
  const children = store.children(subscriptionId, { type: ResourceType.notificationTargetMgmtPolicyRef });
  return children as Promise<readonly PolicyRef[]>;
}

async function checkReference(context: Context, { attributes }: Draft<NotificationTargetMgmtPolicyRef>): Promise<void> {
  const { cse } = context;
  const { ri, pi, ntu, npi } = attributes;
  if (npi !== undefined && !isHostedBy(parseAddress(npi), cse)) throw notImplemented('a policy on another CSE in npi');
  const others = (await referencesOf(context, pi)).filter((each) => each.attributes.ri !== ri);
  if (others.length >= MOST_REFERENCES || ntu.length > MOST_TARGETS)
    throw badRequest(`a subscription may have ${MOST_REFERENCES} policy references, each for ${MOST_TARGETS} targets`);
  const taken = new Set(others.flatMap((each) => each.attributes.ntu.map((one) => canonicalOriginator(one, cse))));
  const twice = ntu.find((target) => taken.has(canonicalOriginator(target, cse)));
  if (twice) throw new OneM2MError(Status.conflict, `another policy reference here has ${quote(twice)} in its ntu`);
}

export const notificationTargetMgmtPolicyRef: Behaviour<NotificationTargetMgmtPolicyRef> = {
  async beforeCreate(context, draft) {
    await checkReference(context, draft);
    draft.state = { author: authorOf(context) };
  },
  async beforeUpdate(context, draft, changes) {
    await checkReference(context, draft);
    if ('npi' in changes) draft.state = { ...draft.state, author: authorOf(context) };
  },
};
