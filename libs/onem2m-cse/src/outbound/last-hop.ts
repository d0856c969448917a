import type { Arrival } from '#runtime';

export interface Hop {
  readonly url?: string;
  /** The AE or the neighbouring CSE that gave no answer, in canonical form. */
  readonly silent?: string;
}

const lastHops = new WeakMap<Arrival, Hop>();

/** Remembers how a request of the CSE's own fared, for a delivery report to name and a retry to wait for. */
export function noteHop(arrival: Arrival, hop: Hop): void {
  if (arrival.own) lastHops.set(arrival, { ...lastHops.get(arrival), ...hop });
}

export function lastHopOf(arrival: Arrival): Hop | undefined {
  return lastHops.get(arrival);
}
