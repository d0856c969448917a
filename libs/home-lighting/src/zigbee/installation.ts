/** A Zigbee2MQTT installation as its broker shows it, by the topics of its guide "MQTT Topics and Messages". */
import { EventEmitter } from 'node:events';
import { isRecord } from '#core';
import { AttributeCollector, type Message } from './attribute-output.js';
import { Broker, type BrokerOptions } from './broker.js';
import { devicesIn, groupsIn, type ListedDevice, type ListedGroup } from './listing.js';

/** Time for retained messages to arrive. */
const SETTLE_MS = 500;
/** Zigbee2MQTT says `online` a moment before it takes requests. */
const STARTING_MS = 1500;
/** Between questions to different devices, so that a start does not swamp the radio network. */
const SPACING_MS = 100;

const SMALL_TOPICS = ['bridge/state', 'bridge/event', 'bridge/response/health_check'];
const LARGE_TOPICS = ['bridge/info', 'bridge/devices', 'bridge/groups'];

export interface InstallationOptions extends BrokerOptions {
  readonly base: string;
}

export interface Follower {
  onMessage(message: Message): void;
  onAvailability(): void;
  /** The device has announced itself, as it does when its power returns. */
  onAnnounce(): void;
}

/** Zigbee2MQTT sends words without quotes. */
function parse(payload: Buffer): unknown {
  const text = payload.toString();
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function valueAt(body: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => (isRecord(value) ? value[key] : undefined), body);
}

/** Zigbee2MQTT 2 sends `{"state":"online"}` where 1 sent the bare word. */
function presenceIn(body: unknown): 'online' | 'offline' | undefined {
  const state = isRecord(body) ? body.state : body;
  return state === 'online' || state === 'offline' ? state : undefined;
}

export class Installation extends EventEmitter<{ status: []; devices: []; groups: [] }> {
  /** The last lists. They stay when a broker comes back without them. */
  devices?: readonly ListedDevice[];
  groups: readonly ListedGroup[] = [];
  /** Why nothing gets through. While there is none and it is not ready, it is starting. */
  obstacle?: string;
  isReady = false;
  /** Whether Zigbee2MQTT has shown itself on this connection. */
  isPresent = false;
  readonly base: string;
  readonly #broker: Broker;
  /** For the messages of 100 kB and more. */
  readonly #bulk: Broker;
  readonly #followers = new Map<string, { all: Set<Follower>; attributes: AttributeCollector }>();
  readonly #offline = new Set<string>();
  /** `advanced.output`, as far as it is known. */
  #output?: unknown;
  #settling?: NodeJS.Timeout;
  #nextTurn = 0;

