/** Accepts a non-blocking request as a `request` resource, whose own module carries it out (TS-0004 7.3.2.2). */
import {
  badRequest,
  type Content,
  formatTimestamp,
  messageOf,
  notImplemented,
  OneM2MError,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import { localStemOf, registeredAe } from '../access/registrations.js';
import { checkTarget } from '../notifications/verification.js';
import { newDraft } from '../operations/create.js';
import { RequestStatus, type Schedule } from '../resources/request.js';
import type { StoredResource } from '../store/store.js';
import { addResource } from './changes.js';
import { type Call, reading, type WriteContext, writing } from './context.js';
import { instantOf } from './deadlines.js';
import { lookUp } from './resolve.js';
import { attend } from './timers.js';

const ResponseType = { synch: 1, asynch: 2, blocking: 3, flex: 4, none: 5 };

const DEFAULT_PERSISTENCE_MS = 10 * 60_000;
const LONGEST_LIFE_DAYS = 31;

/** Flexible requests are served as blocking ones. */
export async function isNonBlocking(call: Call): Promise<boolean> {
  const { rt: { rtv = ResponseType.blocking, nu } = {}, rp, to } = call.request;
  if (nu?.length && rtv !== ResponseType.asynch && rtv !== ResponseType.flex) {
    throw badRequest('response targets (X-M2M-RTU) go with rt 2');
  }
  if (rp !== undefined && (rtv === ResponseType.blocking || rtv === ResponseType.none))
    throw badRequest('rp keeps the result of rt 1 or 2 only');
  if (rtv !== ResponseType.synch && rtv !== ResponseType.asynch) return false;
  const target = await reading(call, (context) => lookUp(context, to));
  if (target?.attributes.ty === ResourceType.request)
    throw badRequest('a request resource takes blocking requests only');
  return true;
}

async function record(context: WriteContext, hosted: boolean): Promise<StoredResource> {
  const { cse, request, originator, privileged, arrival, store, now } = context;
  const isLocal = originator === '' || localStemOf(context, originator) !== undefined;
  if (isLocal && !privileged && !cse.settings.allowAll && !(await registeredAe(context, originator))) {
    const message = `a non-blocking request is stored for registered AEs only; register ${request.fr ?? ''} first`;
    throw new OneM2MError(Status.originatorHasNoPrivilege, message);
  }
  const { op, to, fr, rqi, pc, ...mi } = request;
  for (const target of mi.rt?.nu ?? []) await checkTarget(context, target);
  const start = Math.max(instantOf(mi.oet, now) ?? now, now);
  const latest = instantOf(mi.rqet, now);
  const end = instantOf(mi.rp, start) ?? instantOf(mi.rset, now) ?? (latest ?? start) + DEFAULT_PERSISTENCE_MS;
  if (end <= start) throw badRequest(`rp ${mi.rp} ends before the request would be carried out`);
  if (end - now > LONGEST_LIFE_DAYS * 86_400_000) {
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
    et: formatTimestamp(end),
    rs: RequestStatus.pending,
    ors: { rsc: Status.accepted, rqi },
  });
  const { format, peerAddress, via, identity } = arrival;
  draft.state = {
    start,
    latest,
    hosted,
    arrival: { binding: 'internal', format, peerAddress, via, identity },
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
