/** Keeps the home's devices in step with the list of a Zigbee2MQTT installation. */
import { isDeepStrictEqual } from 'node:util';
import type { Logger, State } from 'onem2m-kit/ae';
import { messageOf, quote } from '#core';
import { BridgedDevice, type Surroundings } from './bridged-device.js';
import type { Home } from './bridged-part.js';
import type { Installation } from './installation.js';
import type { ListedDevice } from './listing.js';
import { featuresOf, partsOf } from './mapping.js';

/** The last list. Zigbee2MQTT does not send it again to a broker that has lost it. */
export type Memory = State<{ devices: readonly ListedDevice[] }>;

export class Bridge {
  readonly #installation: Installation;
  readonly #surroundings: Surroundings;
  readonly #memory: Memory;
  readonly #log: Logger;
  readonly #bridged = new Map<string, BridgedDevice>();
  /** All that were listed, whether or not they have a place in the home. */
  #listed = new Map<string, ListedDevice>();
  #isListEmptied = false;
  #hasPruned = false;
  #lastLogged?: string;
  #saved: Promise<void> = Promise.resolve();

  constructor(installation: Installation, home: Home, memory: Memory) {
    this.#installation = installation;
    this.#surroundings = { ...home, installation, problem: () => this.#problem() };
    this.#memory = memory;
    this.#log = home.log;
    this.#adopt(memory.data.devices, false);
    installation.on('devices', () => this.#takeList(installation.devices ?? []));
    installation.on('status', () => {
      const { obstacle, isReady, isPresent } = installation;
      // With `force_disable_retain`, nothing else shows that Zigbee2MQTT is there.
      if (!obstacle && !isReady && !isPresent) installation.publish('bridge/request/health_check', {});
      this.#update();
    });
  }

  get health(): Record<string, unknown> {
    const zigbeeError = this.#trouble();
    const zigbee = zigbeeError ? 'failing' : this.#installation.isReady ? 'ok' : 'starting';
    return { zigbee, zigbeeError, devices: this.#bridged.size };
  }

  async close(): Promise<void> {
    for (const device of this.#bridged.values()) device.close();
    await Promise.all([this.#installation.close(), this.#saved]);
  }

  #problem(): string | undefined {
    const { obstacle, isReady, isPresent, base, where } = this.#installation;
    if (obstacle) return obstacle;
    if (isReady && !isPresent)
      return `the broker at ${where} has no Zigbee2MQTT under ${quote(base)}; start it, or check --base-topic`;
    return this.#isListEmptied ? 'Zigbee2MQTT lists no devices any more; check its database' : undefined;
  }

  #trouble(): string | undefined {
    const { isReady, devices } = this.#installation;
    const lacksList = isReady && !devices && this.#listed.size === 0;
    return this.#problem() ?? (lacksList ? 'the broker has no list of devices; restart Zigbee2MQTT' : undefined);
  }

  #update(): void {
    for (const device of this.#bridged.values()) device.update();
    const trouble = this.#trouble();
    if ((!trouble && !this.#installation.isReady) || this.#lastLogged === (trouble ?? '')) return;
    this.#lastLogged = trouble ?? '';
    if (trouble) this.#log.error({ reason: trouble }, 'the Zigbee devices cannot be reached');
    else this.#log.info({ devices: this.#bridged.size }, 'connected to Zigbee2MQTT');
  }

  #takeList(list: readonly ListedDevice[]): void {
    // People remove devices one by one. All at once is a lost database, which a backup may yet restore.
    this.#isListEmptied = list.length === 0 && this.#listed.size > 1;
    if (!this.#isListEmptied) this.#adopt(list, true);
    if (list.length > 0 && !this.#hasPruned) {
      this.#hasPruned = true;
      this.#surroundings.devices.removeOthers();
    }
    this.#update();
    // As the file has them, without what is undefined.
    const devices = JSON.parse(JSON.stringify([...this.#listed.values()])) as ListedDevice[];
    if (isDeepStrictEqual(devices, this.#memory.data.devices)) return;
    this.#saved = this.#memory
      .save({ devices })
      .catch((error: unknown) => this.#log.warn({ reason: messageOf(error) }, 'cannot save the list of devices'));
  }

  #adopt(list: readonly ListedDevice[], isNews: boolean): void {
    const before = this.#listed;
    // One that is being interviewed again keeps what it had.
    this.#listed = new Map(
      list.map((each) => [each.ieee, { ...each, features: each.features ?? before.get(each.ieee)?.features }]),
    );
    for (const [ieee, device] of this.#bridged) {
      if (this.#listed.has(ieee)) continue;
      this.#log.info({ device: device.listed.name }, 'removed from the home');
      this.#remove(ieee);
    }
    for (const [ieee, listed] of this.#listed) {
      const old = before.get(ieee);
      if (!listed.features || JSON.stringify(old) === JSON.stringify(listed)) continue;
      const parts = partsOf(listed);
      const bridged = this.#bridged.get(ieee);
      if (parts.length === 0) this.#remove(ieee);
      else if (bridged) bridged.describe(listed, parts);
      else this.#bridged.set(ieee, new BridgedDevice(listed, parts, this.#surroundings));
      if (!isNews || old?.features) continue;
      const used = new Set(parts.flatMap(featuresOf).map(({ property }) => property));
      const notMapped = listed.features.map(({ property }) => property).filter((each) => !used.has(each));
      const outcome = parts.length > 0 ? 'added to the home' : 'left out, since nothing that it exposes is mapped';
      this.#log.info({ device: listed.name, notMapped }, outcome);
    }
  }

  #remove(ieee: string): void {
    this.#bridged.get(ieee)?.remove();
    this.#bridged.delete(ieee);
  }
}
