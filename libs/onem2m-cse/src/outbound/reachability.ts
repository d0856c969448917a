/** What this process has seen of the ways to each entity. */
import { localStemOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';
import { connections } from './connections.js';
import { canBeDialled, channelOf, type Entity, whyNoWay } from './entity.js';
import { switchboard } from './polling/switchboard.js';
import { isConnectedElsewhere } from './relay.js';
import { watches } from './watches.js';

export type Way = 'poa' | 'polling' | 'connection' | 'relay';

export interface Attempt {
  /** When it ended, in milliseconds since 1970. */
  readonly at: number;
  readonly way: Way;
  readonly url?: string;
  /** Why no answer came. Any answer, a refusal too, shows that the entity was reached. */
  readonly failure?: string;
}

export interface Reachability {
  /** How the next request would go. */
  readonly way: Way | 'none';
  /** Undefined while this process has nothing to go by. */
  readonly reachable: boolean | undefined;
  readonly reason?: string;
  /** The last few, newest first. */
  readonly attempts: readonly Attempt[];
}

const KEPT = 5;

const history = perCse(() => new Map<string, Attempt[]>());

export function recordAttempt(cse: Cse, entityId: string, way: Way, url?: string, failure?: string): void {
  // A CSE has nothing to catch up on, and anyone can make a request to it fail, with a short rqet.
  if (failure !== undefined && localStemOf({ cse }, entityId) !== undefined) watches(cse).alert(entityId);
  const all = history(cse);
  const attempts = all.get(entityId) ?? [];
  if (attempts.unshift({ at: cse.clock.now(), way, url, failure }) > KEPT) attempts.pop();
  if (attempts.length === 1) all.set(entityId, attempts);
}

export function forgetAttempts(cse: Cse, entityId: string): void {
  history(cse).delete(entityId);
}

export function lastAttempt(cse: Cse, entityId: string): Attempt | undefined {
  return history(cse).get(entityId)?.[0];
}

/** The URLs in their order, but the one that answered last time first, so that a dead one is waited for only once. */
export function inTurn(cse: Cse, entityId: string, urls: readonly string[]): readonly string[] {
  const last = urls.length > 1 ? lastAttempt(cse, entityId) : undefined;
  if (last?.url === undefined || !urls.includes(last.url)) return urls;
  const others = urls.filter((url) => url !== last.url);
  return last.failure === undefined ? [last.url, ...others] : [...others, last.url];
}

/** Whether and how an entity is reachable. It sends nothing, and must be called outside the store. */
export async function reachabilityOf(cse: Cse, entity: Entity): Promise<Reachability> {
  const attempts = [...(history(cse).get(entity.owner) ?? [])];
  if (connections(cse).has(entity.owner)) return { way: 'connection', reachable: true, attempts };
  if (await isConnectedElsewhere(cse, entity.owner)) {
    const last = attempts.find(({ way }) => way === 'relay');
    return { way: 'relay', reachable: last && last.failure === undefined, reason: last?.failure, attempts };
  }
  const channel = canBeDialled(entity) ? undefined : await channelOf(cse, entity);
  if (channel) {
    if (switchboard(cse).isPolled(channel.attributes.ri)) return { way: 'polling', reachable: true, attempts };
    return { way: 'polling', reachable: false, reason: 'it has no poll open at this process', attempts };
  }
  if (!canBeDialled(entity)) return { way: 'none', reachable: false, reason: whyNoWay(entity), attempts };
  const { poa = [] } = entity.attributes;
  const last = attempts.find(({ url }) => url !== undefined && poa.includes(url));
  return { way: 'poa', reachable: last && last.failure === undefined, reason: last?.failure, attempts };
}
