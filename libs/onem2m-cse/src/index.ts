/** The CSE as a library: `onem2m-kit/cse`. */
import { setFlagsFromString } from 'node:v8';
import { completeSettings, runProcess, type Setting } from '#runtime';
import { joinedSettings } from './federation/joining.js';
import { allSettings, type CseSettings, cseSettings } from './settings.js';
import { launch } from './start.js';

export { startTestCse } from './test-cse.js';

/** The CSE's flags, in camel case. A flag that may be repeated takes one value or a list. */
export type CseOptions = {
  readonly [K in keyof CseSettings]?: CseSettings[K] extends readonly string[]
    ? string | readonly string[]
    : CseSettings[K];
};

export interface RunningCse {
  /** Where it listens, such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** Finishes the requests under way and closes the store. */
  stop(): Promise<void>;
}

/** Starts a CSE inside this process. With `registrar` it is an MN-CSE. */
export async function startCse(options: CseOptions = {}): Promise<RunningCse> {
  const settings = completeSettings(allSettings, options as Partial<CseSettings>);
  const started = await launch({ ...settings, ...(await joinedSettings(settings)) });
  return { url: started.url, stop: () => started.stop() };
}

/** Runs a CSE as this process. Flags, environment and config file override the given defaults. */
export function runCse(program: { name: string; description: string }, defaults: CseOptions = {}): Promise<void> {
  // On a large machine V8 lets garbage grow to four times what is live, and a busy row cache makes a lot of it.
  setFlagsFromString('--heap-growing-percent=40');
  const fallbacks: Record<string, unknown> = completeSettings(allSettings, defaults as Partial<CseSettings>);
  const offered = Object.entries<Setting<unknown>>(defaults.registrar ? allSettings : cseSettings);
  const settings = Object.fromEntries(offered.map(([key, each]) => [key, { ...each, fallback: fallbacks[key] }]));
  return runProcess({ ...program, settings }, async (given, stopping) => {
    const joined = defaults.registrar ? await joinedSettings(given as CseSettings, stopping) : {};
    return launch({ ...fallbacks, ...given, ...joined } as CseSettings);
  });
}
