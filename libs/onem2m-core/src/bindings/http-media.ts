import { codecs, type Format, formatOf, formats } from '../codecs/formats.js';
import { OneM2MError, quote, Status } from '../status.js';

export interface ContentType {
  readonly format?: Format;
  readonly ty?: string;
  readonly charset?: string;
}

/** Clients send the same few headers over and over, and each is read twice on its way in. */
let last: { readonly header: string; readonly parsed: ContentType } | undefined;

export function parseContentType(header = ''): ContentType {
  if (header === '') return {};
  if (last?.header !== header) last = { header, parsed: readContentType(header) };
  return last.parsed;
}

function readContentType(header: string): ContentType {
  const [mediaType = '', ...parameters] = header.split(';');
  let ty: string | undefined;
  let charset: string | undefined;
  for (const parameter of parameters) {
    const [name = '', value = ''] = parameter.split('=');
    const key = name.trim().toLowerCase();
    if (key === 'ty') ty = value.replaceAll('"', '').trim();
    else if (key === 'charset') charset = value.replaceAll('"', '').trim();
  }
  return { format: formatOf(mediaType.trim()), ty, charset };
}

export function supportedMediaTypes(): string {
  return formats.map((format) => codecs[format].mediaType).join(', ');
}

/** The format to answer in: the best that Accept names, else the request's own, else JSON. */
export function responseFormat(accept: string | undefined, own: Format = 'json'): Format {
  if (!accept) return own;
  if (accept === 'application/json') return 'json';
  if (accept === 'application/xml') return 'xml';
  // A browser lists XML among its page formats without meaning to choose it.
  const isBrowser = accept.includes('text/html') && accept.includes('*/*');
  let best: Format | undefined;
  let bestWeight = 0;
  for (const range of isBrowser ? ['*/*'] : accept.split(',')) {
    const mediaType = range.split(';')[0]?.trim() ?? '';
    const isWildcard = /^(\*|application)\/\*$/i.test(mediaType);
    const format = isWildcard ? own : formatOf(mediaType);
    const weight = Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1) * (isWildcard ? 0.999 : 1);
    if (format && (weight > bestWeight || (weight === bestWeight && weight > 0 && format === own))) {
      best = format;
      bestWeight = weight;
    }
  }
  if (best) return best;
  throw new OneM2MError(Status.notAcceptable, `Accept ${quote(accept)} names none of ${supportedMediaTypes()}`);
}
