// A bulb with a driver of its user's own, inside this process, on a real CSE.
import { execFileSync } from 'node:child_process';
import { type ContainerHandle, startApp } from 'onem2m-kit/ae';
import { startTestCse } from 'onem2m-kit/cse';
import { Bulb, type Lamp, LAMP_SETTINGS, type LightState } from 'onem2m-kit/home-lighting';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Sandbox } from '#testing/sandbox.js';
import { Agreement } from '../src/state-sync.js';

const sandbox = new Sandbox();
const cse = await startTestCse();
afterAll(() => cse.stop().then(() => sandbox.close()));

let lights = 0;
async function lightWith(lamp?: Lamp, flags: object = {}, beforeShow = async () => {}) {
  const bulb = new Bulb(lamp);
  let container!: ContainerHandle;
  const { start, stop } = bulb;
  const app = await startApp(
    { name: `light${lights++}`, appId: 'Ntest', port: 0, settings: LAMP_SETTINGS, start, stop },
    async (ae) => {
      container = await ae.container('light', { initial: bulb.state });
      await container.follow('sub', (state, instance) => beforeShow().then(() => bulb.show(state, instance)));
      bulb.onSwitch((state) => container.write(state));
    },
    { cse: cse.url, data: sandbox.folder, logLevel: 'silent', ...flags },
  );
  onTestFinished(() => app.stop());
  await app.whenReady();
  const health = async (): Promise<any> => (await fetch(`${app.url}/health`)).json();
  return { container, health, stored: async () => (await container.latest())?.con };
}

function relay() {
  const lamp = {
    state: 'OFF' as LightState,
    writes: [] as LightState[],
    read: () => lamp.state,
    write: (state: LightState): void | Promise<void> => void lamp.writes.push((lamp.state = state)),
  };
  return lamp;
}

test('a write that hangs at start holds up neither the light nor a command, and is put right when it lands', async () => {
  const lamp = relay();
  const { write } = lamp;
  let land!: () => void;
  lamp.write = (state) => new Promise((resolve) => (land = () => resolve(write(state))));
  const { container, health, stored } = await lightWith(lamp);
  await expect.poll(health).toMatchObject({ ready: true, lamp: 'failing', lampError: 'it does not answer' });
  lamp.write = write;
  await container.write('ON');
  await expect.poll(health).toMatchObject({ light: 'ON', lamp: 'ok' });
  land();
  await expect.poll(() => lamp.writes).toEqual(['ON', 'OFF', 'ON']);
  expect(await stored()).toBe('ON');
});

test('a lamp that throws, ignores a write or reads nonsense fails, and the command stands', async () => {
  const lamp = relay();
  const { read, write } = lamp;
  const { container, health, stored } = await lightWith(lamp);
  lamp.write = () => {
    throw new Error('the fuse is out');
  };
  await container.write('ON');
  await expect.poll(health).toMatchObject({ light: 'OFF', wanted: 'ON', lampError: 'the fuse is out' });
  lamp.write = () => undefined;
  await expect.poll(health).toMatchObject({ lampError: 'it stays OFF' });
  Object.assign(lamp, { write, read: () => true });
  await expect.poll(health).toMatchObject({ lampError: expect.stringContaining('read() gave true') });
  lamp.read = read;
  await expect.poll(health).toMatchObject({ light: 'ON', lamp: 'ok' });
  expect(await stored()).toBe('ON');
});

test('the echo of a change made at the lamp does not undo the next one', async () => {
  const lamp = relay();
  let gate = Promise.resolve();
  let open!: () => void;
  const { health, stored } = await lightWith(lamp, {}, () => gate);
  await expect.poll(health).toMatchObject({ lamp: 'ok' });
  gate = new Promise((resolve) => (open = resolve));
  lamp.state = 'ON';
  await expect.poll(stored).toBe('ON');
  lamp.state = 'OFF';
  await expect.poll(health).toMatchObject({ wanted: 'OFF' });
  open();
  await expect.poll(stored).toBe('OFF');
  expect(lamp.writes).toEqual(['OFF']);
});

test('an unreported change outranks the instance seen before, but not a new one of the same content', () => {
  const agreement = new Agreement({ stored: 'OFF', instance: 'old', isUnreported: true });
  expect([agreement.isCommand('OFF', 'old', 'ON'), agreement.agreed.isUnreported]).toEqual([false, true]);
  expect([agreement.isCommand('OFF', 'new', 'ON'), agreement.agreed.isUnreported]).toEqual([true, false]);
});

test('a lamp that was read before the first set-up is not commanded to what it shows', () => {
  const agreement = new Agreement({ stored: 'OFF', isUnreported: true });
  expect([agreement.isCommand('ON', 'first', 'ON'), agreement.agreed.isUnreported]).toEqual([false, false]);
  expect(agreement.isCommand('ON', 'second', 'ON')).toBe(true);
});

const zigbee = { lamp: 'zigbee2mqtt', lampDevice: 'desk' };
test.each([
  [{ lamp: 'hue' }, /must be virtual, file:PATH or zigbee2mqtt, not "hue"/],
  [{ lamp: 'file:' }, /must be virtual/],
  [{ lamp: 'mqtt://me:hush@127.0.0.1' }, /--lamp-broker/],
  [zigbee, /needs --lamp-broker URL and --lamp-device NAME/],
  [{ lampDevice: 'desk' }, /--lamp-device has no effect/],
  [{ ...zigbee, lampDevice: 'desk/#' }, /without \+, #/],
  [{ ...zigbee, lampBroker: 'http://me:hush@127.0.0.1' }, /must be an mqtt/],
  [{ ...zigbee, lampBroker: 'mqtt://localhost:1/hush@127.0.0.1' }, /percent-encoded/],
  [{ ...zigbee, lampBroker: 'mqtt://me:hush%@127.0.0.1' }, /percent-encoded/],
])('%j is refused, without repeating a password', async (flags, message) => {
  const refusal = await lightWith(undefined, flags).catch(String);
  expect(refusal).toMatch(message);
  expect(refusal).not.toContain('hush');
});

test('a light with a lamp of its own refuses --lamp', async () => {
  await expect(lightWith(relay(), { lamp: `file:${sandbox.path('value')}` })).rejects.toThrow('a lamp of its own');
});

test('mqtt is loaded with the Zigbee lamp alone', () => {
  const script = `
    import { createRequire } from 'node:module';
    const hasMqtt = () => Object.keys(createRequire(import.meta.url).cache).some((path) => /node_modules.mqtt/.test(path));
    await import('onem2m-kit/home-lighting');
    const before = hasMqtt();
    await import('./dist/libs/home-lighting/src/zigbee-lamp.js');
    console.log(before, hasMqtt());`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' })).toBe(
    'false true\n',
  );
});
