import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Backoff, dialWebSocket, WatchWord } from '#runtime';
import { OneM2MError } from '#core';
import { openStore } from '#store';
import { freePort } from '#testing/ports.js';
import { noteForwarded, watches } from '../../src/outbound/watches.js';
import { skippingClock } from '../support/clock.js';
import { type Client, policy, scratchFolder, testCse, testCseBelow, type TestCse } from '../support/cse.js';
import { securedCse } from '../support/secured.js';

const ask = async (client: Client, id: string, word: string, ms = 50_000) =>
  (await client.get(id, { 'X-M2M-VSI': word, 'X-M2M-RET': String(ms) })).headers.get('x-m2m-vsi');

async function watcher(cse: TestCse, name: string, attributes = {}) {
  const client = await cse.register(name, attributes);
  expect(await ask(client, `C${name}`, WatchWord.hello)).toBe(WatchWord.quiet);
  return { ...client, wait: (ms?: number) => ask(client, `C${name}`, WatchWord.wait, ms) };
}

/** A home behind NAT that has said hello, and polls only when the test does. */
async function homeByHand(cloud: TestCse) {
  const client = cloud.as('/mn');
  const { ri } = await client.make('-', 'csr', { csi: '/mn', cb: '/mn/home', rr: false, srv: ['3'] });
  await client.make(ri, 'pch');
  expect(await ask(client, ri, WatchWord.hello)).toBe(WatchWord.quiet);
  return { wait: (ms: number) => ask(client, ri, WatchWord.wait, ms) };
}

