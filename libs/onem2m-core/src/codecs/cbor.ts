/**
 * CBOR as TS-0004 8.5 uses it: JSON's values and nothing else. General decoders also run tags that share and
 * expand values, and have no limit on nesting, so this subset is read here.
 */
import { type Content, isRecord } from '../primitives.js';
import { badRequest, type OneM2MError, quote } from '../status.js';
import { type Codec, DEFAULT_MAX_DEPTH } from './codec.js';
import { checkIntegers } from './json.js';
import { isLarge } from './size.js';

const Major = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 } as const;
const INDEFINITE = 31;
const BREAK = 0xff;
/** RFC 8949 3.4.6: says only that what follows is CBOR. */
const SELF_DESCRIBED = 55799;

const toUtf8 = new TextEncoder();
const fromUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size = exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -24 : (fraction + 1024) * 2 ** (exponent - 25);
  return bits >> 15 ? -size : size;
}

class Reader {
  readonly longIntegers: string[] = [];
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #maxDepth: number;
  #at = 0;

  constructor(bytes: Uint8Array, maxDepth: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#maxDepth = maxDepth;
  }

  whole(): unknown {
    const value = this.#value(1);
    if (this.#at < this.#bytes.length) throw this.#fault('more follows the first value');
    return value;
  }

  #fault(what: string): OneM2MError {
    const looksLike = { 0x7b: 'JSON', 0x3c: 'XML' }[this.#bytes[0] ?? 0];
    const hint = looksLike ? `; it looks like ${looksLike}, so declare that format` : '';
    return badRequest(`the body is not valid CBOR for oneM2M, at byte ${this.#at}: ${what}${hint}`);
  }

  /** Moves on by so many bytes, and returns where they start. */
  #take(length: number): number {
    if (length > this.#bytes.length - this.#at) throw this.#fault('it is cut short');
    return (this.#at += length) - length;
  }

  #byte(): number {
    return this.#view.getUint8(this.#take(1));
  }

  #argument(info: number): number {
    if (info < 24) return info;
    if (info === 24) return this.#byte();
    if (info === 25) return this.#view.getUint16(this.#take(2));
    if (info === 26) return this.#view.getUint32(this.#take(4));
    if (info === 27) return Number(this.#view.getBigUint64(this.#take(8)));
    throw this.#fault('this length is not defined');
  }

  #longInteger(major: number): number {
    const argument = this.#view.getBigUint64(this.#take(8));
    const value = major === Major.negative ? -1n - argument : argument;
    this.longIntegers.push(String(value));
    return Number(value);
  }

  #each(info: number, read: () => void): void {
    if (info === INDEFINITE) {
      while (this.#bytes[this.#at] !== BREAK) read();
      this.#at++;
    } else for (let left = this.#argument(info); left > 0; left--) read();
  }

  #string(info: number): Uint8Array {
    const start = this.#take(this.#argument(info));
    return this.#bytes.subarray(start, this.#at);
  }

  #text(bytes: Uint8Array): string {
    try {
      return fromUtf8.decode(bytes);
    } catch {
      throw this.#fault('a string is not UTF-8; send binary content as Base64 text');
    }
  }

  /** Joined before they are read as text, since a byte string may be cut anywhere (RFC 8949 3.2.3). */
  #chunks(major: number): Uint8Array {
    const joined = new Writer();
    this.#each(INDEFINITE, () => {
      const head = this.#byte();
      if (head >> 5 !== major) throw this.#fault('a string has a part that is no string');
      joined.append(this.#string(head & 31));
    });
    return joined.written;
  }

  #simple(info: number): unknown {
    if (info === 20 || info === 21) return info === 21;
    if (info === 22) return null;
    if (info < 25 || info > 27) throw this.#fault('JSON has no such value');
    const view = this.#view;
    const at = this.#take(2 ** (info - 24));
    const number =
      info === 25 ? halfFloat(view.getUint16(at)) : info === 26 ? view.getFloat32(at) : view.getFloat64(at);
    if (!Number.isFinite(number)) throw badRequest('the body holds a number out of range');
    return number;
  }

  #value(depth: number): unknown {
    let head = this.#byte();
    while (head >> 5 === Major.tag) {
      const tag = this.#argument(head & 31);
      if (tag !== SELF_DESCRIBED) throw this.#fault(`tag ${tag} has no meaning here; send the value as JSON has it`);
      head = this.#byte();
    }
    const [major, info] = [head >> 5, head & 31];
    if (info === 27 && major <= Major.negative) return this.#longInteger(major);
    if (major === Major.unsigned) return this.#argument(info);
    if (major === Major.negative) return -1 - this.#argument(info);
    if (major === Major.simple) return this.#simple(info);
    // The examples of TS-0004 8.5.2 write every name and text as a byte string.
    if (major === Major.bytes || major === Major.text)
      return this.#text(info === INDEFINITE ? this.#chunks(major) : this.#string(info));
    if (depth > this.#maxDepth)
      throw badRequest(`the body is nested deeper than the limit of ${this.#maxDepth} levels`);
    const items: unknown[] = [];
    if (major === Major.array) {
      this.#each(info, () => items.push(this.#value(depth + 1)));
      return items;
    }
    this.#each(info, () => {
      const name = this.#value(depth + 1);
      if (typeof name !== 'string') throw this.#fault(`a key must be a text, not ${quote(name)}`);
      items.push([name, this.#value(depth + 1)]);
    });
    return Object.fromEntries(items as [string, unknown][]);
  }
}

