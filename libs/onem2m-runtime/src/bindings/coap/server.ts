/** Serves requests over CoAP: each once, however often it comes, and in blocks where it is long (RFC 7959). */
import { createHash, randomUUID } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import {
  badRequest,
  coapFormatsOf,
  type CoapMessage,
  CoapOption,
  coapOption,
  coapRequestIdOf,
  errorResponse,
  type Limits,
  messageOf,
  optionIn,
  type ReceivedRequest,
  requestFromCoap,
  type ResponsePrimitive,
  responseToCoap,
  tooLarge,
  uintIn,
  wantsNoResponse,
} from '#core';
import { StartupError } from '../../startup-error.js';
import {
  BLOCK_SIZE,
  blockIn,
  blockOf,
  blockOption,
  CoapSocket,
  EMPTY,
  EXCHANGE_LIFETIME_MS,
  loadCoapCodec,
  type Packet,
  type Peer,
  withOptions,
} from './socket.js';
import { LARGEST_ANSWER, UnderWay } from '../connections.js';
import { Recent } from '../recent.js';

export interface CoapServerOptions {
  readonly host: string;
  readonly port: number;
  /** The flag that sets the port, for messages. */
  readonly flag: string;
  readonly limits: Limits;
  /** Never rejects. */
  readonly serve: (received: ReceivedRequest, peerAddress: string) => Promise<ResponsePrimitive>;
}

export interface CoapListener {
  readonly url: string;
  close(): Promise<void>;
}

/** An answer that takes longer follows its acknowledgement, which must beat the client's first retransmission. */
const PIGGYBACK_MS = 800;
const TRANSFER_MS = 60_000;
const MEMORY = 32 * 1024 * 1024;
const ENTRY_BYTES = 256;
const NOT_IN_EVERY_BLOCK = new Set<number>(Object.values(CoapOption));
for (const option of [CoapOption.uriPath, CoapOption.uriQuery, CoapOption.accept]) NOT_IN_EVERY_BLOCK.delete(option);

/** What the requests of one transfer have in common. Their tokens may differ. */
function transferOf({ code, options }: CoapMessage, { address, port }: Peer): string {
  const hash = createHash('sha256');
  for (const [number, value] of options) {
    if (!NOT_IN_EVERY_BLOCK.has(number)) hash.update(`${number} ${value.length} `).update(value);
  }
  return `${address} ${port} ${code} ${hash.digest('base64')}`;
}

class Responder {
  readonly underWay = new UnderWay();
  readonly #options: CoapServerOptions;
  /** By message: what a repeat of it is answered with. */
  readonly #seen = new Recent<{ reply?: Buffer }>(EXCHANGE_LIFETIME_MS, MEMORY);
  readonly #uploads = new Recent<{ blocks: Buffer[]; length: number }>(TRANSFER_MS, MEMORY);
  readonly #downloads = new Recent<CoapMessage>(TRANSFER_MS, LARGEST_ANSWER);

  constructor(options: CoapServerOptions) {
    this.#options = options;
  }

  async take(socket: CoapSocket, packet: Packet, peer: Peer): Promise<void> {
    const { id, token, type } = packet;
    if (!packet.code.startsWith('0'))
      return type === 'con' ? socket.send({ ...EMPTY, type: 'rst', id }, peer) : undefined;
    // With the token, because a fast client uses a message ID again within its lifetime.
    const key = `${peer.address} ${peer.port} ${id} ${token.toString('hex')}`;
    const earlier = this.#seen.get(key);
    if (earlier) return earlier.reply && socket.send(earlier.reply, peer);
    const seen: { reply?: Buffer } = {};
    this.#seen.set(key, seen, ENTRY_BYTES);
    const acknowledge = (message: Omit<Packet, 'type' | 'id'>): void => {
      seen.reply = socket.encode({ ...message, type: 'ack', id });
      this.#seen.set(key, seen, seen.reply.length);
      socket.send(seen.reply, peer);
    };
    const timer = type === 'con' ? setTimeout(acknowledge, PIGGYBACK_MS, EMPTY) : undefined;
    const reply = { ...(await this.#reply(packet, peer).finally(() => clearTimeout(timer))), token };
    if (reply.code === EMPTY.code) return type === 'con' && !seen.reply ? acknowledge(EMPTY) : undefined;
    if (type === 'non') socket.send({ ...reply, type, id: socket.newId() }, peer);
    else if (seen.reply) socket.confirm(reply, peer, () => undefined);
    else acknowledge(reply);
  }

  async #serve(message: CoapMessage, peer: Peer, failure?: unknown): Promise<CoapMessage> {
    const { limits, serve } = this.#options;
    const wrapping = { format: coapFormatsOf(message).own, rqi: coapRequestIdOf(message) };
    let received: ReceivedRequest;
    try {
      received = failure
        ? { ...wrapping, error: failure }
        : { ...wrapping, request: { rqi: randomUUID(), ...requestFromCoap(message, limits) } };
    } catch (error) {
      received = { ...wrapping, error };
    }
    const response = await serve(received, peer.address);
    return received.request && wantsNoResponse(received.request)
      ? EMPTY
      : responseToCoap(response, message, limits.model);
  }

  #outOfStep(message: CoapMessage, code: string, cause: string): CoapMessage {
    return { ...responseToCoap(errorResponse(badRequest(cause), coapRequestIdOf(message)), message), code };
  }

