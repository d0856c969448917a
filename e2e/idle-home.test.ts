// A home with the phone's page open: what the page is told, and what the applications ask meanwhile.
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { Sandbox, startApp, type TestProcess } from './support/index.js';

/** On the group of everything, on its five members, and for the instances of the light and the layout. */
const SUBSCRIPTIONS = 8;
const sandbox = new Sandbox();
let cloud: TestProcess, home: TestProcess, light: TestProcess, phone: TestProcess;
let page: ReturnType<typeof openPage>;

function openPage() {
  const closing = new AbortController();
  const opened = { view: undefined as any, close: () => closing.abort() };
  void (async () => {
    const { body } = await fetch(`${phone.url}/api/events`, closing);
    const lines = createInterface({ input: Readable.fromWeb(body as any) }).on('error', () => undefined);
    lines.on('line', (line) => line.startsWith('data:') && (opened.view = JSON.parse(line.slice(5))));
  })();
  return opened;
}

const shown = () =>
  page.view?.homes.map(({ id, reachable, lights }) => [id, reachable, ...lights.map(({ state }) => state)].join(' '));
const asAdmin = (cse: TestProcess) => clientOf(cse.url, 'Cadmin');
const write = (con: string, name = 'light_ae1') => asAdmin(home).make(`-/${name}/light`, 'cin', { con });
const requestsAt = (cse: TestProcess, since = 0) =>
  cse.output
    .slice(since)
    .split('\n')
    .filter((line) => line.endsWith('"msg":"request"}'))
    .map((line) => JSON.parse(line));
const subscriptions = async () => (await asAdmin(home).get('-?fu=1&ty=23&rn=in-cse_*')).value;

beforeAll(async () => {
  const flags = { admin: 'Cadmin', 'log-level': 'debug' };
  cloud = await sandbox.start('in-cse', { ...flags, store: sandbox.path('cloud.json') });
  // More neighbours than a phone would ask one by one. None of them answers.
  for (let i = 0; i < 20; i++) {
    const csi = `/other-${i}`;
    await clientOf(cloud.url, csi).make('-', 'csr', {
      csi,
      cb: `${csi}/home`,
      rr: false,
      srv: ['3'],
      acpi: ['server/default_acp'],
    });
  }
  const link = { registrar: cloud.url, 'behind-nat': true, store: sandbox.path('home.json') };
  home = await sandbox.start('mn-cse', { ...flags, ...link });
  [, light, phone] = await Promise.all([
    startApp(sandbox, 'gateway-ae', home, { allow: 'Csmartphone_ae' }),
    startApp(sandbox, 'light-ae1', home),
    startApp(sandbox, 'smartphone-ae', cloud),
  ]);
  await light.untilHealth((health) => health.ready);
  page = openPage();
});
afterAll(() => (page.close(), sandbox.close()));

test('the phone finds its home by invitation and asks no other, and the gateway lists no phones', async () => {
  await expect.poll(shown).toEqual(['/mn-cse true OFF']);
  const requests = requestsAt(cloud);
  expect(requests.filter(({ to }) => to.startsWith('/mn-cse/'))).not.toEqual([]);
  expect(requests.filter(({ to, fr }) => fr.endsWith('Csmartphone_ae') && to.includes('other-'))).toEqual([]);
  expect(requests.filter(({ fr, request }) => fr.endsWith('Cgateway_ae') && request.fc)).toEqual([]);
});

test('a change reaches the page as a notification, and a new light appears', async () => {
  await expect.poll(subscriptions).toHaveLength(SUBSCRIPTIONS);
  const since = home.output.length;
  for (const state of ['ON', 'OFF', 'ON']) {
    await write(state);
    await expect.poll(shown).toEqual([`/mn-cse true ${state}`]);
  }
  const asked = requestsAt(home, since).filter(
    ({ fr, binding }) => fr.endsWith('Csmartphone_ae') && binding !== 'internal',
  );
  expect(asked.filter(({ to }) => to.endsWith('/la')).length).toBeLessThan(3);

  const porch = await startApp(sandbox, 'light-ae2', home, { name: 'porch' });
  await expect.poll(shown).toEqual(['/mn-cse true ON OFF']);
  await porch.stop();
  await asAdmin(home).delete('-/porch');
  await expect.poll(shown).toEqual(['/mn-cse true ON']);
});

test('an alert makes the phone look at its subscriptions, and costs the home no write', async () => {
  const since = home.output.length;
  const asked = () => requestsAt(home, since).filter(({ fr }) => fr.endsWith('Csmartphone_ae'));
  await asAdmin(cloud).delete((await asAdmin(cloud).make('Csmartphone_ae', 'cnt')).ri);
  await expect.poll(() => asked().some(({ to }) => to.endsWith('/fopt/la'))).toBe(true);
  expect(asked().some(({ to }) => to.endsWith('/in-cse_Csmartphone_ae'))).toBe(true);
  expect(asked().filter(({ request }) => request.op !== 2)).toEqual([]);
});

test('the page shows that the home is away, and follows it again when it is back with an empty store', async () => {
  await home.kill();
  await expect.poll(shown).toEqual(['/mn-cse false ON']);
  await home.start({ store: sandbox.path('empty.json') });
  await expect.poll(subscriptions).toHaveLength(SUBSCRIPTIONS);
  await light.untilHealth((health) => health.ready);
  await write('OFF');
  await expect.poll(shown).toEqual(['/mn-cse true OFF']);
});

test('the page follows again after the cloud has lost its store', async () => {
  await cloud.kill();
  await expect.poll(() => page.view.status).toBe('unreachable');
  await cloud.start({ store: sandbox.path('empty-cloud.json') });
  await expect.poll(() => page.view.status).toBe('connected');
  await write('ON');
  await expect.poll(shown).toEqual(['/mn-cse true ON']);
});

test('each subscription has a lease, and ends when the page closes', async () => {
  await expect.poll(subscriptions).toHaveLength(SUBSCRIPTIONS);
  for (const address of await subscriptions()) {
    const { et } = (await asAdmin(home).get(address)).value;
    const left = Date.parse(et.replace(/(....)(..)(..)T(..)(..)(..).*/, '$1-$2-$3T$4:$5:$6Z')) - Date.now();
    expect(left / 60_000).toBeGreaterThan(110);
    expect(left / 60_000).toBeLessThanOrEqual(120);
  }
  page.close();
  await expect.poll(subscriptions).toEqual([]);
});
