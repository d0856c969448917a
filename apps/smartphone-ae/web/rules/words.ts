/** A rule as a sentence. */
import type { Observation, Rule } from '../../src/rule-view.js';
import type { DeviceView, HomeView } from '../../src/view.js';
import { counted, nameOf } from '../names.js';
import { signOf, thresholdOf } from './signs.js';

export const ALL_LIGHTS = 'all-lights';
export const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
/** From Monday on. */
export const WEEK = [1, 2, 3, 4, 5, 6, 0];
export const DAY_SETS = new Map([
  ['every day', WEEK],
  ['on weekdays', WEEK.slice(0, 5)],
  ['at weekends', WEEK.slice(5)],
]);

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'short', timeZone: 'UTC' });
const list = new Intl.ListFormat('en-GB');
/** Without the CSE-ID and the CSEBase's name, in which spellings differ. */
const pathOf = (address: string): string => address.replace(/^(\/[^/]+\/)?[^/]+\//, '');

/** The device at an address, or that holds what is there. */
export function deviceAt({ devices }: HomeView, address: string): DeviceView | undefined {
  const path = pathOf(address);
  const isAt = ({ id }: { id: string }): boolean => pathOf(id) === path;
  return devices.find(isAt) ?? devices.find(({ modules }) => modules.some(isAt));
}

/** With its room, where another device has the same name. */
export function deviceName(home: HomeView, device: DeviceView): string {
  const room = home.rooms.find(({ id }) => id === device.room);
  const hasNamesake = home.devices.some((other) => other.id !== device.id && other.name === device.name);
  return room && hasNamesake ? `${nameOf(device)} (${room.name})` : nameOf(device);
}

/** Of a device, a room, a scene or all lights. */
export function nameAt(home: HomeView, id: string): string {
  if (id === ALL_LIGHTS) return 'all lights';
  const device = deviceAt(home, id);
  const named = device
    ? deviceName(home, device)
    : [...home.rooms, ...home.scenes].find((each) => each.id === id)?.name;
  return named ?? (id.includes('/') ? 'a removed device' : `a deleted ${id.startsWith('scene') ? 'scene' : 'room'}`);
}

export function daySetOf(days: readonly number[]): string | undefined {
  return [...DAY_SETS].find(([, set]) => set.length === days.length && set.every((day) => days.includes(day)))?.[0];
}

export function spanInWords(span: number | 'while'): string {
  if (span === 'while') return 'while that lasts';
  if (span % 3600 === 0) return `for ${counted(span / 3600, 'hour')}`;
  return `for ${span % 60 === 0 ? counted(span / 60, 'minute') : counted(span, 'second')}`;
}

function observationInWords(home: HomeView, observation: Observation): string {
  const { words, ofRoom = words, unit } = signOf(observation);
  const isRoom = home.rooms.some(({ id }) => id === observation.place);
  const parts = [nameAt(home, observation.place), isRoom ? ofRoom : words, thresholdOf(observation), unit];
  return parts.filter((part) => part !== undefined).join(' ');
}

function daysInWords(days: readonly number[]): string {
  const names = WEEK.filter((day) => days.includes(day)).map((day) => `${DAY_NAMES[day]}s`);
  const [free, ...more] = WEEK.filter((day) => !days.includes(day));
  if (free !== undefined && more.length === 0) return `every day but ${DAY_NAMES[free]}`;
  return daySetOf(days) ?? `on ${list.format(names)}`;
}

/** As this phone writes times. It is the home's time all the same. */
const timeInWords = (time: string): string => clock.format(new Date(`1970-01-01T${time}Z`));

export function sentenceOf(home: HomeView, { when, then }: Rule): string {
  const start =
    'at' in when ? `At ${timeInWords(when.at)} ${daysInWords(when.days)}` : `When ${observationInWords(home, when)}`;
  if ('scene' in then) return `${start}, set ${nameAt(home, then.scene)}`;
  const span = then.for ? ` ${spanInWords(then.for)}` : '';
  return `${start}, turn ${nameAt(home, then.target)} ${then.state.toLowerCase()}${span}`;
}

export function limitsOf(home: HomeView, { between, if: condition }: Rule): string | undefined {
  const limits = [
    between && `between ${between.map(timeInWords).join(' and ')}`,
    condition && `if ${observationInWords(home, condition)}`,
  ].filter(Boolean);
  return limits.length > 0 ? `Only ${limits.join(', and ')}` : undefined;
}
