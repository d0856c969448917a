/** Whether a CSE knows who its originators are. Where it believes any name, there is nothing to keep from anyone. */
import { OneM2MError, Operation, quote, Status } from '#core';
import type { Cse } from '../cse.js';
import type { Call } from '../tree/context.js';

/** It has credentials, or a token of its registrar's, whose signature it then checks. */
export function checksIdentities({ security }: Cse): boolean {
  return (security.credentials ?? security.registrarSignature) !== undefined;
}

/** A request that came with a credential, its own or its CSE's, and is not the admin's. */
export function isFromTenant({ cse, arrival, privileged }: Call): boolean {
  return arrival.identity !== undefined && !privileged && checksIdentities(cse);
}

export function isRegistering({ cse, request: { op, ty = 0 } }: Call): boolean {
  return op === Operation.create && cse.behaviours.get(ty)?.register !== undefined;
}

/**
 * No policy guards a registration, so the credential must (TS-0001 10.2.2.2, 10.2.2.7). A registered CSE is dialled
 * at its `poa` and speaks for its `dcse`, which is a way in for whoever can register one.
 */
export function requireDirectPeer(call: Call, isHosted: boolean): void {
  const { cse, arrival, originator, request } = call;
  if (!isFromTenant(call) || (isHosted && arrival.identity === originator && originator !== cse.registrarId)) return;
  const cure = 'send it to that CSE itself, with a credential which that CSE issued';
  throw new OneM2MError(
    Status.originatorHasNoPrivilege,
    `${request.fr} cannot register at ${quote(request.to)} through another CSE; ${cure}`,
  );
}
