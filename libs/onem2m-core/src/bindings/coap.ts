/** Primitives to CoAP messages and back (TS-0008 clause 6). Retransmission and blocks are the runtime's. */
import { decodeText } from '../codecs/charset.js';
import { codecs, encodeAtOnce, type Format } from '../codecs/formats.js';
import { filterCriteria } from '../model/messages.js';
import type { Model } from '../model/model.js';
import { fieldOf } from '../model/schema.js';
import { errorResponse, Operation, type RequestPrimitive, type ResponsePrimitive } from '../primitives.js';
import { badRequest, isSuccess, notImplemented, OneM2MError, quote, Status } from '../status.js';
import { coapCodeOf, statusOfCoap } from './coap-status.js';
import type { Limits } from './envelope.js';
import { readQuery, writeQuery } from './query.js';

export type CoapOptions = readonly (readonly [number: number, value: Uint8Array])[];

export interface CoapMessage {
  /** Such as `0.01` for GET, or `2.05`. */
  readonly code: string;
  readonly options: CoapOptions;
  readonly payload: Uint8Array;
}

export const CoapOption = {
  uriHost: 3,
  etag: 4,
  uriPort: 7,
  locationPath: 8,
  uriPath: 11,
  contentFormat: 12,
  maxAge: 14,
  uriQuery: 15,
  accept: 17,
  block2: 23,
  block1: 27,
  size2: 28,
  size1: 60,
  requestTag: 292,
} as const;

type Numbering = Readonly<Record<string, number>>;

const UNCHANGED = { ot: 259, rtu: 263, ty: 267, rvi: 271, cnot: 319, cnst: 323, vsi: 331 };
/** TS-0008 table 6.2.2.4.0-1 */
const CURRENT = { ...UNCHANGED, fr: 279, rqi: 283, rqet: 291, rset: 295, oet: 299, ec: 303, rsc: 307, gid: 311 };
const BEFORE_RELEASE_3 = {
  ...UNCHANGED,
  fr: 256,
  rqi: 257,
  rqet: 260,
  rset: 261,
  oet: 262,
  ec: 264,
  rsc: 265,
  gid: 266,
};
const UNSUPPORTED: Record<number, string> = {
  275: 'ASRI',
  327: 'ATI',
  335: 'GTM',
  339: 'AUS',
  343: 'OMR',
  347: 'PRPI',
  351: 'MSU',
};
const KNOWN = new Set<number>([CoapOption, CURRENT, BEFORE_RELEASE_3].flatMap((numbers) => Object.values(numbers)));

const BOTH_WAYS = ['fr', 'rqi', 'rvi', 'ot', 'rset', 'ec', 'vsi'];
const OF_REQUESTS = [...BOTH_WAYS, 'ty', 'rqet', 'oet', 'gid'];
const OF_RESPONSES = [...BOTH_WAYS, 'rsc', 'cnot', 'cnst'];
const NUMERIC = new Set(['ty', 'ec', 'rsc', 'cnot', 'cnst']);

/** TS-0008 6.2.2.2. The first of each is the one written. */
const CONTENT_FORMATS: Record<Format, [number, ...number[]]> = {
  json: [50, 10001, 10003, 10007, 10009],
  xml: [41, 10014, 10002, 10006, 10008],
  cbor: [60, 10010, 10011, 10012, 10013],
};
const FORMAT_CURE = 'use 50 (JSON), 41 (XML) or 60 (CBOR)';
const REPEATABLE = new Set<number>([CoapOption.uriPath, CoapOption.uriQuery]);
/** Proxy-Uri and Proxy-Scheme */
const FOR_A_PROXY = [35, 39];
const [GET, POST, PUT, DELETE] = ['0.01', '0.02', '0.03', '0.04'];
const METHODS = { 1: POST, 2: GET, 3: PUT, 4: DELETE, 5: POST };
const NOTHING = new Uint8Array();
const toUtf8 = new TextEncoder();
const RETRIEVE_IN_QUERY = toUtf8.encode(`op=${Operation.retrieve}`).join();

