// With credentials, only a CSE's direct peers register with it, and no neighbour can keep one from doing so.
import { expect, test } from 'vitest';
import { policy, testCse, testCseBelow } from '../support/cse.js';
import { csr, neighbourhood } from '../support/neighbours.js';
import { AE, securedCse } from '../support/secured.js';

const longIds = (count: number, mark: string) =>
  Array.from({ length: count }, (_, n) => `/${mark}${n}`.padEnd(500, 'x'));
const isRegistered = async ({ url }: { url: string }) => (await (await fetch(`${url}/health`)).json()).registered;

test.each([true, false])('a neighbour cannot register inside a home (behind NAT: %s)', async (behindNat) => {
  const { cloud, home, otherHome } = await neighbourhood({ home: { behindNat } });
  const planted = csr('/home-2', { poa: [home.url], dcse: ['/lan'] });
  expect((await otherHome.create('/home-1/-', 'csr', planted)).rsc).toBe(4103);
  expect((await otherHome.create('/home-1/-', 'csr', planted, { 'X-M2M-RVI': undefined })).rsc).toBe(4103);
  const { ri } = await otherHome.make('home-2', 'grp', { mnm: 1, mid: ['/home-1/-'] });
  expect((await otherHome.create(`${ri}/fopt`, 'csr', planted)).value['m2m:rsp'][0].rsc).toBe(4103);

  // As a cloud of an earlier release would pass it on.
  const relayed = {
    op: 1,
    ty: 16,
    to: '/home-1/-',
    fr: '/home-2',
    rqi: 'r',
    rvi: '3',
    pc: { 'm2m:csr': planted },
  } as const;
  const arrival = { binding: 'polling', format: 'json', identity: '/in-cse', via: ['/in-cse'] } as const;
  expect((await home.cse.handle(relayed, arrival)).rsc).toBe(4103);
  expect((await (await home.holder('CAdmin')).get('-?fu=1&ty=16')).value).toEqual(['home-1_base/in-cse']);
  expect((await cloud.admin.get('/lan/x')).rsc).toBe(4004);
});

test('a CSE registers nobody but itself, not even those that it speaks for', async () => {
  const cloud = await securedCse();
  const home = await cloud.holder('/home');
  await home.make('-', 'csr', csr('/home', { dcse: ['/attic'] }));
  const refused = await home.as('/attic').create('-', 'csr', csr('/attic'));
  expect([refused.rsc, refused.value]).toEqual([4103, expect.stringContaining('through another CSE')]);
  await cloud.admin.make('-', 'csr', csr('/attic'));
});

test('without credentials, a registration still travels', async () => {
  const cloud = await testCse();
  await testCseBelow(cloud);
  expect((await cloud.as('/far').create('/mn/-', 'csr', csr('/far'))).rsc).toBe(2001);
});

test('dcse is bounded', async () => {
  const home = await (await securedCse()).holder('/home');
  const refused = await home.create('-', 'csr', csr('/home', { dcse: longIds(1200, 'a') }));
  expect([refused.rsc, refused.value]).toEqual([4000, expect.stringContaining('65536 characters')]);
  await home.make('-', 'csr', csr('/home', { dcse: longIds(100, 'a') }));
  expect((await home.update('home', 'csr', { dcse: longIds(1200, 'a') })).rsc).toBe(4000);
});

test.each([
  ['is too long', {}, 100],
  ['the registrar refuses', { maxBody: 4000 }, 10],
])('a dcse that %s ends no registration, also after a restart', async (_, limits, count) => {
  const { cloud, home, phone } = await neighbourhood({ cloud: limits });
  for (const id of ['/attic', '/cellar'])
    await (await home.holder(id)).make('-', 'csr', csr(id, { dcse: longIds(count, id.slice(1)) }));
  await expect.poll(async () => (await cloud.admin.get('home-1')).value.dcse).toEqual(['/attic', '/cellar']);
  expect(await isRegistered(home)).toBe(true);
  await home.stop();
  await testCseBelow(cloud, 'home-1', home.settings);
  expect((await phone.get('/home-1/-/lamp/light/la')).rsc).toBe(2000);
});

test("a claim in dcse neither takes a token holder's requests nor silences another's descendant", async () => {
  const cloud = await securedCse();
  const [home, other] = [await cloud.holder('/home'), await cloud.holder('/other')];
  await cloud.holder('/unborn');
  await home.make('-', 'csr', csr('/home', { dcse: ['/attic'] }));
  await other.make('-', 'csr', csr('/other', { dcse: ['/attic', '/unborn'] }));
  expect([(await home.as('/attic').get('-')).rsc, (await other.as('/attic').get('-')).rsc]).toEqual([2000, 4103]);
  expect((await cloud.admin.get('/unborn/-')).rsc).toBe(4004);
});

test('a neighbour that takes the names of a home or a phone keeps neither from registering', async () => {
  const { cloud, otherPhone } = await neighbourhood();
  for (const rn of ['home-3', 'home-3_base', 'Cphone3'])
    await otherPhone.make('-', 'acp', { rn, ...policy(['all'], 63, 'Cphone2') });
  const first = await testCseBelow(cloud, 'home-3', { token: (await cloud.holder('/home-3')).token, behindNat: true });
  await first.stop();
  await testCseBelow(cloud, 'home-3', first.settings);
  expect((await cloud.admin.get('/home-3/-')).value.csi).toBe('/home-3');

  const phone = await cloud.holder('Cphone3');
  expect((await phone.create('-', 'ae', { ...AE, rn: 'home-3' })).rsc).toBe(4105);
  expect(await phone.make('-', 'ae', AE)).toMatchObject({ aei: 'Cphone3', rn: expect.stringMatching(/^Cphone3-/) });
});
