// Real lights on a real CSE, with ordinary files and Mosquitto in place of hardware.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { generate } from 'selfsigned';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Flags, freePort, homesOf, Sandbox, startApp, tap, type TestProcess } from '../support/index.js';
import { mosquitto, mosquittoTool } from '#cse/test/bindings/support.js';
import { need } from '#testing/needs.js';
import { zigbee2mqtt } from './zigbee2mqtt.js';

const sandbox = new Sandbox();
let cse: TestProcess, phone: TestProcess;

beforeAll(async () => {
  cse = await sandbox.start('in-cse', { store: sandbox.path('cse.db'), admin: 'Cadmin' });
  [phone] = await Promise.all(['smartphone-ae', 'gateway-ae'].map((app) => startApp(sandbox, app, cse)));
});
afterAll(() => sandbox.close());

const onPhone = async (name: string) =>
  (await homesOf(phone))[0]?.lights.find((light: any) => light.name === name)?.state;

async function asAdmin(path: string, body?: object): Promise<any> {
  const headers = { 'X-M2M-Origin': 'Cadmin', 'X-M2M-RI': crypto.randomUUID(), 'X-M2M-RVI': '3' };
  const post = { method: 'POST', headers: { ...headers, 'Content-Type': 'application/json;ty=4' } };
  const response = await fetch(
    `${cse.url}/server/${path}`,
    body ? { ...post, body: JSON.stringify(body) } : { headers },
  );
  expect(response.ok).toBe(true);
  return Object.values((await response.json()) as object)[0];
}
const command = (name: string, con: string) => asAdmin(`${name}/light`, { 'm2m:cin': { con } });
const instances = async (name: string) => (await asAdmin(`${name}/light`)).st;

async function startLight(app: string, name: string, flags: Flags) {
  const light = await startApp(sandbox, app, cse, { name, ...flags });
  onTestFinished(async () => void (await light.kill()));
  await light.untilHealth((health) => health.ready);
  return light;
}

const shows = (light: TestProcess, state: string) =>
  expect.poll(() => light.health()).toMatchObject({ light: state, wanted: state, lamp: 'ok' });
const fails = (light: TestProcess, cause: RegExp, more = {}) =>
  expect
    .poll(() => light.health())
    .toMatchObject({ lamp: 'failing', lampError: expect.stringMatching(cause), ...more });

function folderWith(name: string, files: Record<string, string>) {
  mkdirSync(sandbox.path(name));
  for (const [file, text] of Object.entries(files)) writeFileSync(sandbox.path(`${name}/${file}`), text);
  return sandbox.path(name);
}

test('an LED is written in place up to max_brightness, and a change in its file reaches the phone', async () => {
  const files = { brightness: '17\n', max_brightness: '255\n', trigger: 'none [heartbeat]\n' };
  const folder = folderWith('led', files);
  const file = `${folder}/brightness`;
  const { ino } = statSync(file);
  const light = await startLight('light-ae1', 'led', { lamp: `file:${file}` });
  await shows(light, 'OFF');
  expect(readFileSync(file, 'utf8')).toBe('0\n');
  await expect.poll(() => onPhone('led')).toBe('OFF');
  await tap(phone, 'led', 'ON');
  await shows(light, 'ON');
  expect(readFileSync(file, 'utf8')).toBe('255\n');
  writeFileSync(file, '0\n');
  expect((await light.health()).light).toBe('OFF');
  await expect.poll(async () => (await asAdmin('led/light/la')).con).toBe('OFF');
  await expect.poll(() => onPhone('led')).toBe('OFF');
  expect([statSync(file).ino, readdirSync(folder).sort()]).toEqual([ino, Object.keys(files)]);
});

test('a GPIO file that is missing at start, or later, is reported, never created, and gets the newest state', async () => {
  const folder = folderWith('gpio', {});
  const file = `${folder}/value`;
  const put = (text: string) => (writeFileSync(`${file}.new`, text), renameSync(`${file}.new`, file));
  const light = await startLight('light-ae2', 'gpio', { lamp: `file:${file}` });
  for (const state of ['ON', 'OFF', 'ON']) await command('gpio', state);
  await expect.poll(async () => (await light.health()).wanted).toBe('ON');
  await fails(light, /value does not exist/, { light: 'OFF' });
  await light.untilLine(/"error".*does not exist.*the lamp fails/);
  expect(light.output.match(/the lamp fails/g)).toHaveLength(1);
  expect(existsSync(file)).toBe(false);

  put('my notes\n');
  await fails(light, /something other than a number/);
  expect(readFileSync(file, 'utf8')).toBe('my notes\n');
  put('0\n');
  await shows(light, 'ON');
  expect(readFileSync(file, 'utf8')).toBe('1\n');
  await light.untilLine(/the lamp works again/);

  // A GPIO that is exported again starts at 0, which is nobody's wish.
  renameSync(file, `${file}.old`);
  await fails(light, /does not exist/);
  put('0\n');
  await shows(light, 'ON');
  expect(await instances('gpio')).toBe(4);
});

