/** How long this CSE waits for others on behalf of a request. */
import type { Call } from '../tree/context.js';
import { instantOf } from '../tree/request.js';

/** What `rqet` and `rset` can ask for at most. */
const LONGEST_WAIT_MS = 5 * 60_000;
const MARGIN_MS = 250;

/** A little less, so that whoever is nearest to a fault gives up first, and the error names the right hop. */
export function shortened(milliseconds: number, hops = 1): number {
  return Math.max(Math.ceil(milliseconds * 0.9 ** hops), milliseconds - MARGIN_MS * hops, 1);
}

/** In milliseconds: until `rqet` or `rset`, and without them for the CSE's own time-out. */
export function timeoutFor({ cse, request, arrival }: Call): number {
  const { rqet, rset, oet } = request;
  let wait = cse.settings.requestTimeout;
  if ((rqet ?? rset ?? oet) !== undefined) {
    const now = cse.clock.now();
    const expiry = Math.min(instantOf(rqet, now) ?? Infinity, instantOf(rset, now) ?? Infinity);
    const held = Math.max((instantOf(oet, now) ?? now) - now, 0);
    wait = Math.min(expiry < Infinity ? expiry - now : wait + held, Math.max(LONGEST_WAIT_MS, wait));
  }
  return shortened(Math.ceil(wait), arrival.via?.length ?? 0);
}
