/** Serves requests over CoAP: each once, however often it comes, and in blocks where it is long (RFC 7959). */
import { randomUUID } from 'node:crypto';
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
  type ReceivedRequest,
  requestFromCoap,
  type ResponsePrimitive,
  responseToCoap,
  tooLarge,
  uintIn,
  wantsNoResponse,
} from '#core';
import { Recent } from '../../recent.js';
import { listenFailure } from '../../listen.js';
import { MIB, UnderWay } from '../connections.js';
import { writeInSlices } from '../write-in-slices.js';
import {
  BLOCK_SIZE,
  blockIn,
  blockOf,
  blockOption,
  CoapSocket,
  EMPTY,
  EXCHANGE_LIFETIME_MS,
  GET,
  loadCoapCodec,
  type Packet,
  type Peer,
  withOptions,
} from './socket.js';
import { Downloads, Uploads } from './transfers.js';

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
/** Of separate answers that are repeated until acknowledged, and what each takes beside its options and payload. */
const MOST_UNCONFIRMED_BYTES = 4 * MIB;
const UNCONFIRMED_BYTES = 1024;
/** In place of the reply to a message that has none yet. */
const NO_REPLY = '';

function sizeOf({ options, payload }: CoapMessage): number {
  return options.reduce((sum, [, value]) => sum + value.length, payload.length);
}

class Responder {
  /** Messages that are being answered. */
  readonly answering = new UnderWay();
  /** The requests among them that have reached the application. */
  readonly #serving = new UnderWay();
  readonly #options: CoapServerOptions;
  /**
   * By message: what a repeat of it is answered with, as Latin-1 text, which takes far less than a Buffer. Reads are
   * kept apart, so that they do not push out what keeps a change from running twice (RFC 7252 4.5).
   */
  readonly #seenReads = new Recent<string>(EXCHANGE_LIFETIME_MS, 4 * MIB);
  readonly #seenChanges = new Recent<string>(EXCHANGE_LIFETIME_MS, 32 * MIB);
  readonly #uploads: Uploads;
  readonly #downloads = new Downloads();
  #unconfirmedBytes = 0;

  constructor(options: CoapServerOptions) {
    this.#options = options;
    this.#uploads = new Uploads(options.limits.maxBody);
  }

  async take(socket: CoapSocket, packet: Packet, peer: Peer): Promise<void> {
    const { id, token, type } = packet;
    if (!packet.code.startsWith('0'))
      return type === 'con' ? socket.send({ ...EMPTY, type: 'rst', id }, peer) : undefined;
    // With the token, because a fast client uses a message ID again within its lifetime.
    const key = [peer.address, peer.port, id, token.toString('hex')].join(' ');
    const seen = packet.code === GET ? this.#seenReads : this.#seenChanges;
    const earlier = seen.get(key);
    if (earlier === NO_REPLY) return;
    if (earlier !== undefined) return socket.send(Buffer.from(earlier, 'latin1'), peer);
    seen.set(key, NO_REPLY);
    let isAcknowledged = false;
    const acknowledge = (message: Omit<Packet, 'type' | 'id'>): void => {
      const datagram = socket.encode({ ...message, type: 'ack', id });
      isAcknowledged = true;
      seen.set(key, datagram.toString('latin1'), datagram.length);
      socket.send(datagram, peer);
    };
    const timer = type === 'con' ? setTimeout(acknowledge, PIGGYBACK_MS, EMPTY) : undefined;
    const reply = { ...(await this.#reply(packet, peer).finally(() => clearTimeout(timer))), token };
    if (reply.code === EMPTY.code) return type === 'con' && !isAcknowledged ? acknowledge(EMPTY) : undefined;
    if (type === 'non') socket.send({ ...reply, type, id: socket.newId() }, peer);
    else if (isAcknowledged) this.#sendSeparately(socket, reply, peer);
    else acknowledge(reply);
  }

  /** While too many await an acknowledgement, an answer is sent only once. */
  #sendSeparately(socket: CoapSocket, reply: Omit<Packet, 'type' | 'id'>, peer: Peer): void {
    if (this.#unconfirmedBytes > MOST_UNCONFIRMED_BYTES)
      return socket.send({ ...reply, type: 'con', id: socket.newId() }, peer);
    const bytes = sizeOf(reply) + UNCONFIRMED_BYTES;
    socket.confirm(reply, peer, () => (this.#unconfirmedBytes -= bytes));
    this.#unconfirmedBytes += bytes;
  }

  async #serve(
    message: CoapMessage,
    peer: Peer,
    failure = this.answering.ending ?? this.#serving.overload,
  ): Promise<CoapMessage> {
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
    const serving = serve(received, peer.address);
    this.#serving.track(serving, sizeOf(message));
    const response = await serving;
    return received.request && wantsNoResponse(received.request)
      ? EMPTY
      : writeInSlices(response, (encode) => responseToCoap(response, message, limits.model, encode));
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

    if (sent.more && packet.payload.length !== sent.size)
      return this.#outOfStep(packet, '4.00', `this block must have ${sent.size} bytes`);
    const payload = this.#uploads.add(packet, peer, offset, !sent.more);
    if (!payload) return this.#outOfStep(packet, '4.08', `block ${sent.number} is out of turn; start again at 0`);
    const receipt = blockOption(CoapOption.block1, sent);
    if (sent.more) return { code: '2.31', options: [receipt], payload: EMPTY.payload };
    const reply = await this.#serve({ ...packet, payload }, peer);
    return withOptions(this.#firstBlock(reply, packet, peer, wanted?.size ?? sent.size), receipt);
  }

  #firstBlock(reply: CoapMessage, request: CoapMessage, peer: Peer, size = BLOCK_SIZE): CoapMessage {
    if (reply.payload.length <= size) return reply;
    return blockOf(this.#downloads.begin(reply, request, peer), CoapOption.block2, 0, size);
  }

  /** Only a GET may run again for a block that is no longer kept. Its ETag shows whether the content has changed. */
  async #laterBlock(request: Packet, peer: Peer, offset: number, size: number): Promise<CoapMessage> {
    let whole = this.#downloads.resume(request, peer);
    if (!whole && request.code === GET) {
      const reply = await this.#serve(request, peer);
      if (!reply.code.startsWith('2')) return reply;
      whole = this.#downloads.begin(reply, request, peer);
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
    responder.answering.track(responder.take(socket, packet, peer));
  });
  await once(udp.bind(port, address), 'listening').catch((error: unknown) => {
    udp.close();
    throw listenFailure(error, host, port, flag);
  });
  // An error is that of one datagram.
  udp.on('error', () => undefined);
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : isIPv6(host) ? `[${host}]` : host;
  return {
    url: `coap://${name}:${udp.address().port}`,
    async close(): Promise<void> {
      await responder.answering.finish();
      await socket.close();
    },
  };
}
