/** The part of an HTTP message before its body (TS-0009 6.2 to 6.4), which needs no codec. */
import { fromText } from '../model/from-text.js';
import { integer } from '../model/values.js';
import { Operation, type RequestPrimitive, type ResponsePrimitive } from '../primitives.js';
import { badRequest, quote } from '../status.js';
import { statusOfHttp } from './http-status.js';
import { addressToPath } from './path.js';
import { writeQuery } from './query.js';

/** Header names in lower case, as Node gives them. */
export type ReceivedHeaders = Readonly<Record<string, string | string[] | undefined>>;

export interface HttpRequest {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Path and query. */
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array;
}

type HeaderMap = readonly (readonly [parameter: string, header: string, lowerCase: string])[];

function headerMap(headers: Record<string, string>): HeaderMap {
  return Object.entries(headers).map(([parameter, header]) => [parameter, header, header.toLowerCase()]);
}

const BOTH_WAYS = {
  fr: 'X-M2M-Origin',
  rqi: 'X-M2M-RI',
  rvi: 'X-M2M-RVI',
  ot: 'X-M2M-OT',
  rset: 'X-M2M-RST',
  ec: 'X-M2M-EC',
  vsi: 'X-M2M-VSI',
};
export const REQUEST_HEADERS = headerMap({
  ...BOTH_WAYS,
  gid: 'X-M2M-GID',
  rqet: 'X-M2M-RET',
  oet: 'X-M2M-OET',
  nm: 'X-M2M-NM',
});
export const RESPONSE_HEADERS = headerMap({
  rsc: 'X-M2M-RSC',
  ...BOTH_WAYS,
  cnst: 'X-M2M-CTS',
  cnot: 'X-M2M-CTO',
  location: 'Content-Location',
});
const NUMERIC = new Set(['rsc', 'ec', 'cnst', 'cnot']);
const METHODS = { 1: 'POST', 2: 'GET', 3: 'PUT', 4: 'DELETE', 5: 'POST' } as const;
const NOT_HEADER_TEXT = /[^\t\x20-\x7e\x80-\xff]/;

export function headerOf(headers: ReceivedHeaders, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}

export function readHeaders(map: HeaderMap, headers: ReceivedHeaders, primitive: object): void {
  for (const [parameter, , name] of map) {
    const value = headerOf(headers, name);
    if (value)
      (primitive as Record<string, unknown>)[parameter] = NUMERIC.has(parameter) ? fromText(integer, value) : value;
  }
}

export function writeHeaders(map: HeaderMap, primitive: object): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const [parameter, name] of map) {
    const value = (primitive as Record<string, string | number | undefined>)[parameter];
    if (value === undefined) continue;
    const text = String(value);
    if (NOT_HEADER_TEXT.test(text)) throw badRequest(`${parameter} ${quote(text)} cannot travel in an HTTP header`);
    headers[name] = text;
  }
  return headers;
}

/** A URL's fragment never reaches the server, so `address#name` travels as `atrl` (TS-0009 6.2.2.2). */
export function withoutFragment(request: RequestPrimitive): RequestPrimitive {
  const split = request.op === Operation.retrieve ? request.to.indexOf('#') : -1;
  if (split < 0) return request;
  return { ...request, to: request.to.slice(0, split), pc: { 'm2m:atrl': [request.to.slice(split + 1)] } };
}

export function httpHeadOf(request: RequestPrimitive, mediaType: string): Omit<HttpRequest, 'body'> {
  const method = METHODS[request.op];
  const headers = writeHeaders(REQUEST_HEADERS, request);
  headers.Accept = mediaType;
  if (request.rt?.nu) headers['X-M2M-RTU'] = request.rt.nu.join('&');
  if (method === 'POST' || method === 'PUT') {
    headers['Content-Type'] = mediaType + (request.op === Operation.create ? `;ty=${request.ty}` : '');
  }
  const query = writeQuery(request).join('&');
  return { method, path: addressToPath(request.to) + (query && `?${query}`), headers };
}

export function responseOfHead(status: number, headers: ReceivedHeaders): ResponsePrimitive {
  const response: ResponsePrimitive = { rsc: 0 };
  readHeaders(RESPONSE_HEADERS, headers, response);
  if (!(response.rsc >= 1000)) response.rsc = statusOfHttp(status);
  return response;
}
