import type { Setting, SettingDefinitions } from './setting.js';

type Values = Readonly<Record<string, unknown>>;

/** A setting that stands for values of others. Those take the place of defaults, so whatever is given still wins. */
export interface Preset extends Setting<string | undefined> {
  implies(name: string, settings: Values): Values;
}

function isPreset(definition: Setting<unknown> | undefined): definition is Preset {
  return definition !== undefined && 'implies' in definition;
}

const givenValues = new WeakMap<object, Values>();

/** Whether the user chose a setting, even as its default. `settings` come from `readSettings` or `completeSettings`. */
export function wasGiven<S extends object>(settings: S, key: keyof S & string): boolean {
  return givenValues.get(settings)?.[key] !== undefined;
}

/** A value for every setting: the one given, else what a given preset implies, else its default. */
export function withDefaults(definitions: SettingDefinitions, given: Values): Values {
  const settings = Object.fromEntries(
    Object.entries(definitions).map(([key, { fallback }]) => [key, given[key] ?? fallback]),
  );
  for (const [preset, name] of Object.entries(given)) {
    const definition = definitions[preset];
    if (!isPreset(definition) || typeof name !== 'string') continue;
    for (const [key, value] of Object.entries(definition.implies(name, settings))) {
      if (key in definitions && given[key] === undefined) settings[key] = value;
    }
  }
  givenValues.set(settings, given);
  return settings;
}
