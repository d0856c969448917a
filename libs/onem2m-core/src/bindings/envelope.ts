/** Whole primitives as the payload of one message, as MQTT and WebSocket carry them (TS-0004 8.3 to 8.5). */
import { isUrl } from '../address.js';
import { codecs, encodeAtOnce, type Format } from '../codecs/formats.js';
import { checkShape } from '../codecs/json.js';
import { fromText } from '../model/from-text.js';
import { asksForNothing, requestPrimitive, responsePrimitive } from '../model/messages.js';
import type { Model } from '../model/model.js';
import { fieldOf, type ValueType } from '../model/schema.js';
import { type Content, errorResponse, isRecord, type RequestPrimitive, type ResponsePrimitive } from '../primitives.js';
import { badRequest, messageOf, OneM2MError, quote, Status } from '../status.js';
import { readQuery } from './query.js';

/** What a receiver takes, on any binding. */
export interface Limits {
  readonly model?: Model;
  /** Of a request, in bytes. */
  readonly maxBody: number;
  /** Of a request's content. */
  readonly maxDepth: number;
  /** Of an answer's content, which may wrap many resources. */
  readonly maxAnswerDepth: number;
}

/** How a request was put, which is how it is answered. */
export interface Wrapping {
  readonly format: Format;
  readonly wrapped?: boolean;
  /** As it came, which may be as a number. */
  readonly rqi?: string | number;
}

/** A request, or why it could not be read. */
export type ReceivedRequest = Wrapping &
  (
    | { readonly request: RequestPrimitive; readonly error?: never }
    | { readonly request?: never; readonly error: unknown }
  );

export interface Payload {
  readonly format: Format;
  readonly bytes: string | Uint8Array;
}

/** The levels around the content: the root and `pc`. */
const ENVELOPE = 2;
const latin1 = new TextDecoder('latin1');
const headOf = (bytes: Uint8Array): string => latin1.decode(bytes.subarray(0, 2048));
const endsOf = (bytes: Uint8Array): string => `${headOf(bytes)} ${headOf(bytes.subarray(-2048))}`;

