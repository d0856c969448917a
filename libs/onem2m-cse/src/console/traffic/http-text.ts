/** An exchange as HTTP: what was on the wire, or else what HTTP would have carried. */
import { isUtf8 } from 'node:buffer';
import type { HttpText, Message } from '#console';
import { type Format, type Model, requestToHttp, responseToHttp } from '#core';
import type { Exchange } from '../../cse.js';
import { redact, redactHeader } from '../redact.js';

const LONGEST_BODY = 32 * 1024;

function bodyText(body: string | Uint8Array | undefined): Omit<HttpText, 'headers'> {
  if (!body?.length) return {};
  const bytes = typeof body === 'string' ? Buffer.from(body) : Buffer.from(body.buffer, body.byteOffset, body.length);
  const cut = bytes.length > LONGEST_BODY ? { cutFrom: bytes.length } : {};
  const start = bytes.subarray(0, LONGEST_BODY);
  if (isUtf8(bytes)) return { body: redact(start.toString()), ...cut };
  return { body: Buffer.from(redact(start.toString('latin1')), 'latin1').toString('base64'), binary: true, ...cut };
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
