/** One WebSocket connection, over which both ends send requests (TS-0020). */
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import {
  errorResponse,
  type Format,
  formatOfSubprotocol,
  formats,
  type Limits,
  OneM2MError,
  type Payload,
  readPrimitive,
  reasonOf,
  type ReceivedRequest,
  type RequestPrimitive,
  responseFromHttp,
  type ResponsePrimitive,
  sniffFormat,
  subprotocolOf,
  wantsNoResponse,
  writeRequest,
  writeResponse,
} from '#core';
import { httpAgents } from '../http-agents.js';
import { type Clock, systemClock } from '../clock.js';
import { readBody } from '../listen.js';
import { type Secrets, tlsClientOptions } from '../security/secrets.js';
import {
  CONNECT_TIMEOUT_MS,
  type Guard,
  LARGEST_ANSWER,
  LARGEST_BACKLOG,
  type Link,
  type Patience,
  unanswered,
  UnderWay,
  unreachable,
  within,
} from './connections.js';
import { expectHeartbeats, HEARTBEAT_HEADER, sendHeartbeats } from './heartbeat.js';
import { Pending } from './pending.js';
import { writeInSlices } from './write-in-slices.js';

export { HEARTBEAT_HEADER };

/** A peer that sends nothing from one ping to the next is taken for dead. */
export const PING_MS = 15_000;
/** In the handshake of a client that takes no requests, so that it does not draw those of its originator. */
export const NO_REQUESTS_HEADER = 'x-m2m-no-requests';

/** Nothing is repeated over WebSocket, so an `rqi` is remembered only against a late answer. */
const USED_IDS_BYTES = 256 * 1024;
const GOING_AWAY = 1001;
const TOO_BIG = 1009;

export interface LinkOptions {
  /** The other end, for messages. */
  readonly where: string;
  readonly limits: Limits;
  readonly clock?: Clock;
  /** In place of pings: this end sends heartbeats, or is told when the other's are overdue. */
  readonly heartbeat?: 'send' | (() => void);
  /** Never rejects. `hangUp` aborts when the connection ends. */
  readonly serve: (received: ReceivedRequest, hangUp: () => AbortSignal) => Promise<ResponsePrimitive>;
}

export class WebSocketLink implements Link {
  readonly closed: Promise<unknown>;
  /** Without a subprotocol, that of the latest request. */
  format: Format;
  readonly #socket: WebSocket;
  readonly #options: LinkOptions;
  readonly #pending = new Pending(USED_IDS_BYTES);
  readonly #underWay = new UnderWay();
  readonly #ending = new AbortController();

  /** `stream` is the connection below. Any byte on it is a sign of life, also in the midst of a long message. */
  constructor(socket: WebSocket, stream: Socket, options: LinkOptions) {
    const { clock = systemClock, where, heartbeat } = options;
    this.#socket = socket;
    this.#options = options;
    this.format = formatOfSubprotocol(socket.protocol) ?? 'json';

    let heard = -1;
    const check = (): void => {
      if (stream.bytesRead === heard) return socket.terminate();
      heard = stream.bytesRead;
      socket.ping();
      cancel = clock.after(PING_MS, check);
    };
    let cancel = !heartbeat
      ? clock.after(PING_MS, check)
      : heartbeat === 'send'
        ? sendHeartbeats(socket, clock)
        : expectHeartbeats(socket, stream, clock, heartbeat);
    socket.on('message', (data) => this.#take(data as Buffer));
    // Every error is followed by the close.
    socket.on('error', () => undefined);
    this.closed = new Promise((resolve) => {
      socket.once('close', (code) => {
        cancel();
        this.#ending.abort();
        const cause = code === TOO_BIG ? ', because a message was far larger than its --max-body' : '';
        this.#pending.fail(unanswered(where, `closed the connection before it answered${cause}`));
        resolve(code);
      });
    });
  }

  send(request: RequestPrimitive, patience: Patience): Promise<ResponsePrimitive> {
    const { where, limits } = this.#options;
    return this.#pending.exchange(where, request, patience, (unique) => {
      const isWritten = this.#write(writeRequest(unique, this.format, limits.model));
      return isWritten ? Promise.resolve() : Promise.reject(unreachable(where, 'the connection has closed'));
    });
  }

  async close(): Promise<void> {
    await this.#underWay.finish();
    this.#socket.close(GOING_AWAY);
    const timer = setTimeout(() => this.#socket.terminate(), 500);
    await this.closed;
    clearTimeout(timer);
  }

  #write({ bytes }: Payload): boolean {
    const socket = this.#socket;
    if (socket.bufferedAmount > LARGEST_BACKLOG) socket.terminate();
    if (socket.readyState !== socket.OPEN) return false;
    socket.send(bytes);
    return true;
  }

  #take(bytes: Buffer): void {
    const { limits, serve } = this.#options;
    const format = sniffFormat(bytes);
    // JSON is read under any subprotocol, for the sake of content that XML cannot carry.
    const isDeclared = this.#socket.protocol !== '' && !(format === 'json' && bytes[0] === 0x7b);
    const received = readPrimitive(bytes, isDeclared ? this.format : format, limits);
    if ('rsc' in received) return this.#pending.settle(this.#options.where, received);
    if (this.#socket.protocol === '' && received.request) this.format = format;
    const answer = (response: ResponsePrimitive): unknown => {
      if (received.request && wantsNoResponse(received.request)) return undefined;
      const payload = writeInSlices(response, (encode) => writeResponse(response, received, limits.model, encode));
      return payload instanceof Promise ? payload.then((whole) => this.#write(whole)) : this.#write(payload);
    };
    const refusal = this.#underWay.ending ?? this.#underWay.overload;
    if (refusal) return void answer({ ...errorResponse(refusal), rvi: received.request?.rvi });
    this.#underWay.track(serve(received, () => this.#ending.signal).then(answer), bytes.length);
  }
}

