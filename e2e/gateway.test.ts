// The gateway and the lights as real processes, watched by a phone made with the SDK.
import { type Application, type RunningApp, startApp as startInProcess } from 'onem2m-kit/ae';
import { Label } from 'onem2m-kit/home-lighting';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Sandbox, startApp, startCses, type TestProcess } from './support/index.js';

const HOME = '/mn-cse/home_gateway';
const GROUP = `${HOME}/gateway_ae/containers_grp`;
const sandbox = new Sandbox();
const phones: RunningApp[] = [];
let inCse: TestProcess, mnCse: TestProcess, gateway: TestProcess, lights: TestProcess[], phone: Application;

async function startPhone(cse: TestProcess, name: string) {
  const app = await startInProcess(
    { name, appId: 'Ntest', labels: [Label.phone] },
    (ae) => ae.linkPolicies(ae.cse.acpi!),
    { cse: cse.url, logLevel: 'silent' },
  );
  phones.push(app);
  await app.whenReady();
  return app.ae;
}

const lamps = (of = lights) => Promise.all(of.map(async (light) => (await light.health()).light));
const members = async (ae = phone, group = GROUP) => (await ae.retrieve('m2m:grp', group)).cnm;
const stored = async (name: string) => (await phone.retrieve('m2m:cin', `${HOME}/${name}/light/la`)).con;
const untilReady = (of = lights) => Promise.all(of.map((light) => light.untilHealth((health) => health.ready)));
const flip = (light: TestProcess, state: unknown) =>
  fetch(`${light.url}/switch`, {
    method: 'PUT',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ state }),
  });

/** The gateway's policy, which only the gateway may read. */
async function listed() {
  const headers = { 'X-M2M-Origin': 'Cgateway_ae', 'X-M2M-RI': 'r', 'X-M2M-RVI': '3' };
  const body: any = await (await fetch(`${mnCse.url}/home_gateway/gateway_acp`, { headers })).json();
  return body['m2m:acp'].pv.acr[0].acor;
}

beforeAll(async () => {
  ({ inCse, mnCse } = await startCses(sandbox, { admin: 'Cadmin' }));
  lights = await Promise.all(['light-ae1', 'light-ae2'].map((app) => startApp(sandbox, app, mnCse)));
  await Promise.all(lights.map((light) => light.untilLine(/waiting for the gateway application to create/)));
  phone = await startPhone(inCse, 'phone');
  gateway = await startApp(sandbox, 'gateway-ae', mnCse);
  await untilReady();
});

afterAll(async () => {
  await Promise.all(phones.map((app) => app.stop()));
  await sandbox.close();
});

async function remove(path: string) {
  const headers = { 'X-M2M-Origin': 'Cadmin', 'X-M2M-RI': 'r', 'X-M2M-RVI': '3' };
  expect((await fetch(`${mnCse.url}/home_gateway/${path}`, { method: 'DELETE', headers })).status).toBe(200);
}

async function switchAll(state: string) {
  await expect.poll(members).toBe(2);
  await phone.createInGroup('m2m:cin', GROUP, { con: state });
  await expect.poll(lamps).toEqual([state, state]);
}

test('lights that started before the gateway are listed, grouped and switched', async () => {
  expect(await listed()).toEqual(['Cgateway_ae', 'Clight_ae1', 'Clight_ae2', '/in-cse/Cphone']);
  await switchAll('ON');
  await switchAll('OFF');
});

test('a wall switch changes the stored state and the lamp, and takes only ON or OFF', async () => {
  await switchAll('OFF');
  for (const light of lights) {
    expect((await flip(light, 'ON')).status).toBe(204);
    expect((await flip(light, 'on')).status).toBe(400);
  }
  expect([await stored('light_ae1'), await stored('light_ae2')]).toEqual(['ON', 'ON']);
  await expect.poll(lamps).toEqual(['ON', 'ON']);
});

