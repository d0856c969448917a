/** Primitives to HTTP messages and back (TS-0009 clause 6). No I/O happens here. */
import type { DecodeOptions } from '../codecs/codec.js';
import { codecs, encodeAtOnce, type Format } from '../codecs/formats.js';
import { fromText } from '../model/from-text.js';
import type { Model } from '../model/model.js';
import { integer } from '../model/values.js';
import { errorResponse, Operation, type RequestPrimitive, type ResponsePrimitive } from '../primitives.js';
import { badRequest, isSuccess, OneM2MError, quote, Status } from '../status.js';
import { parseContentType, supportedMediaTypes } from './http-media.js';
import { httpStatusOf, statusOfHttp } from './http-status.js';
import { addressToPath, pathToAddress } from './path.js';
import { readQuery, writeQuery } from './query.js';

/** Header names in lower case, as Node gives them. */
export type ReceivedHeaders = Readonly<Record<string, string | string[] | undefined>>;

export interface HttpRequest {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Path and query. */
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array;
}

export interface HttpResponse {
  readonly status: number;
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
const REQUEST_HEADERS = headerMap({
  ...BOTH_WAYS,
  gid: 'X-M2M-GID',
  rqet: 'X-M2M-RET',
  oet: 'X-M2M-OET',
  nm: 'X-M2M-NM',
});
const RESPONSE_HEADERS = headerMap({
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

function readHeaders(map: HeaderMap, headers: ReceivedHeaders, primitive: object): void {
  for (const [parameter, , name] of map) {
    const value = headerOf(headers, name);
    if (value)
      (primitive as Record<string, unknown>)[parameter] = NUMERIC.has(parameter) ? fromText(integer, value) : value;
  }
}

function writeHeaders(map: HeaderMap, primitive: object): Record<string, string> {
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

function operationOf(method: string, hasType: boolean): Operation {
  if (method === 'GET') return Operation.retrieve;
  if (method === 'POST') return hasType ? Operation.create : Operation.notify;
  if (method === 'PUT') return Operation.update;
  if (method === 'DELETE') return Operation.delete;
  throw new OneM2MError(Status.operationNotAllowed, `oneM2M has no ${method}; use GET, POST, PUT or DELETE`);
}

export function requestFromHttp(
  message: { method: string; path: string; headers: ReceivedHeaders; body?: Uint8Array },
  options: DecodeOptions = {},
): RequestPrimitive {
  const { headers, body } = message;
  const contentType = headerOf(headers, 'content-type');
  const { format, ty, charset } = parseContentType(contentType);
  const split = message.path.indexOf('?');
  const op = operationOf(message.method, ty !== undefined);
  const request: RequestPrimitive = { op, to: pathToAddress(split < 0 ? message.path : message.path.slice(0, split)) };
  readHeaders(REQUEST_HEADERS, headers, request);
  const targets = headerOf(headers, 'x-m2m-rtu');
  if (targets !== undefined) request.rt = { nu: targets.split('&').filter(Boolean) };
  if (op === Operation.create) request.ty = fromText(integer, ty ?? '') as number;
  if (split >= 0) readQuery(message.path.slice(split + 1), request);
  if (body?.length && op !== Operation.retrieve && op !== Operation.delete) {
    if (!format) {
      const message = `Content-Type must be one of ${supportedMediaTypes()}, not ${quote(contentType)}`;
      throw new OneM2MError(Status.unsupportedMediaType, message);
    }
    // Spreading the options here took 2% of a whole create.
    request.pc = codecs[format].decode(body, {
      model: options.model,
      maxDepth: options.maxDepth,
      charset,
      request: true,
    });
  }
  return request;
}

/** A URL's fragment never reaches the server, so `address#name` travels as `atrl` (TS-0009 6.2.2.2). */
export function withoutFragment(request: RequestPrimitive): RequestPrimitive {
  const split = request.op === Operation.retrieve ? request.to.indexOf('#') : -1;
  if (split < 0) return request;
  return { ...request, to: request.to.slice(0, split), pc: { 'm2m:atrl': [request.to.slice(split + 1)] } };
}

export function requestToHttp(given: RequestPrimitive, format: Format, model?: Model): HttpRequest {
  const request = withoutFragment(given);
  const codec = codecs[format];
  const method = METHODS[request.op];
  const headers = writeHeaders(REQUEST_HEADERS, request);
  headers.Accept = codec.mediaType;
  if (request.rt?.nu) headers['X-M2M-RTU'] = request.rt.nu.join('&');
  const query = writeQuery(request).join('&');
  const path = addressToPath(request.to) + (query && `?${query}`);
  if (method === 'GET' || method === 'DELETE') return { method, path, headers };
  headers['Content-Type'] = codec.mediaType + (request.op === Operation.create ? `;ty=${request.ty}` : '');
  return { method, path, headers, body: request.pc && codec.encode(request.pc, model) };
}

/**
 * Content that the format cannot carry fails a retrieve. After any other operation the change has
 * happened, so the answer keeps its status and goes out as JSON.
 */
export function responseToHttp(
  response: ResponsePrimitive,
  format: Format,
  model?: Model,
  encode = encodeAtOnce,
): HttpResponse {
  const status = httpStatusOf(response.rsc);
  const headers = writeHeaders(RESPONSE_HEADERS, response);
  if (!response.pc) return { status, headers };
  try {
    headers['Content-Type'] = codecs[format].mediaType;
    return { status, headers, body: encode(response.pc, format, model) };
  } catch (error) {
    if (format === 'json') throw error;
    const isPlainRetrieve = response.rsc === Status.ok && !('m2m:agr' in response.pc);
    return isPlainRetrieve
      ? responseToHttp({ ...errorResponse(error, response.rqi), rvi: response.rvi }, format, model)
      : responseToHttp(response, 'json', model, encode);
  }
}

/** A body in no oneM2M format, such as a receiver's HTML page, is left out. */
export function responseFromHttp(
  message: { status: number; headers: ReceivedHeaders; body?: Uint8Array },
  options: DecodeOptions = {},
): ResponsePrimitive {
  const response: ResponsePrimitive = { rsc: 0 };
  readHeaders(RESPONSE_HEADERS, message.headers, response);
  if (!(response.rsc >= 1000)) response.rsc = statusOfHttp(message.status);
  const { format, charset } = parseContentType(headerOf(message.headers, 'content-type'));
  if (!format || !message.body?.length) return response;
  try {
    response.pc = codecs[format].decode(message.body, { ...options, charset });
  } catch (error) {
    if (isSuccess(response.rsc)) throw error;
  }
  return response;
}
