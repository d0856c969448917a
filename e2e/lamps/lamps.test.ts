// Real lights on a real CSE, with ordinary files in place of hardware.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Flags, homesOf, Sandbox, startApp, tap, type TestProcess } from '../support/index.js';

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
  await fails(light, /value does not exist.*gpio-led overlay/, { light: 'OFF' });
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
