/** Ties a request's originator to the identity that its last hop proved. */
import { cseIdOf, OneM2MError, Operation, quote, ResourceType, Status } from '#core';
import { notAuthenticated } from '#runtime';
import { checksIdentities } from '../access/proof.js';
import { localStemOf, registeredAe, remoteCseOf, reserverOf } from '../access/registrations.js';
import { type Call, type Context, newCall, reading } from '../tree/context.js';
import { routesDownTo } from '../tree/cse-routes.js';

function refuse(message: string): never {
  throw new OneM2MError(Status.originatorHasNoPrivilege, message);
}

/** The CSEs registered here that are the given one, or else list it among their descendants. */
async function branchesWith(context: Context, cseId: string): Promise<string[]> {
  const { registrarId } = context.cse;
  if (cseId === registrarId) return [];
  if (await remoteCseOf(context, cseId)) return [cseId];
  const claiming = await routesDownTo(context.store, cseId);
  return claiming.map(({ owner }) => owner).filter((owner) => owner !== registrarId);
}

/** Whether a neighbouring CSE may send requests in the name of the context's originator. */
export async function speaksFor(context: Context, speaker: string): Promise<boolean> {
  const { cse, originator } = context;
  const source = cseIdOf(originator);
  if (source === '' || source === cse.cseId) return false;
  if (speaker === cse.registrarId) {
    return !(await registeredAe(context, originator)) && (await branchesWith(context, source)).length === 0;
  }
  if (!(await remoteCseOf(context, speaker))) return false;
  if (localStemOf(context, source) !== undefined) return (await reserverOf(context, originator)) === speaker;
  if (source === speaker) return true;
  // A CSE writes its own dcse, so that counts only for an ID that has no credential here and that it listed
  // first. A later claim changes nothing, or it would silence another's descendant.
  const { credentials } = cse.security;
  if (credentials?.hashesOf(source).length || credentials?.hashesOf(originator).length) return false;
  return (await branchesWith(context, source))[0] === speaker;
}

/** An AE that leaves the choice of its ID to the CSE (TS-0001 10.2.2.2). */
function asksForId({ request: { op, ty, fr } }: Call): boolean {
  return op === Operation.create && ty === ResourceType.ae && (!fr || fr === 'C' || fr === 'S');
}

async function vouchedFor(call: Call, speaker: string): Promise<Call> {
  if (!(await reading(call, (context) => speaksFor(context, speaker)))) {
    const scope =
      speaker === call.cse.registrarId
        ? 'what is above or beside this CSE'
        : 'itself and, once registered, what is below it';
    refuse(`the credential is that of ${speaker}, which speaks for ${scope}; not for ${quote(call.request.fr)}`);
  }
  call.cse.security.rates?.neighbour.take(speaker, call.arrival);
  return counted(call);
}

function counted(call: Call): Call {
  call.cse.security.rates?.originator.take(call.originator, call.arrival);
  return call;
}

/** Lets a request in under the originator that it names, or refuses it. */
export function authenticate(call: Call): Call | Promise<Call> {
  const { cse, request, arrival, originator } = call;
  if (arrival.own || arrival.binding === 'internal') return call;
  const { identity } = arrival;
  const { credentials } = cse.security;
  const isRelayed = identity !== undefined && identity !== originator;
  if (originator === cse.admin && (arrival.via?.length || (isRelayed && cseIdOf(identity) === identity)))
    refuse(`another CSE cannot speak for ${quote(request.fr)}; send the request to ${cse.cseId} itself`);

  if (identity === undefined) {
    if (!credentials) return counted(call);
    cse.security.countStranger(arrival.peerAddress);
    throw notAuthenticated(`this CSE needs a credential, and none came over ${arrival.binding}`);
  }
  if (!isRelayed || !checksIdentities(cse)) return counted(call);
  const stem = localStemOf(call, identity);
  if (stem !== undefined && asksForId(call)) return counted(newCall(cse, { ...request, fr: stem }, arrival));
  if (stem === undefined && cseIdOf(identity) === identity) return vouchedFor(call, identity);
  return refuse(`the credential is that of ${stem ?? identity}; send that as the originator, not ${quote(request.fr)}`);
}