  constructor({ base, ...options }: InstallationOptions) {
    super();
    this.setMaxListeners(0);
    this.base = base;
    const onMessage = (topic: string, payload: Buffer, isRetained: boolean): void =>
      this.#route(topic.slice(base.length + 1), payload, isRetained);
    this.#broker = new Broker(options, {
      onMessage,
      onUp: () => this.#setStatus(),
      onDown: (cause) => {
        // The broker repeats what still holds.
        this.#offline.clear();
        this.isPresent = false;
        this.#output = undefined;
        this.#setStatus(cause);
      },
    });
    // Over WebSocket, Mosquitto 2.0 sends some 40 kB a second, and a device's answer would wait behind a list.
    this.#bulk = options.url.protocol.startsWith('ws') ? new Broker(options, { onMessage }) : this.#broker;
    for (const topic of SMALL_TOPICS) this.#broker.subscribe(`${base}/${topic}`);
    for (const topic of LARGE_TOPICS) this.#bulk.subscribe(`${base}/${topic}`);
  }

  get where(): string {
    return this.#broker.where;
  }

  /** What its availability topic says, where Zigbee2MQTT has that feature on. */
  isOffline(name: string): boolean {
    return this.#offline.has(name);
  }

  /** Passes on what concerns the device of this friendly name. Returns a function that ends that. */
  follow(name: string, follower: Follower): () => void {
    const attributes = new AttributeCollector((message) => this.#tell(name, (each) => each.onMessage(message)));
    const entry = this.#followers.get(name) ?? { all: new Set(), attributes };
    const topic = `${this.base}/${name}`;
    if (entry.all.size === 0) {
      this.#followers.set(name, entry);
      this.#broker.subscribe(topic, { isNeeded: true });
      this.#broker.subscribe(`${topic}/+`, { fallback: `${topic}/availability` });
    }
    entry.all.add(follower);
    return () => {
      if (!entry.all.delete(follower) || entry.all.size > 0) return;
      this.#followers.delete(name);
      this.#offline.delete(name);
      this.#broker.unsubscribe(`${topic}/+`);
      // A device may be named like one of Zigbee2MQTT's own topics.
      if (![...SMALL_TOPICS, ...LARGE_TOPICS].includes(name)) this.#broker.unsubscribe(topic);
    };
  }

  publish(topic: string, body: object): void {
    this.#broker.publish(`${this.base}/${topic}`, body);
  }

  /** Reserves a moment for a question that can wait, and gives the milliseconds until then. */
  takeTurn(): number {
    const now = performance.now();
    const turn = Math.max(this.#nextTurn, now);
    this.#nextTurn = turn + SPACING_MS;
    return turn - now;
  }

  async close(): Promise<void> {
    this.removeAllListeners();
    clearTimeout(this.#settling);
    await Promise.all([...new Set([this.#broker, this.#bulk])].map((broker) => broker.close()));
  }

  #setStatus(obstacle?: string, settleMs = SETTLE_MS): void {
    if (obstacle !== undefined && obstacle === this.obstacle) return;
    clearTimeout(this.#settling);
    this.obstacle = obstacle;
    this.isReady = false;
    this.#nextTurn = 0;
    if (obstacle === undefined) {
      this.#settling = setTimeout(() => {
        this.isReady = true;
        this.emit('status');
      }, settleMs);
    }
    this.emit('status');
  }

  #tell(name: string, tell: (follower: Follower) => void): void {
    for (const follower of [...(this.#followers.get(name)?.all ?? [])]) tell(follower);
  }

  /** A friendly name may look like any other topic, such as `hall/availability`, so the content decides as well. */
  #route(topic: string, payload: Buffer, isRetained: boolean): void {
    if (this.#hearBridge(topic, payload, isRetained)) return;
    const slash = topic.lastIndexOf('/');
    const [name, key] = [topic.slice(0, Math.max(slash, 0)), topic.slice(slash + 1)];
    const [device, owner] = [this.#followers.get(topic), this.#followers.get(name)];
    const body = parse(payload);
    if (owner && key === 'availability' && (presenceIn(body) || body === '')) {
      const isOffline = presenceIn(body) === 'offline';
      if (isOffline === this.isOffline(name)) return;
      this.#offline[isOffline ? 'add' : 'delete'](name);
      return this.#tell(name, (each) => each.onAvailability());
    }
    // A retained state may be of any age.
    if (isRetained) return;
    if (!isRecord(body)) {
      const isOnlyOutput = (this.#output ?? 'attribute') === 'attribute';
      if (isOnlyOutput && key !== 'set' && key !== 'get' && body !== '') owner?.attributes.add(key, body);
    } else if (device) {
      this.#output ??= 'json';
      this.#tell(topic, (each) => each.onMessage(body));
    }
  }

  /** Whether the message was Zigbee2MQTT's own. */
  #hearBridge(topic: string, payload: Buffer, isRetained: boolean): boolean {
    if (!SMALL_TOPICS.includes(topic) && !LARGE_TOPICS.includes(topic)) return false;
    const body = parse(payload);
    const presence = topic === 'bridge/state' && presenceIn(body);
    const output = topic === 'bridge/info' && valueAt(body, 'config', 'advanced', 'output');
    const devices = topic === 'bridge/devices' && devicesIn(body);
    if (presence || (topic === 'bridge/response/health_check' && !this.isPresent)) {
      this.isPresent = true;
      if (presence === 'offline') this.#setStatus('Zigbee2MQTT is offline; start it');
      else this.#setStatus(undefined, presence && !isRetained ? STARTING_MS : SETTLE_MS);
    } else if (output) this.#output = output;
    else if (devices) {
      this.devices = devices;
      this.emit('devices');
    } else if (topic === 'bridge/groups' && Array.isArray(body)) {
      this.groups = groupsIn(body);
      this.emit('groups');
    } else if (topic === 'bridge/event' && valueAt(body, 'type') === 'device_announce')
      this.#tell(String(valueAt(body, 'data', 'friendly_name')), (each) => each.onAnnounce());
    else return false;
    return true;
  }
}
