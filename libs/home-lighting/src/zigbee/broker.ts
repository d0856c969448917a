/** The connection to Zigbee2MQTT's broker, which is dialled again until it is closed. */
import { randomBytes } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import { connect, type MqttClient } from 'mqtt';
import { quote } from '#core';
import type { TlsFiles } from '#runtime';

const BAD_LOGIN: unknown[] = [4, 5];

export interface BrokerOptions {
  /** May hold the login. */
  readonly url: URL;
  readonly tls: TlsFiles;
  /** For messages: the flags that give the URL and the CA. */
  readonly flags: { readonly url: string; readonly ca: string };
}

interface Listener {
  onUp?(): void;
  onDown?(cause: string): void;
  onMessage(topic: string, payload: Buffer, isRetained: boolean): void;
}

/** What to do if the broker refuses a subscription. By default it is done without. */
interface Terms {
  /** Report it, and dial again. */
  readonly isNeeded?: boolean;
  /** Ask for this filter instead. */
  readonly fallback?: string;
}

export class Broker {
  /** The URL without its login. */
  readonly where: string;
  readonly #client: MqttClient;
  readonly #listener: Listener;
  readonly #filters = new Map<string, Terms>();
  #isDown = false;

  constructor({ url, tls: { ca, cert, key }, flags }: BrokerOptions, listener: Listener) {
    this.where = `${url.protocol}//${url.host}`;
    this.#listener = listener;
    const client = (this.#client = connect(this.where + url.pathname + url.search, {
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
      ca: ca && [...rootCertificates, ca],
      cert,
      key,
      clientId: `onem2m${randomBytes(8).toString('hex')}`,
      keepalive: 15,
      connectTimeout: 5000,
      reconnectPeriod: 500,
      reconnectOnConnackError: true,
      resubscribe: false,
      // With a queue, or with QoS 1, an old command could follow a newer one after an outage.
      queueQoSZero: false,
    }));
    client.on('error', ({ message, code }: Error & { code?: string | number }) => {
      if (BAD_LOGIN.includes(code)) this.#down(`refuses the login; check the user and password in ${flags.url}`);
      else if (/SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)/.test(String(code)))
        this.#down(`has a certificate that is not trusted (${message}); give its CA with ${flags.ca}`);
      else this.#down(`cannot be reached (${message || code})`);
    });
    client.on('close', () => this.#isDown || this.#down('closed the connection'));
    client.on('connect', () => {
      this.#isDown = false;
      for (const filter of this.#filters.keys()) this.#request(filter);
      listener.onUp?.();
    });
    client.on('message', (topic, payload, { retain }) => listener.onMessage(topic, payload, retain));
  }

  /** Holds for every later connection too. */
  subscribe(filter: string, terms: Terms = {}): void {
    this.#filters.set(filter, terms);
    if (this.#client.connected) this.#request(filter);
  }

  unsubscribe(filter: string): void {
    if (this.#filters.delete(filter) && this.#client.connected) this.#client.unsubscribe(filter, () => undefined);
  }

  /** Sends now or never. */
  publish(topic: string, body: object): void {
    this.#client.publish(topic, JSON.stringify(body), () => undefined);
  }

  async close(): Promise<void> {
    this.#isDown = true;
    await this.#client.endAsync(true);
  }

  #request(filter: string): void {
    this.#client.subscribe(filter, (error) => {
      if (!error || !this.#client.connected) return;
      const { isNeeded, fallback } = this.#filters.get(filter) ?? {};
      if (fallback) this.#request(fallback);
      if (!isNeeded) return;
      this.#down(`does not let this user subscribe to ${quote(filter)}`);
      this.#client.stream.destroy();
    });
  }

  #down(cause: string): void {
    this.#isDown = true;
    this.#listener.onDown?.(`the broker at ${this.where} ${cause}`);
  }
}
