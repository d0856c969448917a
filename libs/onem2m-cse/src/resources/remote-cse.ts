import { badRequest, canonicalOriginator, cseIdOf, isName, OneM2MError, quote, type RemoteCse, Status } from '#core';
import { checksIdentities } from '../access/proof.js';
import { registeredAe, remoteCseIdFor, remoteCseOf } from '../access/registrations.js';
import { forgetAttempts } from '../outbound/reachability.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import type { Context } from '../tree/context.js';
import { changeRoutes, DESCENDANT_LIMIT, fitsDescendantLimit } from '../tree/cse-routes.js';
import { checkReleases, passOn, registeredTwice, requireReleases } from './entity.js';

const LONGEST_CSE_ID = 512;

/** Puts `dcse` in the form that routing looks up, and refuses what would lead a request in a circle. */
function settleDescendants({ cse }: Context, { attributes, owner }: Draft<RemoteCse>): void {
  if (!attributes.dcse) return;
  if (checksIdentities(cse) && !fitsDescendantLimit(attributes.dcse)) {
    throw badRequest(`dcse (descendantCSEs) may hold ${DESCENDANT_LIMIT} characters in all; list fewer CSEs`);
  }
  const ids = attributes.dcse.map((id) => canonicalOriginator(id.startsWith('/') ? id : `/${id}`, cse));
  for (const id of ids) {
    if (cseIdOf(id) !== id || !isName(remoteCseIdFor(id)) || id.length > LONGEST_CSE_ID) {
      throw badRequest(`dcse (descendantCSEs) holds ${quote(id)}, which is not a CSE-ID such as /mn-cse`);
    }
    if (id === cse.cseId || id === cse.registrarId) {
      throw badRequest(`dcse (descendantCSEs) holds ${id}, which is above ${owner}; check each CSE's registrar`);
    }
  }
  attributes.dcse = [...new Set(ids)];
}

export const remoteCse: Behaviour<RemoteCse> = {
  /** TS-0004 7.4.4.2.1 */
  async register(context, given) {
    const { cse, originator, privileged, request, store } = context;
    if (await registeredAe(context, originator)) {
      throw new OneM2MError(Status.operationNotAllowed, 'an AE cannot create a remoteCSE; a CSE does so to register');
    }
    requireReleases(context, given);
    // The registrar's description of itself is not this CSE's to refuse.
    if (!context.arrival.own) checkReleases(given, true);
    const stated = typeof given.csi === 'string' ? canonicalOriginator(given.csi, cse) : undefined;
    const cseId = privileged && stated ? stated : originator;
    const id = remoteCseIdFor(cseId);
    if (cseIdOf(cseId) !== cseId || !isName(id)) {
      throw badRequest(`a CSE registers under its CSE-ID, such as /mn-cse, not as ${quote(request.fr)}`);
    }
    if (stated && stated !== cseId) throw badRequest(`csi ${quote(given.csi)} must be the originator, ${cseId}`);
    if (await remoteCseOf(context, cseId)) throw registeredTwice(context, cseId);
    if (id === cse.cseName || (await store.get(id))) {
      throw new OneM2MError(Status.conflict, `the ID ${cseId} is in use here; choose another CSE-ID`);
    }
    return { id, owner: cseId };
  },

  beforeCreate(context, draft) {
    draft.attributes.csi = draft.owner;
    settleDescendants(context, draft);
  },

  beforeUpdate(context, draft, changes) {
    if (!context.arrival.own) checkReleases(changes, true);
    // A list that was stored before it had a limit must not stand in the way of other updates.
    if ('dcse' in changes) settleDescendants(context, draft);
  },

  afterCreate: ({ store }, { attributes }) => changeRoutes(store, attributes.ri, [], attributes.dcse),
  afterUpdate: ({ store }, { attributes }, before) =>
    changeRoutes(store, attributes.ri, before.attributes.dcse, attributes.dcse),

  onRemoval({ cse, store }, { attributes, owner }) {
    forgetAttempts(cse, owner);
    return changeRoutes(store, attributes.ri, attributes.dcse, []);
  },

  onNotify: passOn,
};