function definedMembers(record: Content): [string, unknown][] {
  return Object.entries(record).filter(([, member]) => member !== undefined);
}

class Writer {
  #bytes = new Uint8Array(512);
  #view = new DataView(this.#bytes.buffer);
  #at = 0;

  get written(): Uint8Array {
    return this.#bytes.subarray(0, this.#at);
  }

  append(bytes: Uint8Array): void {
    const at = this.#room(bytes.length);
    this.#bytes.set(bytes, at);
  }

  value(value: unknown): void {
    if (typeof value === 'string') {
      const text = toUtf8.encode(value);
      this.#head(Major.text, text.length);
      this.append(text);
    } else if (typeof value === 'number') {
      if (Number.isSafeInteger(value))
        return this.#head(value < 0 ? Major.negative : Major.unsigned, value < 0 ? -1 - value : value);
      const at = this.#room(9);
      this.#bytes[at] = 0xfb;
      this.#view.setFloat64(at + 1, value);
    } else if (Array.isArray(value)) {
      this.#head(Major.array, value.length);
      for (const item of value) this.value(item);
    } else if (isRecord(value)) {
      const members = definedMembers(value);
      this.#head(Major.map, members.length);
      for (const [name, member] of members) {
        this.value(name);
        this.value(member);
      }
    } else this.#head(Major.simple, value === true ? 21 : value === false ? 20 : 22);
  }

  /** Writes like `value`, but hands over what it has after each part of a large value. */
  *pieces(value: unknown): Generator<Uint8Array> {
    if (Array.isArray(value) && isLarge(value)) {
      this.#head(Major.array, value.length);
      for (const item of value) yield* this.pieces(item);
    } else if (isRecord(value) && isLarge(value)) {
      const members = definedMembers(value);
      this.#head(Major.map, members.length);
      for (const part of members.flat()) yield* this.pieces(part);
    } else this.value(value);
    yield this.written.slice();
    this.#at = 0;
  }

  #room(length: number): number {
    if (this.#at + length > this.#bytes.length) {
      const larger = new Uint8Array(2 * (this.#at + length));
      larger.set(this.written);
      [this.#bytes, this.#view] = [larger, new DataView(larger.buffer)];
    }
    return (this.#at += length) - length;
  }

  #head(major: number, argument: number): void {
    const size = argument < 24 ? 0 : argument < 2 ** 8 ? 1 : argument < 2 ** 16 ? 2 : argument < 2 ** 32 ? 4 : 8;
    const at = this.#room(1 + size);
    this.#bytes[at] = (major << 5) | (size === 0 ? argument : 24 + Math.log2(size));
    for (let index = size, rest = argument; index > 0; index--, rest = Math.floor(rest / 256)) {
      this.#bytes[at + index] = rest % 256;
    }
  }
}

export function cborPieces(content: Content): Iterable<Uint8Array> {
  return new Writer().pieces(content);
}

export const cborCodec: Codec = {
  mediaType: 'application/cbor',
  encode(content): Uint8Array {
    const writer = new Writer();
    writer.value(content);
    return writer.written;
  },
  decode(body, { maxDepth = DEFAULT_MAX_DEPTH, request } = {}): Content {
    const reader = new Reader(typeof body === 'string' ? toUtf8.encode(body) : body, maxDepth);
    const value = reader.whole();
    if (request) checkIntegers(reader.longIntegers, value);
    if (isRecord(value)) return value;
    throw badRequest(`the body must be a map such as {"m2m:cin": {...}}, not ${quote(value)}`);
  },
};
