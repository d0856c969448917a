import { describe, expect, test, vi } from 'vitest';
import { completeSettings } from '#runtime';
import { openStore } from '#store';
import { receiver } from '#testing/receiver.js';
import { allSettings } from '../../src/settings.js';
import { untilDropped, untilSent } from '../notifications/bed.js';
import { skippingClock } from '../support/clock.js';
import { policy, type Reply, scratchFolder, testCse, type TestCse } from '../support/cse.js';

const accountsOf = async ({ url }: TestCse) => (await (await fetch(`${url}/usage`)).json()).accounts;
const usedBy = async (cse: TestCse, id: string) => (await accountsOf(cse)).find((each) => each.id === id)?.used;
const sums = async (cse: TestCse) => Object.fromEntries((await accountsOf(cse)).map(({ id, used }) => [id, used]));

function expectQuota(reply: Reply, quota: string) {
  expect(reply.rsc, reply.text).toBe(5207);
  expect(reply.value).toContain(`the quota of ${quota} is used up (--quota)`);
}

test('past a quota nothing more is stored, while reads, deletes, the admin and the neighbours go on', async () => {
  const cse = await testCse({ quota: ['resources=4', 'Cbig:resources=none'] });
  const [app, big] = [await cse.register('app'), await cse.register('big')];
  const { ri: box } = await app.make('Capp', 'cnt');
  for (const con of 'ab') await app.make(box, 'cin', { con });
  expectQuota(await app.create(box, 'cin', { con: 'c' }), '4 resources');
  expectQuota(await app.create('-', 'acp', policy(['Capp'], 63)), '4 resources');
  expectQuota(await app.get(`${box}?rt=1`), '4 resources');
  expect((await app.get(box)).value.cni).toBe(2);
  for (let count = 0; count < 5; count++) await big.make('Cbig', 'cnt');
  await cse.admin.make(box, 'cin', { con: 'by the admin' });
  expect((await app.update(box, 'cnt', { mni: 2 })).rsc).toBe(2004);
  await app.make(box, 'cin', { con: 'takes the place of the oldest' });
  expect((await app.delete(`${box}/la`)).rsc).toBe(2002);
  await app.make('Capp', 'cnt');
  expect(await accountsOf(cse)).toMatchObject([
    { id: '/in-cse/Cbig', used: { resources: 6 }, limits: {} },
    { id: '/in-cse/Capp', used: { resources: 4 }, limits: { resources: 4 } },
  ]);
});

test('bytes count wherever they are put, and concurrent writes cannot pass the limit together', async () => {
  const cse = await testCse({ quota: ['bytes=50kB', 'subscriptions=1'] });
  const app = await cse.register('app');
  const { ri: box } = await app.make('Capp', 'cnt');
  const text = 'x'.repeat(60_000);
  expectQuota(await app.create(box, 'cin', { con: { [text]: 1 } }), '50000 bytes');
  expectQuota(await app.update(box, 'cnt', { or: text }), '50000 bytes');
  expect((await app.create(box, 'cin', { con: '', or: text })).value).toContain('besides con');
  const replies = await Promise.all(
    Array.from({ length: 9 }, () => app.create(box, 'cin', { con: text.slice(-9000) })),
  );
  expect(replies.filter(({ rsc }) => rsc === 2001)).toHaveLength(5);
  await app.make(box, 'sub', { nu: ['Capp'] });
  expectQuota(await app.create('Capp', 'sub', { nu: ['Capp'] }), '1 subscriptions');
});

test("waiting notifications refuse their subscriber's own writes, and never another's", async () => {
  let status = 5000;
  const inbox = await receiver(() => status);
  const cse = await testCse({ quota: ['notifications=2'] });
  const [lamp, phone] = [await cse.register('lamp'), await cse.register('phone', { poa: [inbox.url] })];
  const acpi = [(await lamp.make('Clamp', 'acp', policy(['Clamp', 'Cphone'], 63))).ri];
  const { ri: box } = await lamp.make('Clamp', 'cnt', { acpi });
  await phone.make(box, 'sub', { nu: ['Cphone'], enc: { net: [3, 4] } });
  for (const con of 'abc') await lamp.make(box, 'cin', { con });
  await untilDropped(cse.url, 'quota', 1);
  expectQuota(await phone.create(box, 'cin', { con: 'd' }), '2 notifications');
  expect((await phone.delete(`${box}/la`)).rsc).toBe(2002);
  status = 2000;
  await untilSent(cse.url);
  expect((await usedBy(cse, '/in-cse/Cphone')).notifications).toBe(0);
  await phone.make(box, 'cin', { con: 'e' });
});

test('a CSE pays for what the originators below it create, also once it has disowned them', async () => {
  const cse = await testCse({ quota: ['resources=3'] });
  const home = cse.as('/home');
  await home.make('-', 'csr', { csi: '/home', cb: '/home/base', rr: false, srv: ['3'], dcse: ['/shed'] });
  await cse.as('/home/Cone').make('-', 'acp', policy(['all'], 63));
  const { ri } = await cse.as('/shed/Ctwo').make('-', 'acp', policy(['all'], 63));
  expectQuota(await cse.as('/shed/Cthree').create('-', 'acp', policy(['all'], 63)), '3 resources');
  expect((await home.update('home', 'csr', { dcse: null })).rsc).toBe(2004);
  await cse.admin.delete(ri);
  expect(await accountsOf(cse)).toMatchObject([{ id: '/home', used: { resources: 2 } }]);
});

