import { randomInt } from 'node:crypto';

const digits = (value: number, length: number): string => value.toString(36).padStart(length, '0');
const COUNTER_RANGE = 36 ** 3;
const processPart = digits(randomInt(36 ** 5), 5);
let counter = 0;

/** Lower case, unique across processes, and rising with time, which keeps a store's indexes append-only. */
export function uniqueId(prefix: string): string {
  counter = (counter + 1) % COUNTER_RANGE;
  return `${prefix}${digits(Date.now(), 9)}${digits(counter, 3)}${processPart}`;
}
