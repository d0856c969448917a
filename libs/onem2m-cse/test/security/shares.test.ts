// One tenant takes all that it can of a limit, and another is still served.
import { request } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { keepPolling, systemClock } from '#runtime';
import { receiver } from '#testing/receiver.js';
import { pauseAfterFailure } from '../../src/notifications/retry-pace.js';
import { switchboard } from '../../src/outbound/polling/switchboard.js';
import { networkOf } from '../../src/security/strangers.js';
import { placesFor } from '../../src/tree/places.js';
import { mqttClient, urlOf, wsClient } from '../bindings/support.js';
import { clientOf, policy, type Reply, testCse, type TestCse } from '../support/cse.js';
import { bearer, plain, securedCse } from '../support/secured.js';

const NOTE = { 'm2m:sgn': { sur: 'test' } };

/** Sends so many at once, and returns the answers as they come. */
function flood(count: number, send: (index: number) => Promise<Reply>) {
  const answers: Reply[] = [];
  for (let index = 0; index < count; index++)
    send(index).then(
      (reply) => answers.push(reply),
      () => undefined,
    );
  return answers;
}

async function openToAll(cse: TestCse, name: string, attributes: object) {
  const app = await cse.register(name, attributes);
  await app.update(`C${name}`, 'ae', { acpi: [(await app.make(`C${name}`, 'acp', policy(['all'], 63))).ri] });
  return app;
}

test('requests that wait for their oet', async () => {
  const cse = await testCse({ maxHeldRequests: 8 });
  const [greedy, other] = [await cse.register('greedy'), await cse.register('other')];
  const refused = flood(20, () => greedy.get('Cgreedy', { 'X-M2M-OET': '30000' }));
  await expect.poll(() => refused.length).toBe(16);
  expect(refused.map(({ rsc, value }) => [rsc, value])).toEqual(
    Array(16).fill([5207, expect.stringContaining('--max-held-requests')]),
  );
  expect((await other.get('Cother', { 'X-M2M-OET': '20' })).rsc).toBe(2000);
  expect((await greedy.get('Cgreedy')).rsc).toBe(2000);
});

test('outbound connections, whatever originators a CSE makes up', async () => {
  const cse = await testCse({ maxHeldRequests: 8 });
  const target = await receiver(({ sgn }) => (sgn.sur === 'answer' ? 2000 : undefined));
  await openToAll(cse, 'lamp', { poa: [target.url] });
  await cse.as('/home').make('-', 'csr', { csi: '/home', cb: '/home/base', rr: false, srv: ['3'] });
  const refused = flood(20, (index) => cse.as(`/home/C${index}`).notify('Clamp', NOTE));
  await expect.poll(() => [refused.length, target.received.length]).toEqual([16, 4]);
  expect((await cse.as('Cother').notify('Clamp', { 'm2m:sgn': { sur: 'answer' } })).rsc).toBe(2000);
});

test('the connections that one subscription opens to verify its targets', async () => {
  const cse = await testCse({ maxHeldRequests: 8 });
  const [app, target] = [await cse.register('app'), await receiver()];
  const nu = Array.from({ length: 50 }, (_, index) => `${target.url}/${index}`);
  expect((await app.create('Capp', 'sub', { nu })).value).toContain('--max-held-requests');
  expect(target.received.length).toBeLessThanOrEqual(4);
});

test('a large request takes the places of many small ones', () => {
  expect(placesFor(100, 10_000)).toBe(1);
  expect(placesFor(2 ** 20, 10_000)).toBeGreaterThan(10);
  expect(placesFor(2 ** 40, 10_000)).toBe(1250);
});

test("a polling channel's places", async () => {
  const cse = await testCse({ maxWaitingRequests: 8 });
  const sleeper = await openToAll(cse, 'sleeper', { rr: false });
  const pcu = `${(await sleeper.make('Csleeper', 'pch', { rqag: true })).ri}/pcu`;
  const refused = flood(20, () => cse.as('Cgreedy').notify('Csleeper', NOTE));
  await expect.poll(() => refused.length).toBe(16);
  flood(1, () => cse.as('Cother').notify('Csleeper', NOTE));
  await expect.poll(() => switchboard(cse.cse).requests.size).toBe(5);
  expect((await sleeper.get(pcu)).value.map(({ fr }) => fr)).toEqual([...Array(4).fill('Cgreedy'), 'Cother']);
});

test('open polls', async () => {
  const cse = await testCse({ maxPolls: 8 });
  const pollerOf = async (name: string) => {
    const app = await cse.register(name, { rr: false });
    const { ri } = await app.make(`C${name}`, 'pch');
    return (ms: number) => app.get(`${ri}/pcu`, { 'X-M2M-RET': String(ms) });
  };
  const [greedy, other] = [await pollerOf('greedy'), await pollerOf('other')];
  const refused = flood(12, () => greedy(20_000));
  await expect.poll(() => refused.length).toBe(8);
  expect((await other(50)).value).toContain('no request has come');
});