export function coapOption(number: number, value: string | number): CoapOptions[number] {
  if (typeof value === 'string') return [number, toUtf8.encode(value)];
  const bytes: number[] = [];
  for (let rest = value; rest > 0 && bytes.length < 8; rest = Math.floor(rest / 256)) bytes.unshift(rest % 256);
  return [number, Uint8Array.from(bytes)];
}

export function optionIn({ options }: CoapMessage, number: number): Uint8Array | undefined {
  return options.find(([each]) => each === number)?.[1];
}

export function uintIn(message: CoapMessage, number: number): number | undefined {
  return optionIn(message, number)?.reduce((sum, byte) => sum * 256 + byte, 0);
}

function textsIn({ options }: CoapMessage, number: number): string[] {
  return options
    .filter(([each]) => each === number)
    .map(([, value]) => decodeText(value, undefined, `option ${number}`));
}

function numberingOf({ options }: CoapMessage): Numbering {
  return options.some(([number]) => number === 256 || number === 257 || number === 265) ? BEFORE_RELEASE_3 : CURRENT;
}

function formatIn(message: CoapMessage, option: number): Format | undefined {
  const number = uintIn(message, option) ?? -1;
  return (Object.keys(CONTENT_FORMATS) as Format[]).find((format) => CONTENT_FORMATS[format].includes(number));
}

/** The format of a request's content, which is its answer's too, unless Accept names another. */
export function coapFormatsOf(request: CoapMessage): { own: Format; answer: Format } {
  const [given, accepted] = [formatIn(request, CoapOption.contentFormat), formatIn(request, CoapOption.accept)];
  return { own: given ?? accepted ?? 'json', answer: accepted ?? given ?? 'json' };
}

function readOptions(message: CoapMessage, names: readonly string[]): Record<string, string | number> {
  const numbering = numberingOf(message);
  const parameters: Record<string, string | number> = {};
  for (const name of names) {
    const number = numbering[name] ?? 0;
    const value = NUMERIC.has(name) ? uintIn(message, number) : textsIn(message, number)[0];
    if (value !== undefined && value !== '') parameters[name] = value;
  }
  return parameters;
}

function writeOptions(primitive: object, names: readonly string[], numbering: Numbering): CoapOptions[number][] {
  return names.flatMap((name) => {
    const value = (primitive as Record<string, string | number | undefined>)[name];
    return value === undefined ? [] : [coapOption(numbering[name] ?? 0, value)];
  });
}

/** TS-0008 6.2.2.3 */
function addressOf(segments: readonly string[]): string {
  const [first, ...rest] = segments;
  return first === '~' ? `/${rest.join('/')}` : first === '_' ? `//${rest.join('/')}` : segments.join('/');
}