/** Passes bytes on until it is cut, and then drops them, as a power cut does. */
async function cable(url: string) {
  const sockets: Socket[] = [];
  let upgrades = 0;
  const server = createServer((near) => {
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    far.once('data', (head) => void (String(head).startsWith('HTTP/1.1 101') && upgrades++));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const remove = () => (server.close(), sockets.forEach((socket) => socket.destroy()));
  onTestFinished(remove);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    upgrades: () => upgrades,
    cut: () => sockets.forEach((socket) => socket.unpipe()),
    remove,
  };
}

describe('a watch', () => {
  test("is answered when a resource of its AE is deleted, and not for an instance or another's", async () => {
    const cse = await testCse();
    const [app, other] = [await watcher(cse, 'app'), await watcher(cse, 'other')];
    const { ri } = await app.make('Capp', 'cnt', { mni: 1 });
    await app.delete((await app.make(ri, 'cin', { con: 'x' })).ri);
    expect(await app.wait(30)).toBe(WatchWord.quiet);
    const waiting = app.wait();
    await cse.admin.delete(ri);
    expect([await waiting, await other.wait(30)]).toEqual([WatchWord.check, WatchWord.quiet]);
  });

  test('is answered when another AE links a policy of its AE', async () => {
    const cse = await testCse();
    const [app, other] = [await watcher(cse, 'app'), await cse.register('other')];
    const { ri } = await app.make('-', 'acp', policy(['all'], 63, 'Capp'));
    await other.update('Cother', 'ae', { acpi: [ri] });
    expect([await app.wait(), await app.wait(30)]).toEqual([WatchWord.check, WatchWord.quiet]);
  });

  test('is not answered when a stranger links a policy below its AE', async () => {
    const cse = await testCse();
    const [app, other] = [await watcher(cse, 'app'), await cse.register('other')];
    const { ri } = await app.make('Capp', 'acp', policy(['all'], 63, 'Capp'));
    expect((await other.update('Cother', 'ae', { acpi: [ri] })).rsc).toBe(2004);
    expect(await app.wait(30)).toBe(WatchWord.quiet);
  });

  test("of a home is not answered when a stranger's request to that home runs out of time", async () => {
    const cloud = await testCse();
    const [home, other] = [await homeByHand(cloud), await cloud.register('other')];
    expect((await other.get('/mn/home', { 'X-M2M-RET': '300' })).rsc).toBe(5103);
    expect(await home.wait(30)).toBe(WatchWord.quiet);
  });

  test('raises no alarm when it is renewed late, and one when the heartbeat ends between two requests', async () => {
    const clock = skippingClock();
    const cloud = await testCse({}, { clock });
    const [home, phone] = [await homeByHand(cloud), await watcher(cloud, 'phone')];
    watches(cloud.cse).noteDependency('/in-cse/Cphone', '/mn');
    clock.skip(20_000);
    expect([await home.wait(30), await phone.wait(30)]).toEqual([WatchWord.quiet, WatchWord.quiet]);
    const options: any = { format: 'json', originator: '/mn', heartbeat: 'send', limits: {} };
    await (await dialWebSocket(cloud.url.replace('http', 'ws'), options)).close();
    expect(await phone.wait(3000)).toBe(WatchWord.check);
  });

  test('hears of a lost home at another process than the one that passed its subscription on', async () => {
    const store = await openStore(join(scratchFolder(), 'shared.db'));
    const shared: any = { isShared: true };
    for (const name of ['read', 'transact', 'claim', 'check', 'subscribe'] as const)
      shared[name] = store[name].bind(store);
    const one = await testCse({}, { store: { ...shared, close: () => store.close() } });
    const two = await testCse({}, { store: { ...shared, close: async () => undefined } });
    const phone = await watcher(one, 'phone');
    const noted = vi.spyOn(watches(two.cse), 'noteDependency');
    for (const originator of ['/in-cse/Cphone', '/other/Cmade_up'])
      noteForwarded({ cse: two.cse, originator } as any, '/mn', { rsc: 2001, pc: { 'm2m:sub': {} } });
    expect(noted.mock.calls).toEqual([['/in-cse/Cphone', '/mn']]);
    watches(one.cse).reportLoss('/mn');
    expect(await phone.wait(3000)).toBe(WatchWord.check);
  });

  test('keeps an alert that falls between two requests, such as for a notification that did not arrive', async () => {
    const cse = await testCse();
    const app = await watcher(cse, 'app', { poa: [`http://127.0.0.1:${await freePort()}`] });
    expect((await cse.admin.notify('Capp', { 'm2m:sgn': { sur: 'x' } })).rsc).toBe(5103);
    expect([await app.wait(), await app.wait(30)]).toEqual([WatchWord.check, WatchWord.quiet]);
  });

  test('says "check" to one that it does not know, as after a restart, and is for the owner alone', async () => {
    const cse = await testCse();
    const app = await cse.register('app');
    expect(await ask(app, 'Capp', WatchWord.wait)).toBe(WatchWord.check);
    expect(await ask(cse.admin, 'Capp', WatchWord.wait)).toBe(WatchWord.wait);
  });

  test.each(['stops', 'falls silent'])('tells a subscriber, and no stranger, when a home %s', async (fate) => {
    const clock = skippingClock();
    const cloud = await testCse({}, { clock });
    const line = await cable(cloud.url);
    const home = await testCseBelow(cloud, 'mn', { behindNat: true, registrar: line.url });
    await expect.poll(line.upgrades).toBe(1);
    const [phone, stranger] = [await watcher(cloud, 'phone'), await watcher(cloud, 'stranger')];
    const { ri } = await home.admin.make('-', 'acp', policy(['/in-cse/Cphone'], 63));
    await home.admin.make('-', 'cnt', { rn: 'light', acpi: [ri] });
    await phone.make('/mn/mn_base/light', 'sub', { nu: ['/in-cse/Cphone'] });
    expect((await stranger.create('/mn/mn_base/light', 'sub', { nu: ['/in-cse/Cstranger'] })).rsc).toBe(4103);
    const [told, untold] = [phone.wait(), stranger.wait()];
    expect([await phone.wait(30), await stranger.wait(30)]).toEqual([WatchWord.quiet, WatchWord.quiet]);
    if (fate === 'stops') line.remove();
    else {
      line.cut();
      clock.skip(6500);
    }
    expect(await told).toBe(WatchWord.check);
    line.remove();
    clock.skip(50_000);
    expect(await untold).toBe(WatchWord.quiet);
  });
});

describe('a link to a registrar', () => {
  test.each([false, true])('asks about once a minute when idle (behind NAT: %s)', async (behindNat) => {
    const clock = skippingClock();
    const cloud = await testCse({}, { clock });
    const line = await cable(cloud.url);
    await testCseBelow(cloud, 'mn', { behindNat, registrar: line.url }, { clock });
    await expect.poll(line.upgrades).toBe(1);
    const seen: unknown[] = [];
    cloud.cse.observers.add(({ request }) => void seen.push(request.vsi ?? request.to));
    for (let second = 0; second < 100; second++) {
      clock.skip(1000);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    expect(seen.length).toBeLessThanOrEqual(2);
  });

  test('asks ever more seldom while its credential is refused', async () => {
    const clock = skippingClock();
    const cloud = await securedCse();
    const times: number[] = [];
    cloud.cse.observers.add(() => void times.push(clock.now()));
    await testCse(
      { cseId: '/mn', cseName: 'home', registrar: cloud.url, token: 'revoked-token-of-a-home-0123456789abcdef' },
      { clock },
    );
    const pauseAfter = () => (clock.skip(5000), times.length > 1 ? times.at(-1)! - times.at(-2)! : 0);
    await expect.poll(pauseAfter, { interval: 5 }).toBeGreaterThan(100_000);
  });

  test('scatters its delays, and keeps them short while the registrar is merely away', () => {
    const backoff = new Backoff();
    const delays = Array.from({ length: 40 }, () => backoff.next(new OneM2MError(5103, 'away')));
    expect(delays[0]).toBeLessThanOrEqual(100);
    expect(Math.max(...delays)).toBeLessThanOrEqual(4000);
    expect(new Set(delays.slice(20)).size).toBeGreaterThan(10);
  });
});
