import { expect, test } from 'vitest';
import { nextInSchedule, parseSchedule } from '../src/schedule.js';

function following(entry: string, from: string, zone: string | undefined, count: number) {
  let time: number | undefined = Date.parse(from);
  return Array.from({ length: count }, () => {
    time = nextInSchedule(entry, time!, zone);
    return time && new Date(time).toISOString().slice(5, 16);
  });
}

// Berlin's clocks go from 02:00 to 03:00 on 28 March 2027, and from 03:00 to 02:00 on 31 October.
test.each([
  ['0 0 23 * * * *', '2027-03-27T00:00Z', undefined, ['03-27T23:00', '03-28T23:00']],
  ['0 0 23 * * * *', '2027-03-27T00:00Z', 'Europe/Berlin', ['03-27T22:00', '03-28T21:00', '03-29T21:00']],
  ['0 0 23 * * * *', '2027-10-30T00:00Z', 'Europe/Berlin', ['10-30T21:00', '10-31T22:00']],
  ['0 30 2 * * * *', '2027-03-27T00:00Z', 'Europe/Berlin', ['03-27T01:30', '03-28T01:00', '03-29T00:30']],
  ['0 0 2 * * * *', '2027-03-28T00:59:59Z', 'Europe/Berlin', ['03-28T01:00', '03-29T00:00']],
  ['0 30 2 * * * *', '2027-10-30T12:00Z', 'Europe/Berlin', ['10-31T00:30', '11-01T01:30']],
  ['0 30 * * * * *', '2027-10-31T00:00Z', 'Europe/Berlin', ['10-31T00:30', '10-31T01:30', '10-31T02:30']],
  ['0 0 12 1 1,7 * *', '2027-01-02T00:00Z', 'America/New_York', ['07-01T16:00', '01-01T17:00']],
  ['0 0 7 * * 1-5 *', '2027-01-01T12:00Z', 'Asia/Kathmandu', ['01-04T01:15', '01-05T01:15']],
  ['0 0 0 30 2 * *', '2027-01-01T00:00Z', 'Europe/Berlin', [undefined]],
])('%s after %s in %s comes at %j', (entry, from, zone, times) => {
  expect(following(entry, from, zone, times.length)).toEqual(times);
});

test("a window follows its zone's clocks", () => {
  const holds = parseSchedule('* * 22-23 * * * *', 'Europe/Berlin')!;
  const times = ['2027-01-10T20:59Z', '2027-01-10T21:00Z', '2027-07-10T20:00Z', '2027-07-10T22:00Z'];
  expect(times.map((time) => holds(Date.parse(time)))).toEqual([false, true, true, false]);
});
