/** A bulb behind Zigbee2MQTT, by the topics of its guide "MQTT Topics and Messages". Loaded only when chosen. */
import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { rootCertificates } from 'node:tls';
import { connect, type MqttClient } from 'mqtt';
import { isRecord, quote } from '#core';
import type { Driver, Lamp } from './lamp.js';
import { isLightState, type LightState } from './light-state.js';

const ANSWER_MS = 1500;
/** How long a bulb has to report on its own, or to correct what it reported. */
const REPORT_MS = 500;

interface Options {
  /** May hold the login. */
  readonly url: URL;
  readonly base: string;
  readonly device: string;
  readonly ca?: string;
}

/** Zigbee2MQTT 2 sends `{"state":"online"}` where 1 sent the bare word. */
function stateIn(payload: Buffer): unknown {
  try {
    const message: unknown = JSON.parse(payload.toString());
    return isRecord(message) ? message.state : undefined;
  } catch {
    return payload.toString();
  }
}

export class ZigbeeLamp implements Driver, Lamp {
  readonly lamp = this;
  readonly isIndependent = true;
  readonly #client: MqttClient;
  readonly #broker: string;
  readonly #topic: string;
  readonly #device: string;
  readonly #events = new EventEmitter<{ link: []; state: [] }>();
  #link: 'dialling' | 'up' | Error = 'dialling';
  #isBridgeOffline = false;
  #isBulbOffline = false;
  /** The state in the last message, and the one believed. They differ while `#doubt` runs. */
  #heard?: LightState;
  #shown?: LightState;
  #doubt?: NodeJS.Timeout;
  /** Whether `#shown` dates from after the last outage. */
  #isCurrent = false;
  #awaited?: LightState;

  constructor({ url, base, device, ca }: Options) {
    this.#broker = `${url.protocol}//${url.host}`;
    this.#device = quote(device);
    const topic = (this.#topic = `${base}/${device}`);
    const [bridge, availability] = [`${base}/bridge/state`, `${topic}/availability`];
    const client = (this.#client = connect(this.#broker + url.pathname + url.search, {
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
      ca: ca && [...rootCertificates, ca],
      clientId: `onem2mlamp${randomBytes(6).toString('hex')}`,
      keepalive: 15,
      connectTimeout: 5000,
      reconnectPeriod: 500,
      reconnectOnConnackError: true,
      resubscribe: false,
      // With a queue, or with QoS 1, an old command could follow a newer one after an outage.
      queueQoSZero: false,
    }));
    const down = (cause: string): void => this.#setLink(new Error(`the broker at ${this.#broker} ${cause}`));
    client.on('error', ({ message, code }: Error & { code?: string | number }) => {
      if (code === 4 || code === 5) down('refuses the login; check the user and password in --lamp-broker');
      else down(`cannot be reached (${message || code})`);
    });
    client.on('close', () => this.#link instanceof Error || down('closed the connection'));
    client.on('connect', () => {
      // The broker repeats what still holds.
      this.#isBridgeOffline = this.#isBulbOffline = false;
      client.subscribe([bridge, availability, topic], (error) => {
        if (!error) return this.#setLink('up');
        if (!client.connected) return;
        down(`does not let this user subscribe to ${quote(topic)}`);
        client.stream.destroy();
      });
    });
    client.on('message', (from, payload, { retain }) => {
      const state = stateIn(payload);
      // A retained state may be of any age. The bulb is asked instead.
      if (from === topic) return void (!retain && isLightState(state) && this.#hear(state));
      if (from === bridge) this.#isBridgeOffline = state === 'offline';
      else this.#isBulbOffline = state === 'offline';
      if (state === 'offline') this.#isCurrent = false;
      this.#events.emit('link');
    });
  }

  async read(): Promise<LightState> {
    await this.#reach();
    if (this.#isBulbOffline) throw this.#silence();
    if (!this.#isCurrent) {
      this.#ask();
      await this.#next('state');
    }
    if (!this.#isCurrent || !this.#shown) throw this.#silence();
    return this.#shown;
  }

  /** Resolves when the bulb reports the state. One marked offline is tried too, as that mark can be hours old. */
  async write(state: LightState): Promise<void> {
    await this.#reach();
    this.#awaited = state;
    this.#client.publish(`${this.#topic}/set`, JSON.stringify({ state }), () => undefined);
    // With the device option `optimistic: false`, a command has no echo.
    const asking = setTimeout(() => this.#ask(), REPORT_MS);
    const isShown = await this.#next('state', () => this.#shown === state);
    clearTimeout(asking);
    this.#awaited = undefined;
    if (!isShown) throw this.#silence(state);
    this.#isBulbOffline = false;
  }

  watch(look: () => void): void {
    this.#events.on('link', look).on('state', look);
  }

  async close(): Promise<void> {
    clearTimeout(this.#doubt);
    await this.#client.endAsync(true);
  }

  #setLink(link: 'up' | Error): void {
    this.#link = link;
    if (link !== 'up') this.#isCurrent = false;
    this.#events.emit('link');
  }

  /** A surprise is checked first: it may be the late echo of an older command, or come from Zigbee2MQTT's cache. */
  #hear(state: LightState): void {
    this.#heard = state;
    if (state === (this.#shown ?? state) || state === this.#awaited) return this.#believe();
    if (this.#doubt) return;
    this.#doubt = setTimeout(() => this.#believe(), REPORT_MS);
    this.#ask();
  }

  #believe(): void {
    clearTimeout(this.#doubt);
    this.#doubt = undefined;
    this.#shown = this.#heard;
    this.#isCurrent = !this.#obstacle();
    this.#events.emit('state');
  }

  #ask(): void {
    this.#client.publish(`${this.#topic}/get`, JSON.stringify({ state: '' }), () => undefined);
  }

  #obstacle(): Error | undefined {
    if (this.#link instanceof Error) return this.#link;
    if (this.#link === 'dialling') return new Error(`the broker at ${this.#broker} does not answer`);
    return this.#isBridgeOffline ? new Error('Zigbee2MQTT is offline; start it') : undefined;
  }

  async #reach(): Promise<void> {
    if (this.#link === 'dialling') await this.#next('link', () => this.#link !== 'dialling');
    const obstacle = this.#obstacle();
    if (obstacle) throw obstacle;
  }

  #silence(awaited?: LightState): Error {
    const obstacle = this.#obstacle();
    if (obstacle) return obstacle;
    if (this.#isBulbOffline) return new Error(`Zigbee2MQTT reports ${this.#device} as offline; check its power`);
    const cure = 'check its power, --lamp-device and --lamp-base-topic';
    return new Error(`${this.#device} does not report ${awaited ?? 'its state'} on ${quote(this.#topic)}; ${cure}`);
  }

  /** Whether the event came in time, with the condition holding. */
  #next(event: 'link' | 'state', holds = (): boolean => true): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (came: boolean): void => {
        clearTimeout(timer);
        this.#events.off(event, check);
        resolve(came);
      };
      const check = (): void => void (holds() && finish(true));
      const timer = setTimeout(finish, ANSWER_MS, false).unref();
      this.#events.on(event, check);
    });
  }
}
