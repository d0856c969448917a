/** What a home offers for each blank in a rule's sentence. */
import type { Observation, Rule } from '../../src/rule-view.js';
import type { HomeView } from '../../src/view.js';
import { MOTION, observe, type Sign, signsOfDevice, signsOfRoom } from './signs.js';
import { ALL_LIGHTS, deviceName, WEEK } from './words.js';

export interface Choice {
  readonly value: string;
  readonly words: string;
  /** The heading under which it is listed. */
  readonly group?: string;
}

export interface Place extends Choice {
  readonly signs: readonly Sign[];
}

export const USUAL_TIME = { at: '23:00', days: WEEK };

export function placesOf(home: HomeView): Place[] {
  const rooms = home.rooms.map(({ id, name }) => {
    const signs = signsOfRoom(home.devices.filter(({ room }) => room === id));
    return { value: id, words: name, group: 'Rooms', signs };
  });
  const devices = home.devices.map((device) => {
    return { value: device.id, words: deviceName(home, device), group: 'Devices', signs: signsOfDevice(device) };
  });
  return [...rooms, ...devices].filter(({ signs }) => signs.length > 0);
}

export function targetsOf(home: HomeView): Choice[] {
  const rooms = home.rooms.filter(({ id }) => home.devices.some(({ room, isLight }) => isLight && room === id));
  const devices = home.devices.filter(({ modules }) => modules.some(({ type }) => type === 'binarySwitch'));
  return [
    { value: ALL_LIGHTS, words: 'all lights' },
    ...rooms.map(({ id, name }) => ({ value: id, words: name, group: 'The lights of a room' })),
    ...devices.map((device) => ({ value: device.id, words: deviceName(home, device), group: 'Devices' })),
    ...home.scenes.map(({ id, name }) => ({ value: id, words: name, group: 'Scenes' })),
  ];
}

/** What the first place with this icon tells, or else the first place of all. */
export function firstObservation(places: readonly Place[], icon?: Sign['icon']): Observation | undefined {
  const place = places.find(({ signs }) => signs[0]?.icon === icon) ?? places[0];
  return place?.signs[0] && observe(place.value, place.signs[0]);
}

/** A rule that this home could use as it is, so that the blanks show what they are for. */
export function firstDraft(home: HomeView): Rule {
  const when = firstObservation(placesOf(home), 'motion');
  if (when?.reading !== MOTION) return { when: USUAL_TIME, then: { target: ALL_LIGHTS, state: 'OFF' } };
  const target = targetsOf(home).find(({ value }) => value === when.place)?.value ?? ALL_LIGHTS;
  return { when, then: { target, state: 'ON', for: 60 } };
}
