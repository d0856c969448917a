// One home meets each fault in turn. With HEALING_TIMES set, the test prints how long each cure took.
import { readdirSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { type Home, Sandbox, startHome, tap, type TestProcess, until } from '../support/index.js';

type State = 'ON' | 'OFF';
const sandbox = new Sandbox();
let home: Home;

beforeAll(async () => void (home = await startHome(sandbox)));
afterAll(() => sandbox.close());

const asGateway = () => clientOf(home.mnCse.url, 'Cgateway_ae');
const lamps = async () => (await Promise.all(home.lights.map(async (light) => (await light.health()).light))).join();
async function shown() {
  const { status, homes }: any = await (await fetch(`${home.phone.url}/api/homes`)).json();
  const [{ reachable, lights }] = homes;
  return status === 'connected' && reachable && lights.map((light: any) => light.grouped && light.state).join();
}
const showing = (...states: State[]) =>
  until(
    `lamps and phone to show ${states}`,
    async () => (await lamps()) === `${states}` && (await shown()) === `${states}`,
  );

async function command(name: string, state: State) {
  const answer = await tap(home.phone, name, state);
  expect(answer, answer.error).toMatchObject({ status: 200, failures: [] });
}

async function set(first: State, second: State) {
  await command('light_ae1', first);
  await command('light_ae2', second);
  await showing(first, second);
}

function wipe(cse: TestProcess) {
  const files = readdirSync(sandbox.folder).filter((name) => name.startsWith(`${cse.command}.json`));
  expect(files).not.toEqual([]);
  for (const name of files) rmSync(sandbox.path(name), { recursive: true });
}

/** From the start of the process until all is shown as it was, and a command to the group has switched both lamps. */
async function heals(name: string, victim: TestProcess, ...states: State[]) {
  const started = performance.now();
  await victim.start();
  await showing(...states);
  await command('all', 'ON');
  await showing('ON', 'ON');
  if (process.env.HEALING_TIMES) console.log(`${name}: ${((performance.now() - started) / 1000).toFixed(1)} s`);
}

test.each(['inCse', 'mnCse', 'phone'] as const)('after %s is killed', async (name) => {
  await set('ON', 'OFF');
  await home[name].kill();
  await heals(name, home[name], 'ON', 'OFF');
});

test('the phone works without the gateway application, which takes up its work again', async () => {
  await home.gateway.kill();
  await set('OFF', 'ON');
  await heals('gateway', home.gateway, 'OFF', 'ON');
  await home.gateway.untilLine(/registered and set up/);
});

test.each([0, 1])('light %i obeys the command that it missed', async (index) => {
  await set('OFF', 'OFF');
  await home.lights[index].kill();
  await command(`light_ae${index + 1}`, 'ON');
  await heals(`light ${index + 1}`, home.lights[index], index === 0 ? 'ON' : 'OFF', index === 1 ? 'ON' : 'OFF');
});

test('both lights obey a missed command that other content followed', async () => {
  await set('ON', 'ON');
  await Promise.all(home.lights.map((light) => light.kill()));
  await command('all', 'OFF');
  await asGateway().create('-/gateway_ae/containers_grp/fopt', 'cin', { con: 'DIM 10' });
  await Promise.all(home.lights.map((light) => light.start()));
  await showing('OFF', 'OFF');
});

test('a light that cannot be read is unknown on the phone, and the other still works', async () => {
  await set('OFF', 'OFF');
  const disable = (disr: boolean) => asGateway().update('-/light_ae2/light', 'cnt', { disr });
  expect((await disable(true)).rsc).toBe(2004);
  await command('light_ae1', 'ON');
  await expect.poll(shown).toBe('ON,');
  expect((await disable(false)).rsc).toBe(2004);
});

test.each(['inCse', 'mnCse'] as const)('after the store of %s is wiped', async (name) => {
  await set('ON', 'OFF');
  await home[name].kill();
  wipe(home[name]);
  await heals(`${name} wiped`, home[name], 'ON', 'OFF');
});

test('with the cloud down the home works, even across a restart, and the phone catches up', async () => {
  await set('OFF', 'OFF');
  await home.inCse.kill();
  await Promise.all([home.mnCse.restart('SIGKILL'), home.gateway.restart('SIGKILL')]);
  await home.gateway.untilLine(/registered and set up/);
  expect((await asGateway().create('-/gateway_ae/containers_grp/fopt', 'cin', { con: 'ON' })).rsc).toBe(2000);
  await expect.poll(lamps).toBe('ON,ON');
  const init = { method: 'PUT', headers: { 'Content-Type': 'application/json' }, body: '{"state":"OFF"}' };
  await until('the wall switch to work', async () => (await fetch(`${home.lights[0].url}/switch`, init)).ok);
  await heals('cloud back', home.inCse, 'OFF', 'ON');
});