describe.each(['cse.db', 'cse.json'])('in %s', (file) => {
  test('the running sums equal a fresh count, and follow what happened while no quota was set', async () => {
    const [store, clock] = [`${scratchFolder()}/${file}`, skippingClock()];
    const limited = { store, quota: ['bytes=1GB'] };
    const inbox = await receiver(() => 5000);
    const work = async (cse: TestCse, name: string) => {
      const app = await cse.register(name, { poa: [inbox.url] });
      const { ri: box } = await app.make(`C${name}`, 'cnt', { mni: 3 });
      const { ri: inner } = await app.make(box, 'cnt');
      await app.make(box, 'sub', { nu: [`C${name}`], pn: 2, enc: { net: [3] } });
      for (const parent of [box, inner]) {
        for (const size of [1, 5000, 3, 40, 7]) await app.make(parent, 'cin', { con: 'x'.repeat(size) });
      }
      await app.make(`C${name}`, 'grp', { mid: [box, inner], mnm: 5 });
      await app.update(box, 'cnt', { mni: 1, lbl: ['one'] });
      await app.delete(inner);
      const { ri: brief } = await app.make(`C${name}`, 'cnt', { mia: 60 });
      await app.make(brief, 'cin', { con: 'expires' });
      clock.skip(61_000);
      await expect.poll(async () => (await app.get(brief)).value.cni).toBe(0);
    };
    const run = async (settings: Record<string, unknown>, name?: string) => {
      const cse = await testCse(settings, { clock });
      const before = await sums(cse);
      if (name) await work(cse, name);
      const after = await sums(cse);
      await cse.stop();
      return { before, after };
    };
    const kept = await run(limited, 'one');
    expect(kept.after['/in-cse/Cone']).toMatchObject({ resources: 6, subscriptions: 1, notifications: 5 });
    const counted = await run({ store }, 'two');
    expect(counted.before).toEqual(kept.after);
    expect((await run(limited)).before).toEqual(counted.after);
  });
});

test('deleting a tree frees all that it held, and reads none of its instances', async () => {
  const store = await openStore(`${scratchFolder()}/cse.db`);
  const cse = await testCse({ quota: ['bytes=1GB'] }, { store });
  const app = await cse.register('app');
  const empty = await usedBy(cse, '/in-cse/Capp');
  const { ri: outer } = await app.make('Capp', 'cnt');
  const { ri: inner } = await app.make(outer, 'cnt');
  for (const con of 'abc') await app.make(inner, 'cin', { con });
  const found: number[] = [];
  const transact = store.transact.bind(store);
  vi.spyOn(store, 'transact').mockImplementation((work) =>
    transact((transaction) => {
      const descendants = transaction.descendants.bind(transaction);
      transaction.descendants = async (query) => {
        const page = await descendants(query);
        found.push(...page.resources.map(({ attributes }) => attributes.ty));
        return page;
      };
      return work(transaction);
    }),
  );
  await app.delete(outer);
  expect(new Set(found)).toEqual(new Set([3]));
  expect(await usedBy(cse, '/in-cse/Capp')).toEqual(empty);
  await app.delete('Capp');
  expect(await accountsOf(cse)).toEqual([]);
});

test('without a quota, the store is used as it is and keeps no sums', async () => {
  const store = await openStore(`${scratchFolder()}/cse.db`);
  const cse = await testCse({}, { store });
  await cse.register('app');
  expect(cse.cse.store).toBe(store);
  expect(await store.read((reader) => reader.queues('usage'))).toEqual([]);
});

test.each(['bytes', 'bytes=-1', 'bytes=1.5GB', 'bytes=1MiB', 'resources=1kB', 'files=1', ':bytes=1', 'a b:bytes=1'])(
  '--quota %s is refused with examples',
  (quota) => expect(() => completeSettings(allSettings, { quota: [quota] })).toThrow(/such as bytes=100MB/),
);

test('the result of a non-blocking request is not kept past the quota', async () => {
  const cse = await testCse({ quota: ['bytes=50kB'] });
  const app = await cse.register('app');
  const { ri } = await app.make((await app.make('Capp', 'cnt')).ri, 'cin', { con: 'x'.repeat(30_000) });
  const request = (await app.get(`${ri}?rt=1`)).value;
  await expect.poll(async () => (await app.get(request)).value.ors.rsc).toBe(5207);
});

test('labels and subscriptions have fixed limits, which the refusal names', async () => {
  const app = await (await testCse()).register('app');
  const labels = (count: number) => Array.from({ length: count }, (_, index) => `l${index}`);
  const { ri } = await app.make('Capp', 'cnt', { lbl: labels(1000) });
  const replies = [
    await app.create(ri, 'cin', { con: '', lbl: labels(100_000) }),
    await app.update(ri, 'cnt', { lbl: labels(1001) }),
    await app.update(ri, 'cnt', { lbl: ['x'.repeat(65_537)] }),
    await app.create(ri, 'sub', { nu: labels(10_000) }),
  ];
  expect(replies.map(({ rsc, value }) => [rsc, /\d+(?= bytes|$)/.exec(value)?.[0]])).toEqual(
    ['1000', '1000', '65536', '65536'].map((limit) => [4000, limit]),
  );
});
