import { Transform, type TransformCallback } from 'node:stream';

const PUBLISH = 3;

/** The Remaining Length of a fixed header (MQTT 3.1.1, 2.2.3). */
function encodeLength(length: number): number[] {
  return length < 128 ? [length] : [(length % 128) + 128, ...encodeLength(Math.floor(length / 128))];
}

interface Head {
  /** Bytes of the fixed header, and of all that follows it. */
  readonly size: number;
  readonly length: number;
}

function headOf(bytes: Buffer): Head | undefined {
  let length = 0;
  for (let at = 1; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    length += (byte & 127) * 128 ** (at - 1);
    if (byte < 128 || at === 4) return { size: at + 1, length };
  }
  return undefined;
}

/**
 * Cuts the end off each message from a broker that is too large, since the client would gather up to 256 MB. What is
 * left is still acknowledged and refused. Ending the connection instead would only make the broker send it again.
 */
export class PacketCutter extends Transform {
  readonly #usual: number;
  readonly #limitFor: (topic: string) => number;
  /** The start of a packet whose fate is not yet known. */
  #start: Buffer = Buffer.alloc(0);
  #toPass = 0;
  #toSkip = 0;

  /** `limitFor` is asked only about a packet beyond `usual`, which must leave room for the longest topic. */
  constructor(usual: number, limitFor: (topic: string) => number) {
    super();
    this.#usual = usual;
    this.#limitFor = limitFor;
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    let rest = this.#start.length > 0 ? Buffer.concat([this.#start, chunk]) : chunk;
    while (rest.length > 0) {
      if (this.#toPass + this.#toSkip === 0) {
        const taken = this.#begin(rest);
        if (taken === undefined) break;
        rest = rest.subarray(taken);
      }
      const passed = Math.min(this.#toPass, rest.length);
      const skipped = Math.min(this.#toSkip, rest.length - passed);
      if (passed > 0) this.push(rest.subarray(0, passed));
      this.#toPass -= passed;
      this.#toSkip -= skipped;
      rest = rest.subarray(passed + skipped);
    }
    this.#start = rest;
    done();
  }

  /** Decides on the packet that starts here. Returns how many bytes it has dealt with, or undefined for "need more". */
  #begin(bytes: Buffer): number | undefined {
    const head = headOf(bytes);
    if (!head) return undefined;
    const { size, length } = head;
    if (length <= this.#usual) {
      this.#toPass = size + length;
      return 0;
    }
    const [type = 0] = bytes;
    let limit = this.#usual;
    if (type >> 4 === PUBLISH) {
      const end = bytes.length < size + 2 ? Infinity : size + 2 + bytes.readUInt16BE(size);
      if (bytes.length < end) return undefined;
      limit = this.#limitFor(bytes.toString('utf8', size + 2, end));
    }
    // An answer that is past its own limit is of no use, so no more of it is kept than of a request.
    this.#toPass = length <= limit ? length : this.#usual;
    this.#toSkip = length - this.#toPass;
    this.push(Buffer.from([type, ...encodeLength(this.#toPass)]));
    return size;
  }
}
