/**
 * CoAP's message layer over one UDP socket: acknowledgement and retransmission (RFC 7252 clause 4). Datagrams are
 * coded by `coap-packet`. The `coap` library above it would not do: it gathers an upload's blocks without a limit
 * before its caller sees one, so `--max-body` could not hold. The tests run our client against its server.
 */
import { randomInt } from 'node:crypto';
import type { RemoteInfo, Socket } from 'node:dgram';
import type * as Codec from 'coap-packet';
import { type CoapMessage, CoapOption, coapOption, type CoapOptions, uintIn } from '#core';

export type Peer = Pick<RemoteInfo, 'address' | 'port'>;

export interface Packet extends CoapMessage {
  readonly type: 'con' | 'non' | 'ack' | 'rst';
  readonly id: number;
  readonly token: Buffer;
}

export interface Block {
  readonly number: number;
  readonly more: boolean;
  readonly size: number;
}

export const EMPTY = { code: '0.00', options: [], payload: new Uint8Array(), token: Buffer.alloc(0) } as const;
export const GET = '0.01';
export const BLOCK_SIZE = 1024;
export const EXCHANGE_LIFETIME_MS = 247_000;
const ACK_TIMEOUT_MS = 2000;
const MAX_RETRANSMIT = 4;
const LARGEST_DATAGRAM = 65_507;

/** The library gives these options by name. */
const NUMBERS: Record<string, number> = {
  ...{ 'If-Match': 1, 'Uri-Host': 3, ETag: 4, 'If-None-Match': 5, Observe: 6, 'Uri-Port': 7, 'Location-Path': 8 },
  ...{ OSCORE: 9, 'Uri-Path': 11, 'Content-Format': 12, 'Max-Age': 14, 'Uri-Query': 15, 'Hop-Limit': 16, Accept: 17 },
  ...{ 'Q-Block1': 19, 'Location-Query': 20, Block2: 23, Block1: 27, Size2: 28, 'Q-Block2': 31, 'Proxy-Uri': 35 },
  ...{ 'Proxy-Scheme': 39, Size1: 60, 'No-Response': 258 },
  ...{ 'OCF-Accept-Content-Format-Version': 2049, 'OCF-Content-Format-Version': 2053 },
};

/** RFC 7959 2.2 */
export function blockIn(message: CoapMessage, option: number): Block | undefined {
  const value = uintIn(message, option);
  return value === undefined
    ? undefined
    : { number: Math.floor(value / 16), more: value % 16 >= 8, size: 16 << (value % 8) };
}

export function blockOption(option: number, { number, more, size }: Block): CoapOptions[number] {
  return coapOption(option, number * 16 + (more ? 8 : 0) + Math.log2(size) - 4);
}

export function withOptions(message: CoapMessage, ...more: CoapOptions): CoapMessage {
  return { ...message, options: [...message.options, ...more] };
}

/** The part of a message's payload that starts at `offset`, with the option that says so. */
export function blockOf(message: CoapMessage, option: number, offset: number, size: number): CoapMessage {
  const { payload } = message;
  const block = blockOption(option, { number: offset / size, more: offset + size < payload.length, size });
  const total = coapOption(option === CoapOption.block1 ? CoapOption.size1 : CoapOption.size2, payload.length);
  return withOptions({ ...message, payload: payload.subarray(offset, offset + size) }, block, total);
}

export function loadCoapCodec(): Promise<typeof Codec> {
  return import('coap-packet');
}

export class CoapSocket {
  readonly #socket: Socket;
  readonly #codec: typeof Codec;
  readonly #unacknowledged = new Map<string, (outcome?: Packet) => void>();
  #nextId = randomInt(0x10000);
  readonly #isConnected: boolean;
  #isOpen = true;

