// What it costs a home behind NAT, under TLS, to come back after its cloud has restarted.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Operation } from '#core';
import { createAuthority, WatchWord } from '#runtime';
import { freePort } from '#testing/ports.js';
import { receiver } from '#testing/receiver.js';
import { lifeline } from '../../src/federation/lifeline.js';
import { ADMIN, policy, scratchFolder, testCse, testCseBelow } from '../support/cse.js';

async function homeAndCloud() {
  const folder = scratchFolder();
  const { tlsCa, ...own } = await (await createAuthority(folder)).issue('/in-cse');
  const port = await freePort();
  const startCloud = (store = 'cloud.db') => testCse({ ...own, port, store: join(folder, store) });
  const cloud = await startCloud();

  const line = { connections: 0 };
  const relay = createServer((near) => {
    const far = connect(port, '127.0.0.1', () => line.connections++);
    for (const socket of [near, far])
      socket.on('error', () => undefined).on('close', () => (near.destroy(), far.destroy()));
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void relay.close());
  const registrar = `https://127.0.0.1:${(relay.address() as AddressInfo).port}`;
  const home = await testCseBelow(cloud, 'mn', { behindNat: true, registrar, tlsCa });
  const isBack = () => expect.poll(() => lifeline(home.cse).link).toBeDefined();
  await isBack();

  async function watcher(name: string) {
    const client = await home.register(name);
    const ask = async (word: string, ms: number) =>
      (await client.get(`C${name}`, { 'X-M2M-VSI': word, 'X-M2M-RET': String(ms) })).headers.get('x-m2m-vsi');
    await ask(WatchWord.hello, 1000);
    return { ...client, wait: (ms: number) => ask(WatchWord.wait, ms) };
  }
  async function stopCloud() {
    await cloud.stop();
    await expect.poll(() => lifeline(home.cse).isCut).toBe(true);
  }
  return { cloud, home, line, startCloud, stopCloud, isBack, watcher };
}

const asAdmin = ({ cse }: { cse: any }, request: object) =>
  cse.handle({ fr: ADMIN, rqi: 'r', rvi: '3', ...request }, { binding: 'http', format: 'json' });

test('a home only reads, and answers and notifies over the connection of its heartbeat', async () => {
  const { cloud, home, line, startCloud, stopCloud, isBack } = await homeAndCloud();
  const inbox = await receiver();
  const phone = { rn: 'phone', api: 'Ntest', rr: true, srv: ['3'], poa: [inbox.url] };
  const open = { rn: 'open', ...policy(['all'], 63) };
  await asAdmin(cloud, { op: Operation.create, to: '-', ty: 1, pc: { 'm2m:acp': open } });
  const registering = { op: Operation.create, fr: 'Cphone', to: '-', ty: 2 };
  await asAdmin(cloud, { ...registering, pc: { 'm2m:ae': { ...phone, acpi: ['server/open'] } } });
  const { ri } = await home.admin.make('-', 'acp', policy(['all'], 63));
  await home.admin.make('-', 'cnt', { rn: 'light', acpi: [ri] });
  const subscribing = { op: Operation.create, fr: 'Cphone', to: '/mn/mn_base/light', ty: 23 };
  expect((await asAdmin(cloud, { ...subscribing, pc: { 'm2m:sub': { nu: ['/in-cse/Cphone'] } } })).rsc).toBe(2001);

  await stopCloud();
  const sent = new Set<number>();
  home.cse.observers.add(({ direction, request }) => void (direction === 'out' && sent.add(request.op)));
  await home.admin.update('-/light', 'cnt', { lbl: ['missed'] });
  line.connections = 0;
  const again = await startCloud();
  await isBack();
  expect((await inbox.take(1))[0].sgn.nev.rep['m2m:cnt'].lbl).toEqual(['missed']);
  const reading = { op: Operation.retrieve, fr: 'Cphone', to: '/mn/mn_base/light' };
  const answers = await Promise.all(Array.from({ length: 10 }, () => asAdmin(again, reading)));
  expect(answers.map(({ rsc }) => rsc)).toEqual(Array(10).fill(2000));
  expect([...sent].sort()).toEqual([Operation.retrieve, Operation.notify]);
  expect(line.connections).toBe(2);
});

test('of its applications, only one that missed the cloud is alerted', async () => {
  const { startCloud, stopCloud, watcher } = await homeAndCloud();
  const [gateway, light] = [await watcher('gateway'), await watcher('light')];
  await stopCloud();
  expect([4008, 5103]).toContain((await gateway.get('/in-cse/server')).rsc);
  await startCloud();
  expect([await gateway.wait(20_000), await light.wait(30)]).toEqual([WatchWord.check, WatchWord.quiet]);
});

test('all of them are alerted when the cloud has lost its store', async () => {
  const { startCloud, stopCloud, watcher } = await homeAndCloud();
  const light = await watcher('light');
  await stopCloud();
  const again = await startCloud('empty.db');
  expect(await light.wait(20_000)).toBe(WatchWord.check);
  expect((await asAdmin(again, { op: Operation.retrieve, to: 'server/mn_base/channel' })).rsc).toBe(2000);
});
