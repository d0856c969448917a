/** `ntsr`: a target deletes it to take itself off a subscription, if a policy lets it (TS-0004 7.4.33). */
import {
  canonicalOriginator,
  formatTimestamp,
  isRecord,
  isSuccess,
  isUrl,
  type Notification,
  OneM2MError,
  Operation,
  type PolicyDeletionRules,
  ResourceType,
  Status,
} from '#core';
import { plainDenial } from '../../access/refusal.js';
import { isInCircle, locateOriginator } from '../../access/regions.js';
import { localStemOf } from '../../access/registrations.js';
import { asAuthor, type Author } from '../../actions/author.js';
import { mayRetrieve } from '../../actions/criteria.js';
import { notificationId } from '../../notifications/outbox.js';
import { choosersAfter, type Notifier, referenceTo, stateOf } from '../../notifications/subscriber.js';
import { sendNotification, splitTarget } from '../../notifications/targets.js';
import type { VirtualChild } from '../../tree/behaviour.js';
import { changeResource, draftOf } from '../../tree/changes.js';
import { type Context, isWriting, outside } from '../../tree/context.js';
import { isRelease4OrLater } from '../../tree/request.js';
import { lookUp } from '../../tree/resolve.js';
import { isOpen } from '../../tree/timetable.js';
import { defaultPolicyOf, type Policy, PolicyAction, referencesOf, ruleSetsOf } from './policy.js';

const Logic = { and: 1, or: 2 } as const;

/** The targets that name the originator. Anyone can put a URL in its `poa`, so a URL names nobody. */
async function ownAmong(context: Context, targets: readonly string[]): Promise<string[]> {
  const { cse, originator } = context;
  const own: string[] = [];
  for (const target of targets.filter((each) => !isUrl(each))) {
    const { address } = splitTarget(target);
    const named = await lookUp(context, address);
    const entity = named && cse.behaviours.get(named.attributes.ty)?.register ? named.owner : undefined;
    if ((entity ?? canonicalOriginator(address, cse)) === originator) own.push(target);
  }
  return own;
}

/** A policy that is hidden from whoever linked it counts as missing. */
async function policyFor(context: Context, subscription: Notifier): Promise<Policy | undefined> {
  for (const { attributes, state } of await referencesOf(context, subscription.attributes.ri)) {
    if (attributes.npi === undefined || (await ownAmong(context, attributes.ntu)).length === 0) continue;
    const policy = await lookUp(context, attributes.npi);
    if (policy?.attributes.ty !== ResourceType.notificationTargetPolicy) continue;
    if (await mayRetrieve(asAuthor(context, state?.author as Author, Operation.retrieve), policy))
      return policy as Policy;
  }
  return defaultPolicyOf(context, subscription.owner);
}

/** Where there are no rules, the action applies (TS-0001 9.6.32). */
function joined(operator: number, results: readonly boolean[]): boolean {
  return results.length === 0 || (operator === Logic.and ? results.every(Boolean) : results.some(Boolean));
}

function holds(context: Context, { dr = {}, drr = Logic.or }: PolicyDeletionRules): boolean {
  const times = (dr.tod ?? []).map((entry) => isOpen({ entries: [entry] }, context.now));
  return joined(drr, [...times, ...(dr.lr ?? []).map(({ accr = [] }) => isInCircle(context, accr))]);
}

async function actionFor(context: Context, subscription: Notifier): Promise<number> {
  const policy = await policyFor(context, subscription);
  if (!policy) return PolicyAction.reject;
  const { ri, acn, rrs = Logic.and } = policy.attributes;
  await locateOriginator(context);
  const results = (await ruleSetsOf(context, ri)).map((rules) => holds(context, rules));
  return joined(rrs, results) ? acn : PolicyAction.reject;
}

/** Whether the subscription's creator allows it. Not through the outbox, which a target could fill at the creator's cost. */
function askCreator(context: Context, subscription: Notifier, wantsAnswer: boolean): boolean {
  const { cse, originator } = context;
  const { format, rvi } = stateOf(subscription);
  // From Release 4 on, as ACME has it, the question carries tra and any success is consent.
  const isLater = isRelease4OrLater({ rvi });
  const question: Notification = { sur: referenceTo(cse, subscription), ntt: originator, trr: true };
  if (wantsAnswer && isLater) question.tra = true;
  const target = localStemOf(context, subscription.owner) ?? subscription.owner;
  const { response } = outside(context, "the creator's consent", () =>
    sendNotification(cse, { target, format, rvi, rqi: notificationId(), pc: { 'm2m:sgn': question } }),
  );
  const answer = response.pc?.['m2m:sgn'];
  return wantsAnswer && isSuccess(response.rsc) && ((isRecord(answer) ? answer.tra : undefined) ?? isLater) === true;
}

async function isAllowed(context: Context, subscription: Notifier): Promise<boolean> {
  const action = await actionFor(context, subscription);
  if (action === PolicyAction.accept || action === PolicyAction.reject) return action === PolicyAction.accept;
  return askCreator(context, subscription, action === PolicyAction.seekAuthorization);
}

export const selfReference: VirtualChild<Notifier['attributes']> = {
  async serve(context, subscription, rest) {
    if (rest.length > 0) throw new OneM2MError(Status.notFound, 'ntsr has no children');
    if (context.request.op !== Operation.delete || !isWriting(context))
      throw new OneM2MError(Status.operationNotAllowed, 'ntsr can only be deleted, by a target that wants to leave nu');
    // No right on the subscription is needed: a target that could delete it would have no use for this.
    const own = await ownAmong(context, subscription.attributes.nu);
    if (own.length === 0) throw plainDenial(context);
    if (!(await isAllowed(context, subscription))) {
      const message = `no notificationTargetPolicy lets ${context.request.fr} leave this subscription now; ask its creator`;
      throw new OneM2MError(Status.originatorHasNoPrivilege, message);
    }
    const draft = draftOf(subscription);
    const nu = subscription.attributes.nu.filter((target) => !own.includes(target));
    Object.assign(draft.attributes, { nu, lt: formatTimestamp(context.now) });
    if (nu.length > 0) draft.state = { ...draft.state, ...choosersAfter(context, subscription, nu) };
    await changeResource(context, draft, subscription);
    return { rsc: Status.deleted };
  },
};
