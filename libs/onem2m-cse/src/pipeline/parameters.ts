import {
  badRequest,
  type FilterCriteria,
  notImplemented,
  OneM2MError,
  Operation,
  quote,
  type RequestPrimitive,
  requestPrimitive,
  ResourceType,
  ResultContent,
  Status,
  validateValue,
} from '#core';
import { asksForDescendants, RELEASES, type Verb, verbOf } from '../tree/request.js';

/** TS-0001 table 8.1.2-1 */
const ALLOWED_RESULT_CONTENT = {
  create: [0, 1, 2, 3, 9],
  retrieve: [1, 4, 5, 6, 7, 8, 10, 12],
  update: [0, 1, 9],
  delete: [0, 1, 4, 5, 6, 8],
  notify: [] as number[],
  discover: [6, 11],
};

const UNSERVED_RESULT_CONTENT: readonly number[] = [ResultContent.permissions];

/** A sender knows a parameter by its own name, whatever the primitive nests it in. */
function checkTypes(request: RequestPrimitive): void {
  try {
    validateValue(requestPrimitive, request, 'request');
  } catch (error) {
    if (!(error instanceof OneM2MError)) throw error;
    const message = error.message.replace(/\brequest\.fc\b(?!\.)/, 'fc').replace(/^request\.(fc\.)?/, '');
    const cure = message.startsWith('ofst ') ? '; the first result is ofst=1' : '';
    throw new OneM2MError(error.status, message.replace(/^rt\.rtv/, 'rt') + cure);
  }
}

/** What every CSE on a request's way checks (TS-0004 7.3.2.1). */
export function checkRequest(request: RequestPrimitive): void {
  checkTypes(request);
  if (!request.fr && !(request.op === Operation.create && request.ty === ResourceType.ae)) {
    throw badRequest("fr (X-M2M-Origin) is missing; send the originator's AE-ID or CSE-ID");
  }
  if (request.fr && !/^[!-~]+$/.test(request.fr)) {
    throw badRequest(`fr (X-M2M-Origin) must be an ID in ASCII without spaces, not ${quote(request.fr)}`);
  }
  if (!request.rqi) throw badRequest('rqi (X-M2M-RI) is missing; send any text that identifies the request');
  if (request.nm !== undefined) throw badRequest('nm (X-M2M-NM) is obsolete; put the name in the body as rn');
  if (request.op === Operation.create && request.ty === undefined) throw badRequest('a create needs ty (resourceType)');
  if ((request.op === Operation.create || request.op === Operation.update) && !request.pc) {
    throw badRequest(`this ${verbOf(request)} has no body; send the resource's attributes`);
  }
  // Nothing is held back here, which satisfies the three standard categories. The others need CMDH policies.
  if (request.ec !== undefined && (request.ec < 2 || request.ec > 4)) throw notImplemented(`ec ${request.ec}`);
}

function checkFilter(request: RequestPrimitive, verb: Verb, criteria: FilterCriteria): void {
  if (verb === 'create' || verb === 'notify') {
    const given = [
      ...Object.keys(criteria).filter((name) => name !== 'atr'),
      ...(criteria.atr ?? []).map(({ nm }) => nm),
    ];
    throw badRequest(`a ${verb} takes no filter criteria; leave out ${quote(given.join(', '))}`);
  }
  if ((criteria.fu ?? 0) > 2) throw notImplemented(`fu ${criteria.fu}`);
  if (verb === 'discover') return;
  if (criteria.fu === 1) throw badRequest(`fu 1 makes a retrieve a discovery; it is not allowed on ${verb}`);
  const handling = (['lim', 'lvl', 'ofst', 'arp', 'la'] as const).find((name) => criteria[name] !== undefined);
  if (handling && !asksForDescendants(request)) {
    throw badRequest(`${handling} applies to a search; add fu=1 for addresses, or rcn=4 for the resources themselves`);
  }
}

/** What only the CSE that hosts the target checks. */
export function checkHostedRequest(request: RequestPrimitive): void {
  const { rvi, rcn, fc } = request;
  if (rvi !== undefined && rvi !== '2' && !RELEASES.includes(rvi)) {
    const message = `release ${quote(rvi)} is not served here; send rvi (X-M2M-RVI) ${RELEASES.join(', ')}`;
    throw new OneM2MError(Status.releaseVersionNotSupported, message);
  }
  const verb = verbOf(request);
  const allowed = ALLOWED_RESULT_CONTENT[verb];
  if (rcn !== undefined && !allowed.includes(rcn)) {
    const served = allowed.filter(
      (each) => each !== ResultContent.originalResource && !UNSERVED_RESULT_CONTENT.includes(each),
    );
    const cure = served.length > 0 ? `use ${served.join(', ')}` : 'leave it out';
    throw badRequest(`rcn ${rcn} is not allowed on ${verb}; ${cure}`);
  }
  if (rcn !== undefined && UNSERVED_RESULT_CONTENT.includes(rcn)) throw notImplemented(`rcn ${rcn}`);
  if (request.sqi && verb !== 'retrieve') throw badRequest(`sqi is for a retrieve, not for ${verb}`);
  if (fc) checkFilter(request, verb, fc);
}
