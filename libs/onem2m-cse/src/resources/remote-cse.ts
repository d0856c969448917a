import { badRequest, canonicalOriginator, isName, OneM2MError, quote, type RemoteCse, Status } from '#core';
import { cseIdOf, registeredAe, remoteCseIdFor, remoteCseOf } from '../access/registrations.js';
import type { Behaviour } from './behaviour.js';
import { passOn, registeredTwice, requireReleases } from './entity.js';

export const remoteCse: Behaviour<RemoteCse> = {
  /** TS-0004 7.4.4.2.1 */
  async register(context, given) {
    const { cse, originator, privileged, request, store } = context;
    if (await registeredAe(context, originator)) {
      throw new OneM2MError(Status.operationNotAllowed, 'an AE cannot create a remoteCSE; a CSE does so to register');
    }
    requireReleases(context, given);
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

  beforeCreate(_context, { attributes, owner }) {
    attributes.csi = owner;
  },

  onNotify: passOn,
};
