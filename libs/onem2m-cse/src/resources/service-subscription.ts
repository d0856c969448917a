/** The provider's rules on which applications may register at a CSE (TS-0001 10.2.2.2, TS-0004 7.3.2.7). */
import {
  type Ae,
  badRequest,
  type FilterCriteria,
  OneM2MError,
  Operation,
  quote,
  ResourceType,
  type ServiceSubscribedAppRule,
  type ServiceSubscribedNode,
  Status,
} from '#core';
import { needsNoPolicy } from '../access/originators.js';
import { localStemOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { type Context, outside, ownArrival, type WriteContext } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { allQueued, relink } from '../tree/queue-index.js';
import { lookUp } from '../tree/resolve.js';
import { matchesWildcard } from '../tree/wildcard.js';

/** Undefined where no node names this CSE. */
type Rules = readonly ServiceSubscribedAppRule[] | undefined;

/** The nodes that name this CSE, so that a registration finds them without a search. */
const OWN_NODES = 'subscribed-nodes own';

/** These resources decide who may register, so no policy lets anyone else make them. */
function requireProvider(context: WriteContext): void {
  if (context.cse.registrarId !== undefined) {
    throw new OneM2MError(Status.operationNotAllowed, 'service subscriptions are kept on the IN-CSE; create it there');
  }
  if (needsNoPolicy(context)) return;
  throw new OneM2MError(
    Status.originatorHasNoPrivilege,
    'only the admin (--admin) creates service subscriptions and their rules',
  );
}

export const providersOwn: Behaviour = { beforeCreate: requireProvider };

async function ruleAt(context: Context, link: string): Promise<ServiceSubscribedAppRule | undefined> {
  const attributes = (await lookUp(context, link))?.attributes;
  return attributes?.ty === ResourceType.serviceSubscribedAppRule
    ? (attributes as ServiceSubscribedAppRule)
    : undefined;
}

async function checkRuleLinks(
  context: Context,
  { attributes: { csi, rlk } }: Draft<ServiceSubscribedNode>,
): Promise<void> {
  if (rlk && csi === undefined) throw badRequest('rlk (ruleLinks) needs a csi, the CSE for which the rules hold');
  for (const link of rlk ?? []) {
    if (await ruleAt(context, link)) continue;
    throw badRequest(`rlk names ${quote(link)}, which is no serviceSubscribedAppRule here; create that first`);
  }
}

const keysOf = (cse: Cse, { csi }: ServiceSubscribedNode): Set<string> => new Set(csi === cse.cseId ? [OWN_NODES] : []);

export const serviceSubscribedNode: Behaviour<ServiceSubscribedNode> = {
  async beforeCreate(context, draft) {
    requireProvider(context);
    await checkRuleLinks(context, draft);
  },
  beforeUpdate: (context, draft, changes) => ('rlk' in changes ? checkRuleLinks(context, draft) : undefined),
  afterCreate: ({ cse, store }, { attributes }) => relink(store, attributes.ri, new Set(), keysOf(cse, attributes)),
  onRemoval: ({ cse, store }, { attributes }) => relink(store, attributes.ri, keysOf(cse, attributes), new Set()),
};

async function storedRules(context: Context): Promise<Rules> {
  const ids = await allQueued<string>(context.store, OWN_NODES);
  if (ids.length === 0) return undefined;
  const rules: ServiceSubscribedAppRule[] = [];
  for (const id of ids) {
    const { rlk = [] } = ((await context.store.get(id))?.attributes ?? {}) as Partial<ServiceSubscribedNode>;
    for (const link of rlk) rules.push(...[(await ruleAt(context, link)) ?? []].flat());
  }
  return rules;
}

/** A node or rule that this CSE may not read, or cannot reach, admits nobody. */
async function registrarsRules(cse: Cse, registrarId: string): Promise<Rules> {
  const retrieve = async <T>(address: string, root: string, fc?: FilterCriteria): Promise<T[]> => {
    const to = address.startsWith('/') ? address : `${registrarId}/${address}`;
    const { pc } = await cse.handle(
      { op: Operation.retrieve, to, fr: cse.cseId, rqi: uniqueId('rules-'), rvi: '3', fc },
      ownArrival(),
    );
    return [pc?.[root] ?? []].flat() as T[];
  };
  const retrieveAll = async <T>(addresses: string[], root: string): Promise<T[]> =>
    (await Promise.all(addresses.map((address) => retrieve<T>(address, root)))).flat();
  const ownNodes = { fu: 1, ty: [ResourceType.serviceSubscribedNode], atr: [{ nm: 'csi', val: cse.cseId }] };
  const nodes = await retrieveAll<ServiceSubscribedNode>(await retrieve('-', 'm2m:uril', ownNodes), 'm2m:svsn');
  return nodes.length === 0
    ? undefined
    : retrieveAll(
        nodes.flatMap(({ rlk = [] }) => rlk),
        'm2m:asar',
      );
}

function rulesFor(context: Context): Rules | Promise<Rules> {
  const { cse } = context;
  const { registrarId } = cse;
  if (registrarId === undefined) return storedRules(context);
  return cse.settings.requireServiceSubscription
    ? outside(context, 'app rules', () => registrarsRules(cse, registrarId))
    : undefined;
}

/** A rule without `apci` is for registrations that come without a credential (TS-0001 9.6.29). */
function admits(
  context: Context,
  { apci, aai = [], aae = [] }: ServiceSubscribedAppRule,
  api: string,
  stem: string,
): boolean {
  const fits = (patterns: readonly string[], text: string): boolean =>
    patterns.some((each) => matchesWildcard(each, text));
  const { identity } = context.arrival;
  const applies = identity === undefined ? !apci?.length : fits(apci ?? [], localStemOf(context, identity) ?? identity);
  return applies && fits(aai, api) && fits(aae, stem);
}

async function checkSubscription(context: Context, { api, ri }: Pick<Ae, 'api' | 'ri'>): Promise<void> {
  const { cseId, settings } = context.cse;
  const rules = await rulesFor(context);
  if (!rules && settings.requireServiceSubscription) {
    const cure = 'the IN-CSE needs a serviceSubscribedNode with that csi, which this CSE can reach and read';
    throw new OneM2MError(Status.serviceSubscriptionNotEstablished, `${cseId} finds no service subscription; ${cure}`);
  }
  if (!rules || rules.some((rule) => admits(context, rule, api, ri))) return;
  const cure = 'the provider must list both in a serviceSubscribedAppRule, with the credential if there is one';
  throw new OneM2MError(
    Status.appRuleValidationFailed,
    `${cseId} does not admit the App-ID ${quote(api)} as ${ri}; ${cure}`,
  );
}

/** Adds to the behaviour of AEs that one registers only if a rule admits it. */
export function underAppRules(behaviour: Behaviour<Ae>): Behaviour<Ae> {
  return {
    ...behaviour,
    async beforeCreate(context, draft, parent) {
      await checkSubscription(context, draft.attributes);
      await behaviour.beforeCreate?.(context, draft, parent);
    },
  };
}
