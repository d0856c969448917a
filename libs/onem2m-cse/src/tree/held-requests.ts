/** Bounds the requests that wait here for a time or for someone's answer, and with them the outbound connections. */
import { OneM2MError, Status } from '#core';
import { FairShare } from '#runtime';
import type { Call } from './context.js';
import { perCse } from './per-cse.js';
import { placesFor } from './places.js';
import { tenantOf } from './tenant.js';
import { weightOf } from './weight.js';

const poolOf = perCse(({ settings }) => new FairShare(settings.maxHeldRequests));

/**
 * Runs `wait` within the tenant's share, counting the request's bytes unless others are given. The CSE's own requests
 * are bounded where they start, as in the outbox.
 */
export async function whileHeld<T>(call: Call, wait: () => Promise<T>, bytes?: number): Promise<T> {
  const { cse, request, arrival } = call;
  if (arrival.own) return wait();
  const tenant = tenantOf(call);
  const share = poolOf(cse).tryTake(tenant, placesFor(bytes ?? weightOf(request), cse.settings.maxHeldRequests));
  if (!share) {
    const message = `${tenant} has its share of the requests that may wait at ${cse.cseId} (--max-held-requests)`;
    throw new OneM2MError(Status.notAcceptable, `${message}; try again when some are answered`);
  }
  try {
    return await wait();
  } finally {
    share.release();
  }
}
