import type { LightState } from './light-state.js';

/** The driver of something that shines. */
export interface Lamp {
  /** What the lamp shows now. */
  read(): LightState | Promise<LightState>;
  write(state: LightState): void | Promise<void>;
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
