/** Delays that grow and scatter, so that a fleet which lost its server together does not return together. */
import { OneM2MError, Status } from '#core';

const FIRST_MS = 100;
const GROWTH = 1.5;
/** Short enough that a home works again within 10 s of its CSE's return. */
const LONGEST_MS = 4000;
/** A refused credential stays refused until someone acts. */
const LONGEST_REFUSED_MS = 5 * 60_000;
const REFUSALS: readonly number[] = [Status.securityAssociationRequired, Status.originatorHasNoPrivilege];

/** Between 70 and 100 percent of a delay. */
export function jittered(milliseconds: number): number {
  return milliseconds * (0.7 + 0.3 * Math.random());
}

export class Backoff {
  #delay = 0;

  constructor(
    private readonly firstMs = FIRST_MS,
    private readonly longestMs = LONGEST_MS,
  ) {}

  /** The delay before the next attempt. Give it the failure of an attempt to be let in, since a refusal waits longer. */
  next(failure?: unknown): number {
    const isRefusal = failure instanceof OneM2MError && REFUSALS.includes(failure.status);
    const longest = isRefusal ? LONGEST_REFUSED_MS : this.longestMs;
    this.#delay = Math.min(Math.max(this.#delay * GROWTH, this.firstMs), longest);
    return jittered(this.#delay);
  }

  reset(): void {
    this.#delay = 0;
  }
}
