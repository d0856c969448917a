/** Sends requests over CoAP: confirmable, and in blocks where they or their answers are long. */
import { randomBytes } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { lookup, type LookupAddress } from 'node:dns';
import { once } from 'node:events';
import { isIP, type LookupFunction } from 'node:net';
import { promisify } from 'node:util';
import type * as Codec from 'coap-packet';
import {
  badRequest,
  type CoapMessage,
  CoapOption,
  coapOption,
  type Limits,
  messageOf,
  OneM2MError,
  Operation,
  optionIn,
  type RequestPrimitive,
  requestToCoap,
  responseFromCoap,
  type ResponsePrimitive,
  Status,
  wantsNoResponse,
} from '#core';
import { Recent } from '../../recent.js';
import type { Sender, SendOptions } from '../../transport.js';
import {
  type Guard,
  LARGEST_ANSWER,
  type Link,
  MIB,
  type Patience,
  Pool,
  Redial,
  unanswered,
  unreachable,
  within,
  withoutBrackets,
} from '../connections.js';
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
  withOptions,
} from './socket.js';

/** Messages that may await their acknowledgement at once. More would overflow a receiver's buffer. */
const WINDOW = 16;
/** A port has 65,536 message IDs, and may use each once in 247 s (RFC 7252 4.4). The rest is for transfers under way. */
const MESSAGES_PER_PORT = 8192;

interface Exchange {
  /** `unsent` until it has its turn, `sent` once, and then it may have arrived. */
  state: 'unsent' | 'sent' | 'unknown';
  resolve(reply: CoapMessage): void;
  reject(error: Error): void;
}

/** A socket for one server. Being connected, it hears nobody else, and learns when the port is closed. */
class Channel implements Link {
  readonly closed: Promise<unknown>;
  readonly #where: string;
  readonly #socket: CoapSocket;
  readonly #exchanges = new Map<string, Exchange>();
  readonly #turns = new Set<() => void>();
  /** The separate answers that have come, by message ID and token. */
  readonly #taken = new Recent<true>(EXCHANGE_LIFETIME_MS, MIB);
  #messages = 0;
  #unacknowledged = 0;
  #hasHeard = false;
  #latest?: Exchange;

  static async open(url: URL, guard?: Guard): Promise<Channel> {
    const codec = await loadCoapCodec();
    const find: LookupFunction = guard?.lookup ?? lookup;
    const resolve = promisify(find);
    const found = (await resolve(withoutBrackets(url.hostname), { all: true })) as LookupAddress[];
    // UDP cannot try one address after another, and servers listen on IPv4 more often.
    const chosen = found.find((each) => each.family === 4) ?? found[0];
    if (!chosen) throw new Error('the host has no address');
    const { address, family } = chosen;
    const udp = createSocket(family === 6 ? 'udp6' : 'udp4');
    try {
      udp.connect(Number(url.port || 5683), address);
      await once(udp, 'connect');
    } catch (error) {
      udp.close();
      throw error;
    }
    return new Channel(`coap://${url.host}`, udp, codec);
  }