test('the requests that a poller serves at once', async () => {
  const from = (fr: string, rqi: number) => ({ op: 2, to: 'lamp', fr, rqi: `${fr} ${rqi}` });
  const batches = [Array.from({ length: 300 }, (_, index) => from('Cgreedy', index)), [from('Cowner', 1)]];
  const answers = new Map<string, number>();
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const never = new Promise<never>(() => undefined);
  const send = async ({ pc }: any) => {
    if (pc) answers.set(pc['m2m:rsp'].rqi, pc['m2m:rsp'].rsc);
    return pc ? { rsc: 2000 } : batches.length > 0 ? { rsc: 2000, pc: { 'm2m:agrp': batches.shift() } } : never;
  };
  const handle = async ({ fr }: any) => (fr === 'Cowner' ? { rsc: 2000 } : never);
  void keepPolling(
    { address: 'pcu', clock: systemClock, signal: stop.signal, send, handle, onLostAnswer() {} },
    new Set(),
  );
  await expect.poll(() => answers.get('Cowner 1')).toBe(2000);
  expect([...answers.values()].filter((rsc) => rsc === 5207)).toHaveLength(44);
});

test('bodies that are being read', async () => {
  const maxBody = 2 ** 28;
  const cse = await securedCse({ maxBody });
  const greedy = await cse.holder('Cgreedy');
  const begun = vi.fn();
  const headers = {
    'X-M2M-Origin': 'Cgreedy',
    'Content-Length': maxBody,
    Expect: '100-continue',
    ...bearer(greedy.token),
  };
  const stalled = Array.from({ length: 12 }, () => request(`${cse.url}/server`, { method: 'POST', headers }));
  for (const each of stalled) each.on('continue', begun).on('error', () => undefined);
  await expect.poll(() => begun.mock.calls.length).toBe(12);
  const large = { or: 'x'.repeat(100_000) };
  const waiting = flood(1, () => greedy.create('server', 'cnt', large));
  await cse.admin.make('server', 'cnt', large);
  expect(waiting).toEqual([]);
  for (const each of stalled) each.destroy();
  await expect.poll(() => waiting.length).toBe(1);
});

test('requests without a valid credential are limited by address on every binding, and valid ones are not', async () => {
  const now = Date.now();
  const cse = await securedCse({ mqttPort: 0, maxRate: 100 }, { clock: { ...systemClock, now: () => now } });
  const stranger = clientOf(cse.url, 'Cstranger', bearer('wrong'));
  const statuses: number[] = [];
  for (let count = 0; count < 12; count++) statuses.push((await stranger.get('server')).status);
  expect(statuses).toEqual([...Array(10).fill(403), 429, 429]);
  expect((await stranger.get('server')).value).toContain('127.0.0.1 without a valid credential');
  expect((await plain(`${cse.url}/usage`)).status).toBe(429);
  await expect(wsClient(urlOf(cse, 'ws'))).rejects.toThrow('429');
  await expect(mqttClient(urlOf(cse, 'mqtt'), [])).rejects.toThrow('unavailable');
  const overCoap = { binding: 'coap', format: 'json', peerAddress: '127.0.0.1' } as const;
  const retrieve = { op: 2, to: 'server', fr: 'Cstranger', rqi: '1', rvi: '3' } as const;
  expect((await cse.cse.handle(retrieve, overCoap)).rsc).toBe(5207);
  expect((await cse.cse.handle(retrieve, { ...overCoap, peerAddress: '127.0.0.2' })).rsc).toBe(4107);
  expect((await cse.admin.get('server')).rsc).toBe(2000);
});

test.each([
  ['::ffff:192.0.2.1', '192.0.2.1'],
  ['2001:db8:1:2:3:4:5:6', '2001:db8:1:2::/64'],
  ['2001:db8::2:3:4:5:6', '2001:db8:0:2::/64'],
  ['fe80::1%eth0', 'fe80:0:0:0::/64'],
])('%s counts as %s', (address, network) => expect(networkOf(address)).toBe(network));

test("a tenant's failed notifications are spaced out by their size, and another's are not", async () => {
  const { cse } = await testCse({}, { clock: { now: () => Date.UTC(2030, 0), after: () => () => undefined } });
  const pauses = Array.from({ length: 3000 }, () => pauseAfterFailure(cse, 'Cgreedy', 2 ** 20));
  expect([pauses[15], pauses.at(-1)]).toEqual([1000, 120_000]);
  expect(pauseAfterFailure(cse, 'Cother', 400)).toBe(1);
});
