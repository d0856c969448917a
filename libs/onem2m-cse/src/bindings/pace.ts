import type { Writable } from 'node:stream';
import { OneM2MError, Status } from '#core';

const PER_TURN = 16;
const BACKLOG = 4 * 1024 * 1024;
const MOST_HELD = 4096;
const LOOK_AGAIN_MS = 20;

/**
 * Starts the requests of one connection in order, and no faster than its peer reads the answers. One small packet
 * can ask for gigabytes. Reading cannot pause instead, since the peer's own answers come the same way.
 */
export class Pace {
  readonly #stream: Writable;
  readonly #held: (() => void)[] = [];
  #started = 0;
  #isScheduled = false;

  constructor(stream: Writable) {
    this.#stream = stream;
  }

  /** What to wait for, if anything. Throws when the peer has long stopped reading. */
  turn(): Promise<void> | undefined {
    this.#schedule();
    if (this.#held.length === 0 && this.#mayStart()) return void this.#started++;
    if (this.#held.length >= MOST_HELD && this.#isBackedUp())
      throw new OneM2MError(Status.notAcceptable, `${MOST_HELD} requests wait on this connection; read the answers`);
    return new Promise((resolve) => this.#held.push(resolve));
  }

  #isBackedUp(): boolean {
    return this.#stream.writableLength > BACKLOG && !this.#stream.destroyed;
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
    for (const start of due) start();
    if (due.length > 0 || this.#held.length > 0) this.#schedule();
  };
}
