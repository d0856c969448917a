import { OneM2MError, ResourceType, type Schedule, Status } from '#core';
import { type Call, reading } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';
import { isOpen, timetableIn } from '../tree/timetable.js';
import type { Entity } from './entity.js';

/** An entity is reached only while one of its node's schedules allows, if that has any (TS-0004 7.4.9.1). */
export function refuseWhileAsleep(call: Call, { owner, attributes: { nl = '' } }: Entity): Promise<void> {
  return reading(call, async (context) => {
    const node = await lookUp(context, nl);
    if (node?.attributes.ty !== ResourceType.node) return;
    const schedules = await context.store.children(node.attributes.ri, { type: ResourceType.schedule });
    const awake = schedules.map(({ attributes }) => isOpen(timetableIn(attributes as Schedule), context.now));
    if (awake.length === 0 || awake.includes(true)) return;
    const message = `${call.cse.cseId} cannot reach ${owner}: the schedule of its node does not allow it now`;
    throw new OneM2MError(Status.targetNotReachable, message);
  });
}
