/** A `Date` may stand wherever a request has a timestamp. */
import { badRequest, formatTimestamp, isRecord } from '#core/portable';

type TimestampName = 'et' | 'dgt' | 'cra' | 'crb' | 'ms' | 'us' | 'exa' | 'exb';

export type WithDates<T> = {
  [K in keyof T]: K extends TimestampName ? T[K] | Date : K extends 'enc' ? WithDates<T[K]> : T[K];
};

function convert(value: unknown, name: string): unknown {
  // An instance's content is the user's own, and JSON has its own way to write a date.
  if (name === 'con') return value;
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) throw badRequest(`${name} is an invalid Date`);
    return formatTimestamp(value.getTime());
  }
  if (Array.isArray(value)) return value.map((item) => convert(item, name));
  return isRecord(value) && Object.getPrototypeOf(value) === Object.prototype ? withTimestamps(value) : value;
}

export function withTimestamps(attributes: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name, convert(value, name)]));
}
