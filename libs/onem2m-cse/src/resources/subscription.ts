import { badRequest, EventType, type Subscription } from '#core';
import { authorize, authorizeAttributes } from '../access/authorize.js';
import { flushBatch } from '../notifications/batches.js';
import { isBlocking } from '../notifications/blocking-update.js';
import { tellEarlierEvents } from '../notifications/earlier-events.js';
import { tellOfEnd } from '../notifications/ending.js';
import { describeEvent, emit } from '../notifications/events.js';
import { rank } from '../notifications/priorities.js';
import { settle } from '../notifications/rules.js';
import { chooserOf, choosersAfter, stateOf } from '../notifications/subscriber.js';
import { checkTargets, sourceOf, verifyTargets } from '../notifications/verification.js';
import { afterRemoval } from '../tree/after-removal.js';
import type { Behaviour } from '../tree/behaviour.js';
import { draftOf, seal } from '../tree/changes.js';
import { endAssociations, settleAssociations } from './cross-resource/associations.js';
import { selfReference } from './target-policies/self-reference.js';

export const subscription: Behaviour<Subscription> = {
  async beforeCreate(context, draft, parent) {
    const { request, arrival } = context;
    const { attributes } = draft;
    // Notifications show the resource, so whoever aims them must be allowed to read it (TS-0004 7.4.8.2.1).
    await authorizeAttributes(context, parent, 'retrieve', () => []);
    draft.state = { format: arrival.format, rvi: request.rvi, ...chooserOf(context) };
    await settle(context, draft, parent);
    settleAssociations(draft);
    // A veto over updates is more than the right to read gives.
    if (isBlocking(draft)) await authorize(context, parent, 'update');
    const { su, nu } = attributes;
    const source = sourceOf(context, draft);
    if (su && !nu.includes(su)) await checkTargets(context, source, [su]);
    const notifiesOthers = await verifyTargets(context, source, nu);
    // Release 3 tells other targets who subscribed them (TS-0004 7.4.8.2.1).
    if (notifiesOthers && request.rvi === '3') attributes.cr ??= request.fr;
  },

  async beforeUpdate(context, draft, changes, before) {
    const { attributes } = draft;
    const parent = await context.store.get(attributes.pi);
    if (!parent) return;
    await authorizeAttributes(context, parent, 'retrieve', () => []);
    if (changes.enc && isBlocking(draft)) {
      throw badRequest(
        'net 7 (blocking update) can be set only at creation; delete the subscription and create it anew',
      );
    }
    await settle(context, draft, parent);
    settleAssociations(draft, before.attributes);
    if (isBlocking(draft) && 'nu' in changes) await authorize(context, parent, 'update');
    const added = attributes.nu.filter((target) => !before.attributes.nu.includes(target));
    await verifyTargets(context, sourceOf(context, draft), added);
    if ('nu' in changes) draft.state = { ...draft.state, ...choosersAfter(context, before, attributes.nu) };
    if ('enc' in changes) draft.state = { ...draft.state, missing: undefined };
    if ('nse' in changes && changes.nse !== false) delete attributes.nsi;
    if ('bn' in changes || 'nu' in changes) {
      // What has gathered goes under the terms on which it was gathered.
      await flushBatch(context, before);
      draft.state = { ...draft.state, batchDue: undefined };
    }
  },

  async afterCreate(context, created, parent) {
    await rank(context, created.attributes.ri, undefined, created);
    await tellEarlierEvents(context, created, parent);
  },

  async afterUpdate(context, updated, before) {
    await rank(context, updated.attributes.ri, before, updated);
    await endAssociations(context, before, updated.attributes.acrs);
  },

  wakeAt: (draft) => stateOf(draft).batchDue,

  async onWake(context, resource) {
    await flushBatch(context, resource);
    await context.store.replace(seal(context, { ...resource, state: { ...resource.state, batchDue: undefined } }));
  },

  async onRemoval(context, resource, root) {
    const { ri, pi, bn, acrs } = resource.attributes;
    const parent = resource === root ? undefined : await context.store.get(pi);
    const nev =
      parent && (await describeEvent(context, resource, { type: EventType.deleted, on: parent, resource: parent }));
    // Its last words are no cache of pn's, which ends here.
    const ending = draftOf(resource);
    delete ending.attributes.pn;
    if (nev) await emit(context, ending, nev);
    if (bn) await flushBatch(context, ending);
    await tellOfEnd(context, resource);
    await rank(context, ri, resource);
    if (acrs) afterRemoval(context, root, () => endAssociations(context, resource));
  },

  virtualChildren: { ntsr: selfReference },
};
