/** Which TS-0023 devices and modules a Zigbee device becomes, by what it exposes. */
import type { DeviceDescription, DeviceValues } from '../device/description.js';
import type { Feature, ListedDevice } from './listing.js';

export type ModuleClass = keyof DeviceValues;
type Kind = DeviceDescription['kind'];

export interface Reading {
  readonly feature: Feature;
  readonly module: ModuleClass;
  readonly point: string;
  /** It tells of something that happened, so it may not wait as a measurement may. */
  readonly isEvent: boolean;
  /** Undefined for a value that makes no sense. */
  readonly convert: (value: unknown) => unknown;
}

/** The features by which a light or a relay is commanded. */
export interface Controls {
  readonly state: Feature;
  readonly brightness?: Feature;
  readonly colourTemperature?: Feature;
  readonly colour?: Feature;
}

/** One device of the home. A Zigbee device with several endpoints has several. */
export interface Part {
  readonly id: string;
  readonly name: string;
  readonly kind: Kind;
  readonly controls?: Controls;
  readonly readings: readonly Reading[];
  /** Its `action`, if it is a button. */
  readonly button?: Feature;
}

type Rule = (feature: Feature) => Omit<Reading, 'feature'> | undefined;

/** `units` has the factor from each unit that Zigbee2MQTT uses to the module's. A feature in another is not mapped. */
function measure(module: ModuleClass, point: string, units: Record<string, number>, decimals = 3): Rule {
  return ({ unit = '' }) => {
    const factor = Object.hasOwn(units, unit) ? units[unit] : undefined;
    if (factor === undefined) return undefined;
    const convert = (value: unknown): number | undefined =>
      typeof value === 'number' && Math.abs(value) < 1e12 ? Number((value * factor).toFixed(decimals)) : undefined;
    return { module, point, isEvent: false, convert };
  };
}

function event(module: ModuleClass, point: string, whenOn: unknown = true, whenOff: unknown = false): Rule {
  return ({ on, off }) => {
    const convert = (value: unknown): unknown => (value === on ? whenOn : value === off ? whenOff : undefined);
    return on === undefined || off === undefined ? undefined : { module, point, isEvent: true, convert };
  };
}

const [DOOR_CLOSED, DOOR_OPEN] = [1, 2];
const LONGEST_ENDPOINT = 40;
const PER_VOLUME = { 'µg/m³': 1 };

/** By the feature's name. Where two give one data point, the first wins. */
const RULES = new Map<string, Rule>([
  ['occupancy', event('cod:motSr', 'alarm')],
  ['presence', event('cod:motSr', 'alarm')],
  // Its `on` is `contact: false`.
  ['contact', event('cod:dooSs', 'dooSe', DOOR_OPEN, DOOR_CLOSED)],
  ['water_leak', event('cod:watSr', 'alarm')],
  ['smoke', event('cod:smoSr', 'alarm')],
  ['gas', event('cod:gaMAm', 'leaAm')],
  ['vibration', event('cod:impSr', 'impSs')],
  ['temperature', measure('cod:tempe', 'curT0', { '°C': 1 })],
  ['local_temperature', measure('cod:tempe', 'curT0', { '°C': 1 })],
  ['humidity', measure('cod:relHy', 'relHy', { '%': 1 })],
  ['pressure', measure('cod:baror', 'atmPe', { hPa: 1, kPa: 10 })],
  ['co2', measure('cod:aiQSr', 'co2', { ppm: 1 })],
  ['co', measure('cod:aiQSr', 'co', { ppm: 1 })],
  ['pm1', measure('cod:aiQSr', 'pm1', PER_VOLUME, 0)],
  ['pm25', measure('cod:aiQSr', 'pm25', PER_VOLUME, 0)],
  ['pm10', measure('cod:aiQSr', 'pm10', PER_VOLUME, 0)],
  ['power', measure('cod:eneCn', 'power', { W: 1, kW: 1000 })],
  ['energy', measure('cod:eneCn', 'abECn', { Wh: 1, kWh: 1000 })],
  // A battery's voltage comes in mV.
  ['voltage', measure('cod:eneCn', 'volte', { V: 1 })],
  ['current', measure('cod:eneCn', 'currt', { A: 1, mA: 0.001 })],
  ['battery', measure('cod:bat', 'lvl', { '%': 1 }, 0)],
  ['battery_low', event('cod:bat', 'lowBy')],
]);

