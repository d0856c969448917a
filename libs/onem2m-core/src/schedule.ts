/** `m2m:scheduleEntry`: a crontab line of seven fields, read in UTC (TS-0004 7.4.9.1). */

const FIELDS: readonly (readonly [lowest: number, highest: number, read: (date: Date) => number])[] = [
  [0, 59, (date) => date.getUTCSeconds()],
  [0, 59, (date) => date.getUTCMinutes()],
  [0, 23, (date) => date.getUTCHours()],
  [1, 31, (date) => date.getUTCDate()],
  [1, 12, (date) => date.getUTCMonth() + 1],
  [0, 6, (date) => date.getUTCDay()],
  [0, 9999, (date) => date.getUTCFullYear()],
];

const RANGE = /^(?:\*|(\d{1,4})(?:-(\d{1,4}))?)(?:\/(\d{1,4}))?$/;

/** A test of whether a time falls within the entry, or undefined when the text is no entry. */
export function parseSchedule(entry: string): ((time: number) => boolean) | undefined {
  const words = entry.trim().split(/\s+/);
  if (words.length !== FIELDS.length) return undefined;
  const tests: ((date: Date) => boolean)[] = [];
  for (const [index, [lowest, highest, read]] of FIELDS.entries()) {
    const ranges: ((value: number) => boolean)[] = [];
    for (const part of (words[index] ?? '').split(',')) {
      const match = RANGE.exec(part);
      if (!match) return undefined;
      const [, first, last, every] = match;
      const from = Number(first ?? lowest);
      const to = Number(last ?? (first === undefined || every !== undefined ? highest : first));
      const step = Number(every ?? 1);
      if (from < lowest || to > highest || from > to || step === 0) return undefined;
      ranges.push((value) => value >= from && value <= to && (value - from) % step === 0);
    }
    tests.push((date) => ranges.some((holds) => holds(read(date))));
  }
  return (time) => tests.every((test) => test(new Date(time)));
}