export interface DialOptions extends Omit<LinkOptions, 'where'> {
  readonly format: Format;
  readonly originator: string;
  readonly takesRequests: boolean;
  readonly secrets?: Secrets;
  readonly guard?: Guard;
  /** In bytes. */
  readonly largestMessage?: number;
  /** For the handshake. */
  readonly patience?: Patience;
}

async function refusalIn(response: IncomingMessage, where: string): Promise<OneM2MError> {
  const { statusCode: status = 0, headers } = response;
  if (!headers['x-m2m-rsc'] || status < 400) return unreachable(where, `HTTP ${status} in place of a WebSocket`);
  const refusal = responseFromHttp({ status, headers, body: await readBody(response) });
  return new OneM2MError(refusal.rsc, reasonOf(refusal));
}

export async function dialWebSocket(url: string, options: DialOptions): Promise<WebSocketLink> {
  const { format, originator, takesRequests, secrets = {}, guard, largestMessage = LARGEST_ANSWER } = options;
  const { hostname, origin: where } = new URL(url);
  const refusal = guard?.refusalOf(hostname);
  if (refusal) throw refusal;
  const { WebSocket } = await import('ws');
  const preferred = [format, ...formats.filter((other) => other !== format)];
  const socket = new WebSocket(url, preferred.map(subprotocolOf), {
    ...tlsClientOptions(secrets),
    ...(guard && { lookup: guard.lookup }),
    ...(!guard && secrets.proxy && { agent: httpAgents(secrets)[/^wss:/i.test(url) ? 'https' : 'http'] }),
    headers: {
      'X-M2M-Origin': originator,
      ...(secrets.token && { Authorization: `Bearer ${secrets.token}` }),
      ...(options.heartbeat && { [HEARTBEAT_HEADER]: '1' }),
      ...(!takesRequests && { [NO_REQUESTS_HEADER]: '1' }),
    },
    maxPayload: largestMessage,
    perMessageDeflate: false,
  });
  const { patience = { timeoutMs: CONNECT_TIMEOUT_MS } } = options;
  try {
    const opening = new Promise<WebSocketLink>((resolve, reject) => {
      socket.on('error', reject);
      socket.once('unexpected-response', (_request, response) => void refusalIn(response, where).then(reject, reject));
      // At once, since a message may come in the same packet as the handshake.
      socket.once('upgrade', ({ socket: stream }) => {
        socket.once('open', () => resolve(new WebSocketLink(socket, stream, { ...options, where })));
      });
    });
    return await within(opening, patience, () => new Error('no handshake in time'));
  } catch (error) {
    socket.terminate();
    throw error;
  }
}
