// One Zigbee2MQTT, its broker and a home, for all the tests of a file.
import { connectAsync, type MqttClient } from 'mqtt';
import { afterAll, beforeAll } from 'vitest';
import { startCse } from 'onem2m-kit/cse';
import { ADMIN, type Client, clientOf } from '#cse/test/support/cse.js';
import { type Flags, Sandbox, startApp, type TestProcess } from '../../support/index.js';
import { testBroker } from './broker.js';
import type { SimulatedDevice } from './devices.js';
import { Zigbee2mqtt } from './zigbee2mqtt.js';

export const BASE = 'home/z2m';

export class Bed {
  readonly sandbox = new Sandbox();
  broker!: Awaited<ReturnType<typeof testBroker>>;
  zigbee2mqtt!: Zigbee2mqtt;
  admin!: Client;
  /** Each `set` and `get` that went through the broker, as its topic under the base and its text. */
  readonly requests: string[] = [];
  #cse!: Awaited<ReturnType<typeof startCse>>;
  #client!: MqttClient;

  constructor(devices: SimulatedDevice[]) {
    beforeAll(async () => {
      const { sandbox } = this;
      this.broker = await testBroker(sandbox.path('broker'));
      this.zigbee2mqtt = new Zigbee2mqtt(sandbox.path('zigbee2mqtt'), this.broker.url, BASE, devices);
      this.#cse = await startCse({ port: 0, store: sandbox.path('cse.db'), admin: ADMIN, logLevel: 'silent' });
      this.admin = clientOf(this.#cse.url, ADMIN);
      this.#client = await connectAsync(this.broker.url, { reconnectPeriod: 100 });
      this.#client.on('error', () => undefined);
      this.#client.on('message', (topic, body) => {
        if (/\/[gs]et$/.test(topic)) this.requests.push(`${topic.slice(BASE.length + 1)} ${body}`);
      });
      await Promise.all([this.#client.subscribeAsync(`${BASE}/#`), this.zigbee2mqtt.start(), this.start('gateway-ae')]);
    });
    afterAll(async () => {
      await this.#client?.endAsync(true);
      await Promise.all([this.zigbee2mqtt?.stop('SIGKILL'), this.broker?.stop(), this.#cse?.stop()]);
      await this.sandbox.close();
    });
  }

  get cseUrl(): string {
    return this.#cse.url;
  }

  start(command: string, flags: Flags = {}): Promise<TestProcess> {
    return startApp(this.sandbox, command, this.#cse, flags);
  }

  /** As another client of the broker. */
  async publish(topic: string, body: unknown): Promise<void> {
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    await this.#client.publishAsync(`${BASE}/${topic}`, text, { qos: 1 });
  }

  setOutput(output: string): Promise<void> {
    return this.zigbee2mqtt.request('options', { options: { advanced: { output } } });
  }
}
