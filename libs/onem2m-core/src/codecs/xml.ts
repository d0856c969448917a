import { standardModel } from '../model/model.js';
import type { Content } from '../primitives.js';
import { decodeText } from './charset.js';
import { type Codec, DEFAULT_MAX_DEPTH } from './codec.js';
import { keptText } from './kept-text.js';
import { parseXml } from './xml-parse.js';
import { readRoot } from './xml-read.js';
import { writeXml } from './xml-write.js';

const ascii = new TextDecoder('latin1');

function declaredEncoding(body: Uint8Array | string): string | undefined {
  if (typeof body === 'string') return undefined;
  return /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(ascii.decode(body.subarray(0, 100)))?.[1];
}

export const xmlCodec: Codec = {
  mediaType: 'application/xml',
  encode: (content, model = standardModel): string => keptText(content, 'xml', model, () => writeXml(content, model)),
  decode(body, { model = standardModel, charset, request = false, maxDepth = DEFAULT_MAX_DEPTH } = {}): Content {
    const source = decodeText(body, charset ?? declaredEncoding(body)).trimStart();
    const root = parseXml(source, model, maxDepth);
    return Object.fromEntries([[root.name, readRoot(root, { model, request })]]);
  },
};
