// Reading a long history: the newest, a time range and any page, at the cost of what is returned.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { formatTimestamp } from '#core';
import type { Store } from '#store';
import { open, scratch } from '#store/test/support.js';
import { skippingClock } from '../support/clock.js';
import { policy, testCse } from '../support/cse.js';

/** An AE with the containers `a` and `b`, and a count of the instances that the store hands out. */
async function bed(options = {}, file = scratch('store.db'), clock = skippingClock()) {
  const real = await open(file);
  const seen = { instances: 0, places: 0 };
  const counting = (session: any) =>
    Object.assign(Object.create(session), {
      async instancesAt(places: unknown) {
        const found = await session.instancesAt(places);
        seen.instances += found.length;
        return found;
      },
      async positions(...values: unknown[]) {
        const found = await session.positions(...values);
        seen.places += found.length;
        return found;
      },
    });
  const store: Store = Object.assign(Object.create(real), {
    read: (work: any) => real.read((reader) => work(counting(reader))),
    close: () => real.close(),
  });
  const cse = await testCse(options, { store, clock });
  const app = await cse.register('app');
  for (const rn of ['a', 'b']) await app.make('Capp', 'cnt', { rn });
  let made = 0;
  /** Gives the instances the names 0, 1, 2 and so on, and returns their addresses. */
  const fill = async (length: number, containerOf = (_n: number) => 'a') => {
    const addresses: string[] = [];
    await Promise.all(
      Array.from({ length }, async (_, n) => {
        const [rn, to] = [String(made++), `server/app/${containerOf(n)}`];
        addresses.push(`${to}/${rn}`);
        const request = { op: 1, to, fr: 'Capp', rqi: 'r', rvi: '3', ty: 4, pc: { 'm2m:cin': { rn, con: rn } } };
        expect((await cse.cse.handle(request as any, { binding: 'test', format: 'json' })).rsc).toBe(2001);
      }),
    );
    return addresses;
  };
  return { cse, app, clock, seen, fill };
}

const names = (reply: any, root = 'm2m:cin') => (reply.value[root] ?? []).map(({ rn }: any) => rn);

test('la=N gives the newest instances first, of a container, a time series or all that lie below', async () => {
  const { app, fill } = await bed();
  await fill(8, (n) => (n % 3 ? 'a' : 'b'));
  for (const query of ['rcn=4&ty=4&la=3', 'fu=2&la=3&ty=4&rcn=4', 'rcn=8&la=3']) {
    const reply = await app.get(`Capp/a?${query}`);
    expect([names(reply), reply.headers.get('x-m2m-cts')], query).toEqual([['7', '5', '4'], '2']);
  }
  expect(names(await app.get('Capp?rcn=8&la=3'))).toEqual(['7', '6', '5']);
  expect(names(await app.get('Capp?rcn=8&la=2&con=1&con=2&con=3'))).toEqual(['3', '2']);
  expect((await app.get('Capp/b?fu=1&la=9')).value).toEqual(['6', '3', '0'].map((rn) => `server/app/b/${rn}`));
  const first = await app.get('Capp/a?rcn=8&la=3&lim=2');
  expect([names(first), first.headers.get('x-m2m-cto')]).toEqual([['7', '5'], '3']);
  expect(names(await app.get('Capp/a?rcn=8&la=3&lim=2&ofst=3'))).toEqual(['4']);
  for (const query of ['la=3', 'rcn=4&la=0', 'rcn=4&la=x']) expect((await app.get(`Capp/a?${query}`)).rsc).toBe(4000);

  await app.make('Capp', 'ts', { rn: 'series' });
  for (const n of [1, 3, 2]) await app.make('Capp/series', 'tsi', { rn: `t${n}`, dgt: formatTimestamp(n), con: '' });
  expect(names(await app.get('Capp/series?rcn=4&ty=30&la=2'), 'm2m:tsi')).toEqual(['t2', 't3']);
});

test('the dialect of Mobius answers la=N in m2m:rsp', async () => {
  const { cse, fill } = await bed({ dialect: 'mobius' });
  await fill(5);
  const reply = await cse.era('Capp').get('server/app/a?fu=2&la=3&ty=4&rcn=4');
  expect([Object.keys(reply.body), names(reply)]).toEqual([['m2m:rsp'], ['4', '3', '2']]);
});

test('any page and any time range is right, and reads little more than it returns', async () => {
  const { cse, app, clock, seen, fill } = await bed();
  const all = ['server/app/a', 'server/app/b', ...(await fill(2500, (n) => (n % 10 ? 'a' : 'b')))];
  all.push(`server/app/a/${(await app.make('Capp/a', 'cnt')).rn}`);
  clock.skip(60_000);
  const since = formatTimestamp(clock.now());
  const late = await fill(2500, (n) => (n < 2400 ? 'a' : 'b'));
  all.push(...late);
  for (const gone of all.splice(700, 3)) await app.delete(gone);
  const instances = all.filter((each) => /\/\d+$/.test(each));
  const inA = (each: string) => each.startsWith('server/app/a/');
  const lists: [string, string[]][] = [
    ['Capp?fu=1', all],
    ['Capp/a?fu=1&ty=4', instances.filter(inA)],
    [`Capp?fu=1&cra=${since}`, late],
    [`Capp/a?fu=1&ty=4&crb=${since}`, instances.filter((each) => inA(each) && !late.includes(each))],
    ['Capp?fu=1&la=9999', instances.toReversed()],
  ];
  for (const [query, expected] of lists) {
    for (const ofst of [1, 2, 700, 2499, 2501, 4000, expected.length - 1, 9000]) {
      Object.assign(seen, { instances: 0, places: 0 });
      const page = await app.get(`${query}&lim=5&ofst=${ofst}`);
      expect(page.value, `${query} ${ofst}`).toEqual(expected.slice(ofst - 1, ofst + 4));
      // A search that outlasts its first slice starts again.
      expect(seen.instances).toBeLessThanOrEqual(2 * 6);
    }
  }
  seen.places = 0;
  await app.get('Capp/a?fu=1&ty=4&lim=5&ofst=4500');
  expect(seen.places).toBeLessThan(2500);

  Object.assign(seen, { instances: 0, places: 0 });
  expect((await (await cse.register('guest')).get('-?fu=1&ty=4')).value).toEqual([]);
  expect(seen).toEqual({ instances: 0, places: 0 });
});

