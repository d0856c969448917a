import type { Value } from '../../src/view.js';

const decimals = new Intl.NumberFormat(undefined, { maximumFractionDigits: 1 });
const digits = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 3 });
const clock = new Intl.DateTimeFormat(undefined, { hour: 'numeric', minute: '2-digit' });
const calendar = new Intl.DateTimeFormat(undefined, {
  day: 'numeric',
  month: 'short',
  hour: 'numeric',
  minute: '2-digit',
});

export const plain = (value: number): string => (Math.abs(value) < 10 ? digits : decimals).format(value);
export const percent = (value: number): string => `${Math.round(value)}%`;
export const inUnit = (unit: string) => (value: number) => `${plain(value)}\u00a0${unit}`;

/** `room` is what a thermostat offers if it states no limits. A module without a unit counts in Celsius. */
export function temperatureIn(unit: Value | undefined): { format: (value: number) => string; room: [number, number] } {
  const format = (symbol: string) => (value: number) => `${decimals.format(value)}\u00a0${symbol}`;
  if (unit === 2 || /^°?f/i.test(String(unit))) return { format: format('°F'), room: [40, 90] };
  if (unit === 3 || /^k/i.test(String(unit))) return { format: format('K'), room: [278, 303] };
  return { format: format('°C'), room: [5, 30] };
}

export const timeOfDay = (time: number): string => clock.format(time);

export function moment(time: number): string {
  return new Date(time).toDateString() === new Date().toDateString() ? timeOfDay(time) : calendar.format(time);
}
