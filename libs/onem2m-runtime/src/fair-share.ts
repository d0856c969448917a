/** Places that one owner holds, until it gives them back. Releasing twice is harmless. */
export interface Share {
  readonly places: number;
  release(): void;
}

interface Waiter {
  readonly places: number;
  readonly grant: (share: Share) => void;
}

/**
 * Shares places out among owners: one may take more only while it holds fewer than are free. So an owner alone gets
 * half, two get a third each, and room is left for a newcomer. The last taking may overdraw, so any size gets a turn.
 */
export class FairShare {
  #free: number;
  readonly #held = new Map<string, number>();
  /** In the order in which their owners are served. */
  readonly #waiting = new Map<string, Waiter[]>();

  constructor(places: number) {
    this.#free = places;
  }

  get isUnused(): boolean {
    return this.#held.size === 0;
  }

  /** Undefined when the owner has its share. */
  tryTake(owner: string, places = 1): Share | undefined {
    return this.#hasRoomFor(owner) ? this.#give(owner, places) : undefined;
  }

  /** Waits for room. Each owner's calls are served in order, and the owners in turn. */
  take(owner: string, places = 1): Promise<Share> {
    return new Promise((grant) => {
      if (this.#hasRoomFor(owner)) return grant(this.#give(owner, places));
      const line = this.#waiting.get(owner) ?? [];
      line.push({ places, grant });
      this.#waiting.set(owner, line);
    });
  }

  #hasRoomFor(owner: string): boolean {
    return (this.#held.get(owner) ?? 0) < this.#free;
  }

  #give(owner: string, places: number): Share {
    this.#count(owner, places);
    let isHeld = true;
    const release = (): void => {
      if (!isHeld) return;
      isHeld = false;
      this.#count(owner, -places);
      this.#serveWaiting();
    };
    return { places, release };
  }

  #count(owner: string, places: number): void {
    const held = (this.#held.get(owner) ?? 0) + places;
    if (held > 0) this.#held.set(owner, held);
    else this.#held.delete(owner);
    this.#free -= places;
  }

  #serveWaiting(): void {
    // An owner that was served goes to the end of the map, where this loop meets it again.
    for (const [owner, line] of this.#waiting) {
      if (this.#free <= 0) return;
      if (!this.#hasRoomFor(owner)) continue;
      const next = line.shift();
      this.#waiting.delete(owner);
      if (line.length > 0) this.#waiting.set(owner, line);
      next?.grant(this.#give(owner, next.places));
    }
  }
}
