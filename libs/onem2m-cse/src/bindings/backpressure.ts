import type { Writable } from 'node:stream';
import { OneM2MError, Status } from '#core';

const PER_TURN = 16;
const BACKLOG = 4 * 1024 * 1024;
const MOST_HELD = 4096;
const MOST_HELD_BYTES = 32 * 1024 * 1024;
const LOOK_AGAIN_MS = 20;

/**
 * Starts the requests of one connection in order, and no faster than its peer reads the answers. One small packet
 * can ask for gigabytes. Reading cannot pause instead, since the peer's own answers come the same way.
 */
export class Pace {
  readonly #backlog: () => number;
  readonly #held: { readonly start: () => void; readonly bytes: number }[] = [];
  #heldBytes = 0;
  #started = 0;
  #isScheduled = false;

  /** `backlog` gives the bytes that the peer has yet to take. */
  constructor(backlog: () => number) {
    this.#backlog = backlog;
  }

  static of(stream: Writable): Pace {
    return new Pace(() => (stream.destroyed ? 0 : stream.writableLength));
  }

  /** What a request of so many bytes must wait for, if anything. Throws when the peer has long stopped reading. */
  turn(bytes = 0): Promise<void> | undefined {
    this.#schedule();
    if (this.#held.length === 0 && this.#mayStart()) return void this.#started++;
    const { length } = this.#held;
    if ((length >= MOST_HELD || this.#heldBytes >= MOST_HELD_BYTES) && this.#isBackedUp())
      throw new OneM2MError(Status.notAcceptable, `${length} requests wait on this connection; read the answers`);
    this.#heldBytes += bytes;
    return new Promise((start) => this.#held.push({ start, bytes }));
  }

  #isBackedUp(): boolean {
    return this.#backlog() > BACKLOG;
  }

  #mayStart(): boolean {
    return this.#started < PER_TURN && !this.#isBackedUp();
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    if (this.#isBackedUp()) setTimeout(this.#nextTurn, LOOK_AGAIN_MS);
    else setImmediate(this.#nextTurn);
  }

  readonly #nextTurn = (): void => {
    this.#isScheduled = false;
    const due = this.#isBackedUp() ? [] : this.#held.splice(0, PER_TURN);
    this.#started = due.length;
    for (const { start, bytes } of due) {
      this.#heldBytes -= bytes;
      start();
    }
    if (due.length > 0 || this.#held.length > 0) this.#schedule();
  };
}
