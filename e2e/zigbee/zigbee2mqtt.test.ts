// The Zigbee lamp and `onem2m zigbee2mqtt`, against the real Zigbee2MQTT. The tests share one installation and run in order.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startApp } from 'onem2m-kit/ae';
import { Bulb, LAMP_SETTINGS } from 'onem2m-kit/home-lighting';
import { describeNeeding } from '#testing/needs.js';
import { type TestProcess, until } from '../support/index.js';
import { BASE, Bed } from './rig/bed.js';
import { SimulatedDevice } from './rig/devices.js';
import { IS_FULL } from './rig/zigbee2mqtt.js';

const floor = new SimulatedDevice('dimmer', 'living room/floor lamp', { retain: true });
const quiet = new SimulatedDevice('dimmer', 'quiet', { optimistic: false, filtered_attributes: ['linkquality'] });
const hue = new SimulatedDevice('hueBulb', 'bridge lamp');
const ikea = new SimulatedDevice('xyBulb', 'desk/set');
const plug = new SimulatedDevice('plug', '<b>Küche</b> 100% "☕"');
const socket = new SimulatedDevice('doubleSocket', 'socket');
const thermometer = new SimulatedDevice('thermometer', '__proto__');
const motion = new SimulatedDevice('motion', 'hall');
const door = new SimulatedDevice('contact', 'hall/availability');
const leak = new SimulatedDevice('leak', 'bridge/state');
const button = new SimulatedDevice('button', 'bell');
const repeater = new SimulatedDevice('repeater', 'repeater');
const crowd = Array.from(
  { length: IS_FULL ? 88 : 0 },
  (_, n) => new SimulatedDevice(n % 2 ? 'plug' : 'dimmer', `d${n}`),
);
const mapped = [floor, quiet, hue, ikea, plug, thermometer, motion, door, leak, button, ...crowd];

const PATIENCE = IS_FULL ? { timeout: 120_000, interval: 200 } : {};

function cutPower(device: SimulatedDevice) {
  Object.assign(device, { isPowered: false, frames: 0, mostQueued: 0 }).commands.length = 0;
}

/** Until a command and a question have had their two attempts each. In full, half of 140 s. */
async function powerCutGoesOn(device: SimulatedDevice) {
  await (IS_FULL ? sleep(70_000) : until('an empty queue', () => device.frames >= 4 && device.queued === 0));
}

function restorePower(device: SimulatedDevice) {
  expect(device.mostQueued).toBeLessThanOrEqual(2);
  if (IS_FULL) console.log(`${device.name}: ${device.frames} frames, at most ${device.mostQueued} requests queued`);
  device.powerUp({ announces: !IS_FULL });
}

