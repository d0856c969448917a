/** The MQTT binding (TS-0010): the brokers on which this CSE listens, and the choice of one for each request. */
import {
  brokerOf,
  checkTopic,
  formatOf,
  levelsOf,
  parseTopic,
  prefixOf,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
  topicNameOf,
  writeRequest,
} from '#core';
import {
  BrokerClient,
  type BrokerOptions,
  isLoopback,
  type Listener,
  type MqttSession,
  payloadOf,
  Pool,
  type SendOptions,
  type ServeTopic,
  StartupError,
  unanswered,
  unreachable,
  within,
} from '#runtime';
import { localStemOf } from '../../access/registrations.js';
import type { Cse } from '../../cse.js';
import { audienceOf } from '../../security/security.js';
import { Pace } from '../backpressure.js';
import type { Binding } from '../bindings.js';
import { fromRegistrar, limitsOf, serve } from '../serve.js';
import { startEmbeddedBroker } from './broker.js';
import { matchTopic, nameOf, shortName } from './originator.js';
import { Spellings } from './topic-names.js';

/** A broker on which this CSE serves everyone. */
export interface HomeBroker {
  /** As `brokerOf` spells it. */
  readonly address: string;
  readonly prefix: string;
  readonly isEmbedded: boolean;
  readonly session: MqttSession;
  /** Of an external broker. */
  readonly spellings?: Spellings;
  /** How an entity that is known to be on this broker spells its short name. */
  spellingOf(name: string): string | undefined;
  close(): Promise<void>;
}

type Place = Pick<HomeBroker, 'address' | 'prefix'>;

const HOW = { binding: 'mqtt' };

const urlOf = ({ address, prefix }: Place): string => address + (prefix && `/${prefix}`);

function clientOf(cse: Cse, options: Omit<BrokerOptions, 'name' | 'kind' | 'limits'>): BrokerClient {
  return new BrokerClient({ name: cse.baseId, kind: 'C', limits: limitsOf(cse), ...options });
}

function joinBroker(cse: Cse, url: URL): HomeBroker & { client: BrokerClient } {
  const { token: _token, proxy: _proxy, ...secrets } = cse.security.secrets;
  // In a WebSocket URL the path is the broker's own.
  const prefix = url.protocol.startsWith('ws') ? '' : prefixOf(url, cse.baseId);
  const spellings = new Spellings(cse);
  const pace = new Pace(() => client.backlog);
  const take: ServeTopic = (received, topic, bytes) => {
    if (topic.kind === 'req') spellings.note(topic.originator);
    return serve(cse, received, HOW, async (request) => {
      await pace.turn(bytes);
      return matchTopic(cse, request, topic);
    });
  };
  const client: BrokerClient = clientOf(cse, { url, prefix, secrets, serve: take, isRegistrar: true, log: cse.log });
  const { session, where: address } = client;
  return {
    address,
    prefix,
    isEmbedded: false,
    session,
    client,
    spellings,
    spellingOf: (name) => spellings.of(name),
    close: () => client.close(),
  };
}

/** A connection to the registrar's broker, on which this CSE hears the registrar alone. */
function joinRegistrar(cse: Cse, url: URL, prefix: string): BrokerClient {
  const { credentials, secrets } = cse.security;
  const needsProof = credentials !== undefined || secrets.token !== undefined;
  if (!needsProof && !cse.settings.insecure && !isLoopback(url.hostname)) {
    throw new StartupError(
      `whoever may publish on ${url.host} could pose as the registrar; use a token (--token-file), or accept that with --insecure`,
    );
  }
  const admit = fromRegistrar(cse, needsProof);
  const pace = new Pace(() => client.backlog);
  const take: ServeTopic = async (received, { originator }, bytes) => {
    if (originator !== topicNameOf(cse.registrarId ?? '')) return undefined;
    return serve(cse, received, HOW, async (request) => {
      await pace.turn(bytes);
      return admit(request);
    });
  };
  const client: BrokerClient = clientOf(cse, { url, prefix, secrets, needsProof, serve: take, log: cse.log });
  return client;
}

class MqttBinding implements Binding {
  readonly schemes = ['mqtt', 'mqtts'];
  readonly health: Record<string, () => unknown> = {};
  readonly #cse: Cse;
  readonly #homes: HomeBroker[] = [];
  /** By the URL in `--registrar`. */
  readonly #uplinks = new Map<string, Place & Pick<HomeBroker, 'session' | 'close'>>();
  readonly #others = new Pool<BrokerClient>();

  constructor(cse: Cse) {
    this.#cse = cse;
  }

  get poa(): string[] {
    return this.#homes.filter(({ address }) => address.startsWith('mqtt')).map(urlOf);
  }

