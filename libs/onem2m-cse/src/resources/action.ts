/** Which actions make sense, and what they watch. `actions/` triggers and runs them. */
import {
  type Action,
  badRequest,
  canonicalOriginator,
  type Content,
  type Dependency,
  isHostedBy,
  Operation,
  parseAddress,
  quote,
  ResourceType,
} from '#core';
import { authorize } from '../access/authorize.js';
import { returnAllowance, takeAllowance } from '../actions/allowance.js';
import { authorOf } from '../actions/author.js';
import { findSubject, mayRetrieve, settleCriteria, unreadable } from '../actions/criteria.js';
import { dependencyOf, MOST_DEPENDENCIES } from '../actions/dependencies.js';
import { onWake, wakeAt } from '../actions/run.js';
import { type ActionState, EvalMode, stateOf, watchersOf, withNextTime, withState } from '../actions/state.js';
import { isGranted } from '../notifications/subscriber.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import type { Context, WriteContext } from '../tree/context.js';
import { lookUpTarget } from '../tree/resolve.js';

/** Whoever changes one of these decides what is read and sent, and so becomes the author. */
const AUTHORED = ['sri', 'evc', 'orc', 'apv'];
/** They would name one request, and an action sends many. */
const NOT_IN_A_PRIMITIVE = ['rt', 'rp', 'gid', 'ot', 'nm'];

async function checkRequest(context: Context, { apv, orc }: Action): Promise<void> {
  const { cse, originator, request } = context;
  if (apv.fr === undefined || canonicalOriginator(apv.fr, cse) !== originator)
    throw badRequest(`an action runs with the rights of whoever wrote it; send apv with fr ${request.fr}`);
  const extra = NOT_IN_A_PRIMITIVE.find((name) => name in apv);
  if (extra) throw badRequest(`apv takes no ${extra}; the result of each run goes into air`);
  if (apv.op === Operation.create && apv.ty === undefined) throw badRequest('apv is a create, so it needs ty');
  if (apv.op !== Operation.retrieve && apv.op !== Operation.delete && !apv.pc)
    throw badRequest('apv needs pc, the body of its request');
  if (isHostedBy(parseAddress(orc), cse)) {
    const target = await lookUpTarget(context, orc);
    if (!target || !(await mayRetrieve(context, target.resource))) throw unreadable(context, 'orc', orc);
  }
  if (apv.to !== orc) throw badRequest(`apv.to and orc both name the target; set both to ${quote(orc)}`);
}

/** Watching adds to the cost of each change, as a subscription does, and so takes the same rights. */
async function settleSubject(context: Context, { attributes }: Draft<Action>): Promise<ActionState['subject']> {
  const { sri = attributes.pi, evc } = attributes;
  if (!evc && attributes.sri !== undefined) throw badRequest('sri needs evc, which says what to watch there');
  if (!evc) return undefined;
  const subject = await findSubject(context, sri);
  if (!subject || !(await mayRetrieve(context, subject.resource))) throw unreadable(context, 'sri', sri);
  const { resource, latest } = subject;
  if (!context.cse.model.declarationLike(resource)?.children.includes(ResourceType.action))
    throw badRequest(`sri must be a resource that can have an action as its child, or a container's la`);
  const subscribing = { ...context, request: { ...context.request, ty: ResourceType.subscription } };
  if (resource.attributes.ri !== attributes.pi && !(await isGranted(authorize(subscribing, resource, 'create'))))
    throw badRequest(`to watch ${quote(sri)}, ${context.request.fr} needs the right to create a subscription there`);
  attributes.evc = settleCriteria(context, subject, evc);
  return { id: resource.attributes.ri, latest };
}

async function checkDependencies(context: Context, { ri, dep = [] }: Action): Promise<void> {
  if (dep.length > MOST_DEPENDENCIES) throw badRequest(`dep may have ${MOST_DEPENDENCIES} entries`);
  for (const address of dep) {
    if (await dependencyOf(context, ri, address)) continue;
    throw badRequest(`dep holds ${quote(address)}; create the action, then the dependency as its child, then set dep`);
  }
}

async function settle(context: WriteContext, draft: Draft<Action>, changes: Content): Promise<void> {
  const { attributes } = draft;
  const changed = (names: readonly string[]): boolean => names.some((name) => name in changes);
  if (attributes.ecp !== undefined && attributes.evm < EvalMode.periodic)
    throw badRequest('ecp is the period of evm 2 or the number of runs of evm 3; remove it with null');
  if (changed(['dep'])) await checkDependencies(context, attributes);
  let settled = draft;
  if (changed(AUTHORED)) {
    if (!changed(['apv'])) attributes.apv = { ...attributes.apv, to: attributes.orc };
    await checkRequest(context, attributes);
    const subject = await settleSubject(context, draft);
    settled = withState(settled, { author: authorOf(context), rvi: context.request.rvi, subject, waiting: undefined });
  }
  if (changed(['evm', 'ecp']))
    settled = withState(settled, { armedAt: context.now, runs: 0, restsUntil: undefined, waiting: undefined });
  draft.state = (changed(['evm', 'ecp', 'evc']) ? withNextTime(settled, context.now) : settled).state;
}

/** Moves the action from the list of one subject to that of another. No client sees the lists, so nobody is told. */
async function moveWatcher({ store }: WriteContext, actionId: string, from?: string, to?: string): Promise<void> {
  if (from === to) return;
  for (const id of [from, to]) {
    const subject = id === undefined ? undefined : await store.get(id);
    if (!subject) continue;
    const others = watchersOf(subject)?.filter((each) => each !== actionId) ?? [];
    const watchers = id === to ? [...others, actionId] : others;
    await store.replace({
      ...subject,
      state: { ...subject.state, watchers: watchers.length > 0 ? watchers : undefined },
    });
  }
}

const subjectOf = (action: Pick<Draft, 'state'>): string | undefined => stateOf(action).subject?.id;

export const action: Behaviour<Action> = {
  async beforeCreate(context, draft) {
    await settle(context, draft, { ...draft.attributes });
    await takeAllowance(context, draft);
  },
  beforeUpdate: settle,
  afterCreate: (context, created) => moveWatcher(context, created.attributes.ri, undefined, subjectOf(created)),
  afterUpdate: (context, after, before) =>
    moveWatcher(context, after.attributes.ri, subjectOf(before), subjectOf(after)),
  async onRemoval(context, removed) {
    await moveWatcher(context, removed.attributes.ri, subjectOf(removed));
    await returnAllowance(context, removed);
  },
  wakeAt,
  onWake,
};

async function settleDependency(context: WriteContext, draft: Draft<Dependency>): Promise<void> {
  const { attributes } = draft;
  const subject = await findSubject(context, attributes.rri);
  if (!subject || !(await mayRetrieve(context, subject.resource))) throw unreadable(context, 'rri', attributes.rri);
  attributes.evc = settleCriteria(context, subject, attributes.evc);
  // Its own author, or whoever may add one could probe with the rights of the action's.
  draft.state = { author: authorOf(context) };
}

export const dependency: Behaviour<Dependency> = {
  beforeCreate: settleDependency,
  async beforeUpdate(context, draft, changes) {
    if ('rri' in changes || 'evc' in changes) await settleDependency(context, draft);
  },
};
