import fc from 'fast-check';
import { expect, test } from 'vitest';
import { END_OF_TIME, formatTimestamp, parseDeadline, parseDuration, parseTimestamp } from '#core';

const instant = Date.UTC(2015, 8, 25, 4, 59, 38);

test('a timestamp is basic ISO 8601 in UTC, with a comma before the fraction', () => {
  expect(formatTimestamp(instant + 7)).toBe('20150925T045938,007');
  expect(parseTimestamp('20150925T045938')).toBe(instant);
  expect(parseTimestamp('20150925T045938,5')).toBe(instant + 500);
  expect(formatTimestamp(Infinity)).toBe(END_OF_TIME);
});

test('timestamps read back exactly, and sort as text in the order of time', () => {
  const time = fc.integer({ min: 0, max: Date.UTC(9999, 11, 31) });
  fc.assert(
    fc.property(time, time, (a, b) => {
      expect(parseTimestamp(formatTimestamp(a))).toBe(a);
      expect(formatTimestamp(a) < formatTimestamp(b)).toBe(a < b);
    }),
    { seed: 25, numRuns: 1000 },
  );
});

test.each(['20230229T000000', '20231301T000000', '20230101T240000', '2023-01-01T00:00:00Z', '20230101', ''])(
  '%j is no timestamp',
  (text) => {
    expect(parseTimestamp(text)).toBeUndefined();
  },
);

test.each([
  ['PT1.5S', 1500],
  ['PT1M', 60_000],
  ['P1M', 30 * 86_400_000],
  ['P1DT2H', 26 * 3_600_000],
  ['P', undefined],
  ['P1DT', undefined],
  ['30', undefined],
])('the duration %s is %s ms', (text, milliseconds) => {
  expect(parseDuration(text)).toBe(milliseconds);
});

test.each([
  ['250', 1250],
  ['PT2S', 3000],
  ['20150925T045938', instant],
  ['soon', undefined],
])('at time 1000 the deadline %s is %s', (text, deadline) => {
  expect(parseDeadline(text, 1000)).toBe(deadline);
});
