import { OneM2MError, Status } from '#core';
import type { Arrival, Clock } from '#runtime';

/** oneM2M has no status for too many requests, so a binding that has one looks here for the refused arrivals. */
export const overRate = new WeakSet<Arrival>();

export class OverRate extends OneM2MError {}

interface Bucket {
  left: number;
  at: number;
}

/** A bucket for each key that holds one second's requests. */
export class RateLimit {
  readonly #rate: number;
  readonly #clock: Clock;
  /** A bucket left alone for a second is full, so two generations are all there is to remember. */
  #recent = new Map<string, Bucket>();
  #older = this.#recent;
  #turnedAt = 0;

  constructor(perSecond: number, clock: Clock) {
    this.#rate = perSecond;
    this.#clock = clock;
  }

  /** Counts one request, or throws. */
  take(key: string, arrival?: Arrival): void {
    const now = this.#clock.now();
    if (Math.abs(now - this.#turnedAt) >= 1000)
      [this.#older, this.#recent, this.#turnedAt] = [this.#recent, new Map<string, Bucket>(), now];
    const bucket = this.#recent.get(key) ?? this.#older.get(key) ?? { left: this.#rate, at: now };
    this.#recent.set(key, bucket);
    bucket.left = Math.min(this.#rate, bucket.left + (Math.max(now - bucket.at, 0) * this.#rate) / 1000);
    bucket.at = now;
    if (bucket.left >= 1) return void bucket.left--;
    if (arrival) overRate.add(arrival);
    const message = `too many requests from ${key}: the limit is ${this.#rate} a second (--max-rate); wait a second`;
    throw new OverRate(Status.notAcceptable, message);
  }

  /** Takes back the count of a request that another originator has caused, and was counted for. */
  refund(key: string): void {
    const bucket = this.#recent.get(key) ?? this.#older.get(key);
    if (bucket) bucket.left = Math.min(this.#rate, bucket.left + 1);
  }
}
