import { isRecord, type Notification, type RequestPrimitive } from '#core';

const textOrNothing = (value: unknown): boolean => value === undefined || typeof value === 'string';

/** The notifications that a notify request brings, alone or aggregated. Malformed ones are left out. */
export function notificationsIn({ pc = {} }: RequestPrimitive): Notification[] {
  const batch = pc['m2m:agn'];
  return [(isRecord(batch) ? batch : pc)['m2m:sgn']]
    .flat()
    .filter((each): each is Notification => isRecord(each) && textOrNothing(each.sur) && textOrNothing(each.cr));
}
