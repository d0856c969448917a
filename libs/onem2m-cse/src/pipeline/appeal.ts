/** A request that the rights in the store refuse is tried again if a service can bring rights from elsewhere. */
import { type Address, OneM2MError, Status } from '#core';
import { type AppealListener, AccessDenied } from '../access/refusal.js';
import { refuseRepeat } from '../groups/repeated-requests.js';
import type { Outcome } from '../tree/behaviour.js';
import type { Call } from '../tree/context.js';
import { whileHeld } from '../tree/held-requests.js';
import { isCleared } from './clearance.js';
import { withDiscretion } from './discretion.js';

/** That a tenant's share is used up must not show, or it would tell a resource from none. */
function unlessCrowded(error: unknown): false {
  if (error instanceof OneM2MError && error.status === Status.notAcceptable) return false;
  throw error;
}

async function bringsRights(call: Call, address: Address, denied: AccessDenied): Promise<boolean> {
  if (denied.refusal.originator !== call.originator) return false;
  for (const listener of call.cse.listeners as readonly AppealListener[]) {
    const ask = listener.onDenied?.(call, denied);
    if (!ask) continue;
    // A group request is remembered only once it has a right, and a loop of groups must still end.
    const isUnnoted = call.request.gid !== undefined && !(await isCleared(call, address));
    if (!(await whileHeld(call, ask).catch(unlessCrowded))) continue;
    if (isUnnoted && (await isCleared(call, address))) await refuseRepeat(call);
    return true;
  }
  return false;
}

/** The outcome of another attempt, or else the failure as the originator may be told it. */
export async function afterFailure(
  call: Call,
  address: Address,
  error: unknown,
  attempt: (call: Call, address: Address) => Promise<Outcome>,
): Promise<Outcome> {
  if (!(error instanceof AccessDenied && (await bringsRights(call, address, error))))
    return withDiscretion(call, address, error);
  return attempt(call, address).catch((next: unknown) => afterFailure(call, address, next, attempt));
}
