import { expect, test } from 'vitest';
import { policy, testCse } from '../support/cse.js';

test("without acpi a resource is its creator's alone, and the refusal says what is missing", async () => {
  const cse = await testCse();
  const [owner, other] = [await cse.register('owner'), await cse.register('other')];
  const { ri } = await owner.make('Cowner', 'cnt');
  await owner.make(ri, 'cin', { con: 'secret' });
  for (const reply of [
    await other.get(`${ri}/la`),
    await other.create(ri, 'cin', { con: 1 }),
    await other.delete(ri),
  ]) {
    expect([reply.rsc, reply.value]).toEqual([4103, expect.stringContaining('links no policy')]);
  }
  expect((await other.get('-?fu=1&ty=3+4')).value).toEqual([]);
});

test.each([
  [1, 'create'],
  [2, 'retrieve'],
  [4, 'update'],
  [8, 'delete'],
  [32, 'discover'],
])('acop %i grants %s and nothing else', async (acop, granted) => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cguest'], acop));
  const { ri } = await cse.admin.make('-', 'cnt', { acpi: [acp.ri] });
  const guest = cse.as('Cguest');
  const allowed = {
    create: (await guest.create(ri, 'cin', { con: 1 })).rsc === 2001,
    retrieve: (await guest.get(ri)).rsc === 2000,
    update: (await guest.update(ri, 'cnt', { lbl: ['x'] })).rsc === 2004,
    discover: (await guest.get('-?fu=1&ty=3')).value.length === 1,
    delete: (await guest.delete(ri)).rsc === 2002,
  };
  expect(Object.keys(allowed).filter((verb) => allowed[verb])).toEqual([granted]);
});

test('the three spellings of an ID are one originator, and the same stem at another CSE is not', async () => {
  const cse = await testCse({ spId: 'sp.invalid' });
  const acp = await cse.admin.make('-', 'acp', policy(['Cx'], 2));
  const { ri } = await cse.admin.make('-', 'cnt', { acpi: [acp.ri] });
  const origins = ['Cx', '/in-cse/Cx', '//sp.invalid/in-cse/Cx', '/mn-cse/Cx', '//other.invalid/in-cse/Cx'];
  expect(await Promise.all(origins.map(async (origin) => (await cse.as(origin).get(ri)).rsc))).toEqual([
    2000, 2000, 2000, 4103, 4103,
  ]);
});

test('a changed policy binds the next request', async () => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cguest'], 2));
  const { ri } = await cse.admin.make('-', 'cnt', { acpi: [acp.ri] });
  expect((await cse.as('Cguest').get(ri)).rsc).toBe(2000);
  await cse.admin.update(acp.ri, 'acp', { pv: { acr: [] } });
  expect((await cse.as('Cguest').get(ri)).rsc).toBe(4103);
});

test('pvs governs the policy itself and changes of acpi, which travel alone', async () => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cuser'], 63, 'Ckeeper'));
  const { ri } = await cse.admin.make('-', 'cnt', { acpi: [acp.ri] });
  expect((await cse.as('Cuser').get(acp.ri)).rsc).toBe(4103);
  expect((await cse.as('Cuser').update(ri, 'cnt', { acpi: null })).rsc).toBe(4103);
  expect((await cse.as('Ckeeper').update(ri, 'cnt', { acpi: null, lbl: ['x'] })).rsc).toBe(4000);
  expect((await cse.as('Ckeeper').update(ri, 'cnt', { acpi: ['nothing'] })).rsc).toBe(4000);
  expect((await cse.as('Ckeeper').update(ri, 'cnt', { acpi: null })).rsc).toBe(2004);
});

test('the default policy serves the registered: they read the CSEBase and create policies there, no more', async () => {
  const cse = await testCse({ installer: 'Cearly' });
  const app = await cse.register('app');
  expect((await app.get('server')).rsc).toBe(2000);
  expect((await app.create('server', 'acp', policy(['Capp'], 63))).rsc).toBe(2001);
  expect((await app.create('server', 'cnt')).rsc).toBe(4103);
  expect((await app.update('server/default_acp', 'acp', policy(['all'], 63))).rsc).toBe(4103);
  expect((await cse.as('Cearly').create('server', 'acp', policy(['Cearly'], 63))).rsc).toBe(2001);
  for (const stranger of ['Cstranger', 'registered', '/unknown', '/unknown/Capp']) {
    expect((await cse.as(stranger).get('server')).rsc, stranger).toBe(4103);
  }
});

test('an AE keeps every right on its own resource, whatever it links', async () => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cother'], 2));
  const app = await cse.register('app', { acpi: [acp.ri] });
  expect((await app.create('Capp', 'cnt')).rsc).toBe(2001);
  expect((await app.delete('Capp')).rsc).toBe(2002);
});
