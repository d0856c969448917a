import { expect, test } from 'vitest';
import { policy, testCse } from './support/cse.js';

test('fopt reaches every member, and paths below it reach their children', async () => {
  const app = await (await testCse()).register('app');
  const members = [(await app.make('Capp', 'cnt')).ri, (await app.make('Capp', 'cnt')).ri];
  const group = await app.make('Capp', 'grp', { mt: 3, mnm: 5, mid: [...members, members[0]] });
  expect(group).toMatchObject({ mid: members, cnm: 2, mtv: true });
  const created = await app.create(`${group.ri}/fopt`, 'cin', { con: 'ON' });
  expect([created.rsc, ...created.value['m2m:rsp'].map(({ rsc }) => rsc)]).toEqual([2000, 2001, 2001]);
  expect((await app.get(`${group.ri}/fopt/la`)).value['m2m:rsp']).toMatchObject(
    members.map((ri) => ({ rsc: 2000, to: 'Capp', fr: `/in-cse/${ri}/la`, pc: { 'm2m:cin': { con: 'ON', pi: ri } } })),
  );
});

test('macp opens fopt, and each member still asks its own policy', async () => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cguest'], 2));
  const mid = [(await cse.admin.make('-', 'cnt', { acpi: [acp.ri] })).ri, (await cse.admin.make('-', 'cnt')).ri];
  const { ri } = await cse.admin.make('-', 'grp', { mnm: 2, mid });
  const guest = cse.as('Cguest');
  expect((await guest.get(`${ri}/fopt`)).rsc).toBe(4103);
  await cse.admin.update(ri, 'grp', { macp: [acp.ri] });
  expect((await guest.get(`${ri}/fopt`)).value['m2m:rsp'].map(({ rsc }) => rsc)).toEqual([2000, 4103]);
  expect((await guest.get(ri)).rsc).toBe(4103);
});

test('csy decides what a member of the wrong type does, and mnm bounds the list', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'cnt');
  const group = { mt: 3, mnm: 2, mid: [ri, 'Capp'] };
  expect(await app.make('Capp', 'grp', group)).toMatchObject({ mid: [ri], mt: 3, csy: 1 });
  expect((await app.create('Capp', 'grp', { ...group, csy: 2 })).rsc).toBe(4110);
  expect(await app.make('Capp', 'grp', { ...group, csy: 3 })).toMatchObject({ cnm: 2, mt: 0 });
  expect((await app.create('Capp', 'grp', { ...group, mt: 0, mnm: 1 })).rsc).toBe(6010);
  expect((await app.get(`${(await app.make('Capp', 'grp', { mnm: 1, mid: [] })).ri}/fopt`)).rsc).toBe(4109);
});
