/** What the simulated house holds when it is new. */
import type { DeviceDescription, DeviceValues } from 'onem2m-kit/home-lighting';

export const ROOMS = ['Living room', 'Kitchen', 'Bedroom', 'Hall', 'Garden'] as const;
export type Room = (typeof ROOMS)[number];

export interface Piece extends Pick<DeviceDescription, 'kind' | 'controls' | 'readings'> {
  readonly name: string;
  readonly room: Room;
  /** What it draws while it is on. */
  readonly watts?: number;
  /** A thermometer's day: the mean, and how far the afternoon rises above it, in °C. */
  readonly climate?: { readonly mean: number; readonly swing: number };
  /** The hours of the day at which somebody passes a motion sensor or a door. */
  readonly passedAt?: readonly number[];
  readonly isUnreachable?: boolean;
}

export const DOOR = { closed: 1, open: 2 } as const;

const power = (state: boolean): DeviceValues => ({ 'cod:binSh': { state } });
const battery = (lvl: number): DeviceValues => ({ 'cod:bat': { lvl } });

function light(name: string, room: Room, isOn: boolean, brigs: number, more?: DeviceValues): Piece {
  return { kind: 'cod:devLt', name, room, controls: { ...power(isOn), 'cod:brigs': { brigs }, ...more } };
}

function plug(name: string, room: Room, isOn: boolean, watts: number): Piece {
  const readings = { 'cod:eneCn': { power: isOn ? watts : 0 } };
  return { kind: 'cod:deSPg', name, room, controls: power(isOn), readings, watts };
}

function thermometer(name: string, room: Room, mean: number, swing: number, charge: number): Piece {
  const readings = { 'cod:tempe': {}, 'cod:relHy': {}, ...battery(charge) };
  return { kind: 'cod:devTr', name, room, readings, climate: { mean, swing } };
}

const pieces = {
  ceiling_light: light('Ceiling light', 'Living room', true, 70),
  floor_lamp: light('Floor lamp', 'Living room', true, 55, { 'cod:color': { red: 255, green: 120, blue: 60 } }),
  television: plug('Television', 'Living room', true, 84),
  living_climate: thermometer('Living room climate', 'Living room', 21, 1.4, 86),
  counter_light: light('Counter light', 'Kitchen', true, 100, { 'cod:slRIo': { colTe: 4000 } }),
  coffee_machine: plug('Coffee machine', 'Kitchen', false, 1150),
  // The phone has no control of its own for a filter, and shows its values as they are.
  cooker_hood: {
    kind: 'hd:deCHd',
    name: 'Cooker hood',
    room: 'Kitchen',
    controls: power(false),
    readings: { 'cod:filIo': { neeRt: false, filLe: 62 } },
  },
  bedside_lamp: light('Bedside lamp', 'Bedroom', false, 30, { 'cod:slRIo': { colTe: 2700 } }),
  heater: { ...plug('Heater', 'Bedroom', false, 1200), kind: 'hd:deAHr' },
  bedroom_climate: thermometer('Bedroom climate', 'Bedroom', 19.4, 0.8, 64),
  hall_motion: {
    kind: 'cod:deGSr',
    name: 'Hall motion',
    room: 'Hall',
    readings: { 'cod:motSr': { alarm: false }, ...battery(92) },
    passedAt: [7, 7.6, 8.2, 12.5, 17.8, 19.1, 21.4, 22.8],
  },
  // After the hall's sensor, since `furnish` takes this light's group as the sign that the hall is complete.
  hall_light: light('Hall light', 'Hall', false, 80),
  front_door: {
    kind: 'cod:devD0',
    name: 'Front door',
    room: 'Hall',
    readings: { 'cod:dooSs': { dooSe: DOOR.closed }, ...battery(78) },
    passedAt: [8.2, 12.5, 17.8],
  },
  garden_climate: thermometer('Garden climate', 'Garden', 11, 4.5, 41),
  pond_pump: { ...plug('Pond pump', 'Garden', false, 35), isUnreachable: true },
} satisfies Record<string, Piece>;

export type PieceId = keyof typeof pieces;

/** By the name of each one's resource. */
export const PIECES: Readonly<Record<PieceId, Piece>> = pieces;

const [ON, OFF] = [{ powerState: true }, { powerState: false }];

/** For each scene, the values of some modules. */
export const SCENES: Record<string, { [module in `${PieceId}/${string}`]?: Record<string, boolean | number> }> = {
  'Film night': {
    'ceiling_light/binarySwitch': OFF,
    'counter_light/binarySwitch': OFF,
    'floor_lamp/binarySwitch': ON,
    'floor_lamp/brightness': { brightness: 25 },
    'floor_lamp/colour': { red: 110, green: 70, blue: 255 },
    'television/binarySwitch': ON,
  },
  'Good morning': {
    'bedside_lamp/binarySwitch': ON,
    'bedside_lamp/brightness': { brightness: 60 },
    'counter_light/binarySwitch': ON,
    'counter_light/brightness': { brightness: 100 },
    'coffee_machine/binarySwitch': ON,
  },
};
