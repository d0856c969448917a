/** What keeps a diagram readable without a filter. */
import type { Message } from '../../src/message.js';
import type { Lane } from './layout.js';

/** The one lane of the entities that are gone. No entity has such an ID. */
export const FORMER: Lane = { id: ' former', name: 'others', role: 'gone or quiet' };
const MOST_QUIET_LANES = 4;
const QUIET_MS = 2 * 60_000;
/** A deleted entity's last messages, such as the notice of its subscription's end, come this long after. */
const AFTERMATH_MS = 1000;

/** Without the periodic messages, except the newest of each series of writes, so that a sensor takes one arrow. */
export function withoutRepeats(messages: readonly Message[], isLit: (message: Message) => boolean): Message[] {
  const newest = new Map<string, Message>();
  for (const message of messages) {
    const { periodic, verb, rsc, from, to, target, started } = message;
    if (!periodic || verb === 'retrieve' || verb === 'discover' || rsc >= 4000) continue;
    const key = [from, to, verb, target].join(' ');
    if (started >= (newest.get(key)?.started ?? 0)) newest.set(key, message);
  }
  const kept = new Set(newest.values());
  return messages.filter((message) => !message.periodic || kept.has(message) || isLit(message));
}

/** The entities that need no lane of their own: the deleted, and where there are many, those that have fallen quiet. */
export function formerEntities(messages: readonly Message[], known: readonly Lane[]): Set<string> {
  const lastSeen = new Map<string, number>();
  const lastServed = new Map<string, number>();
  const departures = new Map<string, number>();
  const note = (times: Map<string, number>, id: string, time: number): unknown =>
    times.set(id, Math.max(times.get(id) ?? 0, time));
  let now = 0;
  for (const { from, to, started, durationMs, rsc, verb, ty, departed = [] } of messages) {
    now = Math.max(now, started + durationMs);
    for (const id of [from, to]) note(lastSeen, id, started + durationMs);
    // One that registers again is back at once.
    const registers = verb === 'create' && (ty === 2 || ty === 16);
    if (rsc < 4000) note(lastServed, from, registers ? started : started - AFTERMATH_MS);
    for (const id of departed) note(departures, id, started + durationMs);
  }
  for (const { id } of known) lastSeen.delete(id);
  const isGone = (id: string): boolean => (departures.get(id) ?? -1) > (lastServed.get(id) ?? 0);
  const isCrowded = lastSeen.size > MOST_QUIET_LANES;
  return new Set(
    [...lastSeen].filter(([id, time]) => isGone(id) || (isCrowded && now - time > QUIET_MS)).map(([id]) => id),
  );
}