describeNeeding(['mosquitto', 'zigbee2mqtt', 'posix'], 'with the real Zigbee2MQTT', () => {
  if (IS_FULL) vi.setConfig({ testTimeout: 600_000 });
  const bed = new Bed([...mapped, socket, repeater]);
  let light: TestProcess, bridge: TestProcess;

  const latest = async () => (await bed.admin.get('server/floor/light/la')).value.con;
  const switchTo = (con: string) => bed.admin.make('server/floor/light', 'cin', { con });
  const shows = (state: string, lamp: Pick<TestProcess, 'health'> = light) =>
    expect
      .poll(async () => ({ lampError: '', ...(await lamp.health()) }))
      .toMatchObject({ light: state, wanted: state, lamp: 'ok', lampError: '' });
  const fails = (cause: RegExp, lamp: Pick<TestProcess, 'health'> = light) =>
    expect.poll(() => lamp.health()).toMatchObject({ lamp: 'failing', lampError: expect.stringMatching(cause) });

  /** A light in this process, which is commanded directly. */
  async function lampFor(lampDevice: string, settings = {}) {
    const bulb = new Bulb();
    const definition = { name: `l${crypto.randomUUID()}`, appId: 'Ntest', settings: LAMP_SETTINGS };
    const where = { lamp: 'zigbee2mqtt', lampBroker: bed.broker.url, lampBaseTopic: BASE, lampDevice };
    const common = { cse: bed.cseUrl, port: 0, data: bed.sandbox.folder, logLevel: 'silent' as const };
    const app = await startApp({ ...definition, start: bulb.start, stop: bulb.stop }, undefined, {
      ...common,
      ...where,
      ...settings,
    });
    onTestFinished(() => app.stop());
    return { bulb, health: async () => (await fetch(`${app.url}/health`)).json() };
  }

  describe('a lamp', () => {
    test('shows what its bulb does and not what is retained, follows commands, and reports a switch by hand', async () => {
      floor.report('genOnOff', { onOff: 0 });
      floor.clusters.genOnOff.onOff = 1;
      const flags = { lamp: 'zigbee2mqtt', 'lamp-device': floor.name, 'lamp-base-topic': BASE, name: 'floor' };
      const login = { 'lamp-broker': bed.broker.tlsUrl(), 'tls-ca': bed.broker.ca, 'log-level': 'trace' };
      light = await bed.start('light-ae1', { ...flags, ...login });
      await light.untilHealth(({ ready }) => ready);
      await shows('ON');
      await expect.poll(latest).toBe('ON');
      expect(floor.commands).toEqual([]);

      await switchTo('OFF');
      await shows('OFF');
      const { frames } = floor;
      for (const noise of ['not JSON', 'null', { state: 'TOGGLE' }, { state: 'ON' }])
        await bed.publish(floor.name, noise);
      await expect.poll(() => floor.frames).toBeGreaterThan(frames);
      floor.report('genOnOff', { onOff: 1 });
      await expect.poll(latest).toBe('ON');
      expect(new Set(floor.commands)).toEqual(new Set(['off']));
      expect(JSON.stringify(await light.health()) + light.output).not.toContain('hush');
    });

    test('leaves no commands in the queue during a power cut, and sends only the last one after it', async () => {
      await switchTo('OFF');
      await shows('OFF');
      cutPower(floor);
      await switchTo('ON');
      await fails(/does not report ON .*check its power/);
      await powerCutGoesOn(floor);
      await switchTo('OFF');
      await fails(/does not report OFF/);
      await powerCutGoesOn(floor);
      restorePower(floor);
      await until('the last command', () => floor.commands.length > 0);
      await shows('OFF');
      expect(new Set(floor.commands)).toEqual(new Set(['off']));
    });

    test('works over WebSocket, with a name that Zigbee2MQTT takes no commands for', async () => {
      const lamp = await lampFor(ikea.name, { lampBroker: bed.broker.wsUrl });
      await lamp.bulb.show('ON');
      await shows('ON', lamp);
      expect(ikea.isOn).toBe(true);
    });

    test('works with attribute output', async () => {
      await bed.setOutput('attribute');
      onTestFinished(() => bed.setOutput('json'));
      await switchTo('ON');
      await shows('ON');
      floor.report('genOnOff', { onOff: 0 });
      await expect.poll(latest).toBe('OFF');
    });

    test('may be a group, and one of its members may have neither an echo nor a link quality', async () => {
      await bed.zigbee2mqtt.request('group/add', { friendly_name: 'pair' });
      const lamp = await lampFor('pair');
      await fails(/the group "pair" has no members/, lamp);
      await bed.zigbee2mqtt.request('group/members/add', { group: 'pair', device: quiet.name });
      await bed.zigbee2mqtt.request('group/members/add', { group: 'pair', device: socket.name, endpoint: 'right' });
      await shows('OFF', lamp);
      const switches = () => [quiet.isOn, ...[1, 2].map((endpoint) => socket.endpoints[endpoint].genOnOff.onOff)];
      await lamp.bulb.show('ON');
      await expect.poll(switches).toEqual([true, 0, 1]);
      await shows('ON', lamp);
      await lamp.bulb.show('OFF');
      await expect.poll(switches).toEqual([false, 0, 0]);
      await shows('OFF', lamp);
    });

    test('names the cause when it cannot work', async () => {
      const cases: [string, RegExp, object?][] = [
        ['flor', /has no device or group "flor"/],
        [socket.name, /has several switches/],
        [thermometer.name, /cannot be switched/],
        [hue.name, /--lamp-base-topic/, { lampBaseTopic: 'elsewhere' }],
        [hue.name, /refuses the login/, { lampBroker: bed.broker.tlsUrl('wrong'), tlsCa: bed.broker.ca }],
        [hue.name, /not trusted .*--tls-ca/, { lampBroker: bed.broker.tlsUrl() }],
      ];
      await Promise.all(cases.map(async ([name, cause, settings]) => fails(cause, await lampFor(name, settings))));
    });
  });

  describe('the bridge', () => {
    type Place = SimulatedDevice | string;
    const addressOf = (device: Place) => `server/zigbee2mqtt/${typeof device === 'string' ? device : device.ieee}`;
    const read = async (device: Place, module = '') =>
      (await bed.admin.get(addressOf(device) + (module && `/${module}`))).value;
    const has = (device: Place, module: string, points: object) =>
      expect.poll(() => read(device, module), PATIENCE).toMatchObject(points);
    const isReachable = (device: Place) => has(device, 'faultDetection', { sus: false });
    const isUnreachable = (device: Place, cause: RegExp) =>
      has(device, 'faultDetection', { sus: true, code: 1, dc: expect.stringMatching(cause) });
    const ROOTS = { binarySwitch: 'binSh', brightness: 'brigs', colour: 'color', slcReportInfo: 'slRIo' };
    const update = (device: Place, module: keyof typeof ROOTS, points: object) =>
      bed.admin.update(`${addressOf(device)}/${module}`, `cod:${ROOTS[module]}`, points);
    /** Resolves when the bridge has it. */
    async function command(...change: Parameters<typeof update>) {
      const count = () => bridge.lines.filter((line) => line.includes('"msg":"command"')).length;
      const before = count();
      const { value } = await update(...change);
      await bridge.until('the command', () => count() > before);
      return value;
    }
    const inHome = async () =>
      (await bed.admin.get('server/zigbee2mqtt?fu=1&ty=28&lvl=1&lim=1000')).value
        .map((uri) => uri.split('/').at(-1))
        .sort();
    const [left, right] = ['left', 'right'].map((side) => `${socket.ieee}_${side}`);
    const ids = (devices: SimulatedDevice[]) => [...devices.map(({ ieee }) => ieee), left, right].sort();
    const history = async (device: Place, module: string, point: string) => {
      const { value } = await bed.admin.get(`${addressOf(device)}/${module}?rcn=8&ty=58`);
      return Object.values<any>(value)
        .flat()
        .map((instance) => instance[point])
        .filter((each) => each !== undefined);
    };

    test('brings each light, plug and sensor into the home, under its own name and with its real state', async () => {
      const { mutualUrl, ca, key } = bed.broker;
      const broker = { broker: mutualUrl, 'broker-ca': ca, 'broker-cert': ca, 'broker-key': key, 'base-topic': BASE };
      bridge = await bed.start('zigbee2mqtt', { ...broker, 'reading-interval': 1, 'log-level': 'trace' });
      await expect.poll(inHome, PATIENCE).toEqual(ids(mapped));
      for (const device of [...mapped, left, right]) await isReachable(device);
      if (IS_FULL)
        console.log(`The first start took ${bridge.log.filter(({ msg }) => msg === 'request').length} requests`);
      const kinds = [hue, plug, thermometer, motion, door, button].map(async (device) => {
        const { cnd, lbl } = await read(device);
        expect(lbl).toEqual([`name:${encodeURIComponent(device.name)}`]);
        return cnd.split('.device.')[1].replace(/^device/, '');
      });
      expect(await Promise.all(kinds)).toEqual([
        'Light',
        'SmartPlug',
        'Thermometer',
        'GenericSensor',
        'Door',
        'ServiceButton',
      ]);
      await has(hue, 'binarySwitch', { state: false });
      await has(hue, 'brightness', { brigs: 100 });
      await has(hue, 'colour', { red: 255, green: 255, blue: 255 });
      await has(hue, 'slcReportInfo', { colTe: 2703 });
      await has(plug, 'energyConsumption', { power: 0, abECn: 12_340, volte: 230 });
      expect(await read(leak, 'waterSensor')).not.toHaveProperty('alarm');
      expect(await bridge.health()).toMatchObject({ zigbee: 'ok', devices: mapped.length + 1 });
      expect(bridge.output).toMatch(/"repeater".*left out/);
      expect(bridge.output).not.toContain('hush');
    });

    test('passes on what sensors and buttons report, whatever they are called', async () => {
      thermometer.report('msTemperatureMeasurement', { measuredValue: -525 });
      thermometer.report('msRelativeHumidity', { measuredValue: 6150 });
      thermometer.report('genPowerCfg', { batteryPercentageRemaining: 51 });
      for (const sensor of [door, leak]) sensor.alarm(true);
      for (const isMoving of [true, false]) motion.alarm(isMoving);
      socket.report('haElectricalMeasurement', { activePower: 40 }, 2);
      button.say('genOnOff', 'toggle');
      await has(thermometer, 'temperature', { curT0: -5.25 });
      await has(thermometer, 'relativeHumidity', { relHy: 61.5 });
      await has(door, 'doorStatus', { dooSe: 2 });
      await has(leak, 'waterSensor', { alarm: true });
      await has(motion, 'battery', { lvl: 90, lowBy: false });
      await has(right, 'energyConsumption', { power: 40 });
      await expect.poll(() => history(motion, 'motionSensor', 'alarm')).toEqual([true, false]);
      await expect.poll(() => history(button, 'pushButton', 'pushd')).toEqual([true, false]);
      door.alarm(false);
      await has(door, 'doorStatus', { dooSe: 1 });
    });

    test('commands lights and sockets, writes no echo, and sends no change made by hand back', async () => {
      await command(hue, 'brightness', { brigs: 40 });
      const { st } = await command(hue, 'colour', { red: 0, green: 100, blue: 200 });
      await command(right, 'binarySwitch', { state: true });
      await expect.poll(() => [1, 2].map((endpoint) => socket.endpoints[endpoint].genOnOff.onOff)).toEqual([0, 1]);
      expect(hue.commands).toEqual([]);
      await command(hue, 'binarySwitch', { state: true });
      await expect
        .poll(() => hue.clusters)
        .toMatchObject({
          genOnOff: { onOff: 1 },
          genLevelCtrl: { currentLevel: 102 },
          lightingColorCtrl: {
            colorMode: 1,
            currentX: expect.closeTo(11_600, -3),
            currentY: expect.closeTo(10_260, -3),
          },
        });

      await command(ikea, 'binarySwitch', { state: true });
      await command(ikea, 'slcReportInfo', { colTe: 9000 });
      await has(ikea, 'slcReportInfo', { colTe: Math.round(1e6 / 153) });
      hue.commands.length = 0;
      hue.report('genLevelCtrl', { currentLevel: 127 });
      await has(hue, 'brightness', { brigs: 50 });
      expect(await read(hue, 'colour')).toMatchObject({ st, red: 0, green: 100, blue: 200 });
      hue.report('lightingColorCtrl', { colorMode: 0, enhancedCurrentHue: 0, currentSaturation: 254 });
      await has(hue, 'colour', { red: 255, green: 0, blue: 0 });
      hue.report('genOnOff', { onOff: 0 });
      await has(hue, 'binarySwitch', { state: false });
      expect(hue.commands).toEqual([]);
    });

    test('ends a dragged slider on its last value, also where commands have no echo', async () => {
      await command(quiet, 'binarySwitch', { state: true });
      quiet.commands.length = 0;
      for (let brigs = 1; brigs <= 30; brigs++) await update(quiet, 'brightness', { brigs });
      await expect.poll(() => quiet.clusters.genLevelCtrl.currentLevel).toBe(76);
      await has(quiet, 'brightness', { brigs: 30 });
      expect(quiet.commands.length).toBeLessThan(30);
    });

    test('stores a few of the values of a chatty sensor, and the last', async () => {
      for (let value = 1; value <= 200; value++)
        thermometer.report('msTemperatureMeasurement', { measuredValue: value });
      await has(thermometer, 'temperature', { curT0: 2 });
      expect((await history(thermometer, 'temperature', 'curT0')).length).toBeLessThan(60);
    });

    test.each([
      ['attribute', 1],
      ['attribute_and_json', 0],
    ])('understands the output %s', async (output, onOff) => {
      await bed.setOutput(output);
      onTestFinished(() => bed.setOutput('json'));
      const pushes = (await history(button, 'pushButton', 'pushd')).length;
      button.say('genOnOff', 'toggle');
      plug.report('genOnOff', { onOff });
      const [currentX, currentY] = onOff ? [0.64, 0.33] : [0.15, 0.06];
      ikea.report('lightingColorCtrl', {
        colorMode: 1,
        currentX: Math.round(currentX * 65_535),
        currentY: Math.round(currentY * 65_535),
      });
      await has(plug, 'binarySwitch', { state: onOff === 1 });
      await has(ikea, 'colour', onOff ? { red: 255, blue: 0 } : { red: 0, blue: 255 });
      await expect.poll(() => history(button, 'pushButton', 'pushd')).toHaveLength(pushes + 2);
    });

    test('follows a join, a rename and a removal', async () => {
      const newcomer = new SimulatedDevice('dimmer', '');
      bed.zigbee2mqtt.join(newcomer);
      await has(newcomer, 'brightness', { brigs: 100 });
      const [device, module] = [await read(newcomer), await read(newcomer, 'binarySwitch')];
      await bed.zigbee2mqtt.request('device/rename', { from: newcomer.ieee, to: 'attic/new one' });
      await has(newcomer, '', { ri: device.ri, lbl: ['name:attic%2Fnew%20one'] });
      newcomer.report('genOnOff', { onOff: 1 });
      await has(newcomer, 'binarySwitch', { ri: module.ri, state: true });
      await bed.zigbee2mqtt.request('device/remove', { id: newcomer.ieee });
      await expect.poll(inHome).toEqual(ids(mapped));
    });

    test('shows a bulb without power as unreachable, also after a rename, and then sends only the last command', async () => {
      cutPower(hue);
      await command(hue, 'binarySwitch', { state: true });
      await isUnreachable(hue, /does not answer/);
      await powerCutGoesOn(hue);
      const { st } = await read(hue, 'faultDetection');
      await bed.zigbee2mqtt.request('device/rename', { from: hue.ieee, to: 'hue' });
      await has(hue, '', { lbl: ['name:hue'] });
      for (const state of [false, true, false]) await command(hue, 'binarySwitch', { state });
      await powerCutGoesOn(hue);
      expect(await read(hue, 'faultDetection')).toMatchObject({ sus: true, st });
      hue.clusters.genOnOff.onOff = 1;
      restorePower(hue);
      await isReachable(hue);
      expect([hue.commands, hue.isOn]).toEqual([['off'], false]);
    });

    test("follows Zigbee2MQTT's verdict on a sensor's availability", async () => {
      const options = (timeout: number) => ({ id: motion.ieee, options: { availability: { timeout } } });
      await bed.zigbee2mqtt.request('device/options', options(0.005));
      motion.alarm(false);
      await isUnreachable(motion, /reports it as offline/);
      await isReachable(door);
      await bed.zigbee2mqtt.request('device/options', options(1500));
      motion.alarm(false);
      await isReachable(motion);
    });

    test('after its own restart, replays no command and removes what was removed meanwhile', async () => {
      expect(await bridge.stop()).toEqual({ code: 0, signal: null });
      expect((await update(plug, 'binarySwitch', { state: true })).rsc).toBe(2004);
      await bed.zigbee2mqtt.request('device/remove', { id: leak.ieee, force: true });
      mapped.splice(mapped.indexOf(leak), 1);
      for (const device of mapped) device.commands.length = 0;
      await bridge.start();
      await has(plug, 'binarySwitch', { state: false });
      await expect.poll(inHome).toEqual(ids(mapped));
      await command(plug, 'binarySwitch', { state: false });
      await expect.poll(() => mapped.flatMap(({ commands }) => commands)).toEqual(['off']);
    });

    test('keeps the home, and works again, when the broker comes back empty', async () => {
      await bed.broker.stop();
      await isUnreachable(door, /^The broker at mqtts:\/\/127.0.0.1:\d+ /);
      await fails(/the broker at/);
      await switchTo('ON');
      await bridge.stop();
      await bed.broker.start();
      await bridge.start();
      await shows('ON');
      await bridge.untilHealth(({ ready, zigbee }) => ready && zigbee === 'ok');
      for (const list of ['', '[]', '{}', [{ type: 'Coordinator' }]]) await bed.publish('bridge/devices', list);
      await isUnreachable(door, /lists no devices/);
      await command(plug, 'binarySwitch', { state: true });
      await until('the plug to follow', () => plug.isOn);
      expect(await inHome()).toEqual(ids(mapped));
    });

    test('believes nothing from the cache when Zigbee2MQTT restarts, and nor does the lamp', async () => {
      await bed.zigbee2mqtt.stop();
      await fails(/Zigbee2MQTT is offline/);
      for (const device of [floor, quiet, plug, door]) await isUnreachable(device, /Zigbee2MQTT is offline/);
      floor.isPowered = quiet.isPowered = false;
      plug.clusters.genOnOff.onOff = 0;
      const before = light.lines.length;
      await bed.zigbee2mqtt.start();
      await has(plug, 'binarySwitch', { state: false });
      await isReachable(door);
      for (const device of [floor, quiet]) await isUnreachable(device, /does not answer/);
      await fails(/does not report its state/);
      expect(light.lines.slice(before).join()).not.toContain('works again');
      for (const device of [floor, quiet]) device.powerUp();
      await shows('ON');
      for (const device of [...mapped, left, right]) await isReachable(device);
    });

    test('sends nothing for a device that repeats itself', async () => {
      const toCse = () => bridge.log.filter(({ msg }) => msg === 'request');
      // Its acknowledgement comes after all that the broker sent before.
      await bed.publish('nobody', '');
      const [logged, requested] = [toCse().length, bed.requests.length];
      for (let round = 0; round < (IS_FULL ? 30 : 1); round++) {
        for (const device of [hue, plug, ...crowd]) device.report('genOnOff', device.clusters.genOnOff);
        if (IS_FULL) await sleep(10_000);
      }
      door.alarm(true);
      await bridge.until('the write for the door', () =>
        toCse()
          .slice(logged)
          .some(({ to }) => to.endsWith('/doorStatus')),
      );
      const sent = toCse().slice(logged);
      if (IS_FULL)
        console.log(
          `In 5 idle minutes: ${sent.length - 1} requests to the CSE`,
          sent.map(({ to }) => to),
        );
      expect(sent.filter(({ to }) => [hue, plug, ...crowd].some(({ ieee }) => to.includes(ieee)))).toEqual([]);
      expect(bed.requests.slice(requested)).toEqual([]);
    });

    test('names the cause of a wrong start', async () => {
      const { url, ca } = bed.broker;
      const lost = bed.start('zigbee2mqtt', { name: 'lost', broker: url });
      const refusals: [object, RegExp][] = [
        [{}, /--broker mqtt:/],
        [{ broker: url, 'broker-ca': ca }, /need an mqtts or wss URL/],
      ];
      for (const [flags, cause] of refusals) {
        const refused = bed.sandbox.launch('zigbee2mqtt', { ...flags });
        expect([(await refused.exited()).code, refused.output]).toEqual([1, expect.stringMatching(cause)]);
      }
      await (await lost).untilLine(/no Zigbee2MQTT under .*zigbee2mqtt.*--base-topic/);
    });
  });
});
