/** The subprotocols of the WebSocket binding (TS-0020 6.2.2.9). */
import { type Format, isFormat } from '../codecs/formats.js';

export * from './inbox.js';

export function subprotocolOf(format: Format): string {
  return `oneM2M.${format}`;
}

/** Drafts of the standard put the release in the name, as in `onem2m.r2.0.json`, and devices still do. */
export function formatOfSubprotocol(name: string): Format | undefined {
  const format = /^onem2m\.(?:r\d+\.\d+\.)?([a-z]+)$/.exec(name.toLowerCase())?.[1];
  return format !== undefined && isFormat(format) ? format : undefined;
}
