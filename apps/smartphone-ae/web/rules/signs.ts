/** What devices and rooms can tell a rule, in the words that follow their name. */
import type { Observation } from '../../src/rule-view.js';
import type { DeviceView } from '../../src/view.js';
import { readingsOf } from '../devices/readings.js';
import { wordsOf } from '../names.js';
import type { IconName } from '../ui/icon.js';

type Comparison = { is: boolean | number | string } | { isNot: boolean | number | string };

/** One way to compare one reading. With `side`, a number follows its words. */
export interface Sign {
  readonly reading: string;
  readonly words: string;
  /** Where a room would be put differently. */
  readonly ofRoom?: string;
  readonly icon: IconName;
  readonly comparison?: Comparison;
  readonly side?: 'below' | 'above';
  readonly unit?: string;
  /** The number that is offered first. */
  readonly usual?: number;
}

export const MOTION = 'motionSensor.alarm';
const DOOR_OPEN = 2;

function states(reading: string, icon: IconName, words: string[], value: boolean | number = true): Sign[] {
  const [yes = '', no = '', roomYes, roomNo] = words;
  return [
    { reading, icon, words: yes, ofRoom: roomYes, comparison: { is: value } },
    { reading, icon, words: no, ofRoom: roomNo, comparison: { isNot: value } },
  ];
}

function levels(reading: string, icon: IconName, lead: string, unit?: string, usual?: number): Sign[] {
  return (['below', 'above'] as const).map((side) => ({ reading, icon, words: `${lead} ${side}`, side, unit, usual }));
}

/** The first that a place has is offered first. */
const KNOWN: readonly Sign[] = [
  ...states(MOTION, 'motion', ['sees motion', 'sees no motion']),
  ...states('doorStatus.doorState', 'door', ['is open', 'is closed', 'has a door open', 'has no door open'], DOOR_OPEN),
  ...levels('temperature.currentTemperature', 'thermometer', 'is', 'degrees', 18),
  ...levels('relativeHumidity.relativeHumidity', 'drop', 'has humidity', 'percent', 60),
  ...states('waterSensor.alarm', 'drop', ['finds a leak', 'is dry', 'has a leak']),
  ...states('smokeSensor.alarm', 'flame', ['finds smoke', 'finds no smoke', 'has smoke', 'has no smoke']),
  ...levels('airQualitySensor.co2', 'gauge', 'has carbon dioxide', 'ppm', 1000),
  ...states('pushButton.pushed', 'power', ['is pushed', 'is released', 'has a button pushed', 'has no button pushed']),
  ...states('binarySwitch.powerState', 'power', ['is on', 'is off', 'has something on', 'has everything off']),
  ...levels('energyConsumption.power', 'bolt', 'uses', 'watts', 5),
  ...levels('battery.level', 'battery', 'has a battery', 'percent', 20),
];
/** Of several devices together, these would be misread as a sum. */
const NOT_OF_A_ROOM = /^(energyConsumption|battery)\./;

const nounOf = (reading: string): string => wordsOf(reading.slice(reading.indexOf('.') + 1)).toLowerCase();

function plainSigns(reading: string, isNumber: boolean): Sign[] {
  const noun = nounOf(reading);
  return isNumber
    ? levels(reading, 'gauge', `has ${noun}`)
    : states(reading, 'gauge', [`reports ${noun}`, `reports no ${noun}`]);
}

function hasReading({ modules }: DeviceView, { reading }: Sign): boolean {
  return modules.some(({ type, values }) => Object.keys(values).some((key) => `${type}.${key}` === reading));
}

export function signsOfRoom(devices: readonly DeviceView[]): Sign[] {
  return KNOWN.filter((sign) => !NOT_OF_A_ROOM.test(sign.reading) && devices.some((each) => hasReading(each, sign)));
}

export function signsOfDevice(device: DeviceView): Sign[] {
  const { known, others } = readingsOf(device);
  const rest = [...known, ...others].flatMap(({ module, key, number }) => {
    // An action compares an instance's whole content, and cannot look at one field of it.
    if (number === undefined || (module.type === 'container' && key !== 'content')) return [];
    const reading = `${module.type}.${module.type === 'container' ? module.name : key}`;
    if (KNOWN.some((sign) => sign.reading === reading)) return [];
    return plainSigns(reading, typeof module.values[key] !== 'boolean');
  });
  const all = [...KNOWN.filter((sign) => hasReading(device, sign)), ...rest];
  return [...new Map(all.map((sign) => [keyOf(sign), sign])).values()];
}

export function keyOf({ reading, comparison, side }: Sign): string {
  return `${reading} ${side ?? JSON.stringify(comparison)}`;
}

export function thresholdOf(observation: Observation): number | undefined {
  return 'below' in observation ? observation.below : 'above' in observation ? observation.above : undefined;
}

/** Any observation has one, also one that another client wrote. */
export function signOf(observation: Observation): Sign {
  const { place: _place, reading, ...rest } = observation;
  const side = 'below' in rest ? 'below' : 'above' in rest ? 'above' : undefined;
  const words = `has ${nounOf(reading)} ${'isNot' in rest ? 'other than' : 'at'} ${Object.values(rest).join()}`;
  const literal: Sign = { reading, icon: 'gauge', words, side, comparison: side ? undefined : (rest as Comparison) };
  const candidates = [...KNOWN, ...plainSigns(reading, side !== undefined)];
  return candidates.find((sign) => keyOf(sign) === keyOf(literal)) ?? literal;
}

export function observe(place: string, { reading, comparison, side, usual }: Sign, threshold?: number): Observation {
  const number = threshold ?? usual ?? 0;
  return { place, reading, ...(comparison ?? (side === 'below' ? { below: number } : { above: number })) };
}
