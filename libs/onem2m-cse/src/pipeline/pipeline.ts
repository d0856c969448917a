/** The way of every request: check, route, resolve the target, then one operation in one transaction. */
import {
  type Address,
  errorResponse,
  formatTimestamp,
  isHostedBy,
  messageOf,
  OneM2MError,
  Operation,
  parseAddress,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
  wantsNoResponse,
  withArticle,
} from '#core';
import type { Arrival } from '#runtime';
import type { StoredResource } from '#store';
import { AccessDenied, refusals } from '../access/refusal.js';
import type { Cse } from '../cse.js';
import { forward } from '../federation/forward.js';
import { refuseRepeat } from '../groups/repeated-requests.js';
import { create } from '../operations/create.js';
import { remove } from '../operations/delete.js';
import { discover } from '../operations/discover.js';
import { notify } from '../operations/notify.js';
import { retrieve, withFragmentAsList } from '../operations/retrieve.js';
import { update } from '../operations/update.js';
import { authenticate } from '../security/authenticate.js';
import { finishCall } from '../tree/after-call.js';
import type { Outcome } from '../tree/behaviour.js';
import { type Call, type Context, newCall, reading, writing } from '../tree/context.js';
import { readAsInItsEra } from '../tree/era.js';
import { tellOperation } from '../tree/listeners.js';
import { tellRequest } from '../tree/request-listeners.js';
import { verbOf } from '../tree/request.js';
import { resolve } from '../tree/resolve.js';
import { afterFailure } from './appeal.js';
import { isCleared, requireClearance } from './clearance.js';
import { addCure } from './cures.js';
import { checkDeadlines, executionTime, isTimed } from './deadlines.js';
import { answerIn, translate } from './dialects.js';
import { accept, asksNotToBlock, isNonBlocking } from './non-blocking.js';
import { checkHostedRequest, checkRequest } from './parameters.js';

async function onTarget<C extends Context>(
  context: C,
  address: Address,
  operate: (context: C, target: StoredResource) => Promise<Outcome>,
): Promise<Outcome> {
  const { resource, virtual } = await resolve(context, address);
  if (!virtual) {
    const telling = tellOperation(context, resource);
    if (telling) await telling;
    return operate(context, resource);
  }
  const { child, name, rest } = virtual;
  if ('serve' in child) return child.serve(context, resource, rest);
  if (rest.length > 0) throw new OneM2MError(Status.notFound, `${name} has no children`);
  if (!child.operations.includes(context.request.op)) {
    throw new OneM2MError(Status.operationNotAllowed, `${name} does not take ${withArticle(verbOf(context.request))}`);
  }
  return operate(context, await child.standsFor(context, resource));
}

const READS = { retrieve, discover, notify };
const WRITES = { create, update, delete: remove };

function attempt(call: Call, address: Address): Promise<Outcome> {
  const verb = verbOf(call.request);
  return verb === 'retrieve' || verb === 'discover' || verb === 'notify'
    ? reading(call, (context) => onTarget(context, address, READS[verb]))
    : writing(call, (context) => onTarget(context, address, WRITES[verb]));
}

async function serve(call: Call): Promise<ResponsePrimitive> {
  const { cse, request } = call;
  const telling = tellRequest(call);
  if (telling) await telling;
  const address = parseAddress(request.to);
  const hosted = isHostedBy(address, cse);
  if (hosted) checkHostedRequest(request);
  if (isTimed(request)) {
    checkDeadlines(call);
    if (hosted && (request.oet !== undefined || asksNotToBlock(request))) await requireClearance(call, address);
    if (await isNonBlocking(call)) {
      if (hosted) await refuseRepeat(call);
      return accept(call, hosted);
    }
    if (hosted) await executionTime(call);
    // The binding holds the response back. The next hop, or a group's members, must still answer this CSE.
    if (wantsNoResponse(request))
      return serve({ ...call, request: { ...request, rt: undefined, oet: hosted ? undefined : request.oet } });
  }
  if (!hosted) return forward(call, address);
  if (request.gid !== undefined && (await isCleared(call, address))) await refuseRepeat(call);
  let outcome: Outcome;
  try {
    outcome = await attempt(call, address);
  } catch (error) {
    outcome = await afterFailure(call, address, error, attempt);
  } finally {
    const rest = finishCall(call);
    if (rest) await rest;
  }
  return typeof outcome === 'function' ? outcome() : outcome;
}

/** Never rejects: every failure is a response. */
export async function handleRequest(
  cse: Cse,
  received: RequestPrimitive,
  arrival: Arrival,
): Promise<ResponsePrimitive> {
  let request = received;
  let response: ResponsePrimitive;
  try {
    request = readAsInItsEra(cse, received);
    const translating = translate(cse, request, arrival);
    const translation = translating && (await translating);
    request = translation?.request ?? request;
    checkRequest(request);
    if (request.to.includes('#')) request = withFragmentAsList(request);
    response = await serve(await authenticate(newCall(cse, request, arrival)));
    if (translation) response = await answerIn(translation, response);
  } catch (error) {
    if (!(error instanceof OneM2MError)) {
      const stack = error instanceof Error ? error.stack : undefined;
      const operation = Object.keys(Operation)[request.op - 1];
      cse.log.error({ rqi: request.rqi, operation, to: request.to, stack }, `request failed: ${messageOf(error)}`);
    }
    response = errorResponse(error);
    addCure(cse, request, arrival, response);
    if (error instanceof AccessDenied) refusals.set(response, error.refusal);
  }
  response.rqi = request.rqi;
  if (request.rvi !== undefined) response.rvi ??= request.rvi;
  if (request.ot !== undefined) response.ot ??= formatTimestamp(cse.clock.now());
  // TS-0001 8.1.3
  if (request.rset !== undefined && response.rsc !== Status.badRequest) response.rset = request.rset;
  if (request.vsi !== undefined) response.vsi ??= request.vsi;
  return response;
}
