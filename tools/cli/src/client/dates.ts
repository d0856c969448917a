/** Times as people type them. */
import { parseTimestamp, quote } from '#core';

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const DATES = 'an ISO date such as 2030-01-31 or 2030-01-31T18:00Z';

/** Without a zone the time is local, and so is the midnight of a date alone. */
export function parseIsoDate(text: string): number | undefined {
  const [, year, month, day, clock = '00:00', seconds = ':00', zone = ''] = ISO.exec(text.trim()) ?? [];
  // Date.parse would roll 30 February over into March.
  if (!year || parseTimestamp(`${year}${month}${day}T000000`) === undefined) return undefined;
  const offset = zone.length > 1 ? `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}` : zone.toUpperCase();
  const time = Date.parse(`${year}-${month}-${day}T${clock}${seconds.replace(',', '.')}${offset}`);
  return Number.isNaN(time) ? undefined : time;
}

export function notADate(name: string, text: string): Error {
  return new Error(`${name} must be ${DATES}, not ${quote(text)}`);
}

/** A date, or a span such as `24h` that counts back from now. */
export function pastTime(flag: string, text: string | undefined): Date | undefined {
  if (text === undefined) return undefined;
  const [, amount, unit = ''] = /^(\d{1,5}(?:\.\d+)?) ?([smhdw])$/.exec(text.trim()) ?? [];
  const time = amount
    ? Date.now() - Number(amount) * (UNIT_MS[unit] ?? 0)
    : (parseIsoDate(text) ?? parseTimestamp(text));
  if (time === undefined)
    throw new Error(`${flag} must be a span such as 30m, 24h or 7d, or ${DATES}; not ${quote(text)}`);
  return new Date(time);
}
