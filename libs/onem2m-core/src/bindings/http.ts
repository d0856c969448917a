/** Primitives to HTTP messages and back (TS-0009 clause 6). No I/O happens here. */
import type { DecodeOptions } from '../codecs/codec.js';
import { codecs, encodeAtOnce, type Format } from '../codecs/formats.js';
import { fromText } from '../model/from-text.js';
import type { Model } from '../model/model.js';
import { integer } from '../model/values.js';
import { errorResponse, Operation, type RequestPrimitive, type ResponsePrimitive } from '../primitives.js';
import { isSuccess, OneM2MError, quote, Status } from '../status.js';
import {
  headerOf,
  httpHeadOf,
  type HttpRequest,
  readHeaders,
  type ReceivedHeaders,
  REQUEST_HEADERS,
  RESPONSE_HEADERS,
  responseOfHead,
  withoutFragment,
  writeHeaders,
} from './http-head.js';
import { parseContentType, supportedMediaTypes } from './http-media.js';
import { httpStatusOf } from './http-status.js';
import { pathToAddress } from './path.js';
import { readQuery } from './query.js';

export { headerOf, type HttpRequest, type ReceivedHeaders, withoutFragment };

export interface HttpResponse {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array;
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

export function requestToHttp(given: RequestPrimitive, format: Format, model?: Model): HttpRequest {
  const request = withoutFragment(given);
  const codec = codecs[format];
  const { method, path, headers } = httpHeadOf(request, codec.mediaType);
  if (method === 'GET' || method === 'DELETE') return { method, path, headers };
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
  const response = responseOfHead(message.status, message.headers);
  const { format, charset } = parseContentType(headerOf(message.headers, 'content-type'));
  if (!format || !message.body?.length) return response;
  try {
    response.pc = codecs[format].decode(message.body, { ...options, charset });
  } catch (error) {
    if (isSuccess(response.rsc)) throw error;
  }
  return response;
}
