/** `m2m:scheduleEntry`: a crontab line of seven fields, read in UTC unless a zone is given (TS-0004 7.4.9.1). */
import { changeBetween, offsetAt } from './time-zone.js';

type FieldTest = (value: number) => boolean;
type Entry = Readonly<Record<keyof typeof FIELDS, FieldTest>>;

const FIELDS = {
  second: [0, 59],
  minute: [0, 59],
  hour: [0, 23],
  day: [1, 31],
  month: [1, 12],
  weekday: [0, 6],
  year: [0, 9999],
} as const;

const RANGE = /^(?:\*|(\d{1,4})(?:-(\d{1,4}))?)(?:\/(\d{1,4}))?$/;
const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
/** How far one search looks ahead. 30 February would otherwise be sought until the year 9999. */
export const SCHEDULE_HORIZON_MS = 366 * DAY_MS;

function parseField(word: string, lowest: number, highest: number): FieldTest | undefined {
  const ranges: FieldTest[] = [];
  for (const part of word.split(',')) {
    const match = RANGE.exec(part);
    if (!match) return undefined;
    const [, first, last, every] = match;
    const from = Number(first ?? lowest);
    const to = Number(last ?? (first === undefined || every !== undefined ? highest : first));
    const step = Number(every ?? 1);
    if (from < lowest || to > highest || from > to || step === 0) return undefined;
    ranges.push((value) => value >= from && value <= to && (value - from) % step === 0);
  }
  return (value) => ranges.some((holds) => holds(value));
}

function parseEntry(text: string): Entry | undefined {
  const words = text.trim().split(/\s+/);
  const fields = Object.entries(FIELDS).map(([name, [lowest, highest]], index) => {
    return [name, parseField(words[index] ?? '', lowest, highest)] as const;
  });
  const isWhole = words.length === fields.length && fields.every(([, test]) => test);
  return isWhole ? (Object.fromEntries(fields) as Entry) : undefined;
}

/** By how much a clock reading must move on before it can match: 0 when it does. */
function distanceToMatch(entry: Entry, reading: number): number {
  const date = new Date(reading);
  const restOf = (unit: number): number => unit - (reading % unit);
  const isDay = entry.day(date.getUTCDate()) && entry.weekday(date.getUTCDay());
  if (!isDay || !entry.month(date.getUTCMonth() + 1) || !entry.year(date.getUTCFullYear())) return restOf(DAY_MS);
  if (!entry.hour(date.getUTCHours())) return restOf(HOUR_MS);
  if (!entry.minute(date.getUTCMinutes())) return restOf(60_000);
  return entry.second(date.getUTCSeconds()) ? 0 : restOf(1000);
}

/** A test of whether a time falls within the entry, or undefined when the text is no entry. */
export function parseSchedule(text: string, zone?: string): ((time: number) => boolean) | undefined {
  const entry = parseEntry(text);
  return entry && ((time) => distanceToMatch(entry, time + offsetAt(time, zone)) === 0);
}

/** Where a time lies in the second pass of an hour that the clocks repeat, the end of that hour. */
function endOfRepeat(time: number, zone?: string): number | undefined {
  const before = time - 3 * HOUR_MS;
  const setBack = offsetAt(before, zone) - offsetAt(time, zone);
  const end = setBack > 0 ? changeBetween(before, time, zone) + setBack : time;
  return end > time ? end : undefined;
}

/**
 * The first whole second after `after` that the entry names, within the horizon. As in cron, a time that the clocks
 * skip comes when they jump, and one that they repeat comes once, unless the entry names every hour.
 */
export function nextInSchedule(text: string, after: number, zone?: string): number | undefined {
  const entry = parseEntry(text);
  if (!entry) return undefined;
  const namesEveryHour = Array.from({ length: 24 }, (_, hour) => hour).every(entry.hour);
  // The offset is that of the second before, so that a jump at the very start is seen.
  for (let last = Math.floor(after / 1000) * 1000, offset = offsetAt(last, zone); ;) {
    let time = last + 1000;
    for (let step = 1; step > 0; time += step) {
      if (time > after + SCHEDULE_HORIZON_MS + DAY_MS) return undefined;
      step = distanceToMatch(entry, time + offset);
    }
    if (time - last > 3 * DAY_MS) {
      // Within days the clocks change at most once.
      last = time - 2 * DAY_MS;
    } else if (offsetAt(time, zone) === offset) {
      const end = namesEveryHour ? undefined : endOfRepeat(time, zone);
      if (end === undefined) return time;
      last = end - 1000;
    } else {
      const change = changeBetween(last, time, zone);
      const isSkipped = time + offset < change + offsetAt(change, zone);
      if (isSkipped) return change;
      [last, offset] = [change - 1000, offsetAt(change, zone)];
      continue;
    }
    offset = offsetAt(last, zone);
  }
}
