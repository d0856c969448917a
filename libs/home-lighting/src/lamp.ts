import type { LightState } from './light-state.js';

/** The driver of something that shines. A call that throws or hangs is reported and made again. */
export interface Lamp {
  /** What the lamp shows now. Asked every second, so that a change made at the lamp reaches the phone. */
  read(): LightState | Promise<LightState>;
  write(state: LightState): void | Promise<void>;
}

/** What the built-in lamps may add. */
export interface Driver {
  readonly lamp: Lamp;
  /** People switch it while this light cannot see it, so what it shows after an outage stands. */
  readonly isIndependent?: boolean;
  /** Takes a function to call when the lamp is worth another look. */
  watch?(look: () => void): void;
  close?(): Promise<void>;
}

/** A lamp that exists only in memory, and so on its light's page. */
export function virtualLamp(): Lamp {
  let shown: LightState = 'OFF';
  return {
    read: () => shown,
    write(state): void {
      shown = state;
    },
  };
}