  private constructor(where: string, udp: Socket, codec: typeof Codec) {
    this.#where = where;
    this.#socket = new CoapSocket(udp, codec, true, (packet) => this.#takeSeparate(packet));
    this.closed = new Promise((resolve) => udp.once('close', () => resolve(undefined)));
    udp.once('message', () => (this.#hasHeard = true));
    udp.on('error', (error) => {
      for (const exchange of this.#exchanges.values()) {
        const isLost =
          exchange.state === 'unsent' || (exchange.state === 'sent' && (exchange === this.#latest || !this.#hasHeard));
        exchange.reject(
          isLost ? unreachable(where, error) : unanswered(where, `went away before it answered (${error.message})`),
        );
      }
      void this.close();
    });
  }

  get isSpent(): boolean {
    return this.#messages >= MESSAGES_PER_PORT;
  }

  async close(): Promise<void> {
    await this.#socket.close();
    for (const exchange of this.#exchanges.values())
      exchange.reject(unanswered(this.#where, 'had not answered when the socket closed'));
  }

  /** One message and its answer, or only its acknowledgement where no answer is to come. */
  async exchange(message: CoapMessage, token: Buffer, patience: Patience, isOneWay: boolean): Promise<CoapMessage> {
    const key = token.toString('hex');
    let exchange!: Exchange;
    const reply = new Promise<CoapMessage>((resolve, reject) => (exchange = { state: 'unsent', resolve, reject }));
    let stop: (() => void) | undefined;
    const release = (): void => {
      if (!stop) return;
      stop();
      stop = undefined;
      this.#unacknowledged--;
      for (const next of this.#turns)
        if (this.#unacknowledged < WINDOW) next();
        else break;
    };
    const settle = (outcome?: Packet): void => {
      exchange.state = 'unknown';
      release();
      if (!outcome) exchange.reject(unanswered(this.#where, 'did not acknowledge the request'));
      else if (outcome.type === 'rst') exchange.reject(unreachable(this.#where, 'it reset the message'));
      else if (outcome.code === EMPTY.code ? isOneWay : outcome.token.equals(token)) exchange.resolve(outcome);
    };
    const start = (): void => {
      this.#turns.delete(start);
      try {
        stop = this.#socket.confirm({ ...message, token }, undefined, settle, () => (exchange.state = 'unknown'));
      } catch {
        return exchange.reject(badRequest("the request's address and parameters do not fit one CoAP message"));
      }
      this.#unacknowledged++;
      exchange.state = 'sent';
      this.#latest = exchange;
    };
    this.#messages++;
    this.#exchanges.set(key, exchange);
    if (this.#unacknowledged < WINDOW) start();
    else this.#turns.add(start);
    try {
      return await within(reply, patience, (cause) => unanswered(this.#where, cause));
    } finally {
      this.#turns.delete(start);
      this.#exchanges.delete(key);
      release();
    }
  }

  #takeSeparate(packet: Packet): void {
    const isAnswer = !packet.code.startsWith('0');
    if (packet.type === 'con') this.#socket.send({ ...EMPTY, type: isAnswer ? 'ack' : 'rst', id: packet.id });
    const token = packet.token.toString('hex');
    // The blocks of a transfer share a token, so a repeat would pass for the next block's answer (TS-0008 6.3.0).
    if (!isAnswer || this.#taken.get(`${packet.id} ${token}`)) return;
    this.#taken.set(`${packet.id} ${token}`, true);
    this.#exchanges.get(token)?.resolve(packet);
  }
}

type Ask = (message: CoapMessage) => Promise<CoapMessage>;

async function upload(ask: Ask, message: CoapMessage): Promise<CoapMessage> {
  const { length } = message.payload;
  for (let offset = 0, size = BLOCK_SIZE; ;) {
    const reply = await ask(length <= size ? message : blockOf(message, CoapOption.block1, offset, size));
    const receipt = blockIn(reply, CoapOption.block1);
    // RFC 7959 2.9.3: a small device names the size that it can take.
    const wantsSmaller = reply.code === '4.13' && receipt && receipt.size < Math.min(size, length);
    offset = wantsSmaller ? 0 : offset + size;
    if (!wantsSmaller && (offset >= length || !receipt || !reply.code.startsWith('2'))) return reply;
    size = Math.min(size, receipt.size);
  }
}

async function download(ask: Ask, request: CoapMessage, first: CoapMessage, limit: number): Promise<CoapMessage> {
  const etagOf = (message: CoapMessage): string | undefined => optionIn(message, CoapOption.etag)?.join();
  const parts = [first.payload];
  let length = first.payload.length;
  for (let block = blockIn(first, CoapOption.block2); block?.more;) {
    if (length > limit) throw new Error(`it is longer than ${limit} bytes`);
    const next = blockOption(CoapOption.block2, {
      number: Math.floor(length / block.size),
      more: false,
      size: block.size,
    });
    const reply = await ask(withOptions({ ...request, payload: EMPTY.payload }, next));
    block = blockIn(reply, CoapOption.block2);
    const fits = block && block.number * block.size === length && reply.payload.length > 0;
    if (!fits || (etagOf(reply) ?? etagOf(first)) !== etagOf(first)) throw new Error('its blocks do not fit together');
    parts.push(reply.payload);
    length += reply.payload.length;
  }
  return parts.length === 1 ? first : { ...first, payload: Buffer.concat(parts) };
}

export class CoapClient implements Sender {
  readonly #limits: Limits;
  readonly #guard?: Guard;
  readonly #channels = new Pool<Redial<Channel>>();

  constructor(limits: Limits, guard?: Guard) {
    this.#limits = limits;
    this.#guard = guard;
  }

  async send(target: string, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive> {
    const url = new URL(target);
    const where = `coap://${url.host}`;
    if (!url.hostname) throw unreachable(where, 'the URL names no host');
    const limits = this.#limits;
    const plain = requestToCoap(request, options.format, url, options.direct, limits.model);
    const host = isIP(withoutBrackets(url.hostname)) ? [] : [coapOption(CoapOption.uriHost, url.hostname)];
    // Requests that are passed on may be alike in all else, and any of them may have an answer in blocks.
    const message = withOptions(plain, ...host, [CoapOption.requestTag, randomBytes(4)]);
    const deadline = Date.now() + options.timeoutMs;
    const dial = (): Redial<Channel> => new Redial(where, () => Channel.open(url, this.#guard), false);
    return this.#channels.use(where, dial, async (redial) => {
      const [channel] = await redial.openWithin(options);
      if (channel.isSpent) this.#channels.setAside(where, redial);
      // One for all blocks, since some servers know a transfer by its token.
      const token = randomBytes(8);
      const ask: Ask = (part) => {
        const isOneWay = wantsNoResponse(request) && !blockIn(part, CoapOption.block1)?.more;
        return channel.exchange(part, token, { ...options, timeoutMs: Math.max(deadline - Date.now(), 1) }, isOneWay);
      };
      const first = await upload(ask, message);
      if (first.code === EMPTY.code) return { rsc: Status.accepted, rqi: request.rqi };
      try {
        return responseFromCoap(
          await download(ask, message, first, options.direct ? limits.maxBody : LARGEST_ANSWER),
          limits,
        );
      } catch (error) {
        // A receiver that took the notification has it, whatever it wrote back.
        if (request.op === Operation.notify) return responseFromCoap({ ...EMPTY, code: first.code }, limits);
        throw new OneM2MError(Status.internalServerError, `the answer of ${where} is unreadable: ${messageOf(error)}`);
      }
    });
  }

  close(): Promise<void> {
    return this.#channels.close();
  }
}
