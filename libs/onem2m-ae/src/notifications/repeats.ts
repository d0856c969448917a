/** Tells a notification that has been here before, or that a newer one overtook. */
import { type Content, EventType, isRecord, type Notification, parseTimestamp } from '#core';
import { Recent } from '#runtime';

/** Over 16,000 notifications: far more than a CSE of this kit repeats after a crash. */
const HANDLED_BYTES = 8 * 2 ** 20;
const STATE_BYTES = 4 * 2 ** 20;
/** This kit's CSEs give each notification an ID of its own. Others may use one ID for all. */
const UNIQUE_ID = /^notif-[0-9a-z]{17}$/;

function resourceIn({ nev }: Notification): Content {
  const [resource] = Object.values(nev?.rep ?? {});
  return isRecord(resource) ? resource : {};
}

function timeOf(value: unknown): number {
  return typeof value === 'string' ? (parseTimestamp(value) ?? NaN) : NaN;
}

export class Repeats {
  readonly #handled = new Recent<true>(Infinity, HANDLED_BYTES);
  /** By subscription and resource: the state that the last update showed. */
  readonly #states = new Recent<{ st: number; lt: number; ct: unknown; text: string }>(Infinity, STATE_BYTES);

  /** Runs the handler unless the notification is old news. `place` is its index in its request. */
  async once(notification: Notification, rqi: string | undefined, place: number, handle: () => unknown): Promise<void> {
    const { sur, nev } = notification;
    const resource = resourceIn(notification);
    const { ri, ct } = resource;
    const isUnique = UNIQUE_ID.test(rqi ?? '');
    if (!isUnique && nev?.net === EventType.updated) return this.#ifNewer(notification, resource, handle);
    // A resource is created once and deleted once.
    const isOnce =
      (nev?.net === EventType.childCreated || nev?.net === EventType.childDeleted) && typeof ri === 'string';
    const key = isUnique ? `${rqi} ${place}` : isOnce ? JSON.stringify([sur, nev.net, ri, ct]) : undefined;
    if (key !== undefined && this.#handled.get(key)) return;
    await handle();
    if (key !== undefined) this.#handled.set(key, true);
  }

  async #ifNewer({ sur }: Notification, resource: Content, handle: () => unknown): Promise<void> {
    const key = JSON.stringify([sur, resource.ri]);
    const text = JSON.stringify(resource);
    const state = { st: Number(resource.st ?? NaN), lt: timeOf(resource.lt), ct: resource.ct, text };
    const last = this.#states.get(key);
    // Without st or lt, equal content may be a second update, and nothing tells which came first.
    if (last && !(Number.isNaN(state.st) && Number.isNaN(state.lt))) {
      const counts = state.ct === last.ct && Math.abs(state.st - last.st) > 0;
      if (text === last.text || (counts ? state.st < last.st : state.lt < last.lt)) return;
    }
    await handle();
    this.#states.set(key, state, 2 * text.length);
  }
}
