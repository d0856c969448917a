/** TS-0004 7.4.39.2 */
import {
  badRequest,
  LAST_INSTANT,
  OneM2MError,
  parseTimestamp,
  quote,
  Status,
  type TimeSeries,
  type TimeSeriesInstance,
} from '#core';
import type { StoredResource } from '#store';
import type { Behaviour } from '../tree/behaviour.js';
import { seal } from '../tree/changes.js';
import { admit, release } from './instances.js';
import { detectMissing, noteArrival } from './missing-data.js';

export const timeSeriesInstance: Behaviour<TimeSeriesInstance> = {
  async beforeCreate(context, draft, parent) {
    const { dgt } = draft.attributes;
    const time = typeof dgt === 'number' ? context.now + dgt : (parseTimestamp(dgt) ?? NaN);
    if (!(time >= 0 && time <= LAST_INSTANT)) {
      throw badRequest(`dgt (dataGenerationTime) must lie in the years 1970 to 9999, and ${quote(dgt)} does not`);
    }
    const { ri, rn } = parent.attributes;
    const log = { parentId: ri, type: draft.attributes.ty };
    if ((await context.store.generationTimes(log, time, time)).length > 0) {
      throw new OneM2MError(Status.conflict, `${rn} has an instance with dgt ${dgt}; each needs a time of its own`);
    }
    draft.state = { time };
    const series = await admit(context, parent as StoredResource<TimeSeries>, draft);
    // First, so that an instance is late by the clock and not by when the timer next looks.
    await detectMissing(context, series);
    noteArrival(series, time);
    await context.store.replace(seal(context, series));
  },

  afterDelete: (context, instance, parent) => context.store.replace(seal(context, release(context, parent, instance))),
};
