/** Offsets of IANA time zones, from the runtime's own data. */

const formats = new Map<string, Intl.DateTimeFormat>();

/** Undefined when the name is no time zone. */
function formatIn(zone: string): Intl.DateTimeFormat | undefined {
  // Names are read in any case, and each spelling would otherwise stay in memory.
  const key = zone.toLowerCase();
  try {
    if (!formats.has(key))
      formats.set(key, new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' }));
  } catch {
    return undefined;
  }
  return formats.get(key);
}

export function isTimeZone(name: string): boolean {
  return formatIn(name) !== undefined;
}

/** How many milliseconds the zone's clocks are ahead of UTC at that time. Without a zone, none. */
export function offsetAt(time: number, zone?: string): number {
  const text = zone === undefined ? '' : (formatIn(zone)?.format(time) ?? '');
  const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

/** The whole second at which the offset changes, between two that have different offsets. */
export function changeBetween(earlier: number, later: number, zone?: string): number {
  const offset = offsetAt(earlier, zone);
  while (later - earlier > 1000) {
    const middle = earlier + Math.floor((later - earlier) / 2000) * 1000;
    if (offsetAt(middle, zone) === offset) earlier = middle;
    else later = middle;
  }
  return later;
}
