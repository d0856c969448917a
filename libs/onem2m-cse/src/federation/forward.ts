/** Passes a request for another CSE one hop on (TS-0004 7.3.2.6). */
import { type Address, OneM2MError, type RemoteCse, type ResponsePrimitive, Status } from '#core';
import { cseIdOf, localStemOf, neighbourTowards, registeredAe, remoteCseOf } from '../access/registrations.js';
import { type Call, type Context, reading } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';
import { deliver } from './deliver.js';

async function cameFromAbove(context: Context): Promise<boolean> {
  const { cse, originator } = context;
  const source = cseIdOf(originator);
  if (source === cse.cseId) return false;
  const neighbour = await neighbourTowards(context, source);
  return !neighbour || neighbour.attributes.csi === cse.registrarId;
}

async function nextHop(context: Context, target: string): Promise<StoredResource<RemoteCse>> {
  const { cse, originator, privileged, request } = context;
  // The next CSE takes this one's word for its AEs, so it speaks only for those that registered.
  if (localStemOf(context, originator) !== undefined && !privileged && !(await registeredAe(context, originator))) {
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

export async function forward(call: Call, address: Address): Promise<ResponsePrimitive> {
  const { cse, request, arrival, originator } = call;
  const isOtherProvider = address.provider !== undefined && address.provider.toLowerCase() !== cse.spId.toLowerCase();
  const target = `${isOtherProvider ? `//${address.provider}` : ''}${address.cseId}`;
  if (arrival.via?.includes(cse.cseId)) {
    const route = [...arrival.via, cse.cseId].join(' > ');
    throw new OneM2MError(Status.targetNotReachable, `the route to ${target} is a loop (${route}); check poa and dcse`);
  }
  if (originator === '') {
    throw new OneM2MError(Status.badRequest, `an AE registers at the CSE that it talks to, here ${cse.cseId}`);
  }
  const neighbour = await reading(call, (context) => nextHop(context, target));
  const fr = isOtherProvider && !originator.startsWith('//') ? `//${cse.spId}${originator}` : originator;
  return deliver(call, neighbour, { ...request, fr });
}
