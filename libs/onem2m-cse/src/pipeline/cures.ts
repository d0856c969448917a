/**
 * What to add to an error for the mistakes that newcomers make most. Each cure follows from the request and the
 * settings alone, never from the store, so it tells nothing of a resource that the originator may not read.
 */
import { Operation, reasonOf, type RequestPrimitive, type ResponsePrimitive, Status } from '#core';
import type { Arrival } from '#runtime';
import type { Cse } from '../cse.js';
import { isOfEra } from '../tree/era.js';

type Cure = (cse: Cse, request: RequestPrimitive, rsc: number, arrival: Arrival) => string | undefined;

const OM2M_ADMIN = 'admin:admin';

/** An AE-ID, or an ID that this CSE's software made up. */
const RESOURCE_ID = /^([CS]|\w+-[0-9a-z]{17}$)/;

const om2mAdmin: Cure = ({ cseId, settings }, { fr = '', ty }, rsc) => {
  const isRefusal = rsc === Status.originatorHasNoPrivilege || (rsc === Status.badRequest && ty !== undefined);
  if (!isRefusal || settings.credentials || !`/${fr}`.endsWith(`/${OM2M_ADMIN}`) || settings.sharedAdmin) return;
  if (fr !== OM2M_ADMIN) {
    return `an admin's rights end at its own CSE, so send this to ${cseId} itself, or start both with --profile om2m`;
  }
  return settings.admin === fr ? undefined : `${OM2M_ADMIN} is the admin only with --profile om2m`;
};

const deletingAe: Cure = (_cse, { op, to }, rsc) => {
  const mayBeAe = /^(\/[^/]+\/)?([CS][^/]*|[^/]+\/[^/]+)$/.test(to);
  if (op !== Operation.delete || rsc !== Status.originatorHasNoPrivilege || !mayBeAe) return;
  return 'to delete an AE, send its own AE-ID (aei) as the originator';
};

const noPolicies: Cure = ({ settings }, request, rsc) => {
  if (rsc !== Status.originatorHasNoPrivilege || !isOfEra(request) || settings.credentials || settings.allowAll) return;
  return 'a program that sets no policies up needs a CSE started with --allow-all, or --profile mobius';
};

const missingTilde: Cure = ({ cseName }, { to }, rsc, { binding }) => {
  const [first = '', second] = to.split('/');
  if (rsc !== Status.notFound || !second || ['', '-', cseName].includes(first) || RESOURCE_ID.test(first)) return;
  const right = binding === 'http' || binding === 'coap' ? `the path starts with /~/${first}` : `send /${first}/...`;
  return `if ${first} is a CSE-ID, ${right}`;
};

const missingCseId: Cure = ({ cseId, cseName }, { to }, rsc, { via }) => {
  const [lead, first = ''] = to.split('/');
  if (rsc !== Status.notFound || lead !== '' || `/${first}` === cseId) return;
  if (first === cseName) return `${first} is this CSE's name, not its ID, so the address is ${cseId}${to}`;
  return RESOURCE_ID.test(first) ? `if ${first} is a resource ID, its address is ${via?.[0] ?? cseId}${to}` : undefined;
};

const CURES = [om2mAdmin, deletingAe, noPolicies, missingTilde, missingCseId];

/** For an error that this CSE gives itself. The first cure that fits is added. */
export function addCure(cse: Cse, request: RequestPrimitive, arrival: Arrival, response: ResponsePrimitive): void {
  if (arrival.own || typeof request.to !== 'string' || request.to.length > 2000) return;
  for (const cure of CURES) {
    const advice = cure(cse, request, response.rsc, arrival);
    if (!advice) continue;
    response.pc = { 'm2m:dbg': `${reasonOf(response)}; ${advice}` };
    return;
  }
}
