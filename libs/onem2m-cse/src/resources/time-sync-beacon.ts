/** Tells the CSE's time: at intervals, or to an entity whose requests show that its clock is off. */
import {
  badRequest,
  canonicalOriginator,
  type Content,
  formatTimestamp,
  isSuccess,
  parseDuration,
  parseTimestamp,
  reasonOf,
  type TimeSyncBeacon,
} from '#core';
import { pause } from '#runtime';
import type { StoredResource } from '#store';
import { returnAllowance, takeAllowance } from '../actions/allowance.js';
import { type Author, authorOf, isRevoked } from '../actions/author.js';
import type { Cse } from '../cse.js';
import { notificationId } from '../notifications/outbox.js';
import { sendNotification } from '../notifications/targets.js';
import { verifyTargets } from '../notifications/verification.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { seal } from '../tree/changes.js';
import { type Call, reading, type WriteContext, writing } from '../tree/context.js';
import type { RequestListener } from '../tree/request-listeners.js';
import { perCse } from '../tree/per-cse.js';
import { allQueued, digest, relink } from '../tree/queue-index.js';
import { addressOf } from '../tree/resolve.js';
import { wakeSoon } from '../tree/wake-soon.js';

const PERIODIC = 1;
const DEFAULT_INTERVAL = 'PT1H';
const DEFAULT_THRESHOLD_SECONDS = 10;
/** The shortest interval, threshold, and time between two beacons. */
const LEAST_MS = 1000;
const MOST_TARGETS = 16;

type Stored = StoredResource<TimeSyncBeacon>;

interface BeaconState {
  readonly author: Author;
  readonly rvi?: string;
  readonly sendAt?: number;
  readonly sentAt?: number;
}

const stateOf = ({ state }: Pick<Draft, 'state'>): BeaconState => state as unknown as BeaconState;
const keyOf = (requester: string): string => `beacons ${digest(requester)}`;

function millisecondsOf(span: string | number = 0): number {
  return typeof span === 'number' ? span * 1000 : (parseDuration(span) ?? 0);
}

function keysOf(cse: Cse, beacon?: Stored): Set<string> {
  const { bcnc = PERIODIC, bcnr = '' } = beacon?.attributes ?? {};
  return new Set(bcnc === PERIODIC ? [] : [keyOf(canonicalOriginator(bcnr, cse))]);
}

async function settle(context: WriteContext, draft: Draft<TimeSyncBeacon>, changes: Content): Promise<void> {
  const { cse, originator, privileged, request, arrival, now } = context;
  const { attributes } = draft;
  const { bcnc, bcnr, bcnu } = attributes;
  const [own, other] = bcnc === PERIODIC ? (['bcni', 'bcnt'] as const) : (['bcnt', 'bcni'] as const);
  if (other in attributes) throw badRequest(`bcnc ${bcnc} goes with ${own}, not with ${other}`);
  if (bcnc === PERIODIC) attributes.bcni ??= DEFAULT_INTERVAL;
  else attributes.bcnt ??= DEFAULT_THRESHOLD_SECONDS;
  if (millisecondsOf(attributes[own]) < LEAST_MS) throw badRequest(`${own} must be a second or longer`);
  if (bcnc !== PERIODIC && bcnr === undefined)
    throw badRequest('bcnc 2 needs bcnr, the AE or CSE whose clock is watched');
  // A beacon would show when another entity is active.
  if (bcnr !== undefined && 'bcnr' in changes && !privileged && canonicalOriginator(bcnr, cse) !== originator)
    throw badRequest(`bcnr must be the originator, ${request.fr}`);
  if (bcnu.length > MOST_TARGETS) throw badRequest(`bcnu may have ${MOST_TARGETS} entries`);
  if ('bcnu' in changes) {
    await verifyTargets(context, { sur: addressOf(cse, draft), format: arrival.format, rvi: request.rvi }, bcnu);
    draft.state = { ...draft.state, author: authorOf(context), rvi: request.rvi };
  }
  if ('bcnc' in changes || 'bcni' in changes)
    draft.state = { ...draft.state, sendAt: bcnc === PERIODIC ? now + millisecondsOf(attributes.bcni) : undefined };
}

