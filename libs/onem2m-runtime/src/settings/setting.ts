import { quote } from '#core';
import { LOG_LEVELS } from '../logger.js';

/** One setting. Under the key `cseId` it is the flag `--cse-id`, `ONEM2M_CSE_ID` and the config key `cse-id`. */
export interface Setting<T> {
  readonly description: string;
  /** How help shows the value, such as `URL`. A switch has none. */
  readonly placeholder?: string;
  readonly fallback: T;
  /** The flag may be given several times, and `parse` gets them all. */
  readonly repeatable?: boolean;
  /** Taken from the environment or the config file, never from the command line. */
  readonly secret?: boolean;
  /** Reads a flag's text or a config file's value. Throws an Error whose message continues "--flag ...". */
  parse(value: unknown): T;
}

export type SettingDefinitions = Readonly<Record<string, Setting<unknown>>>;
export type SettingsOf<D extends SettingDefinitions> = { readonly [K in keyof D]: D[K]['fallback'] };

/** A given value may be any string; only an absent one is the fallback. */
type Given<T, Fallback> = Fallback extends undefined ? T | undefined : T;

function refuse(expected: string, value: unknown): never {
  // In a mistyped URL, nothing tells where the login starts.
  const shown = typeof value === 'string' ? value.replace(/^(\w*:\/\/)?.*@/s, '$1[hidden]@') : value;
  throw new Error(`must be ${expected}, not ${quote(shown)}`);
}

function text<F extends string | undefined = undefined>(
  placeholder: string,
  description: string,
  fallback?: F,
  rule?: { test(text: string): boolean; expected: string },
): Setting<Given<string, F>> {
  const parse = (value: unknown): string =>
    typeof value === 'string' && value.trim() !== '' && (rule?.test(value.trim()) ?? true)
      ? value.trim()
      : refuse(rule?.expected ?? 'a non-empty text', value);
  return { placeholder, description, fallback, parse } as Setting<Given<string, F>>;
}

function url<F extends string | undefined = undefined>(description: string, fallback?: F): Setting<Given<string, F>> {
  return text('URL', description, fallback, {
    test: (value) => /^[a-z]+:\/\/\S+$/i.test(value) && URL.canParse(value),
    expected: 'a URL such as http://127.0.0.1:8080',
  });
}

function integer<F extends number | undefined = undefined>(
  description: string,
  fallback?: F,
  { min = 0, max = Number.MAX_SAFE_INTEGER, placeholder = 'N' } = {},
): Setting<Given<number, F>> {
  const parse = (value: unknown): number => {
    const number = typeof value === 'string' && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value;
    if (typeof number === 'number' && Number.isInteger(number) && number >= min && number <= max) return number;
    return refuse(
      `a whole number ${max < Number.MAX_SAFE_INTEGER ? `from ${min} to ${max}` : `of ${min} or more`}`,
      value,
    );
  };
  return { placeholder, description, fallback, parse } as Setting<Given<number, F>>;
}

function choice<const T extends string>(description: string, choices: readonly T[], fallback: NoInfer<T>): Setting<T> {
  const parse = (value: unknown): T =>
    choices.find((each) => typeof value === 'string' && each === value.trim().toLowerCase()) ??
    refuse(`one of ${choices.join(', ')}`, value);
  return { placeholder: choices.join('|'), description, fallback, parse };
}

function toggle(description: string): Setting<boolean> {
  const parse = (value: unknown): boolean => {
    const word = String(value).trim().toLowerCase();
    return word === 'true' || word === '1'
      ? true
      : word === 'false' || word === '0'
        ? false
        : refuse('true or false', value);
  };
  return { description, fallback: false, parse };
}

/** Several values: repeat the flag, separate them by commas, or give the config file an array. */
function many(item: Setting<string | undefined>): Setting<readonly string[]> {
  const parse = (value: unknown): string[] =>
    [value]
      .flat()
      .flatMap((each: unknown): unknown[] => (typeof each === 'string' ? each.split(',') : [each]))
      .flatMap((each) => item.parse(each) ?? []);
  return { ...item, repeatable: true, fallback: [], parse };
}

/** The kinds of setting. */
export const setting = { text, url, integer, choice, toggle, many };

/** The settings of every process. Port 0 takes any free one. */
export function commonSettings(port: number): {
  host: Setting<string>;
  port: Setting<number>;
  poa: Setting<readonly string[]>;
  logLevel: Setting<(typeof LOG_LEVELS)[number]>;
} {
  return {
    host: text('ADDRESS', 'The address to listen on', '127.0.0.1'),
    port: integer('The port to listen on; 0 takes a free one', port, { max: 65535 }),
    poa: many(url('The URL at which others reach this process, if not where it listens')),
    logLevel: choice('The least severe level to log', LOG_LEVELS, 'info'),
  };
}
