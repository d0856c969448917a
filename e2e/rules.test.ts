// Rules that two phones make in the cloud, for a home with credentials.
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { type RunningApp, startApp } from 'onem2m-kit/ae';
import { type CseOptions, type RunningCse, startCse } from 'onem2m-kit/cse';
import { Devices, Label } from 'onem2m-kit/home-lighting';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addToken } from '#runtime';
import { freePort, homesOf, Sandbox, type TestProcess } from './support/index.js';

const sandbox = new Sandbox();
const closing = new AbortController();
const devices = new Devices();
const lamp = devices.add('lamp', { kind: 'cod:devLt', controls: { 'cod:binSh': { state: false } } });
const sensor = devices.add('sensor', { kind: 'cod:deGSr', readings: { 'cod:motSr': { alarm: false } } });
const home = '/mn-cse';
const idOf = (name: string) => `${home}/home_gateway/things/${name}`;
const rule = {
  when: { place: idOf('sensor'), reading: 'motionSensor.alarm', is: true },
  then: { target: idOf('lamp'), state: 'ON', for: 'while' },
};
let options: Record<'cloud' | 'home', CseOptions>;
let cloud: RunningCse, homeCse: RunningCse, things: RunningApp;
let gateway: TestProcess, ann: TestProcess, bob: TestProcess;
/** What Bob's open page shows. */
let shown: any;
const problems = new Set<string | undefined>();

async function call(phone: TestProcess, route: string, body: object) {
  const [method, path] = route.split(' ');
  const headers = { 'Content-Type': 'application/json' };
  const response = await fetch(phone.url + path, { method, headers, body: JSON.stringify({ home, ...body }) });
  return { ...((await response.json()) as any), http: response.status };
}

const isLit = () => lamp.values['cod:binSh']!.state;
async function expectLampToFollow() {
  for (const alarm of [true, false]) {
    await sensor.report({ 'cod:motSr': { alarm } });
    await expect.poll(isLit).toBe(alarm);
  }
}

beforeAll(async () => {
  const [cloudFile, homeFile] = [sandbox.path('cloud.credentials'), sandbox.path('home.credentials')];
  const tokens: Record<string, string> = {};
  for (const id of [home, 'Cann', 'Cbob']) tokens[id] = await addToken(cloudFile, id);
  for (const id of ['Cgateway_ae', 'Cthings']) tokens[id] = await addToken(homeFile, id);
  const [cloudPort, homePort] = [await freePort(), await freePort()];
  options = {
    cloud: { port: cloudPort, store: sandbox.path('cloud.db'), credentials: cloudFile, logLevel: 'silent' },
    home: {
      ...{ port: homePort, store: sandbox.path('home.db'), credentials: homeFile, logLevel: 'silent' },
      ...{ cseId: home, cseName: 'home_gateway', registrar: `http://127.0.0.1:${cloudPort}`, behindNat: true },
      token: tokens[home],
    },
  };
  cloud = await startCse(options.cloud);
  homeCse = await startCse(options.home);
  const data = sandbox.folder;
  const phone = (name: string) =>
    sandbox.start('smartphone-ae', { cse: cloud.url, data, name, home }, { ONEM2M_TOKEN: tokens[`C${name}`] });
  const admission = { cse: homeCse.url, data, allow: ['Cann', 'Cbob'] };
  const app = { name: 'things', appId: 'Ntest', polls: true, labels: [Label.device], start: devices.start };
  [gateway, ann, bob, things] = await Promise.all([
    sandbox.start('gateway-ae', admission, { ONEM2M_TOKEN: tokens.Cgateway_ae }),
    phone('ann'),
    phone('bob'),
    startApp(app, devices.setUp, { cse: homeCse.url, data, token: tokens.Cthings, logLevel: 'silent' }),
  ]);
  for (const each of [ann, bob])
    await each.until('the devices', async () => (await homesOf(each))[0].devices.length === 2);
  for (const path of ['events', 'rules/events']) {
    const { body } = await fetch(`${bob.url}/api/${path}`, closing);
    const lines = createInterface({ input: Readable.fromWeb(body as any) }).on('error', () => undefined);
    lines.on('line', (line) => {
      if (path === 'events' || !line.startsWith('data:')) return;
      [shown] = JSON.parse(line.slice(5)).homes;
      problems.add(shown?.problem);
    });
  }
});
afterAll(async () => {
  closing.abort();
  await things?.stop();
  await Promise.all([homeCse?.stop(), cloud?.stop()]);
  await sandbox.close();
});