/** A beacon whose last round is still under way skips one, so that silent targets pile nothing up. */
const underWay = perCse(() => new Set<string>());

/** Not through the outbox: a time that is delivered late is wrong. */
async function send(cse: Cse, beacon: Stored): Promise<void> {
  const { ri, bcnu } = beacon.attributes;
  const { author, rvi } = stateOf(beacon);
  if (underWay(cse).has(ri) || isRevoked(cse, author)) return;
  underWay(cse).add(ri);
  for (const target of new Set(bcnu)) {
    const delay = cse.security.pacer?.book(author.originator) ?? 0;
    if (delay > 0) await pause(cse.clock, delay, cse.stopping);
    const pc = { 'm2m:tsbn': { tbr: ri, ctm: formatTimestamp(cse.clock.now()) } };
    const outgoing = { target, format: author.arrival.format, rvi, rqi: notificationId(), pc };
    const { response } = await sendNotification(cse, outgoing);
    if (!isSuccess(response.rsc)) cse.log.info({ ri, target }, `time beacon not delivered: ${reasonOf(response)}`);
  }
  underWay(cse).delete(ri);
}

function reindex({ cse, store }: WriteContext, id: string, before?: Stored, after?: Stored): Promise<void> {
  return relink(store, id, keysOf(cse, before), keysOf(cse, after));
}

export const timeSyncBeacon: Behaviour<TimeSyncBeacon> = {
  async beforeCreate(context, draft) {
    await takeAllowance(context, draft);
    await settle(context, draft, { ...draft.attributes });
  },
  beforeUpdate: settle,
  afterCreate: (context, beacon) => reindex(context, beacon.attributes.ri, undefined, beacon),
  afterUpdate: (context, beacon, before) => reindex(context, beacon.attributes.ri, before, beacon),
  async onRemoval(context, beacon) {
    await reindex(context, beacon.attributes.ri, beacon);
    await returnAllowance(context, beacon);
  },

  wakeAt: (draft) => stateOf(draft).sendAt,

  async onWake(context, beacon) {
    const { cse, store, now } = context;
    const interval = millisecondsOf(beacon.attributes.bcni);
    const { sendAt: due = now } = stateOf(beacon);
    const sendAt = interval > 0 ? now + interval - ((now - due) % interval) : undefined;
    await store.replace(seal(context, { ...beacon, state: { ...beacon.state, sendAt, sentAt: now } }));
    return () => send(cse, beacon);
  },
};

async function noteDrift(call: Call, drift: number): Promise<void> {
  const isDue = (beacon: Stored | undefined, now: number): beacon is Stored =>
    beacon !== undefined &&
    drift > millisecondsOf(beacon.attributes.bcnt) &&
    Math.abs(now - (stateOf(beacon).sentAt ?? 0)) >= LEAST_MS;
  const ids = await reading(call, ({ store }) => allQueued<string>(store, keyOf(call.originator)));
  if (ids.length === 0) return;
  await writing(call, async (context) => {
    for (const id of ids) {
      const beacon = (await context.store.get(id)) as Stored | undefined;
      if (!isDue(beacon, context.now)) continue;
      await context.store.replace(seal(context, { ...beacon, state: { ...beacon.state, sendAt: context.now } }));
      wakeSoon(context, id);
    }
  });
}

/** Only a request whose `ot` is off by more than any threshold may be costs a look-up. */
export const beaconListener: RequestListener = {
  onRequest(call) {
    const { cse, request, arrival } = call;
    if (request.ot === undefined || arrival.binding === 'internal') return undefined;
    const drift = Math.abs((parseTimestamp(request.ot) ?? NaN) - cse.clock.now());
    return drift > LEAST_MS ? noteDrift(call, drift) : undefined;
  },
};
