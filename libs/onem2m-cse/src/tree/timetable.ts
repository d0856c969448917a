/** What a schedule says. Its parent keeps a copy, so that a resource without a schedule costs no look-up. */
import { nextInSchedule, parseSchedule, type Schedule } from '#core';
import type { StoredResource } from '#store';

/** The standard reads a schedule in UTC. A label such as `time-zone:Europe/Berlin` chooses a zone. */
export const ZONE_LABEL = 'time-zone:';

export interface Timetable {
  readonly entries: readonly string[];
  readonly zone?: string;
}

export function zonesIn({ lbl = [] }: Pick<Schedule, 'lbl'>): string[] {
  return lbl.filter((label) => label.startsWith(ZONE_LABEL)).map((label) => label.slice(ZONE_LABEL.length));
}

export function timetableIn(schedule: Schedule): Timetable {
  return { entries: schedule.se.sce, zone: zonesIn(schedule)[0] };
}

/** That of the resource's own schedule. */
export function timetableOf({ state }: Pick<StoredResource, 'state'>): Timetable | undefined {
  return state?.timetable as Timetable | undefined;
}

/** Without a schedule there is no constraint (TS-0004 7.4.9.1). */
export function isOpen(timetable: Timetable | undefined, time: number): boolean {
  return !timetable || timetable.entries.some((entry) => parseSchedule(entry, timetable.zone)?.(time));
}

/** The next second that it names. Undefined when none is within the horizon. */
export function nextTime({ entries, zone }: Timetable, after: number): number | undefined {
  const times = entries.flatMap((entry) => nextInSchedule(entry, after, zone) ?? []);
  return times.length > 0 ? Math.min(...times) : undefined;
}
