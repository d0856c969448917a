import { messageOf, quote } from '#core';
import type { Logger } from '#runtime';
import type { Driver } from './lamp.js';
import { isLightState, type LightState } from './light-state.js';

const POLL_MS = 1000;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;
/** A call that takes longer counts as hanging, and gives way to a newer command. */
const PATIENCE_MS = 2000;
/** After this a hanging call is made again. */
const GIVE_UP_MS = 10_000;
const LONGEST_LOOK_MS = 500;

interface Options {
  readonly driver: Driver;
  readonly log: Logger;
  readonly wanted: LightState;
  /** Whether the lamp has yet to be given `wanted`. */
  readonly isOwed: boolean;
  /** Someone switched the lamp itself, and `wanted` has followed. */
  readonly onSwitched: () => void;
  /** Anything may have changed. */
  readonly onUpdate: () => void;
}

/** Brings a lamp to the newest state, one call at a time, and then watches it. Nobody waits for the lamp. */
export class LampKeeper {
  wanted: LightState;
  /** True until the lamp has shown `wanted`. Only after that is another reading a change made at the lamp. */
  isOwed: boolean;
  /** The last reading. */
  shown?: LightState;
  problem?: string;
  readonly #options: Options;
  /** Counts commands, so that the outcome of a call that began before one is not taken for its own. */
  #commands = 0;
  #failures = 0;
  #running?: Promise<void>;
  #isDue = false;
  #isStopped = false;
  #timer?: NodeJS.Timeout;
  /** Lets the call in progress give way, if it hangs. */
  #nudge?: () => void;

  constructor(options: Options) {
    this.#options = options;
    this.wanted = options.wanted;
    this.isOwed = options.isOwed;
    options.driver.watch?.(() => this.#wake());
    this.#wake();
  }

  command(state: LightState): void {
    this.wanted = state;
    this.isOwed = true;
    this.#commands++;
    this.#failures = 0;
    this.#nudge?.();
    this.#wake();
  }

  /** Renews `shown`, if the lamp is quick about it. One that fails keeps its own pace. */
  async look(): Promise<void> {
    if (this.problem !== undefined) return;
    this.#wake();
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.#running, new Promise((resolve) => (timer = setTimeout(resolve, LONGEST_LOOK_MS)))]);
    clearTimeout(timer);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.#nudge?.();
    await this.#options.driver.close?.();
  }

  #wake(): void {
    if (this.#isStopped) return;
    this.#isDue = true;
    clearTimeout(this.#timer);
    this.#running ??= Promise.resolve().then(() => this.#run());
  }

  async #run(): Promise<void> {
    while (this.#isDue && !this.#isStopped) {
      this.#isDue = false;
      await this.#round();
      if (!this.#isStopped) this.#options.onUpdate();
    }
    this.#running = undefined;
    const delay = this.#failures ? Math.min(FIRST_RETRY_MS * 1.5 ** this.#failures, LONGEST_RETRY_MS) : POLL_MS;
    if (!this.#isStopped) this.#timer = setTimeout(() => this.#wake(), delay).unref();
  }

  async #round(): Promise<void> {
    const { driver, log, onSwitched } = this.#options;
    const [command, wanted, isOwed] = [this.#commands, this.wanted, this.isOwed];
    const isOvertaken = (): boolean => command !== this.#commands || this.#isStopped;
    let isWritten = !isOwed;
    try {
      if (isOwed) await this.#call(() => this.#write(wanted), isOvertaken);
      isWritten = true;
      let shown = await this.#read(isOvertaken);
      if (isOwed && shown !== wanted && !isOvertaken()) {
        // Some hardware takes a moment to follow.
        await new Promise((resolve) => setTimeout(resolve, FIRST_RETRY_MS));
        shown = await this.#read(isOvertaken);
      }
      if (isOvertaken()) return;
      if (isOwed && shown !== wanted) throw new Error(`it stays ${shown}`);
      if (this.problem !== undefined) log.info('the lamp works again');
      this.problem = undefined;
      this.#failures = 0;
      this.isOwed = false;
      this.wanted = shown;
      if (shown !== wanted) onSwitched();
    } catch (error) {
      if (isOvertaken()) return;
      this.#failures++;
      // A lamp that was unplugged or reset has forgotten its state.
      if (!driver.isIndependent) this.isOwed = true;
      this.#fail(messageOf(error));
      // A lamp that cannot be switched may still tell what it shows.
      if (!isWritten) await this.#read(isOvertaken, true).catch(() => undefined);
    }
  }

  async #write(state: LightState): Promise<void> {
    try {
      await this.#options.driver.lamp.write(state);
    } finally {
      // A write that was given up may land after a newer one.
      if (state !== this.wanted) this.command(this.wanted);
    }
  }

  async #read(isOvertaken: () => boolean, isAside = false): Promise<LightState> {
    const shown: unknown = await this.#call(async () => this.#options.driver.lamp.read(), isOvertaken, isAside);
    if (!isLightState(shown)) throw new Error(`its read() gave ${quote(shown)} instead of "ON" or "OFF"`);
    if (shown !== this.shown) this.#options.log.info(`the lamp is ${shown}`);
    return (this.shown = shown);
  }

  /** A call made aside is not worth waiting for once it hangs, nor worth a report. */
  #call<T>(call: () => Promise<T>, isOvertaken: () => boolean, isAside = false): Promise<T> {
    if (this.#isStopped) return Promise.reject(new Error('the light has stopped'));
    return new Promise<T>((resolve, reject) => {
      const hang = 'it does not answer';
      let isHanging = false;
      const end = (): void => {
        clearTimeout(timer);
        if (this.#nudge === nudge) this.#nudge = undefined;
      };
      const giveUp = (): void => {
        end();
        reject(new Error(hang));
      };
      const nudge = (): void => void ((isHanging || this.#isStopped) && giveUp());
      let timer = setTimeout(() => {
        isHanging = true;
        if (!isAside) this.#fail(hang);
        if (isAside || isOvertaken()) giveUp();
        else timer = setTimeout(giveUp, GIVE_UP_MS - PATIENCE_MS).unref();
      }, PATIENCE_MS).unref();
      this.#nudge = nudge;
      call().finally(end).then(resolve, reject);
    });
  }

  #fail(problem: string): void {
    if (problem !== this.problem) this.#options.log.error({ reason: problem }, 'the lamp fails; trying again');
    this.problem = problem;
    this.#options.onUpdate();
  }
}
