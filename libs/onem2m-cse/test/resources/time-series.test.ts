import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import { skippingClock } from '../support/clock.js';
import { scratchFolder, testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

const HOUR = 3_600_000;
const HOURLY = { pei: HOUR, peid: HOUR / 10, mdt: HOUR / 2, mdd: true };

async function series(attributes: object, options = {}) {
  const clock = skippingClock();
  const cse = await testCse(options, { clock });
  const { admin } = cse;
  await admin.make('-', 'ts', { rn: 's', ...attributes });
  const start = clock.now();
  const at = (hours: number) => formatTimestamp(start + hours * HOUR);
  return {
    ...{ cse, admin, clock, at },
    add: async (hours: number, con = 'x') => (await admin.create('-/s', 'tsi', { dgt: at(hours), con })).rsc,
    read: async () => (await admin.get('-/s')).value,
  };
}

test('keeps instances within its limits, with la and ol', async () => {
  const { admin, add, read } = await series({ mni: 2, mbs: 10 });
  for (const [hours, con] of ['a', 'bb', 'é'].entries()) await add(hours, con);
  expect(await read()).toMatchObject({ cni: 2, cbs: 4, mdd: false, mdc: 0 });
  expect([(await admin.get('-/s/ol')).value.con, (await admin.get('-/s/la')).value.con]).toEqual(['bb', 'é']);
  expect(await add(9, 'x'.repeat(11))).toBe(5207);
  expect((await admin.update('-/s/la', 'tsi', { con: 'y' })).rsc).toBe(4005);
  await admin.delete('-/s/ol');
  expect(await read()).toMatchObject({ cni: 1, cbs: 2 });
});

test('refuses a dgt that an instance has, however far back and however it is spelled', async () => {
  const { admin, add } = await series({});
  await admin.make('-/s', 'tsi', { dgt: '20200101T000000', con: 'x' });
  for (let hours = 0; hours < 20; hours++) await add(hours);
  expect([await add(-1), await add(19), await add(-1), await add(0), await add(0.5)]).toEqual([
    2001, 4105, 4105, 4105, 2001,
  ]);
  expect((await admin.create('-/s', 'tsi', { dgt: '20200101T000000,000', con: 'x' })).rsc).toBe(4105);
  expect((await admin.make('-/s', 'tsi', { dgt: -500, con: 'x' })).dgt).toBe(-500);
  expect((await admin.create('-/s', 'tsi', { dgt: 9e15, con: 'x' })).rsc).toBe(4000);
});

test('lists the points that are absent, off their time or late, newest first', async () => {
  const { clock, add, at, read } = await series({ ...HOURLY, mni: 1, mdn: 3 });
  // Point 1 counts although mni has removed its instance; 2.2 is outside peid.
  for (const hours of [0, 1.05, 2.2]) await add(hours);
  clock.skip(3.6 * HOUR);
  await add(3);
  expect(await read()).toMatchObject({ mdc: 2, mdlt: [at(3), at(2)] });
  clock.skip(2 * HOUR);
  await expect.poll(read).toMatchObject({ mdc: 3, mdlt: [at(5), at(4), at(3)] });
});

test('detects across a restart', async () => {
  const store = join(scratchFolder(), 'cse.db');
  const { cse, clock, add, at } = await series(HOURLY, { store });
  await add(0);
  await add(2);
  await cse.stop();
  clock.skip(3.6 * HOUR);
  const { admin } = await testCse({ store }, { clock });
  await expect.poll(async () => (await admin.get('-/s')).value.mdlt).toEqual([at(3), at(1)]);
});

test('a device whose clock says 1970 fills the list and no more', async () => {
  const { admin, read } = await series({ pei: 1000, mdt: 600, mdd: true });
  await admin.make('-/s', 'tsi', { dgt: '19700101T000001', con: 'x' });
  await expect.poll(async () => (await read()).mdc).toBe(1000);
});

test('pausing keeps the list; resuming clears it and waits for an instance', async () => {
  const { admin, clock, add, at, read } = await series(HOURLY);
  const update = async (changes: object) => (await admin.update('-/s', 'ts', changes)).rsc;
  await add(0);
  clock.skip(1.6 * HOUR);
  await expect.poll(read).toMatchObject({ mdc: 1 });
  expect([await update({ mdn: 5 }), await update({ mdd: false, mdn: 5 }), await update({ mdd: false })]).toEqual([
    4000, 4000, 2004,
  ]);
  clock.skip(5 * HOUR);
  await add(6.5);
  expect((await read()).mdlt).toEqual([at(1)]);
  await update({ mdd: true });
  expect(await read()).not.toHaveProperty('mdlt');
  await add(6.7);
  clock.skip(1.7 * HOUR);
  await expect.poll(read).toMatchObject({ mdlt: [at(7.7)] });
});

test.each([{ pei: 1000, peid: 501 }, { mdd: true }, { pei: 1000, mdt: 500, mdd: true }, { cnf: 'text' }])(
  'refuses %o',
  async (attributes) => {
    expect((await (await testCse()).admin.create('-', 'ts', attributes)).rsc).toBe(4000);
  },
);

test('tells a subscriber once enough points are missing', async () => {
  const { admin, clock, add, at } = await series(HOURLY);
  const target = await receiver();
  await admin.make('-/s', 'sub', { nu: [target.url], enc: { net: [8], md: { num: 2, dur: 'P1D' } } });
  await add(0);
  clock.skip(3.6 * HOUR);
  expect((await target.take(2)).map(({ sgn }) => sgn.nev.rep['m2m:tsn'])).toEqual([
    { mdc: 2, mdlt: [at(1), at(2)] },
    { mdc: 3, mdlt: [at(3)] },
  ]);
});

test('missing points reach an AE in XML, are counted anew in each window, and heed the conditions in enc', async () => {
  const { admin, clock, add, at } = await series(HOURLY);
  const [target, narrowed] = [await receiver(), await receiver()];
  await admin.make('-', 'ae', { rn: 'watch', api: 'Ntest', rr: true, srv: ['3'], poa: [target.url] });
  const enc = { net: [8], md: { num: 2, dur: 'PT30M' } };
  await admin.make('-/s', 'sub', { nu: [narrowed.url], enc: { ...enc, crb: '20000101T000000' } });
  await admin.make('-/s', 'sub', { nu: ['Cwatch?ct=xml'], enc });
  await add(0);
  clock.skip(1.6 * HOUR);
  await expect.poll(async () => (await admin.get('-/s')).value.mdc).toBe(1);
  clock.skip(2 * HOUR);
  const [{ text }] = await target.take(1);
  expect(text).toContain(`<m2m:tsn><mdlt>${at(2)} ${at(3)}</mdlt><mdc>2</mdc></m2m:tsn>`);
  expect(text).toContain('<net>8</net>');
  expect(await narrowed.take(0)).toEqual([]);
});