  /** `take` gets every message that is not an acknowledgement or a reset. */
  constructor(socket: Socket, codec: typeof Codec, isConnected: boolean, take: (packet: Packet, peer: Peer) => void) {
    this.#socket = socket;
    this.#codec = codec;
    this.#isConnected = isConnected;
    socket.on('message', (datagram, peer) => {
      const packet = this.#parse(datagram);
      if (packet?.type === 'ack' || packet?.type === 'rst') {
        const own = this.#unacknowledged.get(`${peer.address} ${peer.port} ${packet.id}`);
        return (own ?? this.#unacknowledged.get(String(packet.id)))?.(packet);
      }
      if (packet && packet.code !== EMPTY.code) return take(packet, peer);
      // A ping, or a confirmable message that cannot be read.
      if (datagram.length >= 4 && datagram.readUInt8(0) >> 4 === 4)
        this.send({ ...EMPTY, type: 'rst', id: datagram.readUInt16BE(2) }, peer);
    });
  }

  newId(): number {
    return (this.#nextId = (this.#nextId + 1) % 0x10000);
  }

  /** Throws when the packet does not fit a datagram. */
  encode({ type, id, token, code, options, payload }: Packet): Buffer {
    const named = options.map(([number, value]) => ({ name: String(number), value: Buffer.from(value) }));
    const kind = { confirmable: type === 'con', ack: type === 'ack', reset: type === 'rst' };
    return this.#codec.generate(
      { ...kind, messageId: id, token, code, options: named, payload: Buffer.from(payload) },
      LARGEST_DATAGRAM,
    );
  }

  /** What cannot be sent is as good as lost on the way. */
  send(packet: Packet | Buffer, peer?: Peer): void {
    if (!this.#isOpen) return;
    try {
      const datagram = Buffer.isBuffer(packet) ? packet : this.encode(packet);
      if (peer && !this.#isConnected) this.#socket.send(datagram, peer.port, peer.address);
      else this.#socket.send(datagram, (error) => error && this.#socket.emit('error', error));
    } catch {
      return;
    }
  }

  /** Repeats a confirmable message until `settle` gets its acknowledgement or reset, or nothing. Returns what stops it. */
  confirm(
    message: Omit<Packet, 'type' | 'id'>,
    peer: Peer | undefined,
    settle: (outcome?: Packet) => void,
    onRepeat?: () => void,
  ): () => void {
    const id = this.newId();
    const datagram = this.encode({ ...message, type: 'con', id });
    const key = peer ? `${peer.address} ${peer.port} ${id}` : String(id);
    let timer: NodeJS.Timeout;
    const stop = (): void => {
      clearTimeout(timer);
      if (this.#unacknowledged.get(key) === finish) this.#unacknowledged.delete(key);
    };
    const finish = (outcome?: Packet): void => {
      stop();
      settle(outcome);
    };
    const transmit = (waitMs: number, left: number): void => {
      if (left < 0) return finish();
      if (left < MAX_RETRANSMIT) onRepeat?.();
      this.send(datagram, peer);
      timer = setTimeout(transmit, waitMs, 2 * waitMs, left - 1).unref();
    };
    this.#unacknowledged.set(key, finish);
    transmit(ACK_TIMEOUT_MS * (1 + Math.random() / 2), MAX_RETRANSMIT);
    return stop;
  }

  async close(): Promise<void> {
    if (!this.#isOpen) return;
    // A datagram leaves one turn after it was handed over.
    await new Promise(setImmediate);
    if (!this.#isOpen) return;
    this.#isOpen = false;
    for (const finish of this.#unacknowledged.values()) finish();
    await new Promise<void>((resolve) => this.#socket.close(resolve));
  }

  #parse(datagram: Buffer): Packet | undefined {
    try {
      const parsed = this.#codec.parse(datagram);
      // The library reads a datagram that is cut short as if it were whole. A whole one has a single spelling.
      if (parsed.token.length > 8 || !this.#codec.generate(parsed, LARGEST_DATAGRAM).equals(datagram)) return undefined;
      const { code, token, payload, messageId: id } = parsed;
      const type = parsed.confirmable ? 'con' : parsed.ack ? 'ack' : parsed.reset ? 'rst' : 'non';
      const options = parsed.options.map(({ name, value }) => [NUMBERS[name] ?? Number(name), value] as const);
      return { type, id, token, code, options, payload };
    } catch {
      return undefined;
    }
  }
}
