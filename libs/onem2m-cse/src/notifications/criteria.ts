/** Whether an event is one that a subscription asked for (TS-0004 7.5.1.2.2, step 1). */
import { isDeepStrictEqual } from 'node:util';
import { type Content, type EventNotificationCriteria, EventType } from '#core';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { compileFilter } from '../tree/filter.js';
import type { ResourceEvent } from '../tree/listeners.js';

const CONDITIONS = new Set(['crb', 'cra', 'ms', 'us', 'sts', 'stb', 'exb', 'exa', 'sza', 'szb']);

/** What an update named or changed. A removed attribute is null. */
export function modifiedBy({ resource, before = resource, changes = {} }: ResourceEvent): Content {
  const [now, then] = [resource.attributes as Content, before.attributes as Content];
  const names = Object.keys({ ...then, ...now, ...changes }).filter(
    (name) => Object.hasOwn(changes, name) || !isDeepStrictEqual(now[name], then[name]),
  );
  return Object.fromEntries(names.map((name) => [name, now[name] ?? null]));
}

/** The conditions on time, state and size, joined by `fo`. A hidden attribute meets none. */
export function meetsConditions(cse: Cse, criteria: EventNotificationCriteria, visible: Content): boolean {
  if (!Object.keys(criteria).some((name) => CONDITIONS.has(name))) return true;
  const conditions = Object.entries(criteria).filter(([name]) => CONDITIONS.has(name) || name === 'fo');
  return compileFilter(cse, Object.fromEntries(conditions))(visible as unknown as StoredResource['attributes']);
}

export function namesAny({ atr }: EventNotificationCriteria, modified: Content): boolean {
  return atr?.some((name) => Object.hasOwn(modified, name)) ?? true;
}

export function isOfInterest({ net, chty }: EventNotificationCriteria, { type, resource }: ResourceEvent): boolean {
  if (!net?.includes(type)) return false;
  const isOfChild = type === EventType.childCreated || type === EventType.childDeleted;
  return !isOfChild || !chty || chty.includes(resource.attributes.ty);
}
