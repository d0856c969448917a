import { regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, repeated, required, struct } from '../schema.js';
import { boolean, scheduleEntry } from '../values.js';

const entries = struct('ScheduleEntries', { sce: required('scheduleEntry', repeated(scheduleEntry)) });

/** TS-0004 7.4.9 */
export const schedule = declareResource({
  ty: T.schedule,
  name: 'Schedule',
  long: 'schedule',
  root: 'm2m:sch',
  fields: {
    ...regular,
    se: attribute('scheduleElement', entries, 'M', 'O'),
    nco: attribute('networkCoordinated', boolean, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});
