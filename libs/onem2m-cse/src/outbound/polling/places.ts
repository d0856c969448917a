/** Shares each channel's places out by tenant, so that one cannot keep the others from its poller. */
import { OneM2MError, Status } from '#core';
import { FairShare } from '#runtime';
import type { Call } from '../../tree/context.js';
import { perCse } from '../../tree/per-cse.js';
import { tenantOf } from '../../tree/tenant.js';

/** By channel, for as long as a request is in it. */
const poolsOf = perCse(() => new Map<string, FairShare>());

/** Returns a function that gives the place back. `what` names the channel in the error. */
export function takePlace(call: Call, channelId: string, what: string): () => void {
  const { maxWaitingRequests } = call.cse.settings;
  const pools = poolsOf(call.cse);
  const pool = pools.get(channelId) ?? new FairShare(maxWaitingRequests);
  const share = pool.tryTake(tenantOf(call));
  if (!share) {
    const limit = `this originator's share of ${maxWaitingRequests} requests, the limit (--max-waiting-requests)`;
    throw new OneM2MError(Status.targetNotReachable, `${what} holds ${limit}`);
  }
  pools.set(channelId, pool);
  return () => {
    share.release();
    if (pool.isUnused) pools.delete(channelId);
  };
}
