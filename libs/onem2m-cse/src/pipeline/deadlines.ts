/** The parameters that say when a request may be carried out (TS-0004 7.3.2.1, 7.3.3.1). */
import { badRequest, formatTimestamp, OneM2MError, type RequestPrimitive, Status } from '#core';
import { pause } from '#runtime';
import type { Call } from '../tree/context.js';
import { whileHeld } from '../tree/held-requests.js';
import { instantOf } from '../tree/request.js';

/** How long a blocking request may be held for its `oet`. */
const LONGEST_HOLD_MS = 60_000;

export function isTimed({ rqet, rset, oet, rt, rp }: RequestPrimitive): boolean {
  return (rqet ?? rset ?? oet ?? rt ?? rp) !== undefined;
}

/** Refuses a request that has expired, or will have by the time that it asks for. */
export function checkDeadlines({ cse, request }: Call): void {
  const now = cse.clock.now();
  const start = Math.max(instantOf(request.oet, now) ?? now, now);
  for (const name of ['rqet', 'rset'] as const) {
    // The clock has whole milliseconds, so an instant within the present one may have passed.
    const end = Math.floor(instantOf(request[name], now) ?? Infinity);
    if (end > start) continue;
    const when = end > now ? 'comes before oet' : `has passed; it is now ${formatTimestamp(now)} UTC`;
    const status = end > now && cse.settings.strictDeadlines ? Status.badRequest : Status.requestTimeout;
    throw new OneM2MError(status, `${name} ${request[name]} ${when}`);
  }
  // TS-0004 6.4.1
  if ((instantOf(request.rset, now) ?? Infinity) < (instantOf(request.rqet, now) ?? 0)) {
    throw badRequest(
      `rset ${request.rset} comes before rqet ${request.rqet}; a result must last as long as its request`,
    );
  }
}

/** Waits until a blocking request's `oet`. */
export async function executionTime(call: Call): Promise<void> {
  const { cse, request } = call;
  const now = cse.clock.now();
  const start = instantOf(request.oet, now) ?? now;
  if (start - now > LONGEST_HOLD_MS) {
    throw badRequest(`oet is more than ${LONGEST_HOLD_MS / 1000} s away; send it as a non-blocking request, with rt=1`);
  }
  if (start > now) await whileHeld(call, () => waitUntil(call, start));
}

async function waitUntil({ cse }: Call, start: number): Promise<void> {
  while (cse.clock.now() < start) {
    await pause(cse.clock, start - cse.clock.now(), cse.stopping);
    if (cse.stopping.aborted) throw new OneM2MError(Status.requestTimeout, 'the CSE is stopping, before oet has come');
  }
}
