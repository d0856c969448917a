import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { decodeText, isRecord, messageOf, parseJsonFile, quote } from '#core';
import { withDefaults } from './preset.js';
import type { Setting, SettingDefinitions, SettingsOf } from './setting.js';
import { gitBashHint } from '../git-bash.js';
import { StartupError } from '../startup-error.js';

export interface Program<D extends SettingDefinitions> {
  readonly name: string;
  readonly description: string;
  readonly settings: D;
  /** `--config` names a CSE's file, of which the program takes only the keys that it has too. */
  readonly readsCseConfig?: boolean;
}

export function flagOf(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function variableOf(key: string): string {
  return `ONEM2M_${flagOf(key).replaceAll('-', '_').toUpperCase()}`;
}

function parseOne(definition: Setting<unknown>, value: unknown, source: string): unknown {
  try {
    return definition.parse(value);
  } catch (error) {
    throw new StartupError(`${source} ${messageOf(error)}${gitBashHint(value)}`);
  }
}

function readConfig(
  file: string,
  { settings: definitions, readsCseConfig }: Program<SettingDefinitions>,
): Map<string, unknown> {
  let config: unknown;
  try {
    config = parseJsonFile(decodeText(readFileSync(file), undefined, 'it'));
  } catch (error) {
    throw new StartupError(`cannot read the config file ${file}: ${messageOf(error)}; --config takes a JSON file`);
  }
  if (!isRecord(config)) throw new StartupError(`${file} must hold one JSON object, such as {"port": 8080}`);
  const keys = Object.keys(definitions);
  const values = new Map<string, unknown>();
  for (const [name, value] of Object.entries(config)) {
    const key = keys.find((each) => each === name || flagOf(each) === name);
    if (!key && readsCseConfig) continue;
    if (!key) throw new StartupError(`${file} has the unknown key ${quote(name)}; use ${keys.map(flagOf).join(', ')}`);
    values.set(key, value);
  }
  return values;
}

function readFlags(program: Program<SettingDefinitions>, args: readonly string[]): Record<string, unknown> {
  const command = new Command(program.name).description(program.description).exitOverride();
  command.configureOutput({ writeErr: () => undefined });
  for (const [key, { placeholder, description, fallback, repeatable, secret }] of Object.entries(program.settings)) {
    const shown = typeof fallback === 'string' || typeof fallback === 'number' ? ` (default: ${fallback})` : '';
    const option = new Option(`--${flagOf(key)}${placeholder ? ` <${placeholder}>` : ''}`, description + shown);
    option.hideHelp(secret === true);
    command.addOption(repeatable ? option.argParser((value, all: string[] = []) => [...all, value]) : option);
  }
  command.option('--config <FILE>', 'A JSON file whose keys are these flags, without the dashes in front');
  command.addHelpText('after', '\nEach flag is also an environment variable: --log-level is ONEM2M_LOG_LEVEL.');
  try {
    return command.parse(args, { from: 'user' }).opts();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) process.exit(0);
    throw new StartupError(`${error.message.replace(/^error: /, '').replaceAll('\n', ' ')}; --help lists the flags`);
  }
}

/** A flag wins over the environment, which wins over the config file. */
export function readSettings<D extends SettingDefinitions>(
  program: Program<D>,
  args: readonly string[] = process.argv.slice(2),
  environment: NodeJS.ProcessEnv = process.env,
): SettingsOf<D> {
  const flags = readFlags(program, args);
  const file = (flags.config as string | undefined) ?? environment.ONEM2M_CONFIG;
  const config = file ? readConfig(file, program) : undefined;
  const entries = Object.entries(program.settings).map(([key, definition]): [string, unknown] => {
    const variable = variableOf(key);
    if (flags[key] !== undefined && definition.secret)
      throw new StartupError(`other users can read a command line; use --${flagOf(key)}-file or ${variable}`);
    if (flags[key] !== undefined) return [key, parseOne(definition, flags[key], `--${flagOf(key)}`)];
    if (environment[variable]) return [key, parseOne(definition, environment[variable], variable)];
    if (config?.has(key)) return [key, parseOne(definition, config.get(key), `${flagOf(key)} in ${file}`)];
    return [key, undefined];
  });
  return withDefaults(program.settings, Object.fromEntries(entries)) as SettingsOf<D>;
}

/** Settings given in code: checked like flags, with the same defaults. */
export function completeSettings<D extends SettingDefinitions>(
  definitions: D,
  given: Partial<SettingsOf<D>>,
): SettingsOf<D> {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(definitions, key));
  if (unknown) throw new StartupError(`unknown option ${quote(unknown)}; use ${Object.keys(definitions).join(', ')}`);
  const entries = Object.entries(definitions).map(([key, definition]): [string, unknown] => [
    key,
    given[key] === undefined ? undefined : parseOne(definition, given[key], key),
  ]);
  return withDefaults(definitions, Object.fromEntries(entries)) as SettingsOf<D>;
}
