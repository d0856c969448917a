// The real Zigbee2MQTT as a process, with simulated devices behind its radio.
import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync, type MqttClient } from 'mqtt';
import { findZigbee2mqtt } from '#build/system.mjs';
import { Hopeless, until } from '#testing/until.js';
import type { SimulatedDevice } from './devices.js';

/** `ZIGBEE_FULL=1` gives the radio its real timeout, a power cut its real length and the home a hundred devices. */
export const IS_FULL = Boolean(process.env.ZIGBEE_FULL);
const ATTEMPT_MS = IS_FULL ? 10_000 : 500;

const COORDINATOR = {
  id: 1,
  type: 'Coordinator',
  ieeeAddr: '0x00124b0000000000',
  nwkAddr: 0,
  endpoints: { 1: { epId: 1, profId: 260, inClusterList: [], outClusterList: [], clusters: {} } },
  interviewState: 'SUCCESSFUL',
};

export class Zigbee2mqtt {
  readonly #folder: string;
  readonly #broker: string;
  readonly #base: string;
  readonly #devices = new Map<number, SimulatedDevice>();
  #child?: ChildProcess;
  #log = '';

  constructor(folder: string, broker: string, base: string, devices: SimulatedDevice[]) {
    [this.#folder, this.#broker, this.#base] = [folder, broker, base];
    for (const device of devices) this.#adopt(device);
    // Nothing listens, and nothing dials but the broker: the radio takes the place of the search for a stick by mDNS.
    const configuration = {
      version: 5,
      mqtt: { server: broker, base_topic: base },
      frontend: { enabled: false },
      ota: { disable_automatic_update_check: true },
      availability: { enabled: true },
      advanced: { log_output: ['console'], log_level: 'warning', enable_external_js: false },
      devices: Object.fromEntries(devices.map((each) => [each.ieee, { friendly_name: each.name, ...each.options }])),
    };
    const records = [COORDINATOR, ...devices.map((each) => each.record)];
    mkdirSync(folder);
    writeFileSync(join(folder, 'configuration.yaml'), JSON.stringify(configuration));
    writeFileSync(join(folder, 'database.db'), records.map((each) => JSON.stringify(each)).join('\n'));
  }

  async start(): Promise<void> {
    const env = { ZIGBEE2MQTT_DATA: this.#folder, SystemRoot: process.env.SystemRoot };
    const options = { cwd: this.#folder, env, execArgv: [], silent: true };
    const child = (this.#child = fork(join(import.meta.dirname, 'radio.mjs'), [findZigbee2mqtt()!], options));
    let isStarted = false;
    for (const device of this.#devices.values()) device.queued = 0;
    for (const output of [child.stdout!, child.stderr!]) output.on('data', (text) => (this.#log += text));
    child.on('message', (message: any) => (message.isStarted ? (isStarted = true) : this.#carry(message)));
    await until(
      () => `Zigbee2MQTT to start:\n${this.#log}`,
      () => {
        if (child.exitCode !== null) throw new Hopeless(`Zigbee2MQTT ended:\n${this.#log}`);
        return isStarted;
      },
    );
  }

  /** After SIGTERM it has saved its cache. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    if (this.#child?.kill(signal)) await once(this.#child, 'close');
  }

  get log(): string {
    return this.#log;
  }

  /** Pairs a device, which Zigbee2MQTT then interviews. */
  join(device: SimulatedDevice): void {
    this.#adopt(device);
    device.send({ event: 'join' });
  }

  /** Does what a person does in its frontend, such as `device/rename`. */
  async request(what: string, body: object): Promise<void> {
    const client: MqttClient = await connectAsync(this.#broker);
    const transaction = randomUUID();
    const responses: any[] = [];
    client.on('message', (_topic, payload) => responses.push(JSON.parse(String(payload))));
    try {
      await client.subscribeAsync(`${this.#base}/bridge/response/${what}`);
      await client.publishAsync(`${this.#base}/bridge/request/${what}`, JSON.stringify({ ...body, transaction }));
      const { error } = await until(`the answer to ${what}`, () =>
        responses.find((r) => r.transaction === transaction),
      );
      if (error) throw new Error(error);
    } finally {
      await client.endAsync(true);
    }
  }

  #adopt(device: SimulatedDevice): void {
    this.#devices.set(device.address, device);
    device.send = (message) => this.#send({ address: device.address, ieee: device.ieee, ...message });
  }

  #send(message: object): void {
    this.#child?.send(message, () => undefined);
  }

  #carry({ id, address, queued, ...frame }: any): void {
    const device = this.#devices.get(address)!;
    if (queued) return void (device.mostQueued = Math.max(device.mostQueued, (device.queued += queued)));
    device.frames++;
    this.#send({ id, ...(device.isPowered ? device.answer(frame) : { silentMs: ATTEMPT_MS }) });
  }
}
