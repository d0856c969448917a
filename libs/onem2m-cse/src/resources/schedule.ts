/** A schedule limits when its parent acts or is reached (TS-0001 9.6.9, TS-0004 7.4.9). */
import { badRequest, isTimeZone, notImplemented, OneM2MError, quote, ResourceType, type Schedule, Status } from '#core';
import type { StoredResource } from '#store';
import { withNextTime } from '../actions/state.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { seal } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { pathBelow } from '../tree/resolve.js';
import { type Timetable, timetableIn, ZONE_LABEL, zonesIn } from '../tree/timetable.js';
import { OPENING_HOURS } from './opening-hours.js';

const NOTIFICATION_SCHEDULE = 'notificationSchedule';
const MOST_ENTRIES = 32;
const LONGEST_ENTRY = 200;
/** A node has one for each of its networks. */
const MOST_ON_A_NODE = 8;

function check({ attributes }: Draft<Schedule>, parent?: StoredResource): void {
  const { nco, se } = attributes;
  if (nco !== undefined && parent?.attributes.ty !== ResourceType.node)
    throw new OneM2MError(Status.contentsUnacceptable, 'nco (networkCoordinated) is for the schedule of a node only');
  if (nco) throw notImplemented('nco true, which needs a mobile network,');
  if (se.sce.length === 0 || se.sce.length > MOST_ENTRIES || se.sce.some(({ length }) => length > LONGEST_ENTRY))
    throw badRequest(`se.sce takes 1 to ${MOST_ENTRIES} entries of up to ${LONGEST_ENTRY} characters`);
  const zones = zonesIn(attributes);
  if (zones.length > 1 || !zones.every(isTimeZone))
    throw badRequest(`lbl may name one time zone, such as ${ZONE_LABEL}Europe/Berlin; not ${quote(zones.join(' '))}`);
}

/** Gives the parent its copy. Nothing that a client sees of the parent changes, so nobody is told. */
async function govern(context: WriteContext, parentId: string, timetable?: Timetable): Promise<void> {
  const { store, now } = context;
  const parent = await store.get(parentId);
  // A node may have several, which are read when something is to be sent to it.
  if (!parent || parent.attributes.ty === ResourceType.node) return;
  const draft: Draft = { ...parent, state: { ...parent.state, timetable } };
  await store.replace(seal(context, parent.attributes.ty === ResourceType.action ? withNextTime(draft, now) : draft));
  if (parent.path === '') store.publish(OPENING_HOURS, '');
}

export const schedule: Behaviour<Schedule> = {
  async beforeCreate(context, draft, parent) {
    const { ty, ri, rn } = parent.attributes;
    const { attributes } = draft;
    check(draft, parent);
    const most = ty === ResourceType.node ? MOST_ON_A_NODE : 1;
    if ((await context.store.children(ri, { type: ResourceType.schedule, limit: most })).length >= most)
      throw badRequest(`${rn} has as many schedules as it may, ${most}; update one, or delete it first`);
    if (ty === ResourceType.action || ty === ResourceType.node || ty === ResourceType.cseBase) return;
    if (attributes.rn !== attributes.ri && attributes.rn !== NOTIFICATION_SCHEDULE)
      throw badRequest(`the schedule of a subscription is named ${NOTIFICATION_SCHEDULE}; leave rn out`);
    attributes.rn = NOTIFICATION_SCHEDULE;
    draft.path = pathBelow(parent, NOTIFICATION_SCHEDULE);
  },

  beforeUpdate: async ({ store }, draft) => check(draft, await store.get(draft.attributes.pi)),
  afterCreate: (context, { attributes }) => govern(context, attributes.pi, timetableIn(attributes)),
  afterUpdate: (context, { attributes }) => govern(context, attributes.pi, timetableIn(attributes)),
  afterDelete: (context, { attributes }) => govern(context, attributes.pi),
};
