/** How entities spell their names on an external broker, which does not tell who subscribes to what. */
import { OneM2MError, type ResponsePrimitive, Status } from '#core';
import { MIB, Recent } from '#runtime';
import type { Cse } from '../../cse.js';
import { shortName } from './originator.js';

const DAY_MS = 86_400_000;

export class Spellings {
  readonly #cse: Cse;
  /** Both by short name. */
  readonly #heard = new Recent<string>(DAY_MS, 32 * MIB);
  readonly #nextGuess = new Recent<string>(DAY_MS, 4 * MIB);

  constructor(cse: Cse) {
    this.#cse = cse;
  }

  of(name: string): string | undefined {
    return this.#heard.get(name);
  }

  note(spelling: string): void {
    this.#heard.set(shortName(this.#cse, spelling), spelling, 2 * spelling.length);
  }

  /**
   * An AE listens under its stem (TS-0010 7.4) or its SP-relative ID (6.4.3). Until it has been heard, each request
   * that stays unanswered makes the next one try the other.
   */
  async reach(stem: string, send: (spelling: string) => Promise<ResponsePrimitive>): Promise<ResponsePrimitive> {
    const spelling = this.of(stem) ?? this.#nextGuess.get(stem) ?? stem;
    try {
      const response = await send(spelling);
      // That status is this CSE's own, for a request that wants no answer.
      if (response.rsc !== Status.accepted) this.note(spelling);
      return response;
    } catch (error) {
      const other = spelling === stem ? `${this.#cse.baseId}:${stem}` : stem;
      if (error instanceof OneM2MError && error.status === Status.requestTimeout)
        this.#nextGuess.set(stem, other, 2 * other.length);
      throw error;
    }
  }
}
