import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { inOrder, instanceOf, startApp } from 'onem2m-kit/ae';
import { expect, onTestFinished, test } from 'vitest';
import { createLogger } from '#runtime';
import { policy, testCse, testCseBelow } from '#cse/test/support/cse.js';
import { Inbox } from '../src/notifications/inbox.js';
import { readyApp, temporaryFolder } from './fixtures.js';

function inboxWith(handler?: () => unknown) {
  const handled: any[] = [];
  const inbox = new Inbox(createLogger('test', 'silent'), () => true);
  inbox.add('/cse', ['sub'], async (notification) => void (await handler?.(), handled.push(notification)));
  const post = async (rqi: string, pc: any) =>
    (await inbox.receive({ op: 5, to: 'Capp', fr: '/cse', rqi, pc }, { binding: 'http', format: 'json' })).rsc;
  return { handled, post };
}

const id = (n: number) => `notif-${String(n).padStart(17, '0')}`;
const sgn = (net: number, resource: object, sur = '/cse/sub') => ({ sur, nev: { net, rep: { 'm2m:cnt': resource } } });
const labels = (handled: any[]) => handled.map(({ nev }) => nev.rep['m2m:cnt'].lbl);

test('a repeat is passed on once, even while the first is still being handled', async () => {
  const { handled, post } = inboxWith(() => new Promise(setImmediate));
  const send = (n: number) => post(id(n), { 'm2m:sgn': sgn(1, { lbl: n }) });
  expect(await Promise.all([1, 1, 2, 1, 2, 3].map(send))).toEqual(Array(6).fill(2000));
  expect(labels(handled)).toEqual([1, 2, 3]);
});

test('a repeated batch goes on where its handler failed', async () => {
  let calls = 0;
  const { handled, post } = inboxWith(() => (++calls === 2 ? Promise.reject(new Error('lamp')) : undefined));
  const batch = { 'm2m:agn': { 'm2m:sgn': [1, 2, 3].map((lbl) => sgn(1, { lbl })) } };
  expect([await post(id(1), batch), await post(id(1), batch)]).toEqual([5000, 2000]);
  expect(labels(handled)).toEqual([1, 2, 3]);
});

test('from a CSE with one request ID for all, the state tells a repeat and an older update', async () => {
  const { handled, post } = inboxWith();
  const first = { ri: 'a', ct: '20250101T000000', lt: '20250101T000001' };
  const reborn = { ri: 'a', ct: '20250102T000000', lt: '20250102T000001' };
  for (const notification of [
    sgn(1, { ...first, st: 8, lbl: 'new' }),
    sgn(1, { ...first, st: 8, lbl: 'new' }),
    sgn(1, { ...first, st: 7, lbl: 'old' }),
    sgn(1, { ...reborn, st: 1, lbl: 'after a wipe' }),
    sgn(1, { ...first, st: 9, lbl: 'before the wipe' }),
    ...['b', 'c', 'b'].map((ri) => sgn(3, { ri, lbl: ri })),
    ...['on', 'off', 'on'].map((lbl) => sgn(1, { lbl })),
  ]) {
    await post('12345', { 'm2m:sgn': notification });
  }
  expect(labels(handled)).toEqual(['new', 'after a wipe', 'b', 'c', 'on', 'off', 'on']);
});

test('sur counts with its CSE, and the end of an unknown subscription is accepted', async () => {
  const { post } = inboxWith();
  const answers = ['sub', '//sp/cse/sub', '/other/sub'].map((sur) => post('1', { 'm2m:sgn': sgn(1, {}, sur) }));
  expect(await Promise.all(answers)).toEqual([2000, 2000, 4004]);
  expect(await post('1', { 'm2m:sgn': { sur: '/cse/gone', sud: true } })).toBe(2000);
});

test('inOrder follows a container that was made anew, where st restarts, and never goes back', async () => {
  const seen: unknown[] = [];
  const offer = inOrder(({ ri }) => seen.push(ri));
  const instance = (ri: string, pi: string, st: number, day: number): any => ({
    ri,
    pi,
    st,
    ct: `2025010${day}T000000`,
  });
  await Promise.all([instance('a', 'old', 8, 1), instance('c', 'new', 1, 3), instance('b', 'old', 9, 2)].map(offer));
  await Promise.all(['d', 'e', 'd'].map((ri) => offer(instance(ri, 'new', 1, 4))));
  expect(seen).toEqual(['a', 'c', 'd', 'e']);
});

