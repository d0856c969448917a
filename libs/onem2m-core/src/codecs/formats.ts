import type { Model } from '../model/model.js';
import type { Content } from '../primitives.js';
import { cborCodec } from './cbor.js';
import type { Codec } from './codec.js';
import { jsonCodec } from './json.js';
import { xmlCodec } from './xml.js';

export { immutableContent } from './kept-text.js';

export { piecesOf } from './pieces.js';
export { isLarge } from './size.js';

export type Format = 'json' | 'xml' | 'cbor';

export const codecs: Readonly<Record<Format, Codec>> = { json: jsonCodec, xml: xmlCodec, cbor: cborCodec };
export const formats = Object.keys(codecs) as Format[];

/** A binding's writer of responses takes one, so that a server can do the work in slices. */
export type Encode = (content: Content, format: Format, model?: Model) => string | Uint8Array;

export const encodeAtOnce: Encode = (content, format, model) => codecs[format].encode(content, model);

export function isFormat(name: string): name is Format {
  return Object.hasOwn(codecs, name);
}

/** The format behind `json`, `application/json` or `application/vnd.onem2m-res+json` (TS-0004 6.7). */
export function formatOf(mediaType: string): Format | undefined {
  const name = /^(?:(?:application|text)\/(?:vnd\.onem2m-[a-z]+\+)?)?([a-z]+)$/.exec(mediaType.toLowerCase())?.[1];
  return name !== undefined && isFormat(name) ? name : undefined;
}
