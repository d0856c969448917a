import { cborCodec } from './cbor.js';
import type { Codec } from './codec.js';
import { jsonCodec } from './json.js';
import { xmlCodec } from './xml.js';

export { immutableContent } from './kept-text.js';

export type Format = 'json' | 'xml' | 'cbor';

export const codecs: Readonly<Record<Format, Codec>> = { json: jsonCodec, xml: xmlCodec, cbor: cborCodec };
export const formats = Object.keys(codecs) as Format[];

export function isFormat(name: string): name is Format {
  return Object.hasOwn(codecs, name);
}

/** The format behind `json`, `application/json` or `application/vnd.onem2m-res+json` (TS-0004 6.7). */
export function formatOf(mediaType: string): Format | undefined {
  const name = /^(?:(?:application|text)\/(?:vnd\.onem2m-[a-z]+\+)?)?([a-z]+)$/.exec(mediaType.toLowerCase())?.[1];
  return name !== undefined && isFormat(name) ? name : undefined;
}