function readingsIn(features: readonly Feature[]): Reading[] {
  const all = [...RULES].flatMap(([name, rule]) =>
    features.flatMap((feature) => {
      const reading = feature.name === name ? rule(feature) : undefined;
      return reading ? [{ ...reading, feature }] : [];
    }),
  );
  const isMeter = all.some(({ point }) => point === 'power' || point === 'abECn');
  return all.filter(
    ({ module, point }, index) =>
      all.findIndex((other) => other.module === module && other.point === point) === index &&
      (isMeter || module !== 'cod:eneCn'),
  );
}

function controlsIn(features: readonly Feature[]): Controls | undefined {
  const find = (partOf: string, name: string): Feature | undefined =>
    features.find((each) => each.partOf === partOf && each.name === name && each.isSettable);
  // A radiator valve has switches for its settings, under other properties. Many thermostats have a bare state.
  const isRelay = ({ partOf, property, isSettable, on }: Feature): boolean =>
    isSettable &&
    /^state(_|$)/.test(property) &&
    (partOf === 'switch' || (!partOf && property === 'state' && on === 'ON'));
  const state = find('light', 'state') ?? features.find(isRelay);
  if (state?.on === undefined) return undefined;
  return {
    state,
    brightness: find('light', 'brightness'),
    colourTemperature: find('light', 'color_temp'),
    // A bulb that has both lists the one that it prefers first.
    colour: features.find((each) => each.partOf === 'light' && /^color_(xy|hs)$/.test(each.name) && each.isSettable),
  };
}

function kindOf(controls: Controls | undefined, readings: readonly Reading[], isButton: boolean): Kind | undefined {
  if (controls?.state.partOf === 'light') return 'cod:devLt';
  if (controls) return controls.state.partOf ? 'cod:deSPg' : 'cod:devSh';
  const modules = new Set(readings.map(({ module }) => module).filter((module) => module !== 'cod:bat'));
  if (modules.size === 0) return isButton ? 'cod:deSBn' : undefined;
  if (modules.has('cod:dooSs')) return 'cod:devD0';
  if (modules.has('cod:aiQSr')) return 'cod:dAQMr';
  const isClimate = [...modules].every((module) => ['cod:tempe', 'cod:relHy', 'cod:baror'].includes(module));
  return isClimate && modules.has('cod:tempe') ? 'cod:devTr' : 'cod:deGSr';
}

function partOf(id: string, name: string, features: readonly Feature[]): Part[] {
  const [controls, readings] = [controlsIn(features), readingsIn(features)];
  const button = features.find((each) => each.name === 'action');
  const kind = kindOf(controls, readings, button !== undefined);
  return kind ? [{ id, name, kind, controls, readings, button: kind === 'cod:deSBn' ? button : undefined }] : [];
}

/** IDs come from the IEEE address, so a rename leaves every resource where it is. */
export function partsOf({ ieee, name, features = [] }: ListedDevice): Part[] {
  const endpoints = [...new Set(features.map(({ endpoint }) => endpoint))];
  const at = (endpoint?: string): Feature[] => features.filter((each) => each.endpoint === endpoint);
  const named = endpoints.flatMap((endpoint) =>
    endpoint
      ? partOf(
          `${ieee}_${endpoint.replace(/\W/g, '_').slice(0, LONGEST_ENDPOINT)}`,
          `${name} ${endpoint}`,
          at(endpoint),
        )
      : [],
  );
  const common = partOf(ieee, name, at());
  if (named.length === 0 || (named.length === 1 && common.length === 0)) return partOf(ieee, name, features);
  // A battery serves all endpoints. It shows with the first, unless there is a device for what they share.
  const [first, ...others] = named;
  if (common.length > 0 || !first) return [...common, ...named];
  return [{ ...first, readings: [...first.readings, ...readingsIn(at())] }, ...others];
}

/** The features that a part uses, its switch first. */
export function featuresOf({ controls, readings, button }: Part): Feature[] {
  const { state, brightness, colour, colourTemperature } = controls ?? {};
  const all = [state, brightness, colour, colourTemperature, button, ...readings.map(({ feature }) => feature)];
  return all.filter((each) => each !== undefined);
}
