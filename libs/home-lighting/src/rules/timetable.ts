/** Times of day as the entries of a schedule: second, minute, hour, day, month, weekday and year (TS-0004 7.4.9.1). */

const DAY_MINUTES = 24 * 60;

function minutesOf(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3));
}

export function entriesAt(time: string, days: readonly number[]): string[] {
  const minutes = minutesOf(time);
  return [`0 ${minutes % 60} ${Math.floor(minutes / 60)} * * ${days.join(',')} *`];
}

/** Every second from one time until before another, which may be on the next day. */
export function entriesBetween(from: string, to: string): string[] {
  const start = minutesOf(from);
  const end = start + ((minutesOf(to) - start + DAY_MINUTES) % DAY_MINUTES);
  const hoursByMinutes = new Map<string, number[]>();
  for (let hour = Math.floor(start / 60); hour * 60 < end; hour++) {
    const minutes = `${Math.max(start - hour * 60, 0)}-${Math.min(end - hour * 60, 60) - 1}`;
    hoursByMinutes.set(minutes, [...(hoursByMinutes.get(minutes) ?? []), hour % 24]);
  }
  return [...hoursByMinutes].map(([minutes, hours]) => `* ${minutes} ${hours.join(',')} * * * *`);
}
