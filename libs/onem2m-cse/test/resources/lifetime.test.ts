import { expect, test } from 'vitest';
import { formatTimestamp, parseTimestamp } from '#core';
import { skippingClock } from '../support/clock.js';
import { testCse } from '../support/cse.js';

async function setUp(options = {}) {
  const clock = skippingClock();
  const cse = await testCse(options, { clock });
  const app = await cse.register('app');
  return { cse, app, clock, inSeconds: (seconds: number) => formatTimestamp(clock.now() + seconds * 1000) };
}

test('peer bug 13: mia is acted on: instances go when they are too old, also those from before it was set', async () => {
  const { app, clock } = await setUp();
  const { ri } = await app.make('Capp', 'cnt');
  await app.make(ri, 'cin', { con: 'old' });
  clock.skip(600_000);
  await app.update(ri, 'cnt', { mia: 1000 });
  const young = await app.make(ri, 'cin', { con: 'young' });
  expect(parseTimestamp(young.et)! - parseTimestamp(young.ct)!).toBe(1_000_000);
  clock.skip(500_000);
  await expect.poll(async () => (await app.get(ri)).value).toMatchObject({ cni: 1, cbs: 5 });
  clock.skip(600_000);
  await expect.poll(async () => (await app.get(ri)).value).toMatchObject({ cni: 0, cbs: 0 });
});

test('disr keeps instances from everyone, and lifting it does not reveal them', async () => {
  const { cse, app } = await setUp();
  const { ri } = await app.make('Capp', 'cnt', { disr: true });
  const secret = await app.make(ri, 'cin', { con: 'secret' });
  for (const client of [app, cse.admin]) {
    for (const to of [secret.ri, `${ri}/la`])
      expect([(await client.get(to)).rsc, (await client.delete(to)).rsc]).toEqual([4005, 4005]);
    expect((await client.get(`${ri}?rcn=4`)).text).not.toContain('secret');
    expect((await client.get(`${ri}?fu=1`)).value).toEqual([]);
  }
  expect((await app.update(ri, 'cnt', { disr: false })).value).toMatchObject({ cni: 0, cbs: 0 });
  expect((await app.get(secret.ri)).rsc).toBe(4004);
});

test('a resource cannot be made to expire before its child', async () => {
  const { app, inSeconds } = await setUp();
  const { ri } = await app.make('Capp', 'cnt');
  const { et } = await app.make(ri, 'cnt', { rn: 'inner', et: inSeconds(1000) });
  expect((await app.update(ri, 'cnt', { et: inSeconds(500) })).value).toMatch(/before that of the child inner/);
  expect((await app.update(ri, 'cnt', { et })).rsc).toBe(2004);
});

test('--max-lifetime caps et', async () => {
  const { cse, inSeconds } = await setUp({ maxLifetime: 3600 });
  const { ct, et } = await cse.admin.make('-', 'cnt', { et: inSeconds(7200) });
  expect(parseTimestamp(et)! - parseTimestamp(ct)!).toBe(3_600_000);
});

test('the depth of the tree and the length of an address are limited', async () => {
  const { app } = await setUp({ maxDepth: 3 });
  const second = await app.make('Capp', 'cnt', { rn: 'b' });
  const third = await app.make(second.ri, 'cnt', { rn: 'c' });
  expect((await app.create(third.ri, 'cnt', { rn: 'd' })).value).toMatch(/--max-depth/);
  expect((await app.create('Capp', 'cnt', { rn: 'n'.repeat(1900) })).rsc).toBe(2001);
  expect((await app.create('Capp', 'cnt', { rn: 'n'.repeat(2000) })).value).toMatch(/shorter names/);
});

test('an instance with dcnt is retrieved exactly that often, and a refusal does not count', async () => {
  const { cse, app } = await setUp();
  const { ri } = await app.make('Capp', 'cnt');
  await app.make(ri, 'cin', { con: 'code', dcnt: 3 });
  expect((await cse.as('Cstranger').get(`${ri}/la`)).rsc).toBe(4103);
  const replies = await Promise.all([1, 2, 3, 4, 5].map(() => app.get(`${ri}/la`)));
  expect(replies.map(({ rsc, value }) => value.dcnt ?? rsc).sort()).toEqual([1, 2, 3, 4004, 4004]);
  expect((await app.get(ri)).value).toMatchObject({ cni: 0, cbs: 0 });
});
