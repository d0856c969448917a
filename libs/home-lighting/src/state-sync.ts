import { OneM2MError, Status } from 'onem2m-kit/ae';
import { isLightState, type LightState } from './light-state.js';

/** The part that outlasts a restart. */
export interface Agreed {
  /** The container's latest state, and the instance that holds it. */
  stored: LightState;
  instance?: string;
  /** The lamp was switched by hand, and the container does not show that yet. */
  isUnreported: boolean;
}

export type Report = (state: LightState) => Promise<unknown>;

/**
 * Decides whether the container or the lamp has the last word. A new instance is a command. One seen before, which
 * every set-up reads again, is not, and neither is the echo of this light's own report.
 */
export class Agreement {
  readonly agreed: Agreed;
  /** The report whose instance has not come back yet. Until then no other is made, so the echo is unmistakable. */
  #echo?: { readonly state: LightState; isSure: boolean };
  #isReporting = false;

  constructor({ stored, instance, isUnreported }: Agreed) {
    this.agreed = { stored, instance, isUnreported };
  }

  /** Takes the container's latest content, and tells whether the lamp, which is to show `state`, must follow it. */
  isCommand(content: unknown, instance: string | undefined, state: LightState): boolean {
    const { agreed } = this;
    // A new light fills its container with what its lamp shows, if it has read that by then.
    const isOwnFirst = instance !== undefined && agreed.instance === undefined && content === state;
    const isKnown =
      isOwnFirst || (instance && agreed.instance ? instance === agreed.instance : content === agreed.stored);
    const isEcho = content === this.#echo?.state;
    if (!isKnown || isEcho) this.#echo = undefined;
    if (!isLightState(content)) return false;
    agreed.instance = instance;
    agreed.stored = content;
    const isNews = !isKnown && !isEcho;
    if (isNews || (content === state && !this.#echo)) agreed.isUnreported = false;
    return isNews || (content !== state && !agreed.isUnreported);
  }

  /** After a new registration, an echo that has not come may never come. */
  reconnected(): void {
    if (this.#echo) this.#echo.isSure = false;
  }

  /** Reports a change made at the lamp, if one is due. */
  async report(state: LightState, send: Report): Promise<void> {
    if (!this.agreed.isUnreported || this.#isReporting || this.#echo?.isSure) return;
    const echo = { state, isSure: false };
    this.#echo = echo;
    this.#isReporting = true;
    try {
      await send(state);
      echo.isSure = true;
    } catch (error) {
      const mayHaveArrived = error instanceof OneM2MError && error.status === Status.requestTimeout;
      if (!mayHaveArrived) this.#echo = undefined;
      throw error;
    } finally {
      this.#isReporting = false;
    }
  }
}
