import { systemClock, Wakeup } from '#runtime';

const SHORTEST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 5000;
/** A request that passes a NAT takes about as long as this many handshakes. */
const HANDSHAKES = 3;

/**
 * Lets a request wait a moment for a connection that is in use, since a TLS handshake costs both ends as much as
 * several requests. It waits longer where handshakes are slow, as at a CSE to which a whole fleet returns.
 */
export class ConnectionThrift {
  /** How long the last connection took to open. */
  handshakeMs = 0;
  #held = 0;
  #running = 0;
  /** Oldest first. One that is taken out of here has been given a connection. */
  readonly #waiting = new Set<Wakeup>();

  constructor(private readonly openConnections: () => number) {}

  /** For a request that the CSE may hold. It waits for no other, and none waits for it. */
  async hold<T>(exchange: () => Promise<T>): Promise<T> {
    this.#held++;
    try {
      return await exchange();
    } finally {
      this.#held--;
    }
  }

  /** `exchange` must have freed its connection when it settles. */
  async run<T>(exchange: () => Promise<T>, signal: AbortSignal = new AbortController().signal): Promise<T> {
    if (this.#running === 0 || this.#running + this.#held < this.openConnections()) this.#running++;
    else await this.#wait(signal);
    try {
      return await exchange();
    } finally {
      const [next] = this.#waiting;
      if (next && this.#waiting.delete(next)) next.wake();
      else this.#running--;
    }
  }

  async #wait(signal: AbortSignal): Promise<void> {
    const turn = new Wakeup();
    const patience = Math.min(Math.max(HANDSHAKES * this.handshakeMs, SHORTEST_WAIT_MS), LONGEST_WAIT_MS);
    this.#waiting.add(turn);
    await turn.wait(systemClock, patience, signal);
    if (this.#waiting.delete(turn)) this.#running++;
  }
}
