import { OneM2MError, type RequestPrimitive } from '#core';
import type { LightState } from '../light-state.js';
import { type Device, devicesIn, holdsReadings, type Module, type Sources } from './devices.js';
import type { Layout, Settings } from './layout.js';
import { bundle, type Command, commandFor, type Group } from './requests.js';
import { pathOf } from './resources.js';
import { POWER, SWITCH, type Values } from './values.js';
import type { HomeContents, RoomView, SceneView } from './view.js';

/** The target that stands for every light. */
export const ALL_LIGHTS = 'all-lights';

/** What a scene saves of each module class. */
const SETTINGS = new Map([
  [SWITCH, [POWER]],
  ['brightness', ['brightness']],
  ['colour', ['red', 'green', 'blue']],
  ['colourSaturation', ['colourSaturation']],
  ['slcReportInfo', ['colourTemperature']],
  ['temperature', ['targetTemperature']],
]);

const { compare } = new Intl.Collator('en', { numeric: true });
const byName = (a: RoomView, b: RoomView): number => compare(a.name, b.name) || compare(a.id, b.id);

/** How a device is set now. */
export function settingsOf({ isLight, modules }: Device): Settings {
  const switches = modules.filter(({ type }) => type === SWITCH);
  // A brightness would switch many a lamp on again.
  const isDark = isLight && switches.length > 0 && switches.every(({ values }) => values[POWER] === false);
  // A lamp shows a colour or a shade of white, whichever it was given last.
  const [, unused] = modules
    .filter(({ type }) => type === 'colour' || type === 'slcReportInfo')
    .sort((a, b) => (b.changedAt ?? 0) - (a.changedAt ?? 0));
  const settings = (isDark ? switches : modules.filter((module) => module !== unused)).map(({ path, type, values }) => {
    const saved = Object.entries(values).filter(
      ([name, value]) => value !== null && SETTINGS.get(type)?.includes(name),
    );
    return [path, Object.fromEntries(saved)] as const;
  });
  return Object.fromEntries(settings.filter(([, values]) => Object.keys(values).length > 0));
}

/** A home at one moment. Devices and modules go by any spelling of their structured address. */
export class Contents {
  /** These three are sorted by name. */
  readonly devices: readonly Device[];
  readonly rooms: readonly RoomView[];
  readonly scenes: readonly SceneView[];
  /** @internal */
  readonly layout: Layout;
  /** @internal */
  readonly groups: readonly Group[];
  readonly #modules = new Map<string, { module: Module; device: Device }>();

  /** @internal */
  constructor(sources: Sources, groups: readonly Group[]) {
    this.layout = sources.layout;
    this.groups = groups;
    this.devices = devicesIn(sources).sort(byName);
    for (const device of this.devices) {
      for (const module of device.modules) this.#modules.set(module.path, { module, device });
    }
    this.rooms = this.layout
      .all('room')
      .map(({ id, name }) => ({ id, name }))
      .sort(byName);
    this.scenes = this.layout
      .all('scene')
      .map(({ id, name, settings }) => {
        const present = this.#present(settings);
        const holds = ({ module, values }: (typeof present)[number]): boolean =>
          Object.entries(values).every(([key, value]) => module.values[key] === value);
        const devices = [...new Set(present.map(({ device }) => device.id))];
        return { id, name, devices, isActive: present.length > 0 && present.every(holds) };
      })
      .sort(byName);
  }

  device(id: string): Device | undefined {
    const path = pathOf(id);
    return this.devices.find((device) => device.path === path);
  }

  /** The requests that switch a device, the lights of a room, or `all-lights`. Undefined for another target. */
  requestsToSwitch(target: string, state: LightState): RequestPrimitive[] | undefined {
    return this.#requests(this.commandsToSwitch(target, state));
  }

  /** Undefined if there is no such scene. */
  requestsToApply(scene: string): RequestPrimitive[] | undefined {
    return this.#requests(this.commandsToApply(scene));
  }

  /** @internal */
  module(id: string): { module: Module; device: Device } | undefined {
    return this.#modules.get(pathOf(id));
  }

  /** @internal */
  commandsToSwitch(target: string, state: LightState): Command[] | undefined {
    const isArea = target === ALL_LIGHTS || this.layout.of(target).is === 'room';
    const isInArea = ({ isLight, room }: Device): boolean => isLight && (target === ALL_LIGHTS || room === target);
    const device = this.device(target);
    return (isArea ? this.devices.filter(isInArea) : device && [device])
      ?.flatMap(({ modules }) => modules.filter(({ type }) => type === SWITCH))
      .flatMap((module) => commandIfFit(module, { [POWER]: state === 'ON' }));
  }

  /** @internal */
  commandsToApply(scene: string): Command[] | undefined {
    const { is, settings = {} } = this.layout.of(scene);
    if (is !== 'scene') return undefined;
    return this.#present(settings).flatMap(({ module, values }) => commandIfFit(module, values));
  }

  /** @internal */
  view(): Pick<HomeContents, 'devices' | 'rooms' | 'scenes'> {
    const devices = this.devices.map(({ path: _path, modules, ...device }) => ({
      ...device,
      modules: modules.map(({ path: _path, root: _root, resource: _resource, ...module }) => module),
    }));
    return { devices, rooms: this.rooms, scenes: this.scenes };
  }

  #requests(commands: readonly Command[] | undefined): RequestPrimitive[] | undefined {
    return commands && bundle(commands, this.groups).map(({ request }) => request);
  }

  /** A device that is away keeps its part in a scene, for when it is back. */
  #present(settings: Settings): { module: Module; device: Device; values: Values }[] {
    return Object.entries(settings).flatMap(([path, values]) => {
      const known = this.#modules.get(path);
      return known && isSettable(known.module) ? [{ ...known, values }] : [];
    });
  }
}

export const isSettable = (module: Module): boolean => !holdsReadings(module) || module.type === SWITCH;

/** A module that is not what its class says must not keep the others from their command. */
function commandIfFit(module: Module, values: Values): Command[] {
  try {
    return [commandFor(module, values)];
  } catch (error) {
    if (error instanceof OneM2MError) return [];
    throw error;
  }
}
