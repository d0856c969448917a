/** TS-0004 7.4.38.2 */
import { badRequest, ResourceType, type TimeSeries } from '#core';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { draftOf, seal } from '../tree/changes.js';
import type { Context } from '../tree/context.js';
import { isRelease4OrLater } from '../tree/request.js';
import { continueAgeing, nextAgeing } from './ageing.js';
import { applyLimits, latestAndOldest } from './instances.js';
import { detectMissing, nextDetection, stopDetection } from './missing-data.js';

const DETECTION_SETTINGS = ['pei', 'peid', 'mdt', 'mdn'];

/** From Release 4 on it is accepted and detects nothing, as ACME has it. */
function checkDetectable({ request }: Context, { attributes: { mdd, pei } }: Draft<TimeSeries>): void {
  if (!mdd || pei !== undefined || isRelease4OrLater(request)) return;
  throw badRequest('mdd (missingDataDetect) needs a pei (periodicInterval), by which to tell that a point is missing');
}

function settle({ attributes }: Draft<TimeSeries>): void {
  const { pei, mdt } = attributes;
  attributes.mdd ??= false;
  if (pei !== undefined) attributes.peid ??= Math.floor(pei / 2);
  const { peid = 0 } = attributes;
  if (pei !== undefined && peid > pei / 2) {
    throw badRequest(`peid (periodicIntervalDelta) must be at most half of pei, ${pei / 2}, not ${peid}`);
  }
  if (attributes.mdd && (mdt ?? 0) <= peid) {
    throw badRequest(`mdd (missingDataDetect) needs an mdt (missingDataDetectTimer) above peid, which is ${peid} ms`);
  }
}

export const timeSeries: Behaviour<TimeSeries> = {
  beforeCreate(context, draft) {
    checkDetectable(context, draft);
    Object.assign(draft.attributes, { cni: 0, cbs: 0, mdc: 0 });
    settle(draft);
  },

  async beforeUpdate(context, draft, changes, before) {
    const { attributes } = draft;
    const tuned = DETECTION_SETTINGS.filter((name) => name in changes);
    if (tuned.length > 0 && ('mdd' in changes || before.attributes.mdd)) {
      throw badRequest(`${tuned.join(', ')} can change only while mdd is false, and in an update without mdd`);
    }
    if ('pei' in changes && !('peid' in changes)) delete attributes.peid;
    if ('mdd' in changes) checkDetectable(context, draft);
    settle(draft);
    if ('mdd' in changes) stopDetection(draft);
    if (tuned.length > 0 || changes.mdd === true) {
      attributes.mdc = 0;
      delete attributes.mdlt;
    }
    await applyLimits(context, draft, before, ResourceType.timeSeriesInstance);
  },

  wakeAt: (series) => Math.min(nextDetection(series) ?? Infinity, nextAgeing(series) ?? Infinity),

  async onWake(context, resource) {
    const draft = draftOf(resource);
    await detectMissing(context, draft);
    await continueAgeing(context, draft, ResourceType.timeSeriesInstance);
    await context.store.replace(seal(context, draft));
  },

  virtualChildren: latestAndOldest(ResourceType.timeSeriesInstance),
};
