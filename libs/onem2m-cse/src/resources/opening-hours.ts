/** The CSEBase's schedule: when the CSE is available for processing (TS-0001 9.6.9). */
import { OneM2MError, ResourceType, Status } from '#core';
import type { StoredResource } from '#store';
import { type Call, reading } from '../tree/context.js';
import type { RequestListener } from '../tree/request-listeners.js';
import { perCse } from '../tree/per-cse.js';
import { lookUp } from '../tree/resolve.js';
import { isOpen, type Timetable, timetableOf } from '../tree/timetable.js';

/** The topic on which a change of that schedule is announced. */
export const OPENING_HOURS = 'opening hours';
/** How long a process may go on admitting requests after it has missed that announcement. */
const TRUSTED_MS = 10_000;

/** Only ever used to let a request in. One is refused on the store's word alone. */
const lastSeen = perCse((cse) => {
  const seen: { at: number; timetable?: Timetable } = { at: -Infinity };
  cse.store.subscribe(OPENING_HOURS, () => (seen.at = -Infinity));
  return seen;
});

function refuseIfClosed(call: Call): Promise<void> {
  const { cse, request } = call;
  return reading(call, async (context) => {
    const timetable = timetableOf((await context.store.at('')) as StoredResource);
    Object.assign(lastSeen(cse), { at: context.now, timetable });
    if (isOpen(timetable, context.now)) return;
    // Whoever may change the schedule must be able to at any time.
    const target = (await lookUp(context, request.to))?.attributes;
    if (target?.ty === ResourceType.schedule && target.pi === cse.baseId) return;
    const message = `${cse.cseId} takes requests only at the times in its CSEBase's schedule; try again then`;
    throw new OneM2MError(Status.targetNotReachable, message);
  });
}

export const openingHoursListener: RequestListener = {
  onRequest(call) {
    if (call.privileged || call.arrival.binding === 'internal') return undefined;
    const { at, timetable } = lastSeen(call.cse);
    const now = call.cse.clock.now();
    return Math.abs(now - at) < TRUSTED_MS && isOpen(timetable, now) ? undefined : refuseIfClosed(call);
  },
};
