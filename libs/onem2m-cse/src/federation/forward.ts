/** Passes a request for another CSE one hop on (TS-0004 7.3.2.6). */
import { type Address, cseIdOf, OneM2MError, type RemoteCse, type ResponsePrimitive, Status } from '#core';
import type { StoredResource } from '#store';
import { isFromTenant, isRegistering, requireDirectPeer } from '../access/proof.js';
import { isKnownAe, localStemOf, neighbourTowards, remoteCseOf } from '../access/registrations.js';
import { deliver } from '../outbound/deliver.js';
import { noteForwarded, watches } from '../outbound/watches.js';
import { type Call, type Context, reading } from '../tree/context.js';
import { perCse } from '../tree/per-cse.js';

type Neighbour = StoredResource<RemoteCse>;

const underWay = perCse(() => new Set<string>());

async function cameFromAbove(context: Context): Promise<boolean> {
  const { cse, originator, arrival } = context;
  // The request for a group's member starts here, whoever asked the group.
  if (arrival.binding === 'internal') return false;
  const source = arrival.via?.at(-1) ?? cseIdOf(originator);
  if (source === cse.cseId) return false;
  const neighbour = await neighbourTowards(context, source);
  return !neighbour || neighbour.attributes.csi === cse.registrarId;
}

async function nextHop(context: Context, target: string): Promise<Neighbour> {
  const { cse, originator, privileged, request } = context;
  // The next CSE takes this one's word for its AEs, so it speaks only for those that registered. That holds
  // under --allow-all too, which opens this CSE's resources and not its neighbours'.
  if (localStemOf(context, originator) !== undefined && !privileged && !(await isKnownAe(context, originator))) {
    const message = `${request.fr} is not registered at ${cse.cseId}, which forwards for its own AEs only; register first`;
    throw new OneM2MError(Status.originatorHasNoPrivilege, message);
  }
  const neighbour = await neighbourTowards(context, target);
  if (neighbour) return neighbour;
  if (cse.registrarId === undefined || (await cameFromAbove(context))) {
    throw new OneM2MError(Status.notFound, `${cse.cseId} knows no CSE ${target}; it has not registered here or below`);
  }
  const registrar = await remoteCseOf(context, cse.registrarId);
  if (registrar) return registrar;
  throw new OneM2MError(Status.targetNotReachable, `${cse.cseId} has not yet registered with ${cse.registrarId}`);
}

function loop(target: string, route: string): OneM2MError {
  return new OneM2MError(Status.targetNotReachable, `the route to ${target} is a loop (${route}); check poa and dcse`);
}

export async function forward(call: Call, address: Address): Promise<ResponsePrimitive> {
  const { cse, request, arrival, originator } = call;
  const { rqi = '' } = request;
  const isOtherProvider = address.provider !== undefined && address.provider.toLowerCase() !== cse.spId.toLowerCase();
  const target = `${isOtherProvider ? `//${address.provider}` : ''}${address.cseId}`;
  if (arrival.via?.includes(cse.cseId)) throw loop(target, [...arrival.via, cse.cseId].join(' > '));
  if (originator === '') {
    throw new OneM2MError(Status.badRequest, `an AE registers at the CSE that it talks to, here ${cse.cseId}`);
  }
  // The next CSE would refuse it too, unless it runs an earlier release.
  if (isRegistering(call)) requireDirectPeer(call, false);
  const neighbour = await reading(call, (context) => nextHop(context, target));
  const fr = isOtherProvider && !originator.startsWith('//') ? `//${cse.spId}${originator}` : originator;

  // Not every binding or peer carries the hops. A request like one under way has either come round, or is from a
  // device that uses one rqi for everything. It goes on with a mark in its rqi, which only a loop brings back.
  const key = `${fr} ${rqi} ${request.to}`;
  const mark = `~${cse.baseId}~${address.cseId?.slice(1)}~`;
  if (rqi.includes(mark) && arrival.binding !== 'internal') {
    throw loop(target, `${cse.cseId} > ${isFromTenant(call) ? target : neighbour.owner} > ${cse.cseId}`);
  }
  const forwarded = underWay(cse);
  if (forwarded.has(key)) return deliver(call, neighbour, { ...request, fr, rqi: rqi + mark });
  forwarded.add(key);
  try {
    const response = await deliver(call, neighbour, { ...request, fr });
    noteForwarded(call, target, response);
    return response;
  } catch (error) {
    if (neighbour.owner === cse.registrarId) watches(cse).noteCutOff(originator);
    throw error;
  } finally {
    forwarded.delete(key);
  }
}
