// Rights that nobody granted, and that could be had by a detour.
import { expect, test } from 'vitest';
import { bed, contents } from '../notifications/bed.js';
import { policy, testCse, testCseBelow } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

test.each(['server/shared', '/in-cse/server/shared', 'in-cse/shared'])(
  'the name of a deleted policy gives nobody else what links to it as %s',
  async (link) => {
    const cse = await testCse();
    const [owner, other] = [await cse.register('owner'), await cse.register('other')];
    const named = (keeper: string) => ({ rn: 'shared', ...policy([keeper], 63, keeper) });
    await owner.make('-', 'acp', named('Cowner'));
    const { ri } = await owner.make('Cowner', 'cnt', { acpi: [link] });
    await owner.delete('-/shared');
    const refused = await other.create('-', 'acp', named('Cother'));
    expect([refused.rsc, refused.value]).toEqual([4105, expect.stringContaining('still link')]);
    expect((await other.get(ri)).rsc).toBe(4103);

    await owner.make('-', 'acp', named('Cowner'));
    await owner.delete('-/shared');
    await owner.delete(ri);
    await other.make('-', 'acp', named('Cother'));
  },
);

test('nor does the name of a deleted group in acor', async () => {
  const cse = await testCse();
  const [owner, other] = [await cse.register('owner'), await cse.register('other')];
  await owner.update('Cowner', 'ae', { acpi: [(await owner.make('-', 'acp', policy(['Cother'], 1, 'Cowner'))).ri] });
  await owner.make('Cowner', 'grp', { rn: 'friends', mnm: 5, mid: [] });
  await owner.make('-', 'acp', policy(['server/owner/friends'], 63, 'Cowner'));
  await owner.delete('Cowner/friends');
  expect((await other.create('Cowner', 'grp', { rn: 'friends', mnm: 5, mid: ['Cother'] })).rsc).toBe(4105);
  await other.make('Cowner', 'grp', { rn: 'others', mnm: 5, mid: ['Cother'] });
});

test('a rule for one specialization does not show its neighbour with the same root element', async () => {
  const cse = await testCse();
  const acod = [{ spty: 'com.example.open', chty: [23] }];
  const acpi = [(await cse.admin.make('-', 'acp', policy(['Cguest'], 34, 'CAdmin', { acod }))).ri];
  for (const rn of ['open', 'closed']) await cse.admin.make('-', 'm2m:ajsw', { rn, cnd: `com.example.${rn}`, acpi });
  expect((await cse.as('Cguest').get('-?fu=1')).value).toEqual(['server/open']);
});

test('a target added by someone with more rights does not pass those to the targets that were there', async () => {
  const { cse, app, inbox, box, subscribe, write } = await bed();
  const { ri } = await subscribe();
  const debug = await receiver();
  expect((await cse.admin.update(ri, 'sub', { nu: ['Capp', debug.url] })).rsc).toBe(2004);
  await cse.admin.make(box, 'cnt', { rn: 'private' });
  await write('public');
  expect(contents(await inbox.take(1))).toEqual(['public']);

  await cse.admin.update(ri, 'sub', { nu: [debug.url] });
  await cse.admin.make(box, 'cnt', { rn: 'second' });
  expect((await debug.take(2))[1].sgn.nev.rep['m2m:cnt'].rn).toBe('second');
  expect((await app.get(`${box}/second`)).rsc).toBe(4103);
});

test("a veto reaches as far as its subscriber's right to update, and ends with it", async () => {
  const cse = await testCse();
  const owner = await cse.register('owner');
  const guest = await cse.register('guest', { poa: [(await receiver(() => 4103)).url] });
  const rules = (acop: number) => ({
    acr: [
      { acor: ['Cowner'], acop: 63 },
      { acor: ['Cguest'], acop },
    ],
  });
  const acp = await owner.make('Cowner', 'acp', { ...policy([], 1, 'Cowner'), pv: rules(7) });
  const { ri } = await owner.make('Cowner', 'cnt', { acpi: [acp.ri] });
  const veto = await guest.make(ri, 'sub', { nu: ['Cguest'], enc: { net: [7] } });
  expect((await owner.update(ri, 'cnt', { mni: 1 })).rsc).toBe(4127);
  expect((await owner.update(ri, 'cnt', { acpi: [acp.ri] })).rsc).toBe(2004);
  await owner.update(acp.ri, 'acp', { pv: rules(2) });
  expect((await owner.update(ri, 'cnt', { mni: 1 })).rsc).toBe(2004);
  expect((await guest.update(veto.ri, 'sub', { nu: ['/in-cse/Cguest'] })).rsc).toBe(4103);
});

test('neither su nor a response target can aim at an AE on another CSE that only the hosting CSE may notify', async () => {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  const app = await cloud.register('app');
  const acp = await home.admin.make('-', 'acp', policy(['/in-cse'], 16));
  await home.register('lamp', { poa: [(await receiver()).url], acpi: [acp.ri] });
  const subscribe = () => app.create('Capp', 'sub', { nu: ['Capp'], su: '/mn/Clamp' });
  const ask = () => app.get('Capp?rt=2', { 'X-M2M-RTU': '/mn/Clamp' });
  expect([(await subscribe()).rsc, (await ask()).rsc]).toEqual([5204, 5204]);
  await home.admin.update(acp.ri, 'acp', policy(['/in-cse', '/in-cse/Capp'], 16));
  expect([(await subscribe()).rsc, (await ask()).rsc]).toEqual([2001, 1002]);
});

test('a stranger stores no request by naming a CSE that has not registered', async () => {
  const cse = await testCse();
  for (const origin of ['/nowhere/Cx', '/nowhere', '//other.example/cse/Cx']) {
    expect((await cse.as(origin).get('-?rt=1')).rsc, origin).toBe(4103);
  }
});
