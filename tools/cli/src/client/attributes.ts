/** Bodies and filters from the command line. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import {
  codecs,
  type Content,
  decodeText,
  formatTimestamp,
  fromText,
  isRecord,
  messageOf,
  nearest,
  quote,
  standardModel,
  type Struct,
  type ValueType,
} from '#core';
import { setting, type SettingsOf } from '#runtime';
import { notADate, parseIsoDate } from './dates.js';

export const PAIRS = 'Attributes by long or short name. Commas separate a list, and NAME:=JSON gives any value';

export const bodySettings = {
  body: setting.text('TEXT', 'The body in JSON or XML, or a JSON object of attributes'),
  file: setting.text('FILE', 'The same from a file; - is standard input'),
};

export interface Body {
  readonly root?: string;
  readonly attributes: Record<string, unknown>;
}

/** The root element for `container`, `cnt` or `m2m:cnt`. One with a prefix may be unknown to this package. */
export function rootOf(word: string): string {
  const names = (root: string, long: string): string[] => [root, root.replace(/^.*:/, ''), long.toLowerCase()];
  const { resources } = standardModel;
  const known = resources.find(({ root, long }) =>
    names(root, long).some((name) => name === word || name === word.toLowerCase()),
  );
  if (known || /^\w+:\w+$/.test(word)) return known?.root ?? word;
  const likeliest = nearest(word, resources, ({ root, long }) => names(root, long))?.long;
  throw new Error(
    `${quote(word)} is no resource type; the nearest is ${likeliest}. A root element such as m2m:cnt serves too`,
  );
}

function typed(type: ValueType | undefined, name: string, text: string): unknown {
  if (!type) return text;
  if (type.kind === 'list' || type.kind === 'repeated') {
    return text === '' ? [] : text.split(',').map((item) => typed(type.of, name, item.trim()));
  }
  if (type.kind === 'struct') throw new Error(`${name} has parts; give it as JSON, with ${name}:='...'`);
  const value = fromText(type, text);
  const isTime = type.kind === 'string' && type.expected?.startsWith('a UTC timestamp');
  if (!isTime || typeof value !== 'string' || type.test?.(value)) return value;
  const time = parseIsoDate(text);
  if (time === undefined) throw notADate(name, text);
  return formatTimestamp(time);
}

/** Reads `name=text` and `name:=json`. A name that the type lacks passes as it is, for the CSE to judge. */
export function readPairs(pairs: readonly string[], type: Struct | undefined): Record<string, unknown> {
  const values = new Map<string, unknown>();
  for (const pair of pairs) {
    const [, name, isJson, text = ''] = /^([^=]+?)(:?)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new Error(`${quote(pair)} has no value; write NAME=VALUE, such as labels=kitchen`);
    const [short = name, field] =
      Object.entries(type?.fields ?? {}).find(
        ([each, { long }]) => each === name || long.toLowerCase() === name.toLowerCase(),
      ) ?? [];
    if (values.has(short)) throw new Error(`${name} is given twice; separate the items of a list by commas`);
    try {
      values.set(short, isJson ? codecs.json.decode(`{"value":${text}}`).value : typed(field?.type, name, text));
    } catch (error) {
      throw isJson ? new Error(`${quote(text)} after ${name}:= is not JSON; for text, write ${name}=`) : error;
    }
  }
  return Object.fromEntries(values);
}

function decode(bytes: Uint8Array | string): Content {
  // XML's own declaration may name its encoding, so the codec gets the bytes.
  const start = typeof bytes === 'string' ? bytes : Buffer.from(bytes.subarray(0, 256)).toString('latin1');
  if (/^[^{[\w]*</.test(start)) return codecs.xml.decode(bytes, { request: true });
  return codecs.json.decode(decodeText(bytes));
}

export async function readBody({ body, file }: SettingsOf<typeof bodySettings>): Promise<Body> {
  if (body !== undefined && file !== undefined) throw new Error('give --body or --file, not both');
  let content: Content = {};
  try {
    if (body !== undefined) content = decode(body);
    else if (file !== undefined) content = decode(await (file === '-' ? buffer(process.stdin) : readFile(file)));
  } catch (error) {
    const source = file === undefined ? '--body' : file === '-' ? 'standard input' : file;
    throw new Error(`cannot read ${source}: ${messageOf(error)}`, { cause: error });
  }
  const [[root = '', attributes] = [], ...others] = Object.entries(content);
  return root.includes(':') && others.length === 0 && isRecord(attributes)
    ? { root, attributes }
    : { attributes: content };
}

/** The pairs win over the body. */
export function contentOf(root: string, body: Body, pairs: readonly string[]): Content {
  if (body.root && body.root !== root) throw new Error(`the body holds ${body.root}, not ${root}`);
  return { [root]: { ...body.attributes, ...readPairs(pairs, standardModel.resourceLike(root)) } };
}
