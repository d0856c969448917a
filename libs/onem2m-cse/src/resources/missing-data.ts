/**
 * Missing-data detection (TS-0001 10.2.4.29). Point N is expected at the first instance's `dgt` plus N times `pei`,
 * give or take `peid`, and is missing `mdt` after that. All of it is kept in the series' `state`, so it outlives a restart.
 */
import { formatTimestamp, MOST_MISSING_POINTS, ResourceType, type TimeSeries } from '#core';
import { reportMissingData } from '../notifications/missing-data.js';
import type { Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';

type Series = Draft<TimeSeries>;

interface Detection {
  /** The `dgt` of point 0. */
  readonly origin: number;
  /** The first point that has not been judged. */
  readonly next: number;
  /** The points from `next` on that have arrived. Limits may have removed their instances since. */
  readonly arrived: readonly number[];
  /** The last point that found `arrived` full, and so must be looked for among the instances. */
  readonly unlisted?: number;
}

const DEFAULT_LIST_LENGTH = 1000;
const MOST_ARRIVED = 1000;
/** Of the points found missing at one go. Each may be a notification. */
const MOST_REPORTED = 1000;

function detectionOf(series: Series): Detection | undefined {
  return series.state?.detection as Detection | undefined;
}

/** The points that a `dgt` satisfies: two when `peid` is half of `pei` and it lies midway. */
function pointsAt({ pei = 1, peid = 0 }: TimeSeries, origin: number, time: number): number[] {
  const below = Math.floor((time - origin) / pei);
  return [below, below + 1].filter((point) => Math.abs(origin + point * pei - time) <= peid);
}

export function nextDetection(series: Series): number | undefined {
  const detection = detectionOf(series);
  const { pei = 0, mdt = 0 } = series.attributes;
  return detection && detection.origin + detection.next * pei + mdt;
}

export function stopDetection(series: Series): void {
  series.state &&= { ...series.state, detection: undefined };
}

export function noteArrival(series: Series, time: number): void {
  if (!series.attributes.mdd || series.attributes.pei === undefined) return;
  let detection = detectionOf(series) ?? { origin: time, next: 1, arrived: [] };
  for (const point of pointsAt(series.attributes, detection.origin, time)) {
    const { next, arrived, unlisted = 0 } = detection;
    if (point < next || arrived.includes(point)) continue;
    detection =
      arrived.length < MOST_ARRIVED
        ? { ...detection, arrived: [...arrived, point] }
        : { ...detection, unlisted: Math.max(unlisted, point) };
  }
  series.state = { ...series.state, detection };
}

/** Judges every point whose time has come. The caller stores the series. */
export async function detectMissing(context: WriteContext, series: Series): Promise<void> {
  const detection = detectionOf(series);
  if (!detection || (nextDetection(series) ?? Infinity) > context.now) return;
  const { attributes } = series;
  const { pei = 1, peid = 0, mdt = 0, mdn = DEFAULT_LIST_LENGTH } = attributes;
  const { origin, unlisted = 0 } = detection;
  const last = Math.max(Math.floor((context.now - mdt - origin) / pei), detection.next);
  // After a long stop, or a first dgt from a device without a clock, only the newest points can matter.
  const first = Math.max(detection.next, last + 1 - MOST_MISSING_POINTS);

  const arrived = new Set(detection.arrived);
  if (unlisted >= first) {
    const log = { parentId: attributes.ri, type: ResourceType.timeSeriesInstance };
    const [from, through] = [origin + first * pei - peid, origin + last * pei + peid];
    for (const time of await context.store.generationTimes(log, from, through)) {
      for (const point of pointsAt(attributes, origin, time)) arrived.add(point);
    }
  }
  const missing: number[] = [];
  for (let point = first; point <= last; point++) if (!arrived.has(point)) missing.push(origin + point * pei);

  const rest = { ...detection, next: last + 1, arrived: detection.arrived.filter((point) => point > last) };
  series.state = { ...series.state, detection: rest };
  if (missing.length === 0) return;
  // Newest first (TS-0001 9.6.36).
  attributes.mdlt = [...missing.slice(-mdn).reverse().map(formatTimestamp), ...(attributes.mdlt ?? [])].slice(0, mdn);
  attributes.mdc = attributes.mdlt.length;
  attributes.lt = formatTimestamp(context.now);
  await reportMissingData(context, series, missing.slice(-MOST_REPORTED).map(formatTimestamp));
}
