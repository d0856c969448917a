import { type Clock, elapsedOn } from '#runtime';

/** Spaces out what the CSE does by itself for an originator. Such work cannot be told to come back later. */
export class Pacer {
  readonly #gapMs: number;
  readonly #clock: Clock;
  /** By originator, when its next turn is free. */
  readonly #freeAt = new Map<string, number>();
  #sweptAt = 0;

  constructor(perSecond: number, clock: Clock) {
    this.#gapMs = 1000 / perSecond;
    this.#clock = clock;
  }

  /** Books the originator's next turn, and returns the milliseconds until then. */
  book(originator: string): number {
    const now = elapsedOn(this.#clock);
    if (now - this.#sweptAt >= 1000) {
      this.#sweptAt = now;
      for (const [key, time] of this.#freeAt) if (time <= now) this.#freeAt.delete(key);
    }
    const turn = Math.max(this.#freeAt.get(originator) ?? now, now);
    this.#freeAt.set(originator, turn + this.#gapMs);
    return Math.ceil(turn - now);
  }
}