test('a Zigbee bulb follows commands, and no retained, late or echoed state undoes one', async () => {
  const broker = await mosquitto();
  const device = 'living room/floor lamp';
  const bulb = await zigbee2mqtt(broker.url, 'home/z2m', device);
  bulb.state = 'ON';
  bulb.report('OFF', true);
  const flags = { lamp: 'zigbee2mqtt', 'lamp-broker': broker.wsUrl, 'lamp-device': device };
  const light = await startLight('light-ae1', 'floor', { ...flags, 'lamp-base-topic': 'home/z2m' });
  await shows(light, 'ON');
  await expect.poll(() => onPhone('floor')).toBe('ON');
  expect(bulb.commands).not.toContain('OFF');
  const before = await instances('floor');

  await tap(phone, 'floor', 'OFF');
  await shows(light, 'OFF');
  const { questions } = bulb;
  for (const noise of ['not JSON', 'null', { linkquality: 3 }, { state: 'TOGGLE' }]) bulb.say(device, noise);
  bulb.report('ON');
  await expect.poll(() => bulb.questions).toBeGreaterThan(questions);

  bulb.commands.length = 0;
  bulb.isOptimistic = false;
  await tap(phone, 'floor', 'ON');
  await shows(light, 'ON');
  bulb.isOptimistic = true;
  await expect.poll(() => onPhone('floor')).toBe('ON');
  bulb.switchByHand('OFF');
  await expect.poll(() => onPhone('floor')).toBe('OFF');
  await shows(light, 'OFF');
  expect([new Set(bulb.commands), await instances('floor')]).toEqual([new Set(['ON']), before + 3]);

  bulb.isPowered = false;
  bulb.say(`${device}/availability`, { state: 'offline' }, true);
  await fails(light, /reports "living room\/floor lamp" as offline/);
  await command('floor', 'ON');
  await fails(light, /offline/, { light: 'OFF', wanted: 'ON' });
  bulb.say('bridge/state', 'offline', true);
  await fails(light, /Zigbee2MQTT is offline/);
  bulb.isPowered = true;
  bulb.say('bridge/state', { state: 'online' }, true);
  bulb.say(`${device}/availability`, 'online', true);
  await shows(light, 'ON');
  expect(bulb.state).toBe('ON');
});

test('a Zigbee bulb and the phone agree again after the broker, the light or the gateway was away', async () => {
  need('posix');
  const broker = await mosquitto();
  const bulb = await zigbee2mqtt(broker.url, 'zigbee2mqtt', 'desk');
  const flags = { lamp: 'zigbee2mqtt', 'lamp-broker': broker.url, 'lamp-device': 'desk' };
  const light = await startLight('light-ae2', 'desk', flags);
  await shows(light, 'OFF');

  await broker.stop();
  await fails(light, /the broker at mqtt:\/\/127.0.0.1:\d+ /);
  await command('desk', 'ON');
  await fails(light, /the broker/, { light: 'OFF', wanted: 'ON' });
  await broker.start();
  await shows(light, 'ON');
  expect(bulb.state).toBe('ON');
  bulb.commands.length = 0;

  expect(await light.stop()).toEqual({ code: 0, signal: null });
  bulb.state = 'OFF';
  await light.start();
  await expect.poll(async () => (await asAdmin('desk/light/la')).con).toBe('OFF');
  await expect.poll(() => onPhone('desk')).toBe('OFF');

  await cse.stop();
  bulb.switchByHand('ON');
  await shows(light, 'ON');
  await light.untilHealth((health) => !health.ready);
  await cse.start();
  await expect.poll(() => onPhone('desk')).toBe('ON');
  expect([bulb.state, bulb.commands]).toEqual(['ON', []]);
});

test('the login reaches a broker over TLS, and neither the log nor /health', async () => {
  need('posix');
  const password = 'hush:/@ 1';
  const port = await freePort();
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'broker' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const folder = folderWith('broker', { cert, key });
  const setPassword = (user: string, to: string, ...flags: string[]) =>
    execFileSync(mosquittoTool('mosquitto_passwd'), ['-b', ...flags, `${folder}/users`, user, to]);
  setPassword('z2m', 'bridge', '-c');
  const config = [`user ${userInfo().username}`, `password_file ${folder}/users`, `listener ${port} 127.0.0.1`];
  writeFileSync(`${folder}/conf`, [...config, `certfile ${folder}/cert`, `keyfile ${folder}/key`, ''].join('\n'));
  const broker = spawn(mosquittoTool('mosquitto'), ['-c', `${folder}/conf`]);
  onTestFinished(async () => void (broker.kill('SIGKILL') && (await once(broker, 'close'))));
  let brokerLog = '';
  broker.stderr.on('data', (chunk) => (brokerLog += chunk));
  await expect.poll(() => brokerLog).toContain('running');
  const login = { username: 'z2m', password: 'bridge', ca: cert };
  (await zigbee2mqtt(`mqtts://127.0.0.1:${port}`, 'zigbee2mqtt', 'hall', login)).state = 'ON';

  const url = `mqtts://hall:${encodeURIComponent(password)}@127.0.0.1:${port}`;
  const flags = { lamp: 'zigbee2mqtt', 'lamp-broker': url, 'lamp-device': 'hall', 'tls-ca': `${folder}/cert` };
  const light = await startApp(sandbox, 'light-ae1', cse, { ...flags, name: 'hall', 'log-level': 'trace' });
  await fails(light, /refuses the login/);
  const health = JSON.stringify(await light.health());
  setPassword('hall', password);
  broker.kill('SIGHUP');
  await shows(light, 'ON');
  expect(light.output).toContain('refuses the login');
  expect(health + light.output).not.toContain('hush');
});
