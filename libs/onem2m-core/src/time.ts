export { nextInSchedule, parseSchedule, SCHEDULE_HORIZON_MS } from './schedule.js';
export { isTimeZone } from './time-zone.js';

const TIMESTAMP = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(?:,(\d{1,6}))?$/;
const DURATION = /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const SECONDS_PER_UNIT = [365 * 86400, 30 * 86400, 86400, 3600, 60, 1];

/** The `et` of a resource that does not expire. */
export const END_OF_TIME = '99991231T235959';
export const LAST_INSTANT = Date.UTC(9999, 11, 31, 23, 59, 59);

/** A busy CSE writes the same millisecond many times, and its store reads it back. */
let last = { time: 0, text: '19700101T000000,000' };

/** Milliseconds since 1970 as `YYYYMMDDThhmmss,fff` in UTC (TS-0004 6.3.3). */
export function formatTimestamp(time: number): string {
  if (time >= LAST_INSTANT) return END_OF_TIME;
  if (time === last.time) return last.text;
  const iso = new Date(time).toISOString();
  const text = `${iso.slice(0, 4)}${iso.slice(5, 7)}${iso.slice(8, 13)}${iso.slice(14, 16)}${iso.slice(17, 19)},${iso.slice(20, 23)}`;
  if (time >= 0) last = { time: Math.trunc(time), text };
  return text;
}

/** Milliseconds since 1970, or undefined when the text is not a timestamp of a real date. */
export function parseTimestamp(text: string): number | undefined {
  if (text === last.text) return last.time;
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction] = match;
  const time = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  // Date.parse rolls 30 February and 24:00 over to the next day.
  if (Number.isNaN(time) || new Date(time).getUTCDate() !== Number(day)) return undefined;
  return fraction ? time + Number(fraction.padEnd(6, '0')) / 1000 : time;
}

/** An `xs:duration` in milliseconds. A month counts 30 days and a year 365. */
export function parseDuration(text: string): number | undefined {
  const match = DURATION.exec(text);
  if (!match) return undefined;
  return SECONDS_PER_UNIT.reduce((sum, unit, i) => sum + Number(match[i + 1] ?? 0) * unit * 1000, 0);
}

/** An `m2m:absRelTimestamp`, which is a timestamp or a number of milliseconds from `now`. */
export function parseDeadline(text: string, now: number): number | undefined {
  if (/^-?\d{1,15}(\.\d{1,15})?$/.test(text)) return now + Number(text);
  const duration = parseDuration(text);
  return duration === undefined ? parseTimestamp(text) : now + duration;
}
