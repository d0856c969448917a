/** A connection to an MQTT broker that outlasts the broker's restarts. */
import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { connect as connectTcp, isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import type { MqttClient } from 'mqtt';
import { ANY_CSE, brokerOf, type Limits, messageOf, OneM2MError, Status } from '#core';
import { pause, systemClock } from '../../clock.js';
import type { Logger } from '../../logger.js';
import { connectThrough } from '../../proxy.js';
import { type Secrets, tlsClientOptions } from '../../security/secrets.js';
import { notAuthenticated } from '../../security/signature.js';
import {
  CONNECT_TIMEOUT_MS,
  type Guard,
  type Link,
  Redial,
  REDIAL_MS,
  LARGEST_ANSWER,
  unanswered,
  unreachable,
  within,
  withoutBrackets,
} from '../connections.js';
import { PacketCutter } from './packet-cutter.js';
import { MqttSession, type Publish, type ServeTopic } from './session.js';

export interface BrokerOptions {
  /** May hold the login for the broker. */
  readonly url: URL;
  readonly prefix: string;
  /** This party's name in topics. */
  readonly name: string;
  /** Starts the client ID (TS-0010 6.3.2): an AE or a CSE. */
  readonly kind: 'A' | 'C';
  /** An AE's CSE, where its URL names one. */
  readonly registrar?: string;
  readonly limits: Limits;
  /** Without it the client takes no requests, keeps no session and leaves its party's own client ID alone. */
  readonly serve?: ServeTopic;
  /** It also takes first registrations, and answers roll calls. */
  readonly isRegistrar?: boolean;
  /** The names in topics are taken as proof, so the broker must keep each client to its own. */
  readonly needsProof?: boolean;
  readonly secrets?: Secrets;
  readonly guard?: Guard;
  readonly log?: Logger;
}

interface ClientLink extends Link {
  readonly client: MqttClient;
  /** Called when the connection ends. */
  readonly onClose: Set<() => void>;
  /** After an outage: resolves when the broker's other clients have had time to return and subscribe. */
  readonly settled?: Promise<void>;
}

/** A name that no entity has. A broker that keeps clients to their own topics refuses a subscription to it. */
export const NOBODY = '~nobody~';

const KEEP_ALIVE_SECONDS = 15;
const MOST_REPEATS = 2;
const BAD_LOGIN = [4, 5];
const REFUSED = 128;
/** Two clients with one ID end each other's connection at every redial. */
const BRIEF_MS = 4 * REDIAL_MS;
const MOST_BRIEF_CONNECTIONS = 3;

/**
 * A client ID must be unique on its broker (TS-0010 6.3.3), but an AE-ID stem is so only at its CSE, and any ID
 * only under its prefix.
 */
function clientIdOf({ kind, name, prefix, registrar, serve }: BrokerOptions): string {
  const scope = serve ? [...prefix.split('/'), registrar].filter(Boolean).join(':') : randomUUID().slice(0, 8);
  return `${kind}::${name}${scope && `::${scope}`}`;
}
/** More than the longest topic and a packet ID, so that a request that was cut is still past the limit. */
const PUBLISH_OVERHEAD = 65_600;

async function streamTo({ url, secrets = {}, guard }: BrokerOptions): Promise<Duplex> {
  const refusal = guard?.refusalOf(url.hostname);
  if (refusal) throw refusal;
  const host = withoutBrackets(url.hostname);
  const options = { host, port: Number(brokerOf(url).split(':').at(-1)), lookup: guard?.lookup };
  if (secrets.proxy && !guard && url.protocol.startsWith('mqtt'))
    return connectThrough(secrets.proxy, { ...options, isTls: url.protocol === 'mqtts:' }, secrets);
  if (url.protocol === 'mqtt:') return connectTcp(options).setNoDelay();
  const tls = tlsClientOptions(secrets);
  if (url.protocol === 'mqtts:')
    return connectTls({ ...options, ...tls, servername: isIP(host) ? undefined : host }).setNoDelay();
  const { WebSocket, createWebSocketStream } = await import('ws');
  const socket = new WebSocket(url.origin + url.pathname + url.search, 'mqtt', { ...tls, perMessageDeflate: false });
  const stream = createWebSocketStream(socket);
  // A packet is written in many small pieces, each of which would be a frame.
  stream._writev = (pieces, done): void =>
    stream._write(Buffer.concat(pieces.map(({ chunk }) => chunk as Buffer)), 'binary', done);
  return stream;
}

/** The client reads its stream through `pipe` alone, and keeps writing to it directly. */
function withBoundedPackets(stream: Duplex, { limits, prefix }: BrokerOptions): Duplex {
  const usual = limits.maxBody + PUBLISH_OVERHEAD;
  const isAnswer = (topic: string): boolean => topic.startsWith(`${prefix}/oneM2M/resp/`);
  const cut = stream.pipe(new PacketCutter(usual, (topic) => (isAnswer(topic) ? LARGEST_ANSWER : usual)));
  return Object.assign(stream, { pipe: cut.pipe.bind(cut) });
}

function isGranted(client: MqttClient, filters: string[]): Promise<boolean> {
  return new Promise((resolve, reject) => {
    client.subscribe(filters, { qos: 1 }, (error, _grants, packet) => {
      if (packet?.granted.includes(REFUSED)) resolve(false);
      else if (error) reject(error);
      else resolve(true);
    });
  });
}

export class BrokerClient {
  readonly session: MqttSession;
  /** The broker's URL, without the login. */
  readonly where: string;
  readonly #options: BrokerOptions;
  readonly #redial: Redial<ClientLink>;
  readonly #closing = new AbortController();
  #backlog = 0;
  #briefConnections = 0;
  #hasConnected = false;
  #lastTrouble?: string;

  constructor(options: BrokerOptions) {
    this.#options = options;
    // Each message that waits out an outage listens to it.
    setMaxListeners(0, this.#closing.signal);
    this.where = brokerOf(options.url);
    this.session = new MqttSession({ ...options, publish: this.publish });
    this.#redial = new Redial(this.where, () => this.#dial(), options.serve !== undefined);
  }

  get isConnected(): boolean {
    return this.#redial.current !== undefined;
  }

  /** The bytes of the messages that the broker has yet to acknowledge. */
  get backlog(): number {
    return this.#backlog;
  }

  /** Rejects with 5103, or with 4107 when the broker refuses the login. */
  async connect(): Promise<void> {
    await this.#redial.open();
  }

  /** Also takes the requests for this name, where the broker allows that. */
  answerTo(alias: string): void {
    this.session.alias = alias;
    if (this.#redial.current) this.#subscribeAlias(this.#redial.current.client);
  }

  readonly publish: Publish = async (topic, payload, isWanted) => {
    this.#backlog += payload.length;
    try {
      await this.#deliver(topic, payload, isWanted);
    } finally {
      this.#backlog -= payload.length;
    }
  };

  async close(): Promise<void> {
    await this.session.end();
    this.#closing.abort();
    await this.#redial.close();
  }

  async #deliver(topic: string, payload: string | Buffer, isWanted: () => boolean): Promise<void> {
    let link = this.#redial.current ?? (await this.#redial.open());
    for (let repeats = 0; ; repeats++) {
      if (link.settled) await link.settled;
      if (!isWanted() || (await this.#publishOn(link, topic, payload, repeats > 0))) return;
      if (repeats === MOST_REPEATS)
        throw unanswered(this.where, `drops the connection at this message; it may be too large, or ${this.#takeOver}`);
      const lost = link;
      while (link === lost) {
        await pause(systemClock, REDIAL_MS / 2, this.#closing.signal);
        if (!isWanted() || this.#closing.signal.aborted) return;
        link = await this.#redial.open().catch((error: OneM2MError) => {
          if (error.status === Status.targetNotReachable) return lost;
          throw error;
        });
      }
    }
  }

  /** Whether the broker acknowledged it. */
  #publishOn({ client, onClose }: ClientLink, topic: string, payload: string | Buffer, dup: boolean): Promise<boolean> {
    return new Promise((resolve) => {
      if (!client.connected) return resolve(false);
      const lost = (): void => resolve(false);
      onClose.add(lost);
      client.publish(topic, payload, { qos: 1, dup }, (error) => {
        onClose.delete(lost);
        resolve(!error);
      });
    });
  }

  get #takeOver(): string {
    return `another client may have the ID ${clientIdOf(this.#options)}`;
  }

  /** MQTT 3.1.1 gives no reason when a broker hands a session to another client. */
  #noteEnd(lifetimeMs: number): void {
    this.#briefConnections = lifetimeMs < BRIEF_MS ? this.#briefConnections + 1 : 0;
    if (this.#briefConnections !== MOST_BRIEF_CONNECTIONS || this.#closing.signal.aborted) return;
    const cure = 'stop the other process, or give one of them another name or another prefix in its URL';
    this.#options.log?.warn(`${this.where} keeps ending the connection: ${this.#takeOver}; ${cure}`);
  }

  async #dial(): Promise<ClientLink> {
    const { log } = this.#options;
    try {
      const link = await this.#open();
      const opened = performance.now();
      void link.closed.then(() => this.#noteEnd(performance.now() - opened));
      if (this.#briefConnections < MOST_BRIEF_CONNECTIONS) log?.info(`connected to the broker at ${this.where}`);
      this.#lastTrouble = undefined;
      return link;
    } catch (error) {
      const trouble = unreachable(this.where, error);
      if (trouble.message !== this.#lastTrouble) log?.warn(`waiting for the broker: ${trouble.message}`);
      this.#lastTrouble = trouble.message;
      throw trouble;
    }
  }

  async #open(): Promise<ClientLink> {
    const { url, name, serve, secrets } = this.#options;
    const { MqttClient } = await import('mqtt');
    const login = url.username
      ? { username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) }
      : secrets?.token && { username: name, password: secrets.token };
    const stream = withBoundedPackets(await streamTo(this.#options), this.#options);
    // Reconnecting is done here, so that subscribing comes first and what nobody awaits is not sent again.
    const client = new MqttClient(() => stream, {
      ...login,
      clientId: clientIdOf(this.#options),
      clean: !serve,
      keepalive: KEEP_ALIVE_SECONDS,
      reconnectPeriod: 0,
      resubscribe: false,
    });
    // A retained request would run again at every connection.
    client.on(
      'message',
      (topic, payload, { qos, dup, retain }) => retain || this.session.take({ topic, payload, qos, dup }, serve),
    );
    const onClose = new Set<() => void>();
    const closed = new Promise<void>((resolve) => client.once('close', resolve)).then(() => {
      client.end(true);
      for (const lost of onClose) lost();
    });
    const greeting = new Promise<void>((resolve, reject) => {
      stream.on('error', reject);
      client.on('error', reject).once('close', () => reject(new Error('it closed the connection')));
      client.once('connect', () => void this.#subscribe(client).then(resolve, reject));
    });
    try {
      await within(
        greeting,
        { timeoutMs: CONNECT_TIMEOUT_MS, signal: this.#closing.signal },
        (cause) => new Error(`it ${cause}`),
      );
    } catch (error) {
      client.end(true);
      stream.destroy();
      if (!BAD_LOGIN.includes((error as { code: number }).code)) throw error;
      throw notAuthenticated(
        `${this.where} refuses ${name} (${messageOf(error)}); check the token, or the login in the URL`,
      );
    }
    const settled = this.#hasConnected ? pause(systemClock, 2 * REDIAL_MS, this.#closing.signal) : undefined;
    if (this.#hasConnected) this.session.resume();
    this.#hasConnected = true;
    const close = async (): Promise<void> => {
      client.end();
      const timer = setTimeout(() => stream.destroy(), 500);
      await closed;
      clearTimeout(timer);
    };
    return { client, onClose, closed, settled, close };
  }

  #subscribeAlias(client: MqttClient): void {
    const { prefix, serve } = this.#options;
    const { alias } = this.session;
    if (serve && alias) isGranted(client, [`${prefix}/oneM2M/req/+/${alias}/#`]).catch(() => undefined);
  }

  async #subscribe(client: MqttClient): Promise<void> {
    const { name, prefix, serve, isRegistrar, needsProof } = this.#options;
    const root = `${prefix}/oneM2M`;
    if (needsProof) {
      const foreign = `${root}/req/+/${NOBODY}/#`;
      if (await isGranted(client, [foreign])) {
        await client.unsubscribeAsync(foreign);
        const cure = "with credentials, use the CSE's own broker (--mqtt-port)";
        throw notAuthenticated(`${this.where} does not keep clients to their own topics, so it proves nobody; ${cure}`);
      }
    }
    const filters = [
      `${root}/resp/${name}/#`,
      ...(serve ? [`${root}/req/+/${name}/#`] : []),
      ...(isRegistrar ? [`${root}/reg_req/+/${name}/#`, `${root}/req/+/${ANY_CSE}/#`] : []),
    ];
    const granted = isGranted(client, filters);
    this.#subscribeAlias(client);
    if (await granted) return;
    throw new OneM2MError(
      Status.originatorHasNoPrivilege,
      `${this.where} does not give this client the topics of ${name}; check its token or login`,
    );
  }
}
