/** One notification for events on several resources within a time window (TS-0004 7.4.58). */
import {
  badRequest,
  type Content,
  type CrossResourceSubscription,
  EventType,
  isHostedBy,
  OneM2MError,
  parseAddress,
  Status,
} from '#core';
import type { StoredResource } from '#store';
import { needsNoPolicy } from '../../access/originators.js';
import { returnAllowance, takeAllowance } from '../../actions/allowance.js';
import { authorOf } from '../../actions/author.js';
import { tellOfEnd } from '../../notifications/ending.js';
import { ContentType } from '../../notifications/events.js';
import { chooserOf } from '../../notifications/subscriber.js';
import { checkTargets, sourceOf, verifyTargets } from '../../notifications/verification.js';
import { afterCall } from '../../tree/after-call.js';
import { afterRemoval } from '../../tree/after-removal.js';
import type { Behaviour, Draft } from '../../tree/behaviour.js';
import { outside, type WriteContext } from '../../tree/context.js';
import { addressOf, pathBelow } from '../../tree/resolve.js';
import { selfReference } from '../target-policies/self-reference.js';
import { joinHere, releaseHere, renewHere, subscribeHere } from './local-sources.js';
import { linkElsewhere, releaseElsewhere, renewElsewhere, type Wanted } from './remote-sources.js';
import { addressOfSource, type Source, stateOf, type Stored, withState } from './state.js';
import { checkWindow, closeWindow, restarted } from './window.js';

const MOST_SOURCES = 64;
const MOST_TARGETS = 16;

function check({ attributes }: Draft<CrossResourceSubscription>): void {
  if (attributes.nu.length > MOST_TARGETS) throw badRequest(`nu may have ${MOST_TARGETS} entries`);
  checkWindow(attributes);
}

/** Those of `rrat` first. */
function wantedBy({ rrat = [], srat = [], encs, nec, et }: CrossResourceSubscription, own: string): Wanted[] {
  const count = rrat.length + srat.length;
  if (count === 0 || count > MOST_SOURCES)
    throw badRequest(`rrat (resources) and srat (subscriptions) must name 1 to ${MOST_SOURCES} things to watch`);
  if (new Set(srat).size < srat.length) throw badRequest('srat names a subscription twice');
  const criteria = [...(encs?.encn ?? []), ...(encs?.enc ?? [])];
  if (rrat.length === 0 && encs) throw badRequest('encs goes with rrat; the subscriptions in srat have their own enc');
  if (rrat.length > 0 && criteria.length !== 1 && criteria.length !== rrat.length)
    throw badRequest('rrat needs encs with one entry in encn for all, or one for each, such as {"encn":[{"net":[3]}]}');
  const made = rrat.map((address, index): Wanted => {
    const enc = criteria[index] ?? criteria[0];
    if (enc?.net?.includes(EventType.blockingUpdate)) throw badRequest('encs cannot hold net 7 (blocking update)');
    // That there was an event is all that counts.
    const nct = enc?.net?.includes(EventType.missingData) ? ContentType.timeSeries : ContentType.id;
    const subscription: Content = { et, enc, nu: [own], nct, ...(nec && { nec }), acrs: [own] };
    return { address, subscription };
  });
  return [...made, ...srat.map((address) => ({ address }))];
}

/** Those on this CSE go first, so that a fault there troubles no other. */
async function link(context: WriteContext, crs: Stored, parent: StoredResource, wanted: Wanted[]): Promise<Source[]> {
  const { cse, store } = context;
  const { ri } = crs.attributes;
  const sources = new Map<Wanted, Source | undefined>();
  const remote = wanted.filter(({ address }) => !isHostedBy(parseAddress(address), cse));
  for (const each of wanted.filter((one) => !remote.includes(one))) {
    const { address, subscription } = each;
    const linking = subscription
      ? subscribeHere(context, address, subscription)
      : joinHere(context, address, addressOf(cse, crs));
    sources.set(each, await linking);
  }
  if (remote.length > 0) {
    const linked = outside(context, 'sources', () => linkElsewhere(context, crs, pathBelow(parent, ri), remote));
    remote.forEach((each, index) => sources.set(each, linked[index]));
    const provisional = await store.get(ri);
    if (!provisional) throw new OneM2MError(Status.crossResourceOperationFailure, 'the other CSEs took too long');
    await store.remove(provisional);
  }
  return wanted.flatMap((each) => sources.get(each) ?? []);
}