  async start(http: Listener): Promise<void> {
    const cse = this.#cse;
    const { mqtt, mqttPort, registrar } = cse.settings;
    if (mqttPort !== undefined) this.#homes.push(await startEmbeddedBroker(cse, mqttPort, new URL(http.url).hostname));
    if (mqtt !== undefined) {
      const home = joinBroker(cse, new URL(mqtt));
      this.#homes.push(home);
      this.health.mqtt = () => home.client.isConnected;
      // A broker that is not up yet has been logged, and is tried again.
      await home.client.connect().catch(() => undefined);
    }
    for (const given of registrar.filter((each) => /^mqtts?:/i.test(each))) {
      const url = new URL(given);
      const place = { address: brokerOf(url), prefix: prefixOf(url, topicNameOf(cse.registrarId ?? '')) };
      const shared = this.#homeAt(place);
      const client = shared ?? joinRegistrar(cse, url, place.prefix);
      this.#uplinks.set(given, {
        ...place,
        session: client.session,
        close: async () => (shared ? undefined : client.close()),
      });
    }
  }

  poaFor(registrar: string): string | undefined {
    const uplink = this.#uplinks.get(registrar);
    return uplink && urlOf(uplink);
  }

  async send(target: string, request: RequestPrimitive, given: SendOptions): Promise<ResponsePrimitive> {
    const cse = this.#cse;
    const url = new URL(target);
    if (!url.hostname) throw unreachable(url.protocol, 'the URL names no broker');
    const options = { ...given, format: formatOf(url.searchParams.get('ct') ?? '') ?? given.format };
    const uplink = audienceOf(cse, target, options) === 'registrar' ? this.#uplinks.get(target) : undefined;
    if (uplink) return uplink.session.send(topicNameOf(cse.registrarId ?? ''), request, options);
    if (options.peer === undefined) return this.#sendToStranger(url, request, options);

    // An entity knows the broker under a name of its own, so where it was heard counts before its poa.
    const name = nameOf(cse, options.peer);
    const place = { address: brokerOf(url), prefix: prefixOf(url, name) };
    const home = this.#homes.find((each) => each.spellingOf(name)) ?? this.#homeAt(place);
    if (home?.spellings && name.startsWith('C') && localStemOf({ cse }, options.peer) !== undefined)
      return home.spellings.reach(name, (spelling) => home.session.send(spelling, request, options));
    if (home) return this.#sendAtHome(home, name, request, options);
    return this.#visit(url, place.prefix, true, (client) => client.session.send(name, request, options));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#homes, ...this.#uplinks.values(), this.#others].map((each) => each.close()));
  }

  #homeAt({ address, prefix }: Place): HomeBroker | undefined {
    const spell = (text: string): string => text.replace('//localhost:', '//127.0.0.1:');
    return this.#homes.find((home) => spell(home.address) === spell(address) && home.prefix === prefix);
  }

  #sendAtHome(
    home: HomeBroker,
    name: string,
    request: RequestPrimitive,
    options: SendOptions,
  ): Promise<ResponsePrimitive> {
    const spelling = home.spellingOf(shortName(this.#cse, name));
    if (spelling ?? !home.isEmbedded) return home.session.send(spelling ?? name, request, options);
    throw unreachable(name, `no client of ${home.address} subscribes to /oneM2M/req/+/${name}/#`);
  }

  /** Another broker: guarded, and with no login but the one in its URL. */
  #visit<T>(url: URL, prefix: string, isRegistree: boolean, work: (client: BrokerClient) => Promise<T>): Promise<T> {
    const { secrets, targets: guard } = this.#cse.security;
    const { cert, key, ca } = secrets;
    const make = (): BrokerClient =>
      clientOf(this.#cse, { url, prefix, guard, secrets: isRegistree ? { cert, key, ca } : { ca } });
    return this.#others.use([isRegistree, url.username, url.password, brokerOf(url), prefix].join(' '), make, work);
  }

  /** The path of a `nu` is the whole topic (TS-0010 6.6). In the field a path of one level is an AE-ID. */
  async #sendToStranger(url: URL, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive> {
    const { baseId, model, security } = this.#cse;
    const levels = levelsOf(url);
    const address = brokerOf(url);
    if (levels.length === 0) throw unreachable(address, 'the URL needs a path: an AE-ID, or a whole topic');
    const ownRequests = parseTopic(`/${levels.join('/')}`);
    const isOwn = ownRequests?.kind === 'req' && ownRequests.originator === baseId;
    const name = levels.length === 1 ? levels[0] : isOwn ? ownRequests.receiver : undefined;
    const home = this.#homes.find((each) => each === this.#homeAt({ address, prefix: each.prefix }));
    if (home?.isEmbedded && (security.credentials ?? !name)) {
      // What comes on an AE's topic counts as the CSE's word, so it must have passed that AE's policy.
      throw unreachable(
        address,
        "this CSE's own broker carries requests to registered entities only; put the AE-ID in nu",
      );
    }
    if (name !== undefined) {
      const wanted = { ...options, format: ownRequests?.format ?? options.format };
      if (home) return this.#sendAtHome(home, name, request, wanted);
      return this.#visit(url, '', false, (client) => client.session.send(name, request, wanted));
    }
    // Not over this CSE's own connection, whose login may open topics that are none of the subscriber's business.
    const topic = checkTopic(`${url.pathname.startsWith('//') ? '/' : ''}${levels.join('/')}`);
    const deadline = Date.now() + options.timeoutMs;
    await this.#visit(url, '', false, (client) => {
      const published = client.publish(
        topic,
        payloadOf(writeRequest(request, options.format, model)),
        () => Date.now() < deadline + 1000,
      );
      return within(published, options, (cause) => unanswered(address, cause));
    });
    // Such a topic has none for answers, so the broker's receipt stands for one.
    return { rsc: Status.ok, rqi: request.rqi };
  }
}

export async function startMqtt(cse: Cse, http: Listener): Promise<Binding> {
  const binding = new MqttBinding(cse);
  await binding.start(http).catch(async (error: unknown) => {
    await binding.close();
    throw error;
  });
  return binding;
}