test.each([
  ['the next read', false, ['kept', 'lost', 'kept', 'next']],
  ['the next notification', true, ['kept', 'lost', 'next']],
])('when the CSE goes back to a backup, inOrder follows at %s', async (_, isNotifiedFirst, expected) => {
  const { home, ae } = await readyApp();
  const box = await ae.container('box', { initial: 'kept' });
  const seen: unknown[] = [];
  const offer = inOrder(({ con }) => seen.push(con));
  const catchUp = () => offer(() => box.latest());
  await catchUp();
  copyFileSync(join(home.data, 'cse.json'), join(home.data, 'backup.json'));
  for (const content of ['unseen', 'unseen']) await box.write(content);
  await offer(await box.write('lost'));

  await home.stopCse();
  await home.startCse('backup.json');
  await expect.poll(async () => (await box.latest())?.con).toBe('kept');
  if (!isNotifiedFirst) await catchUp();
  await offer(await box.write('next'));
  expect(seen).toEqual(expected);
  await catchUp();
  expect(seen).toEqual(expected);
});

test('a read that a notification overtook does not take the state back', async () => {
  const seen: unknown[] = [];
  const offer = inOrder(({ ri }) => seen.push(ri));
  const instance = (st: number): any => ({ ri: `i${st}`, st, ct: '20250101T000000' });
  await offer(instance(1));
  await offer(async () => (await offer(instance(3)), instance(2)));
  expect(seen).toEqual(['i1', 'i3']);
});

test.each(['json', 'xml'])('in %s, latest looks back over every page for content that passes', async (format) => {
  const { url } = await testCse({ maxPageSize: 2 });
  const settings = { cse: url, format, data: temporaryFolder(), logLevel: 'silent' } as any;
  const app = await startApp({ name: 'app', appId: 'Ntest' }, undefined, settings);
  onTestFinished(() => app.stop());
  await app.whenReady();
  const box = await app.ae.container('box');
  for (const content of ['on 1', 'x', 'on 2', 'x', 'x']) await box.write(content);
  const latest = async (start: string) => (await app.ae.latest(box.address, (con: any) => con.startsWith(start)))?.con;
  expect([await latest('x'), await latest('on'), await latest('off')]).toEqual(['x', 'on 2', undefined]);
});

test('a subscription on another CSE delivers, and admits that CSE alone', async () => {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  const acpi = [(await home.admin.make('-', 'acp', policy(['/in-cse/Capp'], 63))).ri];
  await home.admin.make('-', 'cnt', { rn: 'box', acpi });
  const own = (await cloud.admin.make('-', 'acp', policy(['Capp'], 63))).ri;
  const seen: unknown[] = [];
  const app = await startApp(
    { name: 'app', appId: 'Ntest', port: 0 },
    async (ae) => {
      await ae.subscribe('/mn/-/box', { rn: 'watch', enc: { net: [3] } }, (each) => seen.push(instanceOf(each)?.con));
      await ae.linkPolicies([own]);
    },
    { cse: cloud.url, data: temporaryFolder(), logLevel: 'silent' },
  );
  onTestFinished(() => app.stop());
  await app.whenReady();
  await home.admin.make('-/box', 'cin', { con: 'ON' });
  await expect.poll(() => seen).toEqual(['ON']);
  expect((await cloud.admin.get('Capp')).value.acpi).toEqual([own, 'server/app/notified_by_mn']);
  const neighbour = await home.register('neighbour');
  expect((await neighbour.notify('/in-cse/Capp', { 'm2m:sgn': { sur: '/mn/x', sud: true } })).rsc).toBe(4103);
});

test.each(['json', 'xml'])(
  'in %s, a handler gets a batch one by one, and then the end of its subscription',
  async (format) => {
    const { ae } = await readyApp({}, undefined, { format });
    const seen: unknown[] = [];
    const box = await ae.container('box');
    const attributes = { rn: 'watch', enc: { net: [3] }, bn: { num: 2 }, exc: 3, su: ae.id };
    await ae.subscribe(box.address, attributes, (each) => seen.push(each.sud ? 'end' : instanceOf(each)?.con));
    for (const content of ['a', 'b', 'c']) await box.write(content);
    await expect.poll(() => seen).toEqual(['a', 'b', 'c', 'end']);
  },
);
