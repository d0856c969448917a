import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import { skippingClock } from '../support/clock.js';
import { policy, scratchFolder, testCse } from '../support/cse.js';

const registration = { api: 'Ntest', rr: false, srv: ['3'] };

describe('registration', () => {
  test('origin C gets C and the name while that is free, else a generated ID', async () => {
    const cse = await testCse();
    expect(await cse.as('C').make('server', 'ae', { rn: 'lamp', ...registration })).toMatchObject({
      aei: 'Clamp',
      ri: 'Clamp',
    });
    await cse.as('Ctaken').make('server', 'ae', { rn: 'other', ...registration });
    expect((await cse.as('C').make('server', 'ae', { rn: 'taken', ...registration })).aei).toMatch(/^C[a-z0-9]{10,}$/);
  });

  test("a name never yields the admin's ID", async () => {
    const cse = await testCse();
    expect((await cse.as('C').make('server', 'ae', { rn: 'Admin', ...registration })).aei).not.toBe('CAdmin');
  });

  test('twice gives 4117, and a taken name 4105', async () => {
    const cse = await testCse();
    const app = await cse.register('app');
    expect((await app.create('server', 'ae', registration)).rsc).toBe(4117);
    expect((await cse.as('Cnew').create('server', 'ae', { rn: 'app', ...registration })).rsc).toBe(4105);
  });

  test.each([
    ['an api without N or R', 'Capp', { ...registration, api: 'x' }, 'api'],
    ['no srv', 'Capp', { api: 'Nx', rr: false }, 'srv'],
    ['an ID without C or S', 'app', registration, '"app"'],
  ])('%s gives 4000', async (_, origin, attributes, named) => {
    const reply = await (await testCse()).as(origin).create('server', 'ae', attributes);
    expect([reply.rsc, reply.value]).toEqual([4000, expect.stringContaining(named)]);
  });
});

test('a resource answers to structured and unstructured addresses in all three scopes', async () => {
  const app = await (await testCse({ spId: 'sp.invalid' })).register('app');
  const reply = await app.create('server/app?rcn=0', 'cnt', { rn: 'box' });
  const { ri } = (await app.get('server/app/box')).value;
  expect([reply.text, reply.headers.get('content-location')]).toEqual(['', `/in-cse/${ri}`]);
  for (const scope of ['', '/in-cse/', '//sp.invalid/in-cse/']) {
    for (const address of [ri, 'server/app/box', '-/app/box', 'Capp/box']) {
      expect((await app.get(scope + address)).value.ri, scope + address).toBe(ri);
    }
  }
  expect((await app.get('server/app/Box')).rsc).toBe(4004);
  expect((await app.get(`//elsewhere.invalid/in-cse/${ri}`)).rsc).toBe(4004);
});

test('an update changes, removes and counts', async () => {
  const app = await (await testCse()).register('app');
  await app.make('Capp', 'cnt', { rn: 'box', lbl: ['a'], mni: 5 });
  const { value } = await app.update('-/app/box', 'cnt', { lbl: ['b'], mni: null });
  expect(value).toMatchObject({ lbl: ['b'], st: 1 });
  expect(value).not.toHaveProperty('mni');
  expect((await app.update('-/app/box', 'cnt', { rn: 'other' })).rsc).toBe(4000);
});

test('what cannot be created, updated or deleted says so', async () => {
  const { admin } = await testCse();
  await admin.make('-', 'cnt', { rn: 'box' });
  const { ri } = await admin.make('-/box', 'cin', { con: 1 });
  expect((await admin.update(ri, 'cin', {})).rsc).toBe(4005);
  expect((await admin.update('-', 'cb', {})).rsc).toBe(4005);
  expect((await admin.delete('-')).rsc).toBe(4005);
  expect((await admin.create('-', 'cin', { con: 1 })).rsc).toBe(4108);
  expect((await admin.create(ri, 'sub', { nu: ['CAdmin'] })).rsc).toBe(5203);
  expect((await admin.create('-/box', 'cnt', { rn: 'la' })).rsc).toBe(4105);
  expect((await admin.create('-/box', 'cin', { con: 'x', conr: {} })).rsc).toBe(5001);
});

describe('a container', () => {
  test('keeps la, ol and its counters true as instances come, are evicted and go', async () => {
    const app = await (await testCse()).register('app');
    const { ri } = await app.make('Capp', 'cnt', { mni: 3 });
    for (const con of ['a', 'bb', 'ccc', 'dddd']) await app.make(ri, 'cin', { con });
    expect((await app.get(`${ri}/ol`)).value).toMatchObject({ con: 'bb', st: 2 });
    expect((await app.get(ri)).value).toMatchObject({ cni: 3, cbs: 9, st: 4 });
    await app.delete(`${ri}/la`);
    expect((await app.get(`${ri}/la`)).value.con).toBe('ccc');
    expect((await app.update(ri, 'cnt', { mbs: 3 })).value).toMatchObject({ cni: 1, cbs: 3 });
    expect((await app.create(ri, 'cin', { con: 'long' })).rsc).toBe(5207);
  });

  test('forgets an instance when it expires', async () => {
    const clock = skippingClock();
    const app = await (await testCse({}, { clock })).register('app');
    const { ri } = await app.make('Capp', 'cnt');
    await app.make(ri, 'cin', { con: 'stays' });
    await app.make(ri, 'cin', { con: 'goes', et: formatTimestamp(clock.now() + 3600_000) });
    clock.skip(3600_000);
    await expect.poll(async () => (await app.get(ri)).value).toMatchObject({ cni: 1, cbs: 5 });
    expect((await app.create(ri, 'cin', { con: 'late', et: '20200101T000000' })).rsc).toBe(4000);
  });
});

describe.each(['cse.db', 'cse.json'])('the store %s', (file) => {
  test('keeps everything over a restart', async () => {
    const store = join(scratchFolder(), file);
    const first = await testCse({ store });
    const app = await first.register('app');
    const acp = await app.make('Capp', 'acp', policy(['Capp', 'Cguest'], 63, 'Capp'));
    const box = await app.make('Capp', 'cnt', { acpi: [acp.ri] });
    const instance = await app.make(box.ri, 'cin', { con: { nested: ['ü', 1] } });
    await first.stop();

    const second = await testCse({ store });
    expect((await second.as('Cguest').get(`${box.ri}/la`)).value).toEqual(instance);
    expect((await second.as('Cother').get(box.ri)).rsc).toBe(4103);
    await second.stop();
    await expect(testCse({ store, cseId: '/other' })).rejects.toThrow('--cse-id /in-cse');
  });
});

test('a registration must name at least one release', async () => {
  const cse = await testCse();
  expect(await cse.as('Capp').create('-', 'ae', { api: 'Ntest', rr: true, srv: [] })).toMatchObject({
    rsc: 4000,
    value: expect.stringContaining('needs srv'),
  });
});
