/** A bulb, or a group of them, behind Zigbee2MQTT. Loaded only when chosen. */
import { EventEmitter } from 'node:events';
import { quote } from '#core';
import type { Driver, Lamp } from './lamp.js';
import { isLightState, type LightState } from './light-state.js';
import { DeviceLink, type Target } from './zigbee/device-link.js';
import { Installation, type InstallationOptions } from './zigbee/installation.js';
import type { ListedDevice } from './zigbee/listing.js';

const ANSWER_MS = 1500;
/** How long a bulb has to correct what it reported. */
const DOUBT_MS = 500;

interface Switch {
  readonly target: Target;
  readonly property: string;
}

/** The switch at an endpoint of a device, or its only one. */
function switchOf({ name, features }: ListedDevice, address: string, endpoint?: string): Switch {
  const states = features?.filter((each) => each.name === 'state') ?? [];
  const feature = states.find((each) => each.endpoint === endpoint) ?? states.find((each) => !each.endpoint);
  const property = feature?.property ?? 'state';
  return {
    property,
    target: { name, address, readable: feature?.isGettable === false ? [] : [property], isGuess: !feature },
  };
}

export class ZigbeeLamp implements Driver, Lamp {
  readonly lamp = this;
  readonly isIndependent = true;
  readonly #installation: Installation;
  readonly #name: string;
  readonly #events = new EventEmitter<{ change: []; news: [] }>();
  #bulbs = new Map<string, { readonly link: DeviceLink; readonly property: string }>();
  /** The state that is believed. It differs from the bulbs' last word while `#doubt` runs. */
  #shown?: LightState;
  #doubt?: NodeJS.Timeout;
  /** The newest command, until a call has seen it carried out. */
  #awaited?: LightState;
  #lastNews?: string;

