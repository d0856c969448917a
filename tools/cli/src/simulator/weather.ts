/** The made-up course of a day. All of it is a function of the local time, so that a restart continues it. */
import type { Piece } from './furniture.js';

type Climate = NonNullable<Piece['climate']>;

export const MINUTE_MS = 60_000;
export const DAY_MS = 24 * 60 * MINUTE_MS;
const WARMEST_HOUR = 16;
/** After so long, a room has made up about two thirds of the way to its usual temperature. */
const LAG_MS = 45 * MINUTE_MS;

/** From -1 before dawn to about 1 in the afternoon, with a ripple. */
function warmth(time: number): number {
  const date = new Date(time);
  const hour = date.getHours() + date.getMinutes() / 60;
  return 0.9 * Math.cos(((hour - WARMEST_HOUR) * Math.PI) / 12) + 0.1 * Math.sin(time / (37 * MINUTE_MS));
}

/** The temperature that follows `last`, measured so long before. `heating` is what a heater adds in the end. */
export function temperatureAt(
  { mean, swing }: Climate,
  time: number,
  last?: { readonly value: number; readonly time: number },
  heating = 0,
): number {
  const usual = mean + swing * warmth(time) + heating;
  const lag = last ? (last.value - usual) * Math.exp(-Math.max(0, time - last.time) / LAG_MS) : 0;
  return Math.round(10 * (usual + lag)) / 10;
}

export function humidityAt({ mean, swing }: Climate, time: number): number {
  return Math.round(95 - 2.2 * mean - 3.5 * swing * warmth(time));
}

/** The moments of the last day at which the clock showed these hours, oldest first. */
export function lastTimesAt(hours: readonly number[], now: number): number[] {
  const midnight = new Date(now).setHours(0, 0, 0, 0);
  const times = hours.map((hour) => midnight + hour * 60 * MINUTE_MS);
  return times.map((time) => (time > now - 5 * MINUTE_MS ? time - DAY_MS : time)).sort((a, b) => a - b);
}
