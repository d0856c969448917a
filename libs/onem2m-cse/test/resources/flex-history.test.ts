import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import { skippingClock } from '../support/clock.js';
import { policy, scratchFolder, testCse } from '../support/cse.js';

const ROOT = 'cod:tempe';
const ROOM = { rn: 'room', cnd: 'org.onem2m.common.moduleclass.temperature', curT0: 10 };

async function room(attributes: object, options = {}) {
  const clock = skippingClock();
  const cse = await testCse(options, { clock });
  const app = await cse.register('app');
  await app.make('Capp', ROOT, { ...ROOM, ...attributes });
  const set = (changes: object) => app.update('Capp/room', ROOT, changes);
  const history = async (filter = '') =>
    ((await app.get(`Capp/room?rcn=8&ty=58${filter}`)).value[ROOT] ?? []).map(({ curT0 }: any) => curT0);
  return { cse, clock, app, set, history };
}

test.each(['cse.db', 'cse.json'])('updates leave instances, which outlive a restart on %s', async (file) => {
  const store = join(scratchFolder(), file);
  const { cse, clock, app, set, history } = await room({ fcied: true, mni: 4 }, { store });
  for (const curT0 of [11, 12]) await set({ curT0 });
  clock.skip(60_000);
  const since = formatTimestamp(clock.now() - 30_000);
  for (const curT0 of [13, 14]) await set({ curT0 });
  expect((await set({ or: 'urn:x' })).value).toMatchObject({ cni: 4, cbs: 8, st: 5 });
  expect(await history()).toEqual([11, 12, 13, 14]);
  expect((await history('&la=3')).toSorted()).toEqual([12, 13, 14]);
  expect(await history(`&cra=${since}`)).toEqual([13, 14]);
  expect((await app.delete('Capp/room/ol')).rsc).toBe(2002);
  await cse.stop();

  const again = (await testCse({ store }, { clock })).as('Capp');
  expect((await again.get('Capp/room')).value).toMatchObject({ cni: 3, cbs: 6 });
  expect((await again.get('Capp/room/la')).value).toMatchObject({ ty: 58, curT0: 14, st: 4, cs: 2, org: 'Capp' });
  const { text } = await again.get('Capp/room/ol', { Accept: 'application/xml' });
  expect(text).toMatch(/<cod:tempe .*<ty>58<\/ty>.*<curT0>12<\/curT0>.*<org>Capp<\/org>/);
});

test('fcied pauses, resumes and ends the history', async () => {
  const { app, set, history } = await room({ fcied: true, mni: 9 });
  await set({ curT0: 11 });
  for (const changes of [{ fcied: false }, { fcied: true }, { fcied: false }, { curT0: 12 }]) await set(changes);
  expect(await history()).toEqual([11]);
  await set({ fcied: true });
  expect(await history()).toEqual([11, 12]);
  expect(Object.keys((await set({ fcied: null })).value).filter((name) => /^(mni|cni|cbs)$/.test(name))).toEqual([]);
  expect((await app.get('Capp?fu=1&ty=58')).value).toEqual([]);
  expect((await set({ mni: 1 })).rsc).toBe(4000);
  // Without a history the name is free.
  await app.make('Capp/room', 'cnt', { rn: 'la' });
  expect((await app.get('-/app/room/la')).value.ty).toBe(3);
  expect((await set({ fcied: true })).rsc).toBe(4105);
});

test('mbs and mia bound the history, and only the CSE writes it', async () => {
  const { app, clock, set, history } = await room({ fcied: true, mbs: 5 });
  for (const curT0 of [11, 12]) await set({ curT0 });
  expect(await history()).toEqual([11, 12]);
  const { ri } = (await app.get('Capp/room/la')).value;
  const refusals = [
    await set({ curT0: 123456 }),
    await set({ mni: 0 }),
    await app.update(ri, ROOT, { curT0: 1 }),
    await app.create('Capp/room', 'fci'),
    await app.create(ri, 'cnt'),
  ];
  expect(refusals.map(({ rsc }) => rsc)).toEqual([4000, 4000, 4005, 4005, 4108]);
  await set({ mia: 60 });
  clock.skip(61_000);
  await expect
    .poll(async () => (await app.get('Capp/room')).value, { timeout: 10_000 })
    .toMatchObject({ cni: 0, cbs: 0 });
});

test("instances have their flexContainer's rights, and a flexContainer among them has its own", async () => {
  const { cse, app, set } = await room({ fcied: true });
  const reader = await cse.register('reader');
  await app.make('Capp/room', ROOT, { ...ROOM, rn: 'private', curT0: 99 });
  await set({ curT0: 11 });
  expect((await reader.get('Capp/room/la')).rsc).toBe(4103);
  await set({ acpi: [(await app.make('Capp', 'acp', policy(['Creader'], 34, 'Capp'))).ri] });
  expect((await reader.get('Capp/room?rcn=8')).value[ROOT].map(({ curT0 }: any) => curT0)).toEqual([10, 11]);
});

test('instances count towards a quota', async () => {
  const { set } = await room({ fcied: true }, { quota: 'resources=4' });
  expect([(await set({ curT0: 11 })).rsc, (await set({ curT0: 12 })).rsc]).toEqual([2004, 5207]);
  expect((await set({ curT0: 12, mni: 2 })).rsc).toBe(2004);
});

test('mbis bounds each instance of a container', async () => {
  const { admin } = await testCse();
  await admin.make('-', 'cnt', { rn: 'box', mbis: 3 });
  await admin.make('-/box', 'cin', { con: 'abc' });
  const { rsc, value } = await admin.create('-/box', 'cin', { con: 'abé' });
  expect([rsc, value]).toEqual([5207, expect.stringContaining('mbis')]);
});
