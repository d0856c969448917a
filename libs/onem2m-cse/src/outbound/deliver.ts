/** The last step of a hop: gets a request to a registered AE or a neighbouring CSE, by whichever way it has. */
import {
  type Format,
  formatOf,
  OneM2MError,
  Operation,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { SendOptions } from '#runtime';
import { isFromTenant } from '../access/proof.js';
import { isHiddenFromAsker } from '../access/standing.js';
import { type Call, reading } from '../tree/context.js';
import { whileHeld } from '../tree/held-requests.js';
import { RELEASES } from '../tree/request.js';
import { connections } from './connections.js';
import { canBeDialled, channelOf, type Entity, whyNoWay } from './entity.js';
import { noteHop } from './last-hop.js';
import { refuseWhileAsleep } from './node-schedule.js';
import { sendThroughChannel } from './polling/send.js';
import { inTurn, lastAttempt, recordAttempt, type Way } from './reachability.js';
import { isConnectedElsewhere, relay } from './relay.js';
import { timeoutFor } from './timeouts.js';

interface Route {
  readonly way: Way;
  readonly url?: string;
  send(request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive>;
}

/** The request's own format, unless the entity lists others in `csz`. */
function formatFor(entity: Entity, own: Format): Format {
  const accepted = entity.attributes.csz?.flatMap((mediaType) => formatOf(mediaType) ?? []) ?? [];
  return accepted.includes(own) ? own : (accepted[0] ?? own);
}

/** A notification is put in a release that its receiver lists in `srv`. */
function inReleaseOf({ attributes: { srv } }: Entity, request: RequestPrimitive): RequestPrimitive {
  if (request.op !== Operation.notify || !srv?.length || srv.includes(request.rvi ?? '1')) return request;
  const shared = srv.filter((release) => RELEASES.includes(release));
  const rvi = (shared.length > 0 ? shared : srv).toSorted().at(-1);
  // Release 1 has neither parameter (TS-0004 7.3.2.6).
  return rvi === '1' ? { ...request, rvi: undefined, vsi: undefined } : { ...request, rvi };
}

function dialled({ cse, arrival }: Call, entity: Entity): Route[] {
  return inTurn(cse, entity.owner, entity.attributes.poa ?? []).map((url) => ({
    way: 'poa',
    url,
    send(request, options) {
      noteHop(arrival, { url });
      return cse.send(url, request, options);
    },
  }));
}

async function polled(call: Call, entity: Entity): Promise<Route[]> {
  const channel = await channelOf(call.cse, entity);
  if (!channel) return [];
  return [{ way: 'polling', send: (request, { timeoutMs }) => sendThroughChannel(call, channel, request, timeoutMs) }];
}

/** In the order in which they are tried. The store is asked for a relay only when that one's turn comes. */
async function* routesTo(call: Call, entity: Entity): AsyncGenerator<Route> {
  const { cse } = call;
  const { owner } = entity;
  const usual = canBeDialled(entity) ? dialled(call, entity) : await polled(call, entity);
  const connection = connections(cse).get(owner);
  if (connection) {
    yield { way: 'connection', send: (...message) => connection.send(...message) };
    return yield* usual;
  }
  // A relay costs commits, and its process may be dead, so a poa goes first unless the relay served last time.
  const last = lastAttempt(cse, owner);
  const isRelayFirst = !canBeDialled(entity) || (last?.way === 'relay' && last.failure === undefined);
  if (!isRelayFirst) yield* usual;
  if (await isConnectedElsewhere(cse, owner))
    yield { way: 'relay', send: (request, { timeoutMs }) => relay(call, owner, request, timeoutMs) };
  if (isRelayFirst) yield* usual;
}

/** The cause holds the entity's `poa` and how it is reached, so it is for those who may retrieve its registration. */
async function failure(call: Call, entity: Entity, status: number, message: string): Promise<OneM2MError> {
  const { cse, arrival, request } = call;
  noteHop(arrival, { silent: entity.owner });
  const isHidden = isFromTenant(call) && (await reading(call, (context) => isHiddenFromAsker(context, entity)));
  if (!isHidden) return new OneM2MError(status, message);
  cse.log.debug({ rqi: request.rqi }, message);
  const trouble = status === Status.targetNotReachable ? 'cannot reach' : 'got no usable answer from';
  return new OneM2MError(status, `${cse.cseId} ${trouble} ${request.to}; its console shows the cause`);
}

export function deliver(call: Call, entity: Entity, request: RequestPrimitive): Promise<ResponsePrimitive> {
  return whileHeld(call, () => tryRoutes(call, entity, request));
}

async function tryRoutes(call: Call, entity: Entity, given: RequestPrimitive): Promise<ResponsePrimitive> {
  const { cse, arrival } = call;
  const { attributes, owner } = entity;
  if (attributes.nl !== undefined) {
    await refuseWhileAsleep(call, entity).catch(async (error: unknown) => {
      const mayTellTooMuch = isFromTenant(call) && error instanceof OneM2MError;
      throw mayTellTooMuch ? await failure(call, entity, error.status, error.message) : error;
    });
  }
  const request = inReleaseOf(entity, given);

  const options = {
    format: formatFor(entity, arrival.format),
    timeoutMs: timeoutFor(call),
    via: [...(arrival.via ?? []), cse.cseId],
    direct: 'aei' in attributes,
    peer: owner,
    signal: arrival.own ? cse.stopping : undefined,
  };
  const deadline = cse.clock.now() + options.timeoutMs;
  const failures: string[] = [];
  for await (const route of routesTo(call, entity)) {
    try {
      const response = await route.send(request, options);
      recordAttempt(cse, owner, route.way, route.url);
      return response;
    } catch (error) {
      if (!(error instanceof OneM2MError)) throw error;
      recordAttempt(cse, owner, route.way, route.url, error.message);
      // Another way is tried only when this one cannot have brought the request there.
      if (error.status !== Status.targetNotReachable) {
        throw await failure(call, entity, error.status, `on the hop from ${cse.cseId} to ${owner}: ${error.message}`);
      }
      failures.push(error.message);
      options.timeoutMs = deadline - cse.clock.now();
      if (options.timeoutMs <= 0) break;
    }
  }
  const cause = failures.join('; ') || whyNoWay(entity);
  throw await failure(call, entity, Status.targetNotReachable, `${cse.cseId} cannot reach ${owner}: ${cause}`);
}
