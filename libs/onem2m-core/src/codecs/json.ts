import { type Content, isRecord } from '../primitives.js';
import { badRequest, messageOf, quote } from '../status.js';
import { decodeText } from './charset.js';
import { type Codec, DEFAULT_MAX_DEPTH } from './codec.js';
import { keptText } from './kept-text.js';
import { likelyCause } from './likely-cause.js';

/** Refuses what could not be stored and sent back as it came. */
export function checkShape(value: unknown, maxDepth: number, depth = 1): void {
  if (typeof value === 'number' && !Number.isFinite(value)) throw badRequest('the body holds a number out of range');
  if (typeof value !== 'object' || value === null) return;
  if (depth > maxDepth) throw badRequest(`the body is nested deeper than the limit of ${maxDepth} levels`);
  for (const member of Object.values(value)) checkShape(member, maxDepth, depth + 1);
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const REPORTS = ['rsc', 'rsp', 'm2m:rsp', 'm2m:agr', 'm2m:sgn', 'm2m:agn'];

/** What another CSE reports is stored there, and is better rounded than lost. It may come inside a primitive. */
function isReport(body: unknown): boolean {
  return isRecord(body) && (REPORTS.some((name) => name in body) || isReport(body['m2m:rqp'] ?? body.rqp ?? body.pc));
}

/** Refuses a request whose integer a double would round, which would change an ID or a counter in silence. */
export function checkIntegers(integers: readonly string[], body: unknown): void {
  const rounded = integers.find((digits) => String(Number(digits)) !== digits);
  if (rounded === undefined || isReport(body)) return;
  throw badRequest(`the number ${quote(rounded)} has more digits than can be kept; send it as a text`);
}

function longIntegersIn(text: string): string[] {
  return /\d{16}/.test(text) ? (text.match(STRING_OR_NUMBER) ?? []).filter((token) => /^-?\d{16,}$/.test(token)) : [];
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? NaN);
    const cutShort = message.includes('end of JSON') || position >= text.trimEnd().length;
    throw badRequest(`the body is not valid JSON: ${message}${likelyCause(text, 'json', cutShort)}`);
  }
}

export const jsonCodec: Codec = {
  mediaType: 'application/json',
  encode: (content): string => keptText(content, 'json', undefined, () => JSON.stringify(content)),
  decode(body, options = {}): Content {
    const text = decodeText(body, options.charset);
    const value = parse(text);
    checkShape(value, options.maxDepth ?? DEFAULT_MAX_DEPTH);
    if (options.request) checkIntegers(longIntegersIn(text), value);
    if (isRecord(value)) return value;
    throw badRequest(`the body must be an object such as {"m2m:cin": {...}}, not ${quote(value)}`);
  },
};
