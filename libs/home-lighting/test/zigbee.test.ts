// What takes minutes or needs exact timing. e2e/zigbee has the tests against the real Zigbee2MQTT.
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fromHueSaturation, fromXy, isSameColour, toHueSaturation, toXy } from '../src/zigbee/colour.js';
import { Controller } from '../src/zigbee/controller.js';
import { DeviceLink } from '../src/zigbee/device-link.js';
import { devicesIn } from '../src/zigbee/listing.js';
import { partsOf } from '../src/zigbee/mapping.js';
import { Throttle } from '../src/zigbee/throttle.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

const MINUTE = 60_000;

function linkTo(readable: string[]) {
  const [sets, gets]: object[][] = [[], []];
  let follower: any;
  const installation = Object.assign(new EventEmitter(), {
    isReady: true,
    isOffline: () => false,
    takeTurn: () => 0,
    follow: (_name: string, given: unknown) => ((follower = given), () => undefined),
    publish: (topic: string, body: object) => (topic.endsWith('/set') ? sets : gets).push(body),
  });
  const link = new DeviceLink(installation as any, { name: 'bulb', address: 'bulb', readable }, () => undefined);
  vi.advanceTimersByTime(0);
  return { link, sets, gets, say: (message: object) => follower.onMessage({ linkquality: 1, ...message }) };
}

function partsWith(...exposes: unknown[]) {
  const device = { ieee_address: '0x0000000000000001', friendly_name: 'x', definition: { exposes } };
  return devicesIn([{ type: 'Coordinator' }, device])!.flatMap(partsOf);
}
const feature = (name: string, more = {}) => ({ name, property: name, access: 7, ...more });
const state = feature('state', { value_on: 'ON', value_off: 'OFF' });

test('a bulb without power is asked ever less often, and a command that is five minutes old is dropped', () => {
  const { link, sets, gets, say } = linkTo(['state']);
  link.command({ state: 'ON' });
  vi.advanceTimersByTime(140_000);
  expect([link.isSilent, link.isPending('state'), gets.length]).toEqual([true, true, 6]);
  vi.advanceTimersByTime(60 * MINUTE);
  expect(gets.length).toBeLessThan(25);
  say({ state: 'OFF' });
  expect([link.isSilent, sets]).toEqual([false, []]);
});

test('a device that cannot be asked gets one command at a time, and the newest', () => {
  const { link, sets, gets, say } = linkTo([]);
  for (const brightness of [1, 2, 3]) {
    link.command({ brightness });
    vi.advanceTimersByTime(10_000);
  }
  say({ linkquality: 9 });
  expect([sets, gets]).toEqual([[{ brightness: 1 }, { brightness: 3 }], []]);
});

test('a device that answers with another value has the last word', () => {
  const { link, sets, say } = linkTo(['state']);
  say({ state: 'OFF' });
  link.command({ state: 'ON' });
  for (let answers = 0; answers < 2; answers++) {
    vi.advanceTimersByTime(600);
    say({ state: 'OFF' });
  }
  expect([link.isCurrent, link.expected('state'), sets.length]).toEqual([true, 'OFF', 1]);
});

test.each([
  [[255, 0, 0], { color: { x: 0.6401, y: 0.33 } }],
  [[255, 255, 255], { color_temp: 250 }],
])('a scene with the colour %j ends the same in either order', ([red, green, blue], sent) => {
  const values = { 'cod:color': { red, green, blue }, 'cod:slRIo': { colTe: 4000 } };
  const features = [state, feature('color_temp'), feature('color_xy', { property: 'color' })];
  for (const order of [Object.entries(values), Object.entries(values).reverse()]) {
    const { link, sets, say } = linkTo([]);
    say({ state: 'OFF' });
    const controller = new Controller(partsWith({ type: 'light', features })[0].controls!, link);
    for (const change of order) controller.command(Object.fromEntries([change]), values);
    controller.command({ 'cod:binSh': { state: true } }, values);
    expect(sets).toEqual([{ state: 'ON', ...sent }]);
  }
});

test('any colour is recognized after the way to a bulb and back', () => {
  const byte = fc.integer({ min: 0, max: 255 });
  const colours = fc.tuple(byte, byte, byte).filter((rgb) => Math.max(...rgb) > 0);
  fc.assert(
    fc.property(colours, (rgb) => {
      const [{ x, y }, { hue, saturation }] = [toXy(rgb), toHueSaturation(rgb)];
      expect([fromXy(x, y), fromHueSaturation(hue, saturation)].map((back) => isSameColour(back, rgb))).toEqual([
        true,
        true,
      ]);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect([toHueSaturation([0, 0, 90]), isSameColour([255, 0, 0], [255, 20, 0])]).toEqual([
    { hue: 240, saturation: 100 },
    false,
  ]);
});

test('a value that changes every second for an hour is stored once a minute, and its last value too', () => {
  const passed: object[] = [];
  const throttle = new Throttle({ burst: 5, intervalMs: MINUTE }, (points) => passed.push(points));
  for (let power = 1; power <= 3600; power++) {
    throttle.offer({ power });
    vi.advanceTimersByTime(1000);
  }
  vi.advanceTimersByTime(10 * MINUTE);
  expect([passed.length, passed.at(-1)]).toEqual([65, { power: 3600 }]);
});

test('units are converted, and what has a strange unit or value is left out', () => {
  const [{ readings }] = partsWith(
    feature('pressure', { unit: 'kPa' }),
    feature('temperature', { unit: 'constructor' }),
    feature('voltage', { unit: 'V' }),
    feature('humidity', { unit: '%', category: 'config' }),
  );
  expect(readings.map(({ point, convert }) => [point, [101.3, '1', null, 1e300].map(convert)])).toEqual([
    ['atmPe', [1013, undefined, undefined, undefined]],
  ]);
});

test("a radiator valve's setting is no switch", () => {
  expect(partsWith({ type: 'switch', features: [{ ...state, property: 'window_detection' }] })).toEqual([]);
});

test('entries of the list that make no sense are passed over', () => {
  const good = { ieee_address: '0x0000000000000001', friendly_name: 'good', definition: { exposes: 7 }, endpoints: 7 };
  const bad = [null, 3, {}, { ...good, ieee_address: '../x' }, { ...good, friendly_name: 'a/#' }];
  expect(devicesIn([{ type: 'Coordinator' }, ...bad, good])).toMatchObject([{ name: 'good', features: [] }]);
  expect(partsWith(null, { features: [null, {}] }, { type: 'switch', features: [feature('state')] })).toEqual([]);
});
