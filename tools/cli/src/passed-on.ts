/** Settings that a command takes on behalf of the processes that it starts. They follow from those processes' declarations. */
import { flagOf, type Setting, type SettingDefinitions, StartupError, variableOf } from '#runtime';
import type { PlannedProcess } from './demo/plan.js';

type Value = string | boolean | readonly string[];

/** Checks a value at once and keeps it as it was written, for the process to read again. */
function asWritten(definition: Setting<unknown>): Setting<Value | undefined> {
  const { description, placeholder, repeatable, secret, fallback } = definition;
  const shown = typeof fallback === 'string' || typeof fallback === 'number' ? ` (default: ${fallback})` : '';
  return {
    ...{ description: description + shown, placeholder, repeatable, secret, fallback: undefined },
    parse(value) {
      const parsed = definition.parse(value);
      if (typeof parsed === 'boolean') return parsed;
      return repeatable ? [value].flat().map(String) : String(value);
    },
  };
}

export function passedOn(definitions: SettingDefinitions, except: readonly string[] = []): SettingDefinitions {
  const kept = Object.entries(definitions).filter(([key]) => !except.includes(key));
  return Object.fromEntries(kept.map(([key, definition]) => [key, asWritten(definition)]));
}

/** Adds what the user gave, of `definitions`, to a process. Lists are joined, and a contradiction is refused. */
export function withGiven(planned: PlannedProcess, definitions: SettingDefinitions, settings: object): PlannedProcess {
  const [flags, env] = [{ ...planned.flags }, { ...planned.env }];
  for (const [key, { secret }] of Object.entries(definitions)) {
    const [given, own] = [(settings as Record<string, Value | undefined>)[key], flags[key]];
    if (given === undefined) continue;
    if (typeof given !== 'object' && own !== undefined && String(own) !== String(given))
      throw new StartupError(`--${flagOf(key)} must be ${String(own)} for ${planned.label} here; leave it out`);
    const value = typeof given === 'object' ? [...[own ?? []].flat().map(String), ...given] : given;
    // A switch has no flag that turns it off, and a command line shows a login to every user of the machine.
    if (value === false || secret || /@|password=/.test(String(value))) {
      env[variableOf(key)] = String(value);
      flags[key] = undefined;
    } else flags[key] = value;
  }
  return { ...planned, flags, env };
}
