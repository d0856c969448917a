// Two homes with credentials under one IN-CSE. The second is behind NAT, and so is its light.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addToken } from '#runtime';
import { type Flags, homesOf, Sandbox, tap, type TestProcess } from '../support/index.js';

const sandbox = new Sandbox();
const tokens: Record<string, string> = {};
let cloud: TestProcess;
let homes: Awaited<ReturnType<typeof startHome>>[];

async function start(app: string, at: string, id: string, flags: Flags) {
  const token = (tokens[`${at} ${id}`] = await addToken(sandbox.path(`${at}.credentials`), id));
  return sandbox.start(app, flags, { ONEM2M_TOKEN: token });
}

async function startHome(name: string, nat: boolean, allow: string) {
  const credentials = sandbox.path(`${name}.credentials`);
  tokens[`${name} Cguest`] = await addToken(credentials, 'Cguest');
  const cse = await start('mn-cse', 'cloud', `/${name}`, {
    ...{ 'cse-id': `/${name}`, registrar: cloud.url, 'behind-nat': nat },
    ...{ credentials, store: sandbox.path(`${name}.json`) },
  });
  const local = { cse: cse.url, data: sandbox.path(name) };
  const [gateway, light, phone] = await Promise.all([
    start('gateway-ae', name, 'Cgateway_ae', { ...local, allow }),
    start('light-ae2', name, 'Clight_ae2', { ...local, 'behind-nat': nat }),
    start('smartphone-ae', 'cloud', `C${name}_phone`, {
      ...local,
      cse: cloud.url,
      name: `${name}_phone`,
      home: nat ? `/${name}` : undefined,
    }),
  ]);
  await light.untilHealth((health) => health.ready);
  await phone.until('its light', async () => (await homesOf(phone))[0].lights[0].grouped);
  return { cse, gateway, light, phone };
}

async function ask(url: string, who: string, method: string, body?: object, ty?: number, origin = who.split(' ')[1]) {
  const response = await fetch(url, {
    method,
    headers: {
      ...{ 'X-M2M-Origin': origin, 'X-M2M-RI': crypto.randomUUID(), 'X-M2M-RVI': '3' },
      ...{ 'Content-Type': `application/json${ty ? `;ty=${ty}` : ''}`, Authorization: `Bearer ${tokens[who]}` },
    },
    body: body && JSON.stringify(body),
  });
  const content: any = await response.json().catch(() => ({}));
  return { rsc: Number(response.headers.get('x-m2m-rsc')), resource: Object.values<any>(content)[0] };
}

const lamps = () => Promise.all(homes.map(async ({ light }) => (await light.health()).light));
const OFF = { 'm2m:cin': { con: 'OFF' } };

beforeAll(async () => {
  const credentials = sandbox.path('cloud.credentials');
  await addToken(credentials, 'Coperator');
  cloud = await sandbox.start('in-cse', {
    credentials,
    store: sandbox.path('cloud.json'),
    'allow-target': '127.0.0.1',
  });
  homes = await Promise.all([startHome('ann', false, 'Cann_phone'), startHome('bob', true, '/in-cse/Cbob_phone')]);
});
afterAll(() => sandbox.close());

test('each phone sees and switches its own home', async () => {
  for (const [index, { phone }] of homes.entries()) {
    await expect.poll(async () => (await homesOf(phone)).map(({ id }) => id)).toEqual([index ? '/bob' : '/ann']);
    expect(await tap(phone, 'all', 'ON')).toMatchObject({ status: 200, failures: [] });
    await expect.poll(lamps).toEqual(['ON', index ? 'ON' : 'OFF']);
  }
});

