/** Carries a stored non-blocking request out, at most once, and keeps its result (TS-0004 7.3.2.5, 7.4.12). */
import {
  canonicalOriginator,
  errorResponse,
  formatTimestamp,
  isSuccess,
  OneM2MError,
  type RequestPrimitive,
  type RequestResource,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Arrival } from '#runtime';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { owe } from '../notifications/outbox.js';
import { timeoutFor } from '../outbound/timeouts.js';
import type { Behaviour } from '../tree/behaviour.js';
import { changeResource, draftOf, seal } from '../tree/changes.js';
import { ownCall, type WriteContext, writing } from '../tree/context.js';
import { weightOf } from '../tree/weight.js';
import { digest } from '../tree/queue-index.js';

export const ResponseType = { synch: 1, asynch: 2, blocking: 3, flex: 4, none: 5 };
export const RequestStatus = { completed: 1, failed: 2, pending: 3, forwarded: 4 };

/** The state of a request that has no result yet. Times are milliseconds since 1970. */
export type Schedule = {
  readonly start: number;
  /** From `rqet` or `rset`. */
  readonly latest?: number;
  /** The result stays until this time, and for this long once it is there. */
  readonly keptUntil?: number;
  readonly keptFor?: number;
  readonly hosted: boolean;
  readonly arrival: Arrival;
  /** The tokens that its sender had. Revoking them all calls the request off. */
  readonly tokens?: readonly string[];
  /** Set once it has begun. Still without a result then, it died with its process. */
  readonly overdue?: number;
};

type Stored = StoredResource<RequestResource>;

/** Digests, since a token's own hash is a signing key and must stay out of the store. */
export function tokensOf({ security }: Cse, identity = ''): string[] {
  return security.credentials?.hashesOf(identity).map(digest) ?? [];
}

async function conclude(
  context: WriteContext,
  { attributes, state }: Stored,
  answer: ResponsePrimitive,
): Promise<void> {
  const { cse, store, now } = context;
  const { hosted, arrival, keptUntil, keptFor = 0 } = state as Schedule;
  const { rsc, pc, cnst, cnot } = answer;
  const result = {
    rsc,
    rqi: attributes.rid,
    pc,
    to: attributes.org,
    fr: cse.cseId,
    ot: formatTimestamp(now),
    cnst,
    cnot,
  };
  const ors = JSON.parse(JSON.stringify(result)) as typeof result;
  // It may have expired meanwhile; its targets are told all the same.
  const current = (await store.get(attributes.ri)) as Stored | undefined;
  if (current && !current.state) return;
  if (current) {
    const draft = draftOf(current);
    const rs =
      isSuccess(rsc) || (hosted && rsc < Status.internalServerError) ? RequestStatus.completed : RequestStatus.failed;
    draft.attributes = { ...draft.attributes, rs, ors, lt: ors.ot };
    if (keptUntil !== undefined) draft.attributes.et = formatTimestamp(Math.max(keptUntil, now + keptFor));
    draft.state = undefined;
    await changeResource(context, draft, current);
  }
  const { rt, rvi, rset } = attributes.mi;
  if (rt?.rtv !== ResponseType.asynch) return;
  // A whole response primitive, which the stored result is not (TS-0004 table 6.4.2-1).
  const notice = { 'm2m:rsp': { ...ors, ...(rset && { rset }), ...(rvi && { rvi }) } };
  // An empty list asks for no notification (TS-0004 7.5.1.2.5).
  const asker = { format: arrival.format, rvi, subscriber: canonicalOriginator(attributes.org, cse), arrival };
  await owe(context, attributes.ri, rt.nu ?? [attributes.org], notice, asker);
}

/** As a blocking request. What is left of its deadline is how long others are waited for. */
function requestIn({ attributes, state }: Stored, now: number): RequestPrimitive {
  const { op, tg, org, rid, mi, pc } = attributes;
  const { rt: _rt, rp: _rp, oet: _oet, rqet: _rqet, rset: _rset, ...parameters } = mi;
  const { latest } = state as Schedule;
  const deadline = latest !== undefined && { rqet: String(Math.min(Math.ceil(latest - now), 2 ** 31)) };
  return { ...parameters, ...deadline, op, to: tg, fr: org, rqi: rid, pc } as RequestPrimitive;
}

/** A write has happened all the same, and keeps its status. */
async function withinQuota(
  context: WriteContext,
  stored: Stored,
  response: ResponsePrimitive,
): Promise<ResponsePrimitive> {
  const { rsc, pc } = response;
  const refusal = pc && (await context.cse.quotas?.refusalToGrow(context, stored, weightOf(pc)));
  if (!refusal) return response;
  return {
    rsc: rsc === Status.ok ? Status.notAcceptable : rsc,
    pc: { 'm2m:dbg': `the result is not kept: ${refusal}` },
  };
}

async function carryOut(cse: Cse, stored: Stored, request: RequestPrimitive): Promise<void> {
  const response = await cse.handle(structuredClone(request), (stored.state as Schedule).arrival);
  await writing(ownCall(cse), async (context) =>
    conclude(context, stored, await withinQuota(context, stored, response)),
  );
}

export const request: Behaviour<RequestResource> = {
  wakeAt({ state }) {
    const schedule = state as Schedule | undefined;
    return schedule?.overdue ?? schedule?.start;
  },

  async onWake(context, stored) {
    const { cse, now } = context;
    const schedule = stored.state as Schedule;
    const fail = (status: number, cause: string): Promise<undefined> =>
      conclude(context, stored, errorResponse(new OneM2MError(status, cause))).then(() => undefined);
    if (schedule.overdue !== undefined) {
      return fail(Status.internalServerError, 'the CSE stopped during this request, which may have taken effect');
    }
    if ((schedule.latest ?? Infinity) <= now)
      return fail(Status.requestTimeout, 'rqet or rset passed before its turn came');
    const { tokens = [], arrival } = schedule;
    if (tokens.length > 0 && !tokensOf(cse, arrival.identity).some((token) => tokens.includes(token)))
      return fail(Status.securityAssociationRequired, 'its token was revoked before its turn came');
    const draft = draftOf(stored);
    const blocking = requestIn(stored, now);
    const longest = timeoutFor({ ...context, request: blocking }) + 2 * cse.settings.requestTimeout;
    draft.state = { ...schedule, overdue: now + longest + 60_000 } satisfies Schedule;
    if (!schedule.hosted) draft.attributes.rs = RequestStatus.forwarded;
    await context.store.replace(seal(context, draft));
    return () => carryOut(cse, stored, blocking);
  },

  /** Deleting a request that has not begun calls it off. */
  beforeDelete(_context, { state }) {
    if ((state as Schedule | undefined)?.overdue === undefined) return;
    throw new OneM2MError(
      Status.unableToRecallRequest,
      'the request is being carried out; delete it once it has a result',
    );
  },
};
