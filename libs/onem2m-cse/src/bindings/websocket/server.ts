/** Accepts WebSocket connections on the HTTP port, and reaches their entities over them. */
import { type IncomingMessage, type Server, STATUS_CODES } from 'node:http';
import { isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import {
  badRequest,
  canonicalOriginator,
  formatOfSubprotocol,
  formats,
  headerOf,
  quote,
  type ReceivedRequest,
  type RequestPrimitive,
  type ResponsePrimitive,
  responseToHttp,
  subprotocolOf,
} from '#core';
import {
  HEARTBEAT_HEADER,
  isIdentity,
  LARGEST_ANSWER,
  NO_REQUESTS_HEADER,
  type SendOptions,
  unreachable,
  WebSocketLink,
} from '#runtime';
import { localStemOf } from '../../access/registrations.js';
import type { Cse } from '../../cse.js';
import { attachConnection, type Connection } from '../../outbound/connections.js';
import { watches } from '../../outbound/watches.js';
import { observed } from '../../pipeline/exchanges.js';
import { presentedWith } from '../../security/http-identity.js';
import { OverRate } from '../../security/rate-limit.js';
import { perCse } from '../../tree/per-cse.js';
import { Pace } from '../backpressure.js';
import { asTooManyRequests } from '../http/too-many.js';
import { BrowserPolicy } from '../http/browsers.js';
import { type Admission, assignedAeId, isCse, largestMessageOf, limitsOf, serve } from '../serve.js';
import { openInbox, readPageOffers } from './inbox.js';

const MOST_ENTITIES = 256;

/** By entity, oldest first. The newest has its requests, and hands them back when it closes. */
const claims = perCse(() => new Map<string, Connection[]>());

function claim(cse: Cse, entity: string, connection: Connection): () => void {
  const all = claims(cse);
  all.set(entity, [...(all.get(entity) ?? []), connection]);
  attachConnection(cse, entity, connection);
  return () => {
    const rest = all.get(entity)?.filter((other) => other !== connection) ?? [];
    const detach = attachConnection(cse, entity, rest.at(-1) ?? connection);
    if (rest.length > 0) return void all.set(entity, rest);
    all.delete(entity);
    detach();
  };
}

/** Who is at the other end: the holder of the credential, or without credentials whom the handshake names. */
function partyOf(cse: Cse, handshake: IncomingMessage): string | undefined {
  const { credentials } = cse.security;
  if (credentials) return credentials.identify(presentedWith(handshake));
  const origin = headerOf(handshake.headers, 'x-m2m-origin') ?? '';
  return isIdentity(origin) ? canonicalOriginator(origin, cse) : undefined;
}

class Accepted implements Connection {
  readonly link: WebSocketLink;
  readonly #cse: Cse;
  readonly #handshake: IncomingMessage;
  readonly #pace: Pace;
  readonly #url: string;
  readonly #peerAddress?: string;
  readonly #releases = new Map<string, () => void>();
  /** The CSE at the other end, if it is one. */
  #neighbour?: string;
  #isOpen = true;

  constructor(cse: Cse, socket: WebSocket, handshake: IncomingMessage, party?: string) {
    const { remoteAddress = '', remotePort } = handshake.socket;
    this.#cse = cse;
    this.#handshake = handshake;
    this.#pace = Pace.of(handshake.socket);
    this.#peerAddress = remoteAddress;
    this.#url = `ws://${isIPv6(remoteAddress) ? `[${remoteAddress}]` : remoteAddress}:${remotePort}`;
    const onSilence =
      party && HEARTBEAT_HEADER in handshake.headers ? (): void => watches(cse).reportLoss(party) : undefined;
    this.link = new WebSocketLink(socket, handshake.socket, {
      where: `the connection from ${this.#url}`,
      limits: limitsOf(cse),
      clock: cse.clock,
      heartbeat: onSilence,
      serve: (received, hangUp) => this.#serve(received, hangUp),
    });
    if (party) this.#belongTo(party);
    void this.link.closed.then(() => {
      this.#isOpen = false;
      onSilence?.();
      for (const release of this.#releases.values()) release();
    });
  }

  async send(request: RequestPrimitive, given: SendOptions): Promise<ResponsePrimitive> {
    const cse = this.#cse;
    try {
      this.#identity();
    } catch {
      void this.link.close();
      throw unreachable(this.#url, 'the credential of this connection is no longer valid');
    }
    if (cse.observers.size === 0) return this.link.send(request, given);
    const options = { ...given, format: this.link.format };
    return observed(cse, { direction: 'out', request, url: this.#url, options }, () =>
      this.link.send(request, options),
    );
  }

  /** Asked anew for each message, so that a revocation applies at once. */
  #identity(): string | undefined {
    return this.#cse.security.credentials?.identify(presentedWith(this.#handshake));
  }

  #belongTo(entity: string): void {
    const cse = this.#cse;
    if (isCse(cse, entity)) this.#neighbour = entity;
    const wantsRequests = this.#isOpen && !(NO_REQUESTS_HEADER in this.#handshake.headers);
    // The way up is the one that the operator gave, whoever comes in under the registrar's name.
    if (!wantsRequests || entity === cse.registrarId || this.#releases.has(entity)) return;
    if (this.#releases.size < MOST_ENTITIES) this.#releases.set(entity, claim(cse, entity, this));
  }

  /** TS-0020 has no originator in the handshake, so where every originator is believed the requests tell. */
  #learn(id: unknown): void {
    const cse = this.#cse;
    if (cse.security.credentials || this.#neighbour || typeof id !== 'string' || !isIdentity(id)) return;
    const entity = canonicalOriginator(id, cse);
    if (localStemOf({ cse }, entity) !== undefined || isCse(cse, entity)) this.#belongTo(entity);
  }

  async #serve(received: ReceivedRequest, hangUp: () => AbortSignal): Promise<ResponsePrimitive> {
    const admit = async ({ fr = '' }: RequestPrimitive): Promise<Admission> => {
      await this.#pace.turn();
      this.#learn(fr);
      const neighbour = this.#neighbour;
      const isRelayed = neighbour !== undefined && canonicalOriginator(fr, this.#cse) !== neighbour;
      return { identity: this.#identity(), via: isRelayed ? [neighbour] : undefined };
    };
    const response = await serve(this.#cse, received, { binding: 'ws', peerAddress: this.#peerAddress, hangUp }, admit);
    this.#learn(assignedAeId(received, response));
    return response;
  }
}

/** Ends a connection over which a message trickles for too long. One that falls silent fails the next ping. */
function limitSendTime({ clock, settings }: Cse, socket: WebSocket, stream: Duplex): void {
  let since: number | undefined;
  stream.prependListener('data', () => {
    const now = clock.now();
    if (now - (since ??= now) > settings.maxSendTime) socket.terminate();
  });
  for (const whole of ['message', 'ping', 'pong']) socket.on(whole, () => (since = undefined));
}

function checkSubprotocols(offered: string | undefined): void {
  if (offered === undefined || offered.split(',').some((name) => formatOfSubprotocol(name.trim()))) return;
  throw badRequest(`the subprotocol ${quote(offered)} is not served; use ${formats.map(subprotocolOf).join(', ')}`);
}

export class WebSocketAcceptor {
  readonly #cse: Cse;
  readonly #browsers: BrowserPolicy;
  readonly #open = new Set<WebSocketLink>();

  constructor(cse: Cse, server: Server) {
    this.#cse = cse;
    this.#browsers = new BrowserPolicy(cse.settings);
    server.on('upgrade', (handshake, stream, head) => {
      stream.on('error', () => stream.destroy());
      this.#accept(handshake, stream, head).catch((error: unknown) => this.#refuse(handshake, stream, error));
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.#open].map((link) => link.close()));
  }

  async #accept(handshake: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    const cse = this.#cse;
    const wantsInbox = readPageOffers(handshake.headers);
    // No browser asks before it opens a WebSocket, so this check alone keeps other sites' pages out.
    const refusal = this.#browsers.check(handshake, { setHeader: () => undefined });
    if (refusal) throw refusal;
    const party = partyOf(cse, handshake);
    checkSubprotocols(handshake.headers['sec-websocket-protocol']);
    const { WebSocketServer } = await import('ws');
    if (cse.stopping.aborted) return void stream.destroy();
    const server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      // A CSE also sends the answers to forwarded requests.
      maxPayload: Math.max(largestMessageOf(cse), party && isCse(cse, party) ? LARGEST_ANSWER : 0),
      handleProtocols: (names) => [...names].find(formatOfSubprotocol) ?? false,
    });
    server.handleUpgrade(handshake, stream, head, (socket) => {
      limitSendTime(cse, socket, stream);
      const accepted = new Accepted(cse, socket, handshake, party);
      const { link } = accepted;
      if (wantsInbox) openInbox(cse, accepted, link.closed);
      this.#open.add(link);
      void link.closed.then(() => this.#open.delete(link));
    });
  }

  async #refuse({ socket }: IncomingMessage, stream: Duplex, error: unknown): Promise<void> {
    const how = { binding: 'ws', peerAddress: socket.remoteAddress };
    const reply = responseToHttp(await serve(this.#cse, { format: 'json', error }, how), 'json');
    const { status, headers, body = '' } = error instanceof OverRate ? asTooManyRequests(reply) : reply;
    const fields = { ...headers, 'Content-Length': Buffer.byteLength(body), Connection: 'close' };
    const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
    stream.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n`);
    stream.end(body, () => stream.destroy());
  }
}