function byPlace({ cse }: WriteContext, sources: readonly Source[]): Record<'here' | 'elsewhere', Source[]> {
  const here = sources.filter(({ host }) => host === cse.cseId);
  return { here, elsewhere: sources.filter((source) => !here.includes(source)) };
}

export const crossResourceSubscription: Behaviour<CrossResourceSubscription> = {
  async beforeCreate(context, draft, parent) {
    const { cse, request, arrival, now } = context;
    const { attributes } = draft;
    const { nu, su } = attributes;
    check(draft);
    const wanted = wantedBy(attributes, addressOf(cse, draft));
    draft.state = { format: arrival.format, rvi: request.rvi, ...chooserOf(context), author: authorOf(context) };
    await takeAllowance(context, draft);
    if (su && !nu.includes(su)) await checkTargets(context, sourceOf(context, draft), [su]);
    await verifyTargets(context, sourceOf(context, draft), nu);
    const sources = await link(context, draft, parent, wanted);
    if (attributes.rrat) attributes.rrats = sources.filter(({ isMade }) => isMade).map(addressOfSource);
    draft.state = restarted(withState(draft, { sources }), now).state;
  },

  async beforeUpdate(context, draft, changes, before) {
    const { attributes } = draft;
    if (stateOf(before).isProvisional) throw new OneM2MError(Status.conflict, 'it is still being created');
    check(draft);
    const added = attributes.nu.filter((target) => !before.attributes.nu.includes(target));
    // Its events are seen with the rights of its creator, which pass to nobody else.
    if (added.length > 0 && context.originator !== before.owner && !needsNoPolicy(context))
      throw new OneM2MError(Status.originatorHasNoPrivilege, 'only its creator may add a target to nu');
    await verifyTargets(context, sourceOf(context, draft), added);
    if ('nse' in changes && changes.nse !== false) delete attributes.nsi;
    if (['twt', 'tws', 'eem'].some((name) => name in changes)) draft.state = restarted(draft, context.now).state;
  },

  async afterUpdate(context, crs, before) {
    const { cse } = context;
    const { ri, et } = crs.attributes;
    if (et === before.attributes.et) return;
    const made = stateOf(crs).sources.filter(({ isMade }) => isMade);
    const { here, elsewhere } = byPlace(context, made);
    for (const source of here) await renewHere(context, source, et);
    if (elsewhere.length === 0) return;
    afterCall(context, `renewing the sources of ${ri}`, async () => {
      const stored = await cse.store.read((reader) => reader.get(ri));
      if (stored) await renewElsewhere(cse, stored as Stored, elsewhere);
    });
  },

  wakeAt: (draft) => stateOf(draft).closesAt,
  onWake: async (context, crs) => void (await closeWindow(context, crs)),

  async onRemoval(context, crs, root) {
    const { cse } = context;
    const { ri } = crs.attributes;
    const { sources, isProvisional } = stateOf(crs);
    const { here, elsewhere } = byPlace(context, sources);
    if (!isProvisional) {
      await returnAllowance(context, crs);
      await tellOfEnd(context, crs);
    }
    afterRemoval(context, root, async () => {
      for (const source of here) await releaseHere(context, source, addressOf(cse, crs));
    });
    if (elsewhere.length === 0) return;
    afterCall(context, `releasing the sources of ${ri}`, async () => {
      if (!(await cse.store.read((reader) => reader.get(ri)))) await releaseElsewhere(cse, crs, elsewhere);
    });
  },

  virtualChildren: { ntsr: selfReference },
};