test('ofst counts only the instances that a rule with aca covers', async () => {
  const { cse, app } = await bed();
  const aca = ['rn', 'ty', 'ri', 'pi', 'ct', 'lt', 'et', 'st', 'cs', 'con'];
  const rules = policy(['Cguest'], 63, 'Capp', { aca });
  rules.pv.acr.push({ acor: ['Capp'], acop: 63 });
  await app.update('Capp/a', 'cnt', { acpi: [(await app.make('Capp', 'acp', rules)).ri] });
  for (const n of [0, 1, 2]) await app.make('Capp/a', 'cin', { rn: `n${n}`, con: '', ...(n === 0 && { lbl: ['x'] }) });
  expect((await cse.as('Cguest').get('Capp?fu=1&ty=4&ofst=2')).value).toEqual(['server/app/a/n2']);
});

test('a search that must read every instance lets a write in, and is still right', async () => {
  const { cse, app, seen, fill } = await bed();
  await fill(1500);
  // Every look at the clock ends a slice.
  let time = performance.now();
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (time += 6));
  onTestFinished(() => now.mockRestore());
  const request = {
    op: 2,
    to: 'Capp',
    fr: 'Capp',
    rqi: 'r',
    rvi: '3',
    fc: { fu: 1, atr: [{ nm: 'con', val: '1499' }] },
  };
  const search = cse.cse.handle(request as any, { binding: 'test', format: 'json' });
  await fill(1, () => 'b');
  expect(seen.instances).toBeLessThan(1500);
  expect((await search).pc).toEqual({ 'm2m:uril': ['server/app/a/1499'] });
  expect((await app.get('Capp?fu=1&c.con=0')).value).toEqual(['server/app/a']);
  expect((await app.update('Capp/a?c.con=0', 'cnt', { lbl: ['x'] })).rsc).toBe(2004);
  expect((await app.update('Capp/a', 'cnt', { et: formatTimestamp(Date.now() + 1e6) })).rsc).toBe(4000);
});

test('a search in slices shows all or nothing of a tree that is deleted, wherever the delete falls', async () => {
  const { cse, app } = await bed();
  let time = performance.now();
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (time += 6));
  onTestFinished(() => now.mockRestore());
  const ask = (op: number, to: string, fc?: object) =>
    cse.cse.handle({ op, to, fr: 'Capp', rqi: 'r', rvi: '3', fc } as any, { binding: 'test', format: 'json' });
  const sizes = new Set<number>();
  for (let turns = 0; !sizes.has(7); turns++) {
    await app.make('Capp/a', 'cnt', { rn: 'tree' });
    for (const rn of ['x', 'y', 'z'])
      await app.make((await app.make('Capp/a/tree', 'cnt', { rn })).ri, 'cin', { con: '' });
    const search = ask(2, 'Capp/a', { fu: 1 });
    for (let turn = 0; turn < turns; turn++) await nextTurn();
    await ask(4, 'Capp/a/tree');
    sizes.add(((await search).pc as any)['m2m:uril'].length);
  }
  expect([...sizes]).toEqual([0, 7]);
});

test('a lowered mni or mbs keeps the counters right, and takes the evicted out of their groups', async () => {
  const { app, fill } = await bed();
  const addresses = await fill(1000);
  const { ri } = await app.make('Capp', 'grp', {
    mnm: 9,
    mid: [addresses[5], addresses[600], addresses[999], 'Capp/a'],
  });
  expect((await app.update('Capp/a', 'cnt', { mni: 500 })).value).toMatchObject({ cni: 500, cbs: 1500 });
  expect([(await app.get(addresses[499])).rsc, (await app.get('Capp/a/ol')).value.rn]).toEqual([4004, '500']);
  expect((await app.get(ri)).value.cnm).toBe(3);
  expect((await app.update('Capp/a', 'cnt', { mbs: 31 })).value).toMatchObject({ cni: 10, cbs: 30 });
  expect((await app.get(ri)).value.mid).toEqual([addresses[999], 'Capp/a']);
});

test('a lowered mia reaches every instance of a long history, across a restart and a later raise', async () => {
  const file = scratch('store.db');
  const { cse, app, clock, fill } = await bed({}, file);
  await fill(900);
  await app.update('Capp/a', 'cnt', { mia: 1000 });
  await app.update('Capp/a', 'cnt', { mia: null });
  await app.make('Capp/a', 'cin', { rn: 'kept', con: 'x' });
  await cse.stop();
  const again = (await testCse({ store: file }, { clock })).as('Capp');
  const before = formatTimestamp(clock.now() + 1e6);
  await expect.poll(async () => (await again.get(`Capp/a?fu=1&exb=${before}`)).value.length).toBe(900);
  clock.skip(1e6);
  await expect.poll(async () => (await again.get('Capp/a')).value).toMatchObject({ cni: 1, cbs: 1 });
});
