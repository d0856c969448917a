import { isDeepStrictEqual } from 'node:util';
import type { DataPoints } from '../device/description.js';

export interface Rate {
  /** So many changes pass at once. */
  readonly burst: number;
  /** After those, one in each interval. */
  readonly intervalMs: number;
}

/** Passes on a module's changes at a bounded rate. What it holds back merges, so the newest value always arrives. */
export class Throttle {
  readonly #rate: Rate;
  readonly #pass: (points: DataPoints) => void;
  #newest: DataPoints = {};
  #passed: DataPoints = {};
  /** When a whole burst is allowed again. */
  #restedAt = 0;
  #timer?: NodeJS.Timeout;

  constructor(rate: Rate, pass: (points: DataPoints) => void) {
    this.#rate = rate;
    this.#pass = pass;
  }

  offer(points: DataPoints): void {
    this.#newest = { ...this.#newest, ...points };
    if (this.#timer || isDeepStrictEqual(this.#newest, this.#passed)) return;
    const { burst, intervalMs } = this.#rate;
    const now = performance.now();
    const wait = this.#restedAt - now - (burst - 1) * intervalMs;
    if (wait > 0) {
      this.#timer = setTimeout(() => {
        this.#timer = undefined;
        this.offer({});
      }, wait).unref();
      return;
    }
    this.#restedAt = Math.max(this.#restedAt, now) + intervalMs;
    this.#pass((this.#passed = this.#newest));
  }

  close(): void {
    clearTimeout(this.#timer);
  }
}