function segmentsOf(address: string): string[] {
  return address.replace(/^\/\//, '_/').replace(/^\//, '~/').split('/');
}

function withContent(
  code: string,
  options: CoapOptions,
  content: object | undefined,
  format: Format,
  model?: Model,
  contentFormat = CONTENT_FORMATS[format][0],
  encode = encodeAtOnce,
): CoapMessage {
  if (!content) return { code, options, payload: NOTHING };
  const body = encode(content as Record<string, unknown>, format, model);
  const payload = typeof body === 'string' ? toUtf8.encode(body) : body;
  return { code, options: [...options, coapOption(CoapOption.contentFormat, contentFormat)], payload };
}

/**
 * An odd number marks an option that must be understood (RFC 7252 5.4.1), which a second value for one that takes
 * a single value is not (5.4.5). The same value twice leaves no doubt, and passes.
 */
function badOptionIn({ options }: CoapMessage): number | undefined {
  const firsts = new Map<number, Uint8Array>();
  for (const [number, value] of options) {
    if (number % 2 === 0 || REPEATABLE.has(number)) continue;
    const first = firsts.get(number);
    if (!KNOWN.has(number) || (first && first.join() !== value.join())) return number;
    firsts.set(number, value);
  }
  return undefined;
}

function refusalOf(option: number): OneM2MError {
  if (UNSUPPORTED[option]) return notImplemented(`the option oneM2M-${UNSUPPORTED[option]}`);
  if (FOR_A_PROXY.includes(option)) return badRequest('this is no CoAP proxy; put the address in Uri-Path');
  if (KNOWN.has(option)) return badRequest(`option ${option} takes one value; send it once`);
  return badRequest(`option ${option} is critical and unknown here; leave it out`);
}

function operationOf({ code }: CoapMessage, hasType: boolean, named?: string): Operation {
  if (named !== undefined && code !== POST) throw badRequest('op in the query goes with POST alone');
  if (code === POST)
    return named === undefined ? (hasType ? Operation.create : Operation.notify) : (Number(named) as Operation);
  if (code === GET) return Operation.retrieve;
  if (code === PUT) return Operation.update;
  if (code === DELETE) return Operation.delete;
  throw new OneM2MError(Status.operationNotAllowed, `oneM2M has no method ${code}; use GET, POST, PUT or DELETE`);
}

/** The request's identifier, even where the rest cannot be read. */
export function coapRequestIdOf(message: CoapMessage): string | undefined {
  const value = optionIn(message, numberingOf(message).rqi ?? 0);
  return value && new TextDecoder().decode(value);
}

export function requestFromCoap(message: CoapMessage, { model, maxDepth }: Limits): RequestPrimitive {
  const bad = badOptionIn(message);
  if (bad !== undefined) throw refusalOf(bad);
  const accept = uintIn(message, CoapOption.accept);
  if (accept !== undefined && !formatIn(message, CoapOption.accept)) {
    throw new OneM2MError(Status.notAcceptable, `Accept ${accept} is not served; ${FORMAT_CURE}`);
  }
  const parameters = readOptions(message, OF_REQUESTS);
  const query = textsIn(message, CoapOption.uriQuery);
  const op = operationOf(message, 'ty' in parameters, query.find((pair) => pair.startsWith('op='))?.slice(3));
  const request: RequestPrimitive = { op, to: addressOf(textsIn(message, CoapOption.uriPath)), ...parameters };
  const [targets] = textsIn(message, CURRENT.rtu);
  if (targets !== undefined) request.rt = { nu: targets.split('&').filter(Boolean) };
  // An option holds its text as it is, where a URL's query escapes it.
  const pairs = query.filter((pair) => !pair.startsWith('op=')).map(encodeURIComponent);
  readQuery(pairs.map((pair) => pair.replace('%3D', '=').replaceAll('%2B', '+')).join('&'), request);
  if (message.payload.length > 0 && op !== Operation.retrieve && op !== Operation.delete) {
    const format = formatIn(message, CoapOption.contentFormat);
    if (!format) {
      const given = uintIn(message, CoapOption.contentFormat) ?? 'missing';
      throw new OneM2MError(Status.unsupportedMediaType, `Content-Format is ${given}; ${FORMAT_CURE}`);
    }
    request.pc = codecs[format].decode(message.payload, { model, maxDepth, request: true });
  }
  return request;
}

function queryOf(request: RequestPrimitive): string[] {
  return writeQuery(request).map((pair) => {
    const kind = fieldOf(filterCriteria, pair.slice(0, pair.indexOf('=')))?.type.kind;
    const text = decodeURIComponent(pair);
    if ((kind !== 'list' && kind !== 'repeated') || !pair.includes('%2B')) return text;
    throw badRequest(`${quote(text)} cannot travel over CoAP, where + separates the items of a list`);
  });
}

/** RFC 7252 6.4. What is no valid escape stands for itself. */
function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** `url` is the receiver's. With `direct` its path and query stand alone; otherwise `to` follows the path. */
export function requestToCoap(
  request: RequestPrimitive,
  format: Format,
  url: URL,
  direct = false,
  model?: Model,
): CoapMessage {
  const path = url.pathname.split('/').filter(Boolean).map(unescape);
  const query = direct ? url.search.slice(1).split('&').filter(Boolean).map(unescape) : queryOf(request);
  // TS-0008 6.2.1: what may not block is a POST, and names its operation in the query.
  const mayNotBlock = !direct && [1, 2, 4].includes(request.rt?.rtv ?? 3);
  if (mayNotBlock) query.push(`op=${request.op}`);
  const options = [
    ...[...path, ...(direct ? [] : segmentsOf(request.to))].map((segment) => coapOption(CoapOption.uriPath, segment)),
    ...query.map((pair) => coapOption(CoapOption.uriQuery, pair)),
    coapOption(CoapOption.accept, CONTENT_FORMATS[format][0]),
    ...writeOptions({ ...request, rtu: request.rt?.nu?.join('&') }, [...OF_REQUESTS, 'rtu'], CURRENT),
  ];
  const code = mayNotBlock ? POST : METHODS[request.op];
  const content = request.op === Operation.retrieve || request.op === Operation.delete ? undefined : request.pc;
  try {
    return withContent(code, options, content, format, model);
  } catch (error) {
    if (format !== 'xml') throw error;
    return withContent(code, options, content, 'json');
  }
}

function isAcceptance(rsc: number): boolean {
  return rsc === Status.acceptedNonBlockingSynch || rsc === Status.acceptedNonBlockingAsynch;
}

/** Of what was created, which for a non-blocking request is its `request` resource (TS-0008 6.3.2, 6.3.3). */
function locationOf({ rsc, pc, location }: ResponsePrimitive): string | undefined {
  const address = pc?.['m2m:uri'];
  return isAcceptance(rsc) && typeof address === 'string' ? address : location;
}

function codeOf(rsc: number, request: CoapMessage): string {
  const bad = rsc === Status.badRequest ? badOptionIn(request) : undefined;
  // RFC 7252 5.7.2
  if (bad !== undefined) return FOR_A_PROXY.includes(bad) ? '5.05' : '4.02';
  const namesRetrieve = ([number, value]: CoapOptions[number]): boolean =>
    number === CoapOption.uriQuery && value.join() === RETRIEVE_IN_QUERY;
  return coapCodeOf(rsc, request.code === GET || request.options.some(namesRetrieve));
}

/**
 * In the request's own numbering. oneM2M's options are all critical, so a general client such as libcoap's must
 * drop an answer that has any: a request without RQI gets none. Content that XML cannot carry is treated as over HTTP.
 */
export function responseToCoap(
  response: ResponsePrimitive,
  request: CoapMessage,
  model?: Model,
  encode = encodeAtOnce,
): CoapMessage {
  const { rsc, rqi, rvi, pc } = response;
  const [code, location] = [codeOf(rsc, request), locationOf(response)];
  // RFC 7252 5.9
  const isCacheable = code === '2.05' || !code.startsWith('2');
  const options = [
    ...(coapRequestIdOf(request) === undefined ? [] : writeOptions(response, OF_RESPONSES, numberingOf(request))),
    ...(location ? segmentsOf(location) : []).map((segment) => coapOption(CoapOption.locationPath, segment)),
    // Without this a proxy may serve the answer for a minute (TS-0008 5.2.2.1).
    ...(isCacheable ? [coapOption(CoapOption.maxAge, 0)] : []),
  ];
  // TS-0008 6.2.2.2: the very number that was asked for, of the several that each format has.
  const accepted = formatIn(request, CoapOption.accept) && uintIn(request, CoapOption.accept);
  try {
    return withContent(code, options, pc, coapFormatsOf(request).answer, model, accepted, encode);
  } catch (error) {
    if (rsc === Status.ok && !pc?.['m2m:agr'])
      return responseToCoap({ ...errorResponse(error, rqi), rvi }, request, model);
    return withContent(code, options, pc, 'json', model, undefined, encode);
  }
}

export function responseFromCoap(message: CoapMessage, { model, maxAnswerDepth }: Limits): ResponsePrimitive {
  const response: ResponsePrimitive = { rsc: 0, ...readOptions(message, OF_RESPONSES) };
  if (response.rsc < 1000) response.rsc = statusOfCoap(message.code);
  const location = textsIn(message, CoapOption.locationPath);
  if (location.length > 0 && isAcceptance(response.rsc)) response.pc = { 'm2m:uri': addressOf(location) };
  else if (location.length > 0) response.location = addressOf(location);
  const format = formatIn(message, CoapOption.contentFormat);
  if (!format || message.payload.length === 0) return response;
  try {
    response.pc = codecs[format].decode(message.payload, { model, maxDepth: maxAnswerDepth });
  } catch (error) {
    if (isSuccess(response.rsc)) throw error;
  }
  return response;
}
