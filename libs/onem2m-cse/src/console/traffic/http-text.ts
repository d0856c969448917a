/** An exchange as HTTP: what was on the wire, or else what HTTP would have carried. */
import { isUtf8 } from 'node:buffer';
import type { HttpText, Message } from '#console';
import {
  codecs,
  type Content,
  decodeText,
  type Format,
  type Model,
  requestToHttp,
  responseToHttp,
  sniffFormat,
} from '#core';
import { redact, redactedJson, redactHeader } from '#runtime';
import type { Exchange } from '../../cse.js';

const LONGEST_BODY = 32 * 1024;

/** In CBOR and UTF-16 no pattern finds a secret, so a body that holds one is written anew. */
function withoutEncodedSecrets(bytes: Uint8Array): string | Uint8Array {
  if (isUtf8(bytes) && !bytes.includes(0)) return bytes;
  try {
    if (sniffFormat(bytes) === 'cbor') {
      const content = codecs.cbor.decode(bytes);
      const hidden = redactedJson(content);
      return hidden === JSON.stringify(content) ? bytes : codecs.cbor.encode(JSON.parse(hidden) as Content);
    }
    const text = decodeText(bytes);
    return redact(text) === text ? bytes : text;
  } catch {
    return bytes;
  }
}

function bodyText(given: string | Uint8Array | undefined): Omit<HttpText, 'headers'> {
  if (!given?.length) return {};
  const body = typeof given === 'string' ? given : withoutEncodedSecrets(given);
  const bytes = typeof body === 'string' ? Buffer.from(body) : Buffer.from(body.buffer, body.byteOffset, body.length);
  const cut = bytes.length > LONGEST_BODY ? { cutFrom: bytes.length } : {};
  const start = bytes.subarray(0, LONGEST_BODY);
  if (isUtf8(bytes)) return { body: redact(start.toString()), ...cut };
  const kept = body === given ? Buffer.from(redact(start.toString('latin1')), 'latin1') : start;
  return { body: kept.toString('base64'), binary: true, ...cut };
}

function textOf({ headers, body }: { headers: readonly string[]; body?: string | Uint8Array }): HttpText {
  const pairs = headers.flatMap((name, index): [string, string][] =>
    index % 2 === 0 ? [[name, redactHeader(name, headers[index + 1] ?? '')]] : [],
  );
  return { headers: pairs, ...bodyText(body) };
}

type Parts = Pick<Message, 'verbatim' | 'request' | 'response'>;

function rendered(exchange: Exchange, format: Format, model: Model, ownUrl: string): Parts {
  const { method, path, headers, body } = requestToHttp(exchange.request, format, model);
  const answer = responseToHttp(exchange.response, format, model);
  let url = ownUrl + path;
  if (exchange.direction === 'out') url = exchange.url.replace(/\/$/, '') + (exchange.options.direct ? '' : path);
  return {
    verbatim: false,
    request: { method, url: redact(url), ...textOf({ headers: Object.entries(headers).flat(), body }) },
    response: { status: answer.status, ...textOf({ ...answer, headers: Object.entries(answer.headers).flat() }) },
  };
}

export function httpOf(exchange: Exchange, model: Model, ownUrl: string): Parts {
  const { format, wire } = exchange.direction === 'in' ? exchange.arrival : exchange.options;
  // A request that re-enters the pipeline inherits the arrival of the one that caused it.
  const isInherited = exchange.direction === 'in' && exchange.arrival.binding === 'internal';
  if (wire?.request && !isInherited) {
    const { request, response } = wire;
    return {
      verbatim: true,
      request: { method: request.method, url: redact(request.url), ...textOf(request) },
      response: response && { status: response.status, ...textOf(response) },
    };
  }
  try {
    return rendered(exchange, format === 'xml' ? 'xml' : 'json', model, ownUrl);
  } catch {
    // Other bindings carry what HTTP cannot, such as a line break in an ID.
    const body = bodyText(JSON.stringify(exchange.request));
    return { verbatim: false, request: { method: '', url: '', headers: [], ...body } };
  }
}