/** The format of a primitive, by its first byte. */
export function sniffFormat(bytes: Uint8Array): Format {
  const first = bytes[0] ?? 0;
  if (first >> 5 === 5 || first === 0xd9) return 'cbor';
  return /^[^{<]*</.test(headOf(bytes)) ? 'xml' : 'json';
}

export function tooLarge(limit: number): OneM2MError {
  return badRequest(`the body is larger than the limit of ${limit} bytes (--max-body)`);
}

/** Of a message that cannot be read, so that its sender can still tell which request is refused. */
function guessWrapping(bytes: Uint8Array, format: Format): Wrapping {
  const text = endsOf(bytes);
  const [, quoted, number, element] = /"rqi"\s*:\s*(?:"([ !#-[\]-~]*)"|(\d+))|<rqi>([ -%'-;=-~]*)</.exec(text) ?? [];
  // The heads of text strings, and of the byte strings that stand for them in TS-0004 8.5.2.
  const [, short, long, rest = ''] = (format === 'cbor' && /[cC]rqi(?:([`-w@-W])|[xX]([^]))([ -~]*)/.exec(text)) || [];
  const inCbor = rest.slice(0, short ? short.charCodeAt(0) & 31 : long?.charCodeAt(0)) || undefined;
  return { format, wrapped: text.includes('m2m:rqp'), rqi: number ? Number(number) : (quoted ?? element ?? inCbor) };
}

/** Before or without reading it. XML's root tells; elsewhere it is whichever of `op` and `rsc` comes first. */
function looksAnswered(bytes: Uint8Array, format: Format): boolean {
  if (format === 'xml') return /^[^<]*<([\w.-]+:)?rsp[\s>]/.test(headOf(bytes).replace(/<\?.*?\?>|<!--.*?-->/gs, ''));
  const member = format === 'json' ? /"(?:op|rsc)"\s*:/ : /(?:[bB]op|[cC]rsc)[^ -~]/;
  return member.exec(endsOf(bytes))?.[0].includes('rsc') ?? false;
}

/** Reads `"1"` as a number and 1 as a text where the type says so, and one value as a list of one. */
function typed(type: ValueType, value: unknown): unknown {
  if (type.kind === 'list' || type.kind === 'repeated') return [value].flat().map((item) => typed(type.of, item));
  if (type.kind === 'string') return typeof value === 'number' ? String(value) : value;
  if (type.kind !== 'struct' || !isRecord(value)) return typeof value === 'string' ? fromText(type, value) : value;
  const members: [string, unknown][] = [];
  for (const [name, member] of Object.entries(value)) {
    const field = fieldOf(type, name)?.type;
    const isEmpty = member === null || member === '' || (isRecord(member) && Object.keys(member).length === 0);
    if (!isEmpty || field?.kind === 'any') members.push([name, field ? typed(field, member) : member]);
  }
  return Object.fromEntries(members);
}

function unwrap(content: Content, format: Format): { members: Content; root?: string } {
  const [root, ...others] = Object.keys(content);
  const members = content[root ?? ''];
  if (others.length === 0 && /^(m2m:)?(rqp|rsp)$/.test(root ?? '') && isRecord(members)) return { members, root };
  if (format === 'xml') throw badRequest(`the root element must be m2m:rqp or m2m:rsp, not ${quote(root)}`);
  return { members: content };
}

function requestOf(members: Content, format: Format, { maxDepth }: Limits): RequestPrimitive {
  const asked = Object.entries(members).filter(([name, value]) => !asksForNothing(name, value));
  const given = typed(requestPrimitive, Object.fromEntries(asked)) as Content;
  if (typeof given.op !== 'number' || typeof given.to !== 'string') {
    throw badRequest(
      'a request is a whole primitive, such as {"op": 2, "to": "-", "fr": "Cme", "rqi": "1", "rvi": "3"}',
    );
  }
  const notText = ['fr', 'rqi', 'rvi'].find((name) => typeof (given[name] ?? '') !== 'string');
  if (notText) throw badRequest(`${notText} must be a text, not ${quote(given[notText])}`);
  const notObject = ['pc', 'fc', 'rt'].find((name) => !isRecord(given[name] ?? {}));
  if (notObject) throw badRequest(`${notObject} must be an object, not ${quote(given[notObject])}`);
  if (format !== 'xml') checkShape(given.pc, maxDepth);

  const request = given as unknown as RequestPrimitive;
  const query = isUrl(request.to) ? -1 : request.to.indexOf('?');
  if (query >= 0) {
    const { fc, to } = request;
    request.to = to.slice(0, query);
    readQuery(to.slice(query + 1), request);
    if (fc) request.fc = { ...request.fc, ...fc };
  }
  if (request.fc && 'rty' in request.fc) {
    // In the shape that a query gives it, where the rules for old requests look.
    const { rty, atr = [], ...others } = request.fc;
    request.fc = {
      ...others,
      atr: [...atr, { nm: 'rty', val: [rty].flat().map(quote).join(' ').replaceAll('"', '') }],
    };
  }
  return request;
}

/** Keeps the parameters that have their proper type, since the answer may be passed on. */
function responseOf(members: Content): ResponsePrimitive {
  const kept = Object.entries(typed(responsePrimitive, members) as Content).filter(([name, value]) => {
    const kind = fieldOf(responsePrimitive, name)?.type.kind;
    if (kind === 'content') return isRecord(value);
    return kind === 'integer' ? Number.isInteger(value) : kind === 'string' && typeof value === 'string';
  });
  const response = Object.fromEntries(kept) as Partial<ResponsePrimitive>;
  if (response.rsc !== undefined && response.rsc >= 1000) return response as ResponsePrimitive;
  return unreadableAnswer(`its rsc is ${quote(members.rsc)}`, response.rqi);
}

function unreadableAnswer(cause: string, rqi?: string): ResponsePrimitive {
  return errorResponse(new OneM2MError(Status.internalServerError, `the answer is unreadable: ${cause}`), rqi);
}

/** Never throws. `expected` is given where the binding tells requests from responses. */
export function readPrimitive(
  bytes: Uint8Array,
  format: Format,
  limits: Limits,
  expected?: 'request' | 'response',
): ReceivedRequest | ResponsePrimitive {
  const { model, maxBody, maxDepth, maxAnswerDepth } = limits;
  let isAnswer = expected ? expected === 'response' : format === 'xml' ? looksAnswered(bytes, format) : undefined;
  let wrapping: Wrapping | undefined;
  try {
    if (isAnswer === false && bytes.length > maxBody) throw tooLarge(maxBody);
    const depth = ENVELOPE + (format === 'xml' && !isAnswer ? maxDepth : maxAnswerDepth);
    const { members, root } = unwrap(
      codecs[format].decode(bytes, { model, maxDepth: depth, request: !isAnswer }),
      format,
    );
    isAnswer ??= 'rsc' in members;
    if (isAnswer) return responseOf(members);
    const rqi = typeof members.rqi === 'string' || typeof members.rqi === 'number' ? members.rqi : undefined;
    wrapping = { format, wrapped: root !== undefined, rqi };
    if (bytes.length > maxBody) throw tooLarge(maxBody);
    return { ...wrapping, request: requestOf(members, format, limits) };
  } catch (error) {
    wrapping ??= guessWrapping(bytes, format);
    return (isAnswer ?? looksAnswered(bytes, format))
      ? unreadableAnswer(messageOf(error), wrapping.rqi?.toString())
      : { ...wrapping, error };
  }
}

function write(
  root: string,
  members: object,
  { format, wrapped }: Wrapping,
  model?: Model,
  encode = encodeAtOnce,
): Payload {
  const content = wrapped || format === 'xml' ? { [root]: members } : (members as Content);
  return { format, bytes: encode(content, format, model) };
}

/** Content that XML cannot carry still arrives, as JSON. */
export function writeRequest({ op, to, fr, rqi, ...others }: RequestPrimitive, format: Format, model?: Model): Payload {
  const request = { op, to, fr, rqi, ...others };
  try {
    return write('m2m:rqp', request, { format }, model);
  } catch (error) {
    if (format !== 'xml') throw error;
    return write('m2m:rqp', request, { format: 'json' });
  }
}

/** Content that XML cannot carry fails a retrieve. After a change the answer keeps its status and goes as JSON. */
export function writeResponse(
  response: ResponsePrimitive,
  wrapping: Wrapping,
  model?: Model,
  encode = encodeAtOnce,
): Payload {
  const { location: _location, rsc, rqi, ...others } = response;
  const members = { rsc, rqi: wrapping.rqi ?? rqi, ...others };
  try {
    return write('m2m:rsp', members, wrapping, model, encode);
  } catch (error) {
    if (wrapping.format !== 'xml') throw error;
    return rsc === Status.ok && !response.pc?.['m2m:agr']
      ? writeResponse({ ...errorResponse(error, rqi), rvi: response.rvi }, wrapping, model)
      : write('m2m:rsp', members, { format: 'json' }, model, encode);
  }
}

/**
 * A response primitive has no place for the address of a created resource. It is worked out again from the
 * content, or taken from `fr`, where a CSE of this kit puts it for its neighbours.
 */
export function withLocation(
  request: RequestPrimitive,
  { to: _to, fr, ...response }: ResponsePrimitive,
): ResponsePrimitive {
  const cseId = response.rsc === Status.created ? /^(?:\/\/[^/]+)?(\/[^/]+)/.exec(request.to)?.[1] : undefined;
  if (!cseId) return response;
  const [resource] = Object.values(response.pc ?? {});
  const location = isRecord(resource) && typeof resource.ri === 'string' ? `${cseId}/${resource.ri}` : fr;
  return location?.startsWith(`${cseId}/`) && /^[!-~]+$/.test(location) ? { ...response, location } : response;
}