test.each([
  ['ann', 'bob'],
  ['bob', 'ann'],
])("the home of %s refuses %s's phone", async (owner, other) => {
  const base = `${cloud.url}/~/${owner}/home_gateway`;
  const tries = async (phone: string) => [
    (await ask(`${base}/light_ae2/light/la`, `cloud C${phone}_phone`, 'GET')).rsc,
    (await ask(`${base}/light_ae2/light`, `cloud C${phone}_phone`, 'POST', OFF, 4)).rsc,
    (await ask(`${base}/gateway_ae/containers_grp/fopt`, `cloud C${phone}_phone`, 'POST', OFF, 4)).rsc,
  ];
  expect(await tries(other)).toEqual([4103, 4103, 4103]);
  expect((await ask(`${base}/light_ae2/light`, `cloud C${other}_phone`, 'POST', OFF, 4, `C${owner}_phone`)).rsc).toBe(
    4103,
  );
  expect(await tries(owner)).toEqual([2000, 2001, 2000]);
});

test("another home's phone cannot plant a policy, as it might the gateway's in a new store", async () => {
  const rules = { acr: [{ acor: ['all'], acop: 63 }] };
  const policy = { 'm2m:acp': { pv: rules, pvs: rules } };
  expect((await ask(`${cloud.url}/~/ann/home_gateway`, 'cloud Cbob_phone', 'POST', policy, 1)).rsc).toBe(4103);
  expect((await ask(`${homes[0].cse.url}/home_gateway`, 'ann Cgateway_ae', 'POST', policy, 1)).rsc).toBe(2001);
});

test('a light obeys its own CSE for its own subscription, and nothing else', async () => {
  const [{ cse, light, phone }] = homes;
  await expect.poll(lamps).toEqual(['OFF', 'OFF']);
  const container = `${cse.url}/home_gateway/light_ae2/light`;
  const { resource: own } = await ask(`${container}/lightstate_sub2`, 'ann Cgateway_ae', 'GET');
  const { resource: latest } = await ask(`${container}/la`, 'ann Cgateway_ae', 'GET');
  const rep = { 'm2m:cin': { ...latest, ri: 'forged', st: latest.st + 1, con: 'ON' } };
  const forged = { 'm2m:sgn': { sur: `/ann/${own.ri}`, nev: { net: 3, rep } } };
  expect((await ask(light.url, 'ann Cguest', 'POST', forged, undefined, '/ann')).rsc).toBe(4107);
  const relayed = await ask(`${cse.url}/Clight_ae2`, 'ann Cgateway_ae', 'POST', forged);
  expect(relayed).toEqual({ rsc: 4103, resource: expect.stringContaining('only /ann notifies') });

  const decoy = `${cse.url}/home_gateway/gateway_ae`;
  await ask(decoy, 'ann Cgateway_ae', 'POST', { 'm2m:cnt': { rn: 'decoy' } }, 3);
  const subscription = { 'm2m:sub': { nu: ['Clight_ae2'], enc: { net: [3] } } };
  expect((await ask(`${decoy}/decoy`, 'ann Cgateway_ae', 'POST', subscription, 23)).rsc).toBe(2001);
  await ask(`${decoy}/decoy`, 'ann Cgateway_ae', 'POST', { 'm2m:cin': { con: 'ON' } }, 4);
  await light.untilLine(/this AE has no subscription/);
  expect(await lamps()).toEqual(['OFF', 'OFF']);
  await tap(phone, 'light_ae2', 'ON');
  await expect.poll(lamps).toEqual(['ON', 'OFF']);
});

test('with credentials and no --allow, the gateway admits no phone, and "all" names none', async () => {
  const [{ gateway, phone }] = homes;
  await gateway.stop();
  await gateway.start({ allow: undefined });
  await gateway.untilLine(/no phone is admitted; name one with --allow/);
  await expect.poll(async () => (await homesOf(phone)).flatMap(({ lights }) => lights)).toEqual([]);
  const refused = sandbox.launch('gateway-ae', { cse: homes[0].cse.url, allow: 'all' });
  expect((await refused.exited()).code).not.toBe(0);
  expect(refused.output).toContain('--allow must be an AE-ID');
});

test('no log holds a token', () => {
  const output = [cloud, ...homes.flatMap((home) => Object.values(home))].map((each) => each.output).join();
  expect(output).toContain('listening');
  for (const token of Object.values(tokens)) expect(output).not.toContain(token);
});