  constructor(options: InstallationOptions, name: string) {
    this.#name = name;
    this.#installation = new Installation(options);
    const regroup = (): void => this.#findBulbs();
    this.#installation
      .on('devices', regroup)
      .on('groups', regroup)
      .on('status', () => this.#update());
    regroup();
  }

  async read(): Promise<LightState> {
    const reading = (): LightState | undefined => this.#heard() && this.#shown;
    await this.#until(() => reading() !== undefined || this.#isHopeless());
    const state = reading();
    if (!state) throw new Error(this.#cause('its state'));
    return state;
  }

  /** Resolves when the bulb reports the state. Calling it again adds nothing to Zigbee2MQTT's queue. */
  async write(state: LightState): Promise<void> {
    this.#awaited = state;
    for (const { link, property } of this.#bulbs.values()) link.command({ [property]: state });
    const isBusy = (): boolean => [...this.#bulbs.values()].some(({ link, property }) => link.isPending(property));
    await this.#until(() => (!isBusy() && this.#heard() === state) || this.#installation.obstacle !== undefined);
    if (this.#heard() !== state) throw new Error(this.#cause(state));
    if (this.#awaited === state) this.#awaited = undefined;
  }

  watch(look: () => void): void {
    this.#events.on('news', look);
  }

  async close(): Promise<void> {
    clearTimeout(this.#doubt);
    for (const { link } of this.#bulbs.values()) link.close();
    await this.#installation.close();
  }

  /** A group's own topic tells what was sent and not what happened, so its members are commanded and asked singly. */
  #switches(): Switch[] {
    const name = this.#name;
    const { devices = [], groups } = this.#installation;
    const members = groups
      .find((group) => group.name === name)
      ?.members.flatMap(({ ieee, endpoint }) => {
        const member = devices.find((each) => each.ieee === ieee);
        return member ? [switchOf(member, ieee, member.endpoints[endpoint])] : [];
      });
    const device = this.#listed();
    // Zigbee2MQTT cannot tell the device in the topics of some names that it allows.
    if (device) return [switchOf(device, /^bridge|\/[gs]et(\/|$)/.test(name) ? device.ieee : name)];
    return members ?? [{ property: 'state', target: { name, address: name, readable: ['state'], isGuess: true } }];
  }

  #listed(): ListedDevice | undefined {
    return this.#installation.devices?.find(({ name, ieee }) => this.#name === name || this.#name === ieee);
  }

  #findBulbs(): void {
    const old = this.#bulbs;
    this.#bulbs = new Map();
    for (const { target, property } of this.#switches()) {
      const key = `${target.address} ${property}`;
      const known = old.get(key) ?? this.#bulbs.get(key);
      const link = known?.link ?? new DeviceLink(this.#installation, target, () => this.#update());
      if (known) link.retarget(target);
      else if (this.#awaited) link.command({ [property]: this.#awaited });
      old.delete(key);
      this.#bulbs.set(key, { link, property });
    }
    for (const { link } of old.values()) link.close();
    this.#update();
  }

  /** On if any bulb is. One that has yet to answer a command has no say. */
  #heard(): LightState | undefined {
    const states = [...this.#bulbs.values()]
      .filter(({ link, property }) => link.isCurrent && !link.isPending(property))
      .map(({ link, property }) => link.state[property])
      .filter(isLightState);
    return states.includes('ON') ? 'ON' : states[0];
  }

  /** A surprise is checked first: it may be the late echo of an older command. */
  #update(): void {
    const heard = this.#heard();
    if (heard === undefined || heard === (this.#shown ?? heard) || heard === this.#awaited) this.#believe();
    else if (!this.#doubt) {
      this.#doubt = setTimeout(() => this.#believe(), DOUBT_MS);
      for (const { link } of this.#bulbs.values()) link.ask();
    }
  }

  #believe(): void {
    clearTimeout(this.#doubt);
    this.#doubt = undefined;
    const isKnown = [...this.#bulbs.values()].some(({ link }) => link.isCurrent);
    this.#shown = this.#heard() ?? (isKnown ? this.#shown : undefined);
    this.#events.emit('change');
    const news = this.#shown ?? this.#cause('');
    if (news !== this.#lastNews) this.#events.emit('news');
    this.#lastNews = news;
  }

  #isHopeless(): boolean {
    const links = [...this.#bulbs.values()].map(({ link }) => link);
    return this.#installation.obstacle !== undefined || links.every((link) => link.isOffline || link.isSilent);
  }

  #cause(awaited: string): string {
    const { obstacle, isReady, isPresent, where, base, devices, groups } = this.#installation;
    const name = quote(this.#name);
    if (obstacle) return obstacle;
    if (!isReady) return isPresent ? 'Zigbee2MQTT is starting' : `the broker at ${where} has yet to answer`;
    const device = this.#listed();
    const switches = device?.features?.filter((each) => each.name === 'state' && each.on === 'ON');
    if (switches?.length === 0) return `${name} cannot be switched on and off; check --lamp-device`;
    if (switches?.every((each) => each.endpoint))
      return `${name} has several switches; put one into a Zigbee group and name that, or use onem2m zigbee2mqtt`;
    const isGroup = groups.some((group) => group.name === this.#name);
    if (devices && !device && !isGroup) return `Zigbee2MQTT has no device or group ${name}; check --lamp-device`;
    if (this.#bulbs.size === 0) return `the group ${name} has no members`;
    if ([...this.#bulbs.values()].every(({ link }) => link.isOffline))
      return `Zigbee2MQTT reports ${name} as offline; check its power`;
    const cure = devices ? 'check its power' : 'check its power, --lamp-device and --lamp-base-topic';
    return `${name} does not report ${awaited} on ${quote(`${base}/${this.#name}`)}; ${cure}`;
  }

  /** Resolves when the condition holds, or when the time for an answer is up. */
  #until(holds: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.#events.off('change', check);
        resolve();
      };
      const check = (): void => void (holds() && finish());
      const timer = setTimeout(finish, ANSWER_MS).unref();
      this.#events.on('change', check);
      check();
    });
  }
}