  async #reply(packet: Packet, peer: Peer): Promise<CoapMessage> {
    const { maxBody } = this.#options.limits;
    const [sent, wanted] = [blockIn(packet, CoapOption.block1), blockIn(packet, CoapOption.block2)];
    if (Math.max(sent?.size ?? 0, wanted?.size ?? 0) > BLOCK_SIZE)
      return this.#outOfStep(packet, '4.00', `a block has ${BLOCK_SIZE} bytes at most`);
    if (wanted?.number) return this.#laterBlock(packet, peer, wanted.number * wanted.size, wanted.size);

    const offset = sent ? sent.number * sent.size : 0;
    if (Math.max(offset + packet.payload.length, uintIn(packet, CoapOption.size1) ?? 0) > maxBody) {
      const refusal = await this.#serve(packet, peer, tooLarge(maxBody));
      return withOptions({ ...refusal, code: '4.13' }, coapOption(CoapOption.size1, maxBody));
    }
    if (!sent) return this.#firstBlock(await this.#serve(packet, peer), packet, peer, wanted?.size);

    const key = `${transferOf(packet, peer)} ${optionIn(packet, CoapOption.requestTag)?.join()}`;
    const upload = offset === 0 ? { blocks: [], length: 0 } : this.#uploads.get(key);
    if (upload?.length !== offset)
      return this.#outOfStep(packet, '4.08', `block ${sent.number} is out of turn; start again at 0`);
    upload.blocks.push(Buffer.from(packet.payload));
    upload.length += packet.payload.length;
    const receipt = blockOption(CoapOption.block1, sent);
    if (sent.more) {
      if (packet.payload.length !== sent.size)
        return this.#outOfStep(packet, '4.00', `this block must have ${sent.size} bytes`);
      this.#uploads.set(key, upload, sent.size + ENTRY_BYTES);
      return { code: '2.31', options: [receipt], payload: EMPTY.payload };
    }
    this.#uploads.delete(key);
    const reply = await this.#serve({ ...packet, payload: Buffer.concat(upload.blocks) }, peer);
    return withOptions(this.#firstBlock(reply, packet, peer, wanted?.size ?? sent.size), receipt);
  }

  #keep(reply: CoapMessage, request: CoapMessage, peer: Peer): CoapMessage {
    const tagged = withOptions(reply, [
      CoapOption.etag,
      createHash('sha256').update(reply.payload).digest().subarray(0, 8),
    ]);
    this.#downloads.set(transferOf(request, peer), tagged, reply.payload.length + ENTRY_BYTES);
    return tagged;
  }

  #firstBlock(reply: CoapMessage, request: CoapMessage, peer: Peer, size = BLOCK_SIZE): CoapMessage {
    return reply.payload.length <= size ? reply : blockOf(this.#keep(reply, request, peer), CoapOption.block2, 0, size);
  }

  /** Only a GET may run again for a block that is no longer kept. Its ETag shows whether the content has changed. */
  async #laterBlock(request: Packet, peer: Peer, offset: number, size: number): Promise<CoapMessage> {
    let whole = this.#downloads.get(transferOf(request, peer));
    if (!whole && request.code === '0.01') {
      const reply = await this.#serve(request, peer);
      if (!reply.code.startsWith('2')) return reply;
      whole = this.#keep(reply, request, peer);
    }
    if (!whole) return this.#outOfStep(request, '4.08', 'the rest of this answer is no longer kept');
    if (offset >= whole.payload.length) return this.#outOfStep(request, '4.02', 'the answer ends before this block');
    return blockOf(whole, CoapOption.block2, offset, size);
  }
}

export async function listenCoap(options: CoapServerOptions): Promise<CoapListener> {
  const { host, port, flag } = options;
  const codec = await loadCoapCodec();
  const { address, family } = await lookup(host);
  const udp = createSocket(family === 6 ? 'udp6' : 'udp4');
  const responder = new Responder(options);
  const socket: CoapSocket = new CoapSocket(udp, codec, false, (packet, peer) => {
    responder.underWay.track(responder.take(socket, packet, peer));
  });
  await once(udp.bind(port, address), 'listening').catch((error: unknown) => {
    udp.close();
    throw new StartupError(
      `cannot listen on UDP port ${port} of ${host} (${messageOf(error)}); choose another with ${flag}`,
    );
  });
  // An error is that of one datagram.
  udp.on('error', () => undefined);
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : isIPv6(host) ? `[${host}]` : host;
  return {
    url: `coap://${name}:${udp.address().port}`,
    async close(): Promise<void> {
      await responder.underWay.finished();
      await socket.close();
    },
  };
}
