/** The standard's simple types (TS-0004 6.3.3). */
import { isName, isUrl, NAME_RULE } from '../address.js';
import { parseDeadline, parseDuration, parseSchedule, parseTimestamp } from '../time.js';
import { list, type ValueType } from './schema.js';

export function textThat(test: (text: string) => boolean, expected: string): ValueType {
  return { kind: 'string', test, expected };
}

export const text: ValueType = { kind: 'string' };
export const boolean: ValueType = { kind: 'boolean' };
export const integer: ValueType = { kind: 'integer' };
export const nonNegative: ValueType = { kind: 'integer', min: 0 };
export const positive: ValueType = { kind: 'integer', min: 1 };
export const decimal: ValueType = { kind: 'number' };
export const content: ValueType = { kind: 'content' };
export const anything: ValueType = { kind: 'any' };

/** XML separates list items by white space, so an item that held some would come back as two. */
export const token = textThat((value) => /^[^ \t\r\n]+$/.test(value), 'a text without white space');
export const tokens = list(token);
export const resourceName = textThat(isName, `a name (${NAME_RULE})`);
export const url = textThat(
  (value) => isUrl(value) && !/\s/.test(value) && URL.canParse(value),
  'a URL such as http://127.0.0.1:9090',
);
export const timestamp = textThat(
  (value) => parseTimestamp(value) !== undefined,
  'a UTC timestamp such as 20300131T235959',
);
/** `m2m:absRelTimestamp` */
export const moment: ValueType = {
  kind: 'string',
  orInteger: true,
  test: (value) => parseTimestamp(value) !== undefined,
  expected: 'a UTC timestamp such as 20300131T235959, or a number of milliseconds from now',
};
export const deadline = textThat(
  (value) => parseDeadline(value, 0) !== undefined,
  'a UTC timestamp such as 20300131T235959, or milliseconds from now',
);
export const duration = textThat((value) => parseDuration(value) !== undefined, 'a duration such as PT30S');
export const scheduleEntry = textThat(
  (entry) => parseSchedule(entry) !== undefined,
  'second, minute, hour, day, month, weekday and year, such as "* * 8-17 * * 1-5 *"',
);
/** The security that may follow is optional. */
export const contentInfo = textThat(
  (value) => /^[^:/]+\/[^:]+:[0-2](:[0-5])?$/.test(value),
  'a media type and an encoding, such as "text/plain:0"',
);
export const permissions: ValueType = { kind: 'integer', min: 1, max: 63 };