test('other content is logged and ignored, and the containers stay bounded', async () => {
  await switchAll('ON');
  for (let i = 0; i < 11; i++) await phone.createInGroup('m2m:cin', GROUP, { con: `DIM ${i}` });
  await Promise.all(lights.map((light) => light.untilLine(/"DIM 10".*neither ON nor OFF/)));
  expect(await lamps()).toEqual(['ON', 'ON']);
  for (const name of ['light_ae1', 'light_ae2']) {
    expect((await phone.retrieve('m2m:cnt', `${HOME}/${name}/light`)).cni).toBe(10);
  }
});

test('a light takes up the state that was stored while it was down', async () => {
  await switchAll('OFF');
  await Promise.all(lights.map((light) => light.kill()));
  await phone.createInGroup('m2m:cin', GROUP, { con: 'ON' });
  await Promise.all(lights.map((light) => light.start()));
  await untilReady();
  expect([...(await lamps()), await stored('light_ae1'), await stored('light_ae2')]).toEqual(Array(4).fill('ON'));
});

test('the group follows lights as they come and go, and other containers stay out', async () => {
  await phone.create('m2m:cnt', `${HOME}/light_ae1`, { rn: 'other', acpi: ['home_gateway/gateway_acp'] });
  const third = await startApp(sandbox, 'light-ae1', mnCse, { name: 'porch' });
  await untilReady([third]);
  const { ri } = await phone.retrieve('m2m:cnt', `${HOME}/porch/light`);
  await expect.poll(async () => (await phone.retrieve('m2m:grp', GROUP)).mid).toContain(ri);
  expect(await members()).toBe(3);
  const exit = await third.stop();
  // On Windows a signal ends a process at once.
  expect(exit).toEqual(process.platform === 'win32' ? { code: null, signal: 'SIGTERM' } : { code: 0, signal: null });
  await remove('porch');
  await expect.poll(members).toBe(2);
  await expect.poll(listed).not.toContain('Cporch');
});

test.each(['gateway_acp', 'gateway_ae'])('the home works again after %s is deleted', async (name) => {
  await switchAll('OFF');
  await remove(name);
  await expect.poll(listed).toHaveLength(4);
  await switchAll('ON');
});

test('with the cloud down, a restarted gateway keeps the phone listed and the home works', async () => {
  await switchAll('OFF');
  await inCse.kill();
  await gateway.restart();
  await gateway.untilLine(/waiting for the IN-CSE/);
  await gateway.untilLine(/registered and set up/);
  expect(await listed()).toContain('/in-cse/Cphone');
  await flip(lights[0], 'ON');
  await expect.poll(lamps).toEqual(['ON', 'OFF']);
  await inCse.start();
  await switchAll('ON');
});

test('a gateway CSE that lost its data gets the home back, with the lamps as they were', async () => {
  await switchAll('ON');
  await mnCse.kill();
  await lights[0].untilHealth((health) => !health.ready);
  expect((await flip(lights[0], 'OFF')).ok).toBe(false);
  await mnCse.start({ store: sandbox.path('empty.json') });
  await expect.poll(() => Promise.all(['light_ae1', 'light_ae2'].map(stored))).toEqual(['ON', 'ON']);
  await switchAll('OFF');
});

test('the applications also share a single CSE of any name', async () => {
  const cse = await sandbox.start('in-cse', { store: sandbox.path('one.json'), 'cse-id': '/x', 'cse-name': 'hub' });
  const flags = { data: sandbox.path('single'), format: 'xml' };
  const [, ...both] = await Promise.all(
    ['gateway-ae', 'light-ae1', 'light-ae2'].map((app) => startApp(sandbox, app, cse, flags)),
  );
  const local = await startPhone(cse, 'local');
  await expect.poll(() => members(local, 'hub/gateway_ae/containers_grp')).toBe(2);
  await local.createInGroup('m2m:cin', 'hub/gateway_ae/containers_grp', { con: 'ON' });
  await expect.poll(() => lamps(both)).toEqual(['ON', 'ON']);
});