test('a rule that one phone makes, edits and pauses shows on the other, with its last run', async () => {
  await expect.poll(() => shown).toEqual({ home, rules: [], others: [] });
  problems.clear();
  const first = { ...rule, between: ['22:00', '06:00'] };
  const { id } = await call(ann, 'POST /api/rule', { rule: first, timeZone: 'Europe/Berlin' });
  await expect
    .poll(() => shown)
    .toMatchObject({ timeZone: 'Europe/Berlin', rules: [{ id, rule: first, isPending: false }] });
  await call(ann, 'PUT /api/rule', { id, rule, timeZone: 'Asia/Tokyo' });
  await expect.poll(() => shown.rules).toEqual([{ id, rule, isPending: false, failures: [] }]);
  expect(shown.timeZone).toBe('Europe/Berlin');
  await expectLampToFollow();
  await expect.poll(() => shown.rules[0].lastRun).toBeTypeOf('number');
  for (const paused of [true, false]) {
    await call(ann, 'PATCH /api/rule', { id, paused });
    await expect.poll(() => [shown.rules[0].rule.paused ?? false, shown.rules[0].isPending]).toEqual([paused, false]);
  }
  expect([...problems]).toEqual([undefined]);
});

test.each([
  ['POST /api/rule', { rule: { ...rule, then: {} } }, 400, 'then.target must be'],
  ['POST /api/rule', { rule, home: '/other' }, 404, "home must be a home's id"],
  ['PUT /api/rule', { rule, id: 'gone' }, 404, 'no such rule'],
  ['PATCH /api/rule', { id: 'gone', paused: 'yes' }, 400, 'paused must be true or false'],
  ['DELETE /api/rule', { id: idOf('lamp') }, 404, 'no such rule'],
  ['DELETE /api/rule', {}, 400, "id must be a rule's id"],
  ['PUT /api/time-zone', { timeZone: 'Mars/Olympus' }, 400, 'is no time zone'],
])('%s refuses bad input %#', async (route, body, http, message) => {
  expect(await call(ann, route, body)).toMatchObject({ http, error: expect.stringContaining(message) });
});

test('the rule outlasts the admission of the phone that made it', async () => {
  await gateway.stop();
  await gateway.start({ allow: 'Cbob' });
  const ask = async () => (await call(ann, 'PUT /api/time-zone', { timeZone: 'Europe/Berlin' })).http;
  await expect.poll(ask).toBeOneOf([403, 404]);
  await ann.stop();
  await expectLampToFollow();
});

test("it runs with the cloud and the gateway's application down, across a restart of the home's CSE", async () => {
  const before = shown.rules[0].lastRun;
  await Promise.all([gateway.stop(), cloud.stop()]);
  await sensor.report({ 'cod:motSr': { alarm: true } });
  await expect.poll(isLit).toBe(true);
  await homeCse.stop();
  homeCse = await startCse(options.home);
  await sensor.report({ 'cod:motSr': { alarm: false } });
  await expect.poll(isLit).toBe(false);
  await expectLampToFollow();

  cloud = await startCse(options.cloud);
  await expect.poll(() => shown.rules[0].lastRun > before && !shown.problem).toBe(true);
  expect(await call(bob, 'DELETE /api/rule', { id: shown.rules[0].id })).toMatchObject({ homes: [{ rules: [] }] });
  expect(await things.ae.discover('-', { ty: [65] })).toEqual([]);
});
