import {
  type Ae,
  badRequest,
  canonicalOriginator,
  type Content,
  isName,
  NAME_RULE,
  OneM2MError,
  quote,
  Status,
} from '#core';
import { localStemOf, registeredAe } from '../access/registrations.js';
import { reserveStem } from '../announcement/provider-ids.js';
import type { Behaviour } from '../tree/behaviour.js';
import type { Context } from '../tree/context.js';
import { isOfEra } from '../tree/era.js';
import { uniqueId } from '../tree/ids.js';
import { checkReleases, passOn, registeredTwice, requireReleases } from './entity.js';

async function isFree(context: Context, stem: string): Promise<boolean> {
  const { cse, store } = context;
  return stem !== cse.cseName && canonicalOriginator(stem, cse) !== cse.admin && !(await store.get(stem));
}

/** TS-0001 10.2.2.2 */
async function chooseStem(context: Context, given: Content): Promise<string> {
  const { originator, privileged, request } = context;
  const wanted = originator === '' || privileged ? 'C' : localStemOf(context, originator);
  if ((originator === context.cse.cseId && !privileged) || wanted === context.cse.baseId) {
    const message = `${quote(request.fr)} is this CSE's own ID; an AE registers as "C" and a name`;
    throw new OneM2MError(Status.securityAssociationRequired, message);
  }
  if (wanted === undefined || !isName(wanted) || !/^[CS]/.test(wanted)) {
    throw badRequest(
      `an AE registers as "C" for an assigned ID, or as "C" and ${NAME_RULE}; not as ${quote(request.fr)}`,
    );
  }
  const isProviders = wanted.startsWith('S') && context.cse.registrarId !== undefined;
  if (wanted.length === 1) {
    if (isProviders) return reserveStem(context, wanted, given);
    const named = typeof given.rn === 'string' ? wanted + given.rn : undefined;
    return named && (await isFree(context, named)) ? named : uniqueId(wanted);
  }
  if (await registeredAe(context, originator)) throw registeredTwice(context, wanted);
  if (!(await isFree(context, wanted)))
    throw new OneM2MError(Status.conflict, `the ID ${wanted} is in use; choose another`);
  return isProviders ? reserveStem(context, wanted, given) : wanted;
}

export const ae: Behaviour<Ae> = {
  async register(context, given) {
    requireReleases(context, given);
    checkReleases(given, false);
    const prefixes = context.request.rvi === '3' ? /^[NRr]/ : /^[NR]/;
    if (!isOfEra(context.request) && !prefixes.test(given.api as string)) {
      throw badRequest(`api (App-ID) must start with N, or R if registered, as in ${quote(`N${given.api as string}`)}`);
    }
    const id = await chooseStem(context, given);
    return { id, owner: canonicalOriginator(id, context.cse) };
  },

  beforeCreate(_context, { attributes }) {
    attributes.aei = attributes.ri;
  },

  beforeUpdate: (_context, _draft, changes) => checkReleases(changes, false),

  onNotify: passOn,
};
