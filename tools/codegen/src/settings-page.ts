import { appSettings, networkSettings } from '#ae';
import { cseSettings, registrarSettings } from '#cse';
import { flagOf, type Setting, type SettingDefinitions } from '#runtime';
import { code, GENERATED, table } from './markdown.js';

/** Each program has a default of its own for these. */
const PER_PROGRAM = ['port', 'cseId', 'cseName', 'registrar', 'installer', 'cse', 'name', 'format'];

function defaultOf(key: string, { fallback }: Setting<unknown>): string {
  if (PER_PROGRAM.includes(key)) return 'see `--help`';
  const values = [fallback].flat().filter((value) => typeof value === 'string' || typeof value === 'number');
  return values.map(code).join(', ');
}

function nameOf(key: string, { placeholder, repeatable, secret }: Setting<unknown>): string {
  if (secret) return `${code(flagOf(key))}, as a variable or a key only`;
  return code(`--${flagOf(key)}${placeholder ? ` ${placeholder}` : ''}`) + (repeatable ? ' …' : '');
}

function flags(settings: SettingDefinitions, keep: (key: string) => boolean = () => true): string {
  const rows = Object.entries(settings)
    .filter(([key]) => keep(key))
    .map(([key, each]) => [nameOf(key, each), each.description.replace(/[<*_]/g, '\\$&'), defaultOf(key, each)]);
  return table(['Flag', 'Meaning', 'Default'], rows);
}

export function settingsPage(): string {
  const [cse, app]: [SettingDefinitions, SettingDefinitions] = [
    cseSettings,
    { ...appSettings({ name: '' }), ...networkSettings },
  ];
  const shared = (key: string): boolean => key in cse && cse[key]?.description === app[key]?.description;
  return `${GENERATED}

# Settings

A setting can be given in three ways, and the first of them wins:

1. as a flag: \`--log-level debug\`;
2. as an environment variable: \`ONEM2M_LOG_LEVEL=debug\`;
3. as a key of the JSON file that \`--config FILE\` names: \`{"log-level": "debug"}\`.

In code, \`startCse\` and \`startApp\` take the same names in camel case. A flag marked … takes several values: repeat it,
separate them by commas, or give the file an array. A flag without a value is a switch, \`true\` or \`false\` elsewhere.
An unknown flag or key ends the process.

## Every process

${flags(cse, shared)}

## \`in-cse\` and \`mn-cse\`

${flags(cse, (key) => !shared(key))}

## \`mn-cse\` only

${flags(registrarSettings)}

## Applications

${flags(app, (key) => !shared(key))}
`;
}
