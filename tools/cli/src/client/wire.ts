/** `--verbose`: each exchange on standard error. */
import { subscribe } from 'node:diagnostics_channel';
import type { ClientRequest, IncomingMessage } from 'node:http';
import { codecs, type Content, type Format, type RequestPrimitive, type ResponsePrimitive } from '#core';
import { redact, redactedJson, redactHeader } from '#runtime';
import { print } from '../command.js';

type Send = (request: RequestPrimitive) => Promise<ResponsePrimitive>;

function show(mark: '>' | '<', lines: readonly string[]): void {
  print(
    lines.map((line) => `${mark} ${redact(line)}`),
    process.stderr,
  );
}

function header(name: string, value: unknown): string {
  return `${name}: ${redactHeader(name, String(value))}`;
}

function bodyLines(content: Content | undefined, format: Format): string[] {
  if (!content) return [];
  const text = redactedJson(content);
  try {
    const body = codecs[format].encode(JSON.parse(text) as Content);
    return typeof body === 'string' ? body.trimEnd().split('\n') : [`(${format}, shown as JSON) ${text}`];
  } catch {
    return [`(shown as JSON) ${text}`];
  }
}

/** HTTP shows its real start lines and headers, and other bindings their primitives. Bodies are encoded anew. */
export function traceWire(send: Send, url: string, format: Format): Send {
  if (!/^https?:/i.test(url)) {
    return async (request) => {
      show('>', [redactedJson(request)]);
      const response = await send(request);
      show('<', [redactedJson(response)]);
      return response;
    };
  }
  const heads = new Map<unknown, { sent?: string[]; received?: string[] }>();
  subscribe('http.client.request.start', (event) => {
    const { request } = event as { request: ClientRequest };
    const headers = request.getRawHeaderNames().map((name) => header(name, request.getHeader(name)));
    heads.set(request.getHeader('x-m2m-ri'), { sent: [`${request.method} ${request.path}`, ...headers] });
  });
  subscribe('http.client.response.finish', (event) => {
    const { request, response } = event as { request: ClientRequest; response: IncomingMessage };
    const headers = Object.entries(response.headers).map(([name, value]) => header(name, value));
    const head = heads.get(request.getHeader('x-m2m-ri'));
    if (head) head.received = [`${response.statusCode} ${response.statusMessage}`, ...headers];
  });
  return async (request) => {
    let response: ResponsePrimitive | undefined;
    try {
      return (response = await send(request));
    } finally {
      // Shown together, so that exchanges under way at once do not mingle.
      const { sent = [], received = [] } = heads.get(request.rqi) ?? {};
      heads.delete(request.rqi);
      show('>', [...sent, ...bodyLines(request.pc, format)]);
      show('<', [...received, ...bodyLines(response?.pc, format)]);
    }
  };
}
