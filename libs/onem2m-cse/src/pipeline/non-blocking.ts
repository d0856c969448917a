/** Accepts a non-blocking request as a `request` resource, whose own module carries it out (TS-0004 7.3.2.2). */
import {
  badRequest,
  type Content,
  formatTimestamp,
  messageOf,
  notImplemented,
  OneM2MError,
  parseTimestamp,
  type RequestPrimitive,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { StoredResource } from '#store';
import { isRegistered, localStemOf } from '../access/registrations.js';
import { checkTargets } from '../notifications/verification.js';
import { newDraft } from '../operations/create.js';
import { RequestStatus, ResponseType, type Schedule, tokensOf } from '../resources/request.js';
import { addResource } from '../tree/changes.js';
import { type Call, reading, type WriteContext, writing } from '../tree/context.js';
import { instantOf } from '../tree/request.js';
import { addressOf, lookUp } from '../tree/resolve.js';
import { requireOwnTenant } from './clearance.js';
import { attend } from './timers.js';

const DEFAULT_PERSISTENCE_MS = 10 * 60_000;
const LONGEST_LIFE_DAYS = 31;
const LONGEST_LIFE_MS = LONGEST_LIFE_DAYS * 86_400_000;

/** Flexible requests are served as blocking ones. */
export function asksNotToBlock({ rt }: RequestPrimitive): boolean {
  return rt?.rtv === ResponseType.synch || rt?.rtv === ResponseType.asynch;
}

export async function isNonBlocking(call: Call): Promise<boolean> {
  const { rt: { rtv = ResponseType.blocking, nu } = {}, rp, to } = call.request;
  if (nu?.length && rtv !== ResponseType.asynch && rtv !== ResponseType.flex) {
    throw badRequest('response targets (X-M2M-RTU) go with rt 2');
  }
  if (rp !== undefined && (rtv === ResponseType.blocking || rtv === ResponseType.none))
    throw badRequest('rp keeps the result of rt 1 or 2 only');
  if (!asksNotToBlock(call.request)) return false;
  const target = await reading(call, (context) => lookUp(context, to));
  if (target?.attributes.ty === ResourceType.request)
    throw badRequest('a request resource takes blocking requests only');
  return true;
}

/** Without credentials, storing a request takes no right on its target, so a stranger must not be able to. */
async function checkOriginator(context: WriteContext): Promise<void> {
  const { cse, request, originator, privileged, arrival } = context;
  if (originator === '') throw badRequest('without fr (X-M2M-Origin) nobody could read the result; leave out rt');
  if (privileged || cse.settings.allowAll || (await isRegistered(context, originator))) return;
  // Only an IN-CSE knows every CSE of its provider, and none knows those of other providers.
  const mayBeFarAway = cse.registrarId !== undefined || (originator.startsWith('//') && arrival.via?.length);
  if (mayBeFarAway && localStemOf(context, originator) === undefined) return;
  const message = `a non-blocking request is stored for registered AEs and CSEs only; register ${request.fr} first`;
  throw new OneM2MError(Status.originatorHasNoPrivilege, message);
}

async function record(context: WriteContext, hosted: boolean): Promise<StoredResource> {
  const { cse, request, arrival, store, now } = context;
  await checkOriginator(context);
  await requireOwnTenant(context, hosted);
  const { op, to, fr, rqi, pc, ...mi } = request;
  const start = Math.max(instantOf(mi.oet, now) ?? now, now);
  const [rqet, rset] = [instantOf(mi.rqet, now), instantOf(mi.rset, now)];
  const latest = Math.min(rqet ?? Infinity, rset ?? Infinity);
  const expiry = rset ?? (cse.settings.strictDeadlines ? rqet : undefined);
  const end = instantOf(mi.rp, start) ?? expiry ?? (rqet ?? start) + DEFAULT_PERSISTENCE_MS;
  const isSpan = mi.rp === undefined ? expiry === undefined : parseTimestamp(mi.rp) === undefined;
  if (end <= start) throw badRequest(`rp ${mi.rp} ends before the request would be carried out`);
  if (end - now > LONGEST_LIFE_MS) {
    throw badRequest(
      `a request and its result are kept for ${LONGEST_LIFE_DAYS} days at most; shorten rp, rset, rqet or oet`,
    );
  }
  const given: Content = { lbl: [fr], op, tg: to, org: fr, rid: rqi, mi, ...(pc && { pc }) };
  const base = (await store.at('')) as StoredResource;
  const [declaration] = cse.model.ofType(ResourceType.request);
  if (!declaration) throw notImplemented('a non-blocking request');
  const draft = newDraft(context, declaration, base, given);
  Object.assign(draft.attributes, {
    // It must not expire before it has a result, however busy the CSE is or however long it was away.
    et: formatTimestamp(end + LONGEST_LIFE_MS),
    rs: RequestStatus.pending,
    ors: { rsc: Status.accepted, rqi },
  });
  const { format, peerAddress, via, identity } = arrival;
  await checkTargets(context, { sur: addressOf(cse, draft), format, rvi: mi.rvi }, mi.rt?.nu ?? []);
  draft.state = {
    start,
    latest: latest < Infinity ? latest : undefined,
    keptUntil: end,
    keptFor: isSpan ? (instantOf(mi.rp, 0) ?? DEFAULT_PERSISTENCE_MS) : 0,
    hosted,
    arrival: { binding: 'internal', format, peerAddress, via, identity },
    tokens: tokensOf(cse, identity),
  } satisfies Schedule;
  return addResource(context, draft, base);
}

export async function accept(call: Call, hosted: boolean): Promise<ResponsePrimitive> {
  const { cse, request } = call;
  const { ri } = (await writing(call, (context) => record(context, hosted))).attributes;
  // The timers would find it too, a moment later.
  attend(cse, ri).catch((error: unknown) => cse.log.warn({ ri }, `a request has to wait: ${messageOf(error)}`));
  const isSynch = request.rt?.rtv === ResponseType.synch;
  return {
    rsc: isSynch ? Status.acceptedNonBlockingSynch : Status.acceptedNonBlockingAsynch,
    pc: { 'm2m:uri': ri },
    ot: formatTimestamp(cse.clock.now()),
  };
}
