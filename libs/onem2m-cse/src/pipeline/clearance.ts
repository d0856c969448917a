/** Nothing is held, stored or sent for a tenant's request that is bound to be refused. */
import { type Address, isUrl, OneM2MError, Status } from '#core';
import { isFromTenant, isRegistering, requireDirectPeer } from '../access/proof.js';
import { plainDenial } from '../access/refusal.js';
import { isFromAbove } from '../access/registrations.js';
import { holdsRight } from '../access/standing.js';
import { type Call, type Context, reading } from '../tree/context.js';
import { verbOf } from '../tree/request.js';
import { followAddress, resolve } from '../tree/resolve.js';

async function refusalFor(context: Context, address: Address): Promise<OneM2MError | undefined> {
  const { resource, missing } = await followAddress(context, address);
  // A target that is yet to be made takes its right from the resource above it, unless that is everybody's CSEBase.
  if (!resource || (resource.path === '' && missing !== undefined)) await resolve(context, address);
  if (!resource || (resource.path === '' && isRegistering(context))) return void requireDirectPeer(context, true);
  return (await holdsRight(context, resource, [verbOf(context.request)])) ? undefined : plainDenial(context);
}

/** Call before a request waits for its `oet`, or is stored. It is authorized in full when it is carried out. */
export async function requireClearance(call: Call, address: Address): Promise<void> {
  const refusal = isFromTenant(call) && (await reading(call, (context) => refusalFor(context, address)));
  if (refusal) throw refusal;
}

export async function isCleared(call: Call, address: Address): Promise<boolean> {
  return !isFromTenant(call) || !(await reading(call, (context) => refusalFor(context, address)));
}

/**
 * A CSE stores the non-blocking requests of its own tenants. Those from above need a right here, and cannot have a
 * result sent to a URL, which might lie in this CSE's private network.
 */
export async function requireOwnTenant(context: Context, hosted: boolean): Promise<void> {
  const { cse, request } = context;
  if (!isFromTenant(context) || (hosted && !request.rt?.nu?.some(isUrl)) || !(await isFromAbove(context))) return;
  const limit = hosted ? 'sends results to URLs' : 'keeps requests for other CSEs';
  throw new OneM2MError(
    Status.originatorHasNoPrivilege,
    `${cse.cseId} ${limit} only for those registered at it or below it; send ${hosted ? 'an AE-ID in rt' : 'a blocking request'}`,
  );
}
