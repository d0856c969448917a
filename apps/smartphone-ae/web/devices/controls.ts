/** What can be set on a device, going by the classes of its modules. */
import type { DeviceView, ModuleView } from '../../src/view.js';
import type { Scale } from '../ui/slider.js';
import { type Rgb, type Shade, shadeOf } from './colour.js';
import { percent, temperatureIn } from './units.js';

/** One value of a module. */
export interface DataPoint {
  readonly module: ModuleView;
  readonly key: string;
}

export interface Level extends DataPoint {
  readonly label: string;
  readonly scale: Scale;
  readonly value: number | undefined;
}

interface LevelKind {
  readonly type: string;
  readonly key: string;
  readonly label: string;
  readonly scale: (values: ModuleView['values']) => Scale;
  /** The data point is optional, so only a module that has it can be set. */
  readonly isOptional?: boolean;
}

export const numberOf = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);

const PERCENTAGE: Scale = { min: 0, max: 100, step: 1, format: percent };

const WHITES: Scale = {
  min: 2000,
  max: 6500,
  step: 50,
  format: (kelvin) => `${kelvin} K`,
  spectrum: 'linear-gradient(90deg, #ffa94d, #ffe3ad 40%, #fffaf0 62%, #a5d0ff)',
};

function temperatures({ unit, minValue, maxValue, stepValue }: ModuleView['values']): Scale {
  const { format, room } = temperatureIn(unit);
  return {
    min: numberOf(minValue) ?? room[0],
    max: numberOf(maxValue) ?? room[1],
    step: numberOf(stepValue) || 0.5,
    format,
  };
}

/** In the order in which they are drawn. */
const LEVELS: readonly LevelKind[] = [
  { type: 'brightness', key: 'brightness', label: 'Brightness', scale: () => ({ ...PERCENTAGE, min: 1 }) },
  // No other class of TS-0023 has a colour temperature.
  {
    type: 'slcReportInfo',
    key: 'colourTemperature',
    label: 'Colour temperature',
    scale: () => WHITES,
    isOptional: true,
  },
  { type: 'colourSaturation', key: 'colourSaturation', label: 'Colour saturation', scale: () => PERCENTAGE },
  {
    type: 'openLevel',
    key: 'openLevel',
    label: 'Open',
    scale: ({ minLevel, maxLevel }) => ({
      ...PERCENTAGE,
      min: numberOf(minLevel) ?? 0,
      max: numberOf(maxLevel) ?? 100,
    }),
  },
  { type: 'audioVolume', key: 'volumePercentage', label: 'Volume', scale: () => PERCENTAGE },
  { type: 'temperature', key: 'targetTemperature', label: 'Target temperature', scale: temperatures, isOptional: true },
  {
    type: 'relativeHumidity',
    key: 'desiredHumidity',
    label: 'Target humidity',
    scale: () => PERCENTAGE,
    isOptional: true,
  },
];

const modulesOf = (device: DeviceView, type: string): ModuleView[] =>
  device.modules.filter((module) => module.type === type);

export const switchesOf = (device: DeviceView): ModuleView[] => modulesOf(device, 'binarySwitch');

export const isOn = (device: DeviceView): boolean =>
  switchesOf(device).some(({ values }) => values.powerState === true);

/** How a switch for all of these devices stands. Those that are offline do not count. */
export function tally(devices: readonly DeviceView[]): { on: boolean | 'mixed'; lit: number; total: number } {
  const online = devices.filter((device) => device.online);
  const lit = online.filter(isOn).length;
  return { on: lit > 0 && (lit === online.length || 'mixed'), lit, total: online.length };
}

export function levelsOf(device: DeviceView): Level[] {
  return LEVELS.flatMap(({ type, key, label, scale, isOptional }) =>
    modulesOf(device, type)
      .map((module) => ({ module, key, label, scale: scale(module.values), value: numberOf(module.values[key]) }))
      .filter(({ value }) => !isOptional || value !== undefined),
  );
}

export function coloursOf(device: DeviceView): { module: ModuleView; shade: Shade | undefined }[] {
  return modulesOf(device, 'colour').map((module) => {
    const { red, green, blue } = module.values;
    const isKnown = [red, green, blue].every((channel) => typeof channel === 'number');
    return { module, shade: isKnown ? shadeOf({ red, green, blue } as Rgb) : undefined };
  });
}

/** The data points that have a control of their own. */
export function controlledBy(device: DeviceView): DataPoint[] {
  const channels = coloursOf(device).flatMap(({ module }) => ['red', 'green', 'blue'].map((key) => ({ module, key })));
  const switches = switchesOf(device).map((module) => ({ module, key: 'powerState' }));
  return [...switches, ...levelsOf(device), ...channels];
}
