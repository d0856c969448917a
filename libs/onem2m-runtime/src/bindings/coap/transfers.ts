/** What a server keeps between the blocks of a transfer (RFC 7959). A client may walk away, so all of it is bounded. */
import { createHash } from 'node:crypto';
import { type CoapMessage, CoapOption, optionIn } from '#core';
import { Recent } from '../../recent.js';
import { MIB } from '../connections.js';
import { EMPTY, GET, type Peer, withOptions } from './socket.js';

const TRANSFER_MS = 60_000;
const PAYLOAD_BYTES = 32 * MIB;
/** What an array of bytes takes beside them. */
const ARRAY_BYTES = 320;
const NOT_IN_EVERY_BLOCK = new Set<number>(Object.values(CoapOption));
for (const option of [CoapOption.uriPath, CoapOption.uriQuery, CoapOption.accept]) NOT_IN_EVERY_BLOCK.delete(option);

/** What the requests of one transfer have in common. Their tokens may differ. */
function transferOf({ code, options }: CoapMessage, { address, port }: Peer, isTagged: boolean): string {
  const hash = createHash('sha256').update(`${address} ${port} ${code} `);
  for (const [number, value] of options) {
    if (!NOT_IN_EVERY_BLOCK.has(number) || (isTagged && number === CoapOption.requestTag))
      hash.update(`${number} ${value.length} `).update(value);
  }
  return hash.digest('base64');
}

function weightOf({ options, payload }: CoapMessage): number {
  return options.reduce((sum, [, value]) => sum + value.length + ARRAY_BYTES, payload.buffer.byteLength + ARRAY_BYTES);
}

export class Uploads {
  readonly #begun: Recent<{ readonly room: Uint8Array; readonly length: number }>;

  constructor(maxBody: number) {
    this.#begun = new Recent(TRANSFER_MS, Math.max(PAYLOAD_BYTES, 4 * maxBody));
  }

  /** The body so far, or nothing for a block that is out of turn. */
  add(block: CoapMessage, peer: Peer, offset: number, isLast: boolean): Uint8Array | undefined {
    const key = transferOf(block, peer, true);
    const before = offset === 0 ? { room: new Uint8Array(), length: 0 } : this.#begun.get(key);
    if (before?.length !== offset) return undefined;
    const length = offset + block.payload.length;
    // One array for all blocks: a small Buffer would keep a whole slab of Node's pool alive.
    let { room } = before;
    if (length > room.length) {
      room = new Uint8Array(Math.max(length, 2 * offset));
      room.set(before.room);
    }
    room.set(block.payload, offset);
    if (isLast) this.#begun.delete(key);
    else this.#begun.set(key, { room, length }, room.length + ARRAY_BYTES);
    return room.subarray(0, length);
  }
}

interface Download {
  /** The answer without its payload. */
  readonly head: CoapMessage;
  readonly digest: string;
}

export class Downloads {
  readonly #begun = new Recent<Download>(TRANSFER_MS, 8 * MIB);
  /** Payloads by their digest, so that a fleet that fetches one firmware shares one copy. */
  readonly #ofReads = new Recent<Uint8Array>(TRANSFER_MS, PAYLOAD_BYTES);
  /** Apart, so that reads, which can run again, do not push out answers that cannot be had again. */
  readonly #ofChanges = new Recent<CoapMessage>(TRANSFER_MS, PAYLOAD_BYTES);
  /** For clients that leave an upload's Request-Tag out of their requests for the answer: the key with the tag. */
  readonly #tagged = new Recent<string>(TRANSFER_MS, 4 * MIB);

  /** Returns the answer with the ETag that its blocks carry. */
  begin(reply: CoapMessage, request: CoapMessage, peer: Peer): CoapMessage {
    const digest = createHash('sha256').update(reply.payload).digest();
    const whole = withOptions(reply, [CoapOption.etag, digest.subarray(0, 8)]);
    const key = transferOf(request, peer, true);
    if (request.code !== GET) this.#keepChange(key, whole);
    else {
      const head = { ...whole, payload: EMPTY.payload };
      this.#keepRead(key, { head, digest: digest.toString('base64') }, whole.payload);
    }
    if (optionIn(request, CoapOption.requestTag) === undefined) this.#tagged.delete(key);
    else if (optionIn(request, CoapOption.block1))
      this.#tagged.set(transferOf(request, peer, false), key, 2 * key.length);
    return whole;
  }

  /** The whole answer. Asking keeps a transfer alive. */
  resume(request: CoapMessage, peer: Peer): CoapMessage | undefined {
    const own = transferOf(request, peer, true);
    const key = this.#tagged.get(own) ?? own;
    if (request.code !== GET) {
      const whole = this.#ofChanges.get(key);
      if (whole) this.#keepChange(key, whole);
      return whole;
    }
    const download = this.#begun.get(key);
    const payload = download && this.#ofReads.get(download.digest);
    if (!payload) return undefined;
    this.#keepRead(key, download, payload);
    return { ...download.head, payload };
  }

  #keepRead(key: string, download: Download, payload: Uint8Array): void {
    this.#begun.set(key, download, weightOf(download.head));
    this.#ofReads.set(download.digest, payload, payload.buffer.byteLength + ARRAY_BYTES);
  }

  #keepChange(key: string, whole: CoapMessage): void {
    this.#ofChanges.set(key, whole, weightOf(whole));
  }
}
