/** The embedded broker. It carries the exchanges of its clients with this CSE, and by default nothing between them. */
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import type { Aedes, AedesOptions, Client } from 'aedes';
import { messageOf, parseTopic, quote } from '#core';
import {
  LARGEST_ANSWER,
  LARGEST_BACKLOG,
  MqttSession,
  NOBODY,
  peerCertificateOf,
  type Publication,
  listenFailure,
  tlsServerOptions,
  unreachable,
} from '#runtime';
import type { Cse } from '../../cse.js';
import { noteReachable } from '../../outbound/reconnections.js';
import { OverRate } from '../../security/rate-limit.js';
import { Pace } from '../backpressure.js';
import { assignedAeId, largestMessageOf, limitsOf, serve } from '../serve.js';
import type { HomeBroker } from './binding.js';
import { Guest, isOpenTopic } from './broker-client.js';
import { entityNamed, matchTopic, shortName } from './originator.js';
import { PacketMeter } from './packet-meter.js';

const UNAVAILABLE = 3;
const NOT_AUTHORIZED = 5;

const receiverIn = (filter: string): string | undefined => /^\/oneM2M\/req\/[^/]+\/([^/+#]+)/.exec(filter)?.[1];

interface Persistence {
  incomingStorePacket(client: Client, packet: object): Promise<void>;
}

/** A QoS 2 message is served at once, so only its number need be kept until its release (MQTT 3.1.1, 4.3.3). */
function forgetPayloads(aedes: Aedes): void {
  const { persistence } = aedes as unknown as { persistence: Persistence };
  const store = persistence.incomingStorePacket.bind(persistence);
  persistence.incomingStorePacket = (client, packet): Promise<void> =>
    store(client, { ...packet, topic: '', payload: '' });
}

class EmbeddedBroker {
  readonly session: MqttSession;
  readonly #cse: Cse;
  readonly #guests = new WeakMap<Client, Guest>();
  readonly #paces = new WeakMap<Client, Pace>();
  /** By short name: the clients that subscribe to its requests, each with its filters. */
  readonly #listeners = new Map<string, Map<Client, Set<string>>>();
  #aedes?: Aedes;

  constructor(cse: Cse) {
    this.#cse = cse;
    const publish = (topic: string, payload: string | Buffer): Promise<void> =>
      new Promise((resolve, reject) => {
        const packet = { cmd: 'publish', topic, payload, qos: 1, dup: false, retain: false } as const;
        this.#aedes?.publish(packet, (error) => (error ? reject(unreachable('the broker', error)) : resolve()));
      });
    this.session = new MqttSession({ name: cse.baseId, prefix: '', limits: limitsOf(cse), publish });
  }

  async start(): Promise<Aedes> {
    const { Aedes } = await import('aedes');
    const aedes = (this.#aedes = await Aedes.createBroker(this.#rules()));
    forgetPayloads(aedes);
    aedes.on('publish', (packet, client) => client && this.#take(client, packet as Publication));
    aedes.on('subscribe', (subscriptions, client) => {
      for (const { topic, qos } of subscriptions) if (qos <= 2) this.#listen(client, topic, true);
    });
    aedes.on('unsubscribe', (filters, client) => {
      for (const filter of filters) {
        this.#guests.get(client)?.unsubscribed(filter);
        this.#listen(client, filter, false);
      }
    });
    return aedes;
  }

  accept(socket: Socket): void {
    const client = this.#aedes?.handle(socket.setNoDelay().setKeepAlive(true, 60_000));
    if (client) this.#paces.set(client, Pace.of(socket));
    const meter = new PacketMeter();
    const drop = (why: string): void => {
      this.#cse.log.warn({ client: client?.id }, `dropped an MQTT client whose packet ${why}`);
      socket.destroy();
    };
    let slow: { packet: number; timer: NodeJS.Timeout } | undefined;
    socket.once('close', () => clearTimeout(slow?.timer));
    socket.on('data', (chunk: Buffer) => {
      const guest = client && this.#guests.get(client);
      if (meter.largestIn(chunk) > Math.max(largestMessageOf(this.#cse), guest?.isCse ? LARGEST_ANSWER : 0))
        return drop('is far beyond --max-body');
      const packet = meter.unfinished;
      if (packet === slow?.packet) return;
      clearTimeout(slow?.timer);
      const { maxSendTime } = this.#cse.settings;
      slow =
        packet === undefined
          ? undefined
          : { packet, timer: setTimeout(drop, maxSendTime, 'was not complete within --max-send-time') };
    });
  }

  spellingOf(name: string): string | undefined {
    const [filters] = this.#listeners.get(name)?.values() ?? [];
    const [first] = filters ?? [];
    return first && receiverIn(first);
  }

  #listen(client: Client, filter: string, isOn: boolean): void {
    const spelling = receiverIn(filter);
    if (spelling === undefined) return;
    const name = shortName(this.#cse, spelling);
    const clients = this.#listeners.get(name) ?? new Map<Client, Set<string>>();
    const filters = clients.get(client) ?? new Set<string>();
    if (isOn) filters.add(filter);
    else filters.delete(filter);
    if (filters.size > 0 && !client.closed) clients.set(client, filters);
    else clients.delete(client);
    if (isOn) noteReachable(this.#cse, entityNamed(this.#cse, name));
    if (clients.size > 0) return void this.#listeners.set(name, clients);
    this.#listeners.delete(name);
    for (const each of [name, `${this.#cse.baseId}:${name}`]) this.session.giveUpOn(each);
  }

  #take(client: Client, publication: Publication): void {
    const cse = this.#cse;
    const guest = this.#guests.get(client);
    const how = { binding: 'mqtt', peerAddress: (client.conn as Socket).remoteAddress };
    this.session.take(publication, async (received, topic) => {
      const response = await serve(cse, received, how, async (request) => {
        await this.#paces.get(client)?.turn(publication.payload.length);
        return { identity: guest?.identity(), ...(await matchTopic(cse, request, topic)) };
      });
      const aeId = assignedAeId(received, response);
      if (aeId) guest?.wasAssigned(aeId);
      return response;
    });
  }

  #rules(): AedesOptions {
    const cse = this.#cse;
    const refuse = (client: Client | null, what: string): Error => {
      cse.log.warn({ client: client?.id }, `the broker refused ${what}`);
      return new Error(what);
    };
    return {
      connectTimeout: cse.settings.maxSendTime,
      // With any limit, the messages for one client that has stopped reading would take every turn.
      concurrency: 0,
      preConnect(_client, packet, done): void {
        // What an absent client is owed waits in the outbox, which is bounded and outlasts a restart.
        packet.clean = true;
        delete packet.will;
        done(null, true);
      },
      authenticate: (client, _username, password, done): void => {
        try {
          const presented = {
            token: password?.toString() || undefined,
            certificate: peerCertificateOf(client.conn as Socket),
            address: (client.conn as Socket).remoteAddress,
          };
          const guest = new Guest(cse, client.id, presented);
          this.#guests.set(client, guest);
          // Otherwise anyone with a credential could end another's connection by taking its client ID.
          if (cse.security.credentials) Object.assign(client, { id: `${guest.identity()} ${client.id}` });
          done(null, true);
        } catch (error) {
          const refusal =
            error instanceof OverRate
              ? Object.assign(error, { returnCode: UNAVAILABLE })
              : Object.assign(refuse(client, `a client: ${messageOf(error)}`), {
                  returnCode: NOT_AUTHORIZED,
                });
          done(refusal, false);
        }
      },
      authorizeSubscribe: (client, subscription, done): void => {
        const isOwn = this.#guests.get(client)?.subscribe(subscription.topic);
        if (!isOwn && !subscription.topic.includes(NOBODY))
          refuse(
            client,
            `a subscription to ${quote(subscription.topic)}, which is not the client's own, or one too many`,
          );
        done(null, isOwn ? subscription : null);
      },
      authorizePublish: (client, packet, done): void => {
        packet.retain = false;
        const isOwn = client && this.#guests.get(client)?.mayPublish(packet.topic);
        done(
          isOwn
            ? null
            : refuse(
                client,
                `a message on ${quote(packet.topic)}, which is not a topic of the client's own, or comes with a revoked credential`,
              ),
        );
      },
      authorizeForward: (client, packet) => {
        const topic = parseTopic(packet.topic);
        const isFromCse = topic !== undefined && (topic.kind !== 'req' || topic.originator === cse.baseId);
        const isReading = client.conn.writableLength <= LARGEST_BACKLOG;
        if (isReading && this.#guests.get(client)?.isValid())
          return isFromCse || isOpenTopic(cse, packet.topic) ? packet : null;
        if (!isReading && !client.closed) refuse(client, 'to keep more for a client that does not read');
        client.close();
        return null;
      },
    };
  }
}

/** `host` is this process's name in URLs. */
export async function startEmbeddedBroker(cse: Cse, port: number, host: string): Promise<HomeBroker> {
  const { settings, security } = cse;
  const { cert, key, ca } = security.secrets;
  const broker = new EmbeddedBroker(cse);
  const aedes = await broker.start();
  const accept = (socket: Socket): void => broker.accept(socket);
  const tls = {
    ...tlsServerOptions({ cert, key, ca: security.credentials && ca }),
    handshakeTimeout: settings.maxSendTime,
  };
  const server = cert ? createTlsServer(tls, accept) : createServer(accept);
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const close = async (): Promise<void> => {
    server.close();
    await broker.session.end();
    // The last answers are written a turn after they were published.
    await new Promise(setImmediate);
    await new Promise<void>((resolve) => aedes.close(resolve));
    for (const socket of sockets) socket.destroy();
  };
  await once(server.listen(port, settings.host), 'listening').catch(async (error: unknown) => {
    await close();
    throw listenFailure(error, settings.host, port, '--mqtt-port');
  });
  return {
    address: `${cert ? 'mqtts' : 'mqtt'}://${host}:${(server.address() as AddressInfo).port}`,
    prefix: '',
    isEmbedded: true,
    session: broker.session,
    spellingOf: (name) => broker.spellingOf(name),
    close,
  };
}
