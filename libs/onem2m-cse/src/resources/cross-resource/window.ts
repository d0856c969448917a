/** Collects the events of a time window, and notifies when they are the ones asked for (TS-0001 9.6.58). */
import { badRequest, type CrossResourceSubscription, LAST_INSTANT, parseDuration } from '#core';
import { isRevoked } from '../../actions/author.js';
import { owe } from '../../notifications/outbox.js';
import { isSilenced, notificationFrom } from '../../notifications/subscriber.js';
import { removeResource, seal } from '../../tree/changes.js';
import type { WriteContext } from '../../tree/context.js';
import { stateOf, type Stored, withState } from './state.js';

const SLIDING = 2;
/** The values of `eem`. */
const Mode = { allPresent: 1, anyPresent: 2, anyMissing: 3, allMissing: 4, someMissing: 5 } as const;
/** The shortest window that notifies without any event. */
const LEAST_IDLE_MS = 1000;

const sizeOf = ({ tws }: CrossResourceSubscription): number => parseDuration(tws) ?? 0;

function isMet({ eem }: CrossResourceSubscription, present: number, all: number): boolean {
  if (eem === Mode.anyPresent) return present > 0;
  if (eem === Mode.anyMissing) return present < all;
  if (eem === Mode.allMissing) return present === 0;
  return eem === Mode.someMissing ? present > 0 && present < all : present === all;
}

const notifiesOfSilence = (attributes: CrossResourceSubscription): boolean => isMet(attributes, 0, 1);

export function checkWindow(attributes: CrossResourceSubscription): void {
  const { eem, twt } = attributes;
  if (sizeOf(attributes) <= 0) throw badRequest('tws (timeWindowSize) must be longer than zero, such as PT30S');
  if (!notifiesOfSilence(attributes)) return;
  if (twt === SLIDING) throw badRequest(`a sliding window begins with an event, so eem ${eem} needs twt 1 (periodic)`);
  if (sizeOf(attributes) < LEAST_IDLE_MS) throw badRequest(`with eem ${eem}, tws must be a second or longer`);
}

function endOfWindow(crs: Stored, now: number): number {
  const size = sizeOf(crs.attributes);
  const elapsed = crs.attributes.twt === SLIDING ? 0 : Math.max(now - stateOf(crs).origin, 0) % size;
  return Math.min(now - elapsed + size, LAST_INSTANT);
}

/** An empty window sets no timer, unless silence is what it waits for. */
function emptied<R extends Stored>(crs: R, now: number): R {
  const closesAt = notifiesOfSilence(crs.attributes) ? endOfWindow(crs, now) : undefined;
  return withState(crs, { seen: undefined, closesAt });
}

export function restarted<R extends Stored>(crs: R, now: number): R {
  return emptied(withState(crs, { origin: now }), now);
}

/** Judges the window and begins the next. Undefined when that has used up `exc`. */
export async function closeWindow(context: WriteContext, crs: Stored): Promise<Stored | undefined> {
  const { cse, now, store } = context;
  const { ri, nu, nec, exc } = crs.attributes;
  const { seen = [], sources, author } = stateOf(crs);
  let next = emptied(crs, now);
  const isDue = isMet(crs.attributes, seen.length, sources.length);
  if (isDue && !isSilenced(crs, now) && !isRevoked(cse, author)) {
    await owe(context, ri, nu, { 'm2m:sgn': notificationFrom(cse, crs, {}) }, stateOf(crs), { ec: nec });
    if (exc === 1) return void (await removeResource(context, crs));
    if (exc !== undefined) next = { ...next, attributes: { ...next.attributes, exc: exc - 1 } };
  }
  await store.replace(seal(context, next));
  return next;
}

export async function noteEvent(context: WriteContext, stored: Stored, source: number): Promise<void> {
  const { now, store } = context;
  // The timer may be late.
  const crs = (stateOf(stored).closesAt ?? Infinity) <= now ? await closeWindow(context, stored) : stored;
  if (!crs) return;
  const { twt, eem = Mode.allPresent } = crs.attributes;
  const { sources, seen = [], closesAt = endOfWindow(crs, now) } = stateOf(crs);
  if (seen.includes(source)) return;
  const next = withState(crs, { seen: [...seen, source], closesAt });
  // Nothing that the rest of this window brings could change the outcome.
  if (twt === SLIDING && eem === Mode.allPresent && seen.length + 1 === sources.length)
    await closeWindow(context, next);
  else await store.replace(seal(context, next));
}
