import type { Arrival } from '#runtime';

const lastHops = new WeakMap<Arrival, string>();

/** Remembers the URL to which a request of the CSE's own went, so that a delivery report can name it. */
export function noteHop(arrival: Arrival, url: string): void {
  if (arrival.own) lastHops.set(arrival, url);
}

export function lastHopOf(arrival: Arrival): string | undefined {
  return lastHops.get(arrival);
}
