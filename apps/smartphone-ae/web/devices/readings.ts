/** What a device tells. Each value that has no control is a reading, whether or not the page knows its meaning. */
import type { DeviceView, ModuleView, Value } from '../../src/view.js';
import { wordsOf } from '../names.js';
import type { IconName } from '../ui/icon.js';
import { controlledBy, type DataPoint } from './controls.js';
import { inUnit, percent, plain, temperatureIn } from './units.js';

interface Meaning {
  readonly label: string;
  readonly icon: IconName;
  readonly format?: (value: number, values: ModuleView['values']) => string;
  /** The words for false and true, where it has two states. */
  readonly states?: readonly [string, string];
  /** The value that stands for the first state, where that is not 0. */
  readonly rest?: number;
  /** It is about the device itself rather than the home. */
  readonly isUpkeep?: boolean;
  /** True means that somebody should act. */
  readonly isAlarm?: boolean;
}

export interface Reading extends DataPoint, Omit<Meaning, 'format'> {
  /** Where it can be plotted. True is 1. */
  readonly number: number | undefined;
  readonly text: string;
  readonly format: (value: number) => string;
  /** Whether a value is the second of its two states. */
  readonly isRaised: (value: number) => boolean;
}

const DOOR_STATES = ['Unknown', 'Closed', 'Open', 'Opening', 'Closing', 'Stopped'];

/** By module class and data point. A tile shows the first that its device has. */
const MEANINGS = new Map<string, Meaning>([
  ['smokeSensor.alarm', { label: 'Smoke', icon: 'flame', states: ['No smoke', 'Smoke'], isAlarm: true }],
  ['waterSensor.alarm', { label: 'Water', icon: 'drop', states: ['Dry', 'Leak'], isAlarm: true }],
  ['gasMeterAlarm.leakageAlarm', { label: 'Gas', icon: 'flame', states: ['No gas', 'Gas'], isAlarm: true }],
  ['motionSensor.alarm', { label: 'Motion', icon: 'motion', states: ['Clear', 'Detected'] }],
  [
    'doorStatus.doorState',
    {
      label: 'Door',
      icon: 'door',
      states: ['Closed', 'Open'],
      rest: 1,
      format: (state) => DOOR_STATES[state] ?? plain(state),
    },
  ],
  ['impactSensor.impactStatus', { label: 'Vibration', icon: 'motion', states: ['Still', 'Shaken'] }],
  ['lock.lock', { label: 'Lock', icon: 'lock', states: ['Unlocked', 'Locked'] }],
  ['pushButton.pushed', { label: 'Button', icon: 'power', states: ['Released', 'Pushed'] }],
  [
    'temperature.currentTemperature',
    { label: 'Temperature', icon: 'thermometer', format: (value, { unit }) => temperatureIn(unit).format(value) },
  ],
  ['relativeHumidity.relativeHumidity', { label: 'Humidity', icon: 'drop', format: percent }],
  ['airQualitySensor.co2', { label: 'Carbon dioxide', icon: 'gauge', format: inUnit('ppm') }],
  ['airQualitySensor.co', { label: 'Carbon monoxide', icon: 'gauge', format: inUnit('ppm') }],
  ['airQualitySensor.pm25', { label: 'PM2.5', icon: 'gauge', format: inUnit('µg/m³') }],
  ['airQualitySensor.pm10', { label: 'PM10', icon: 'gauge', format: inUnit('µg/m³') }],
  ['barometer.atmosphericPressure', { label: 'Air pressure', icon: 'gauge', format: inUnit('hPa') }],
  ['energyConsumption.power', { label: 'Power use', icon: 'bolt', format: inUnit('W') }],
  [
    'energyConsumption.absoluteEnergyConsumption',
    { label: 'Energy', icon: 'bolt', format: (wattHours) => inUnit('kWh')(wattHours / 1000) },
  ],
  ['energyConsumption.voltage', { label: 'Voltage', icon: 'bolt', format: inUnit('V'), isUpkeep: true }],
  ['energyConsumption.current', { label: 'Current', icon: 'bolt', format: inUnit('A'), isUpkeep: true }],
  ['battery.level', { label: 'Battery', icon: 'battery', format: percent, isUpkeep: true }],
  ['battery.lowBattery', { label: 'Battery warning', icon: 'battery', states: ['None', 'Low'], isUpkeep: true }],
]);
const ORDER = [...MEANINGS.keys()];

function rawText(value: Value | undefined): string {
  if (value === null || value === undefined) return 'Unknown';
  return typeof value === 'boolean' ? (value ? 'Yes' : 'No') : value === '' ? 'Empty' : String(value);
}

function readingOf({ module, key }: DataPoint, meaning: Meaning): Reading {
  const value = module.values[key];
  // A container's content is text, even where it is a number.
  const isNumeric = typeof value === 'string' ? module.type === 'container' && value.trim() !== '' : value !== null;
  const number = isNumeric && Number.isFinite(Number(value)) ? Number(value) : undefined;
  const states = meaning.states ?? (typeof value === 'boolean' ? (['No', 'Yes'] as const) : undefined);
  const isRaised = (each: number): boolean => each !== (meaning.rest ?? 0);
  const format = (each: number): string =>
    meaning.format?.(each, module.values) ?? states?.[isRaised(each) ? 1 : 0] ?? plain(each);
  return {
    ...meaning,
    module,
    key,
    states,
    number,
    format,
    isRaised,
    text: number === undefined ? rawText(value) : format(number),
  };
}

/** `known` are those whose meaning the page knows, and a container's. `others` are the rest, as they are. */
export function readingsOf(device: DeviceView): { known: Reading[]; others: Reading[] } {
  const controlled = controlledBy(device);
  const points = device.modules
    .flatMap((module) => Object.keys(module.values).map((key) => ({ module, key, kind: `${module.type}.${key}` })))
    .filter(({ module, key }) => !controlled.some((each) => each.module === module && each.key === key))
    .sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  const [known, others]: [Reading[], Reading[]] = [[], []];
  for (const point of points) {
    const { module, key, kind } = point;
    const meaning = MEANINGS.get(kind);
    const label = wordsOf(key === 'content' ? module.name : key);
    (meaning || module.type === 'container' ? known : others).push(
      readingOf(point, meaning ?? { label, icon: 'gauge' }),
    );
  }
  return { known, others };
}
