import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { usePostgres } from '#testing/use-postgres.js';
import { clientOf, policy, scratchFolder, testCse, testCseBelow } from '../support/cse.js';
import { neighbourhood } from '../support/neighbours.js';
import { AE, securedCse } from '../support/secured.js';

const UP = ['/in-cse'];
const SOON = { timeout: 20_000 };

const postgres = usePostgres();

async function pair(ofCloud = {}, ofHome = {}) {
  const cloud = await testCse(ofCloud);
  const home = await testCseBelow(cloud, 'mn', ofHome);
  return { cloud, home, lamp: await home.register('lamp', { at: UP }) };
}

test('a copy holds what aa names, follows its original, and goes with it', async () => {
  const { cloud, lamp } = await pair();
  const box = await lamp.make('Clamp', 'cnt', { rn: 'box', lbl: ['a'], mni: 5, mbs: 99, at: UP, aa: ['mni', 'ri'] });
  expect(box.aa).toEqual(['mni']);
  const copy = async () => (await cloud.admin.get('-/mn_annc/lamp/box')).body['m2m:cntA'];
  const first = await copy();
  expect(box.at).toEqual([`/in-cse/${first.ri}`]);
  expect(first).toMatchObject({ ty: 10003, lnk: `/mn/${box.ri}`, lbl: ['a'], mni: 5 });
  expect(first).not.toHaveProperty('mbs');

  await lamp.update(box.ri, 'cnt', { lbl: null, aa: ['mbs'] });
  expect(Object.keys(await copy()).sort()).toEqual(['ct', 'et', 'lnk', 'lt', 'mbs', 'pi', 'ri', 'rn', 'ty']);
  const xml = await cloud.admin.get(first.ri, { Accept: 'application/xml' });
  expect(xml.text).toMatch(/<m2m:cntA .*<lnk>\/mn\/cnt-\w+<\/lnk><mbs>99<\/mbs>/);

  // Without its parent's copy it moves up.
  await lamp.update('Clamp', 'ae', { at: null });
  expect((await cloud.admin.get('-/mn_annc/lamp')).rsc).toBe(4004);
  expect((await cloud.admin.get('-/mn_annc/box')).value.mbs).toBe(99);
  await lamp.delete('Clamp');
  expect((await cloud.admin.get('-/mn_annc?fu=1')).value).toEqual([]);
});

test('what cannot be announced is refused with its cause', async () => {
  const { lamp } = await pair();
  const box = await lamp.make('Clamp', 'cnt');
  for (const [to, kind, attributes, rsc, cause] of [
    ['Clamp', 'cnt', { at: UP, aa: ['con'] }, 4000, /aa .*con/],
    ['Clamp', 'cnt', { at: ['in-cse'] }, 4000, /not a CSE-ID/],
    ['Clamp', 'cnt', { at: ['http://127.0.0.1:1/'] }, 5001, /URL/],
    ['Clamp', 'cnt', { at: ['/in-cse/server/box'] }, 5001, /parent/],
    [box.ri, 'cin', { con: '1', at: UP }, 4000, /parent's at/],
  ] as const) {
    const reply = await lamp.create(to, kind, attributes);
    expect([reply.rsc, reply.text]).toEqual([rsc, expect.stringMatching(cause)]);
  }
});

test('the copies of instances end with their originals', async () => {
  const { cloud, lamp } = await pair();
  await lamp.make('Clamp', 'cnt', { rn: 'box', mni: 2, at: UP });
  for (const con of ['1', '2', '3']) await lamp.make('Clamp/box', 'cin', { con, at: UP, aa: ['con'] });
  const held = async () =>
    ((await cloud.admin.get('-/mn_annc/lamp/box?rcn=8')).value['m2m:cinA'] ?? []).map(({ con }) => con);
  expect(await held()).toEqual(['2', '3']);
  await lamp.delete('Clamp/box/la');
  expect(await held()).toEqual(['2']);
});

test('rcn 7 gives the original, and only ast 2 lets an update through', async () => {
  const { cloud, lamp } = await pair();
  const phone = await cloud.register('phone');
  const acp = await lamp.make('Clamp', 'acp', { ...policy(['Clamp', '/in-cse/Cphone'], 63, 'Clamp'), at: UP });
  const box = await lamp.make('Clamp', 'cnt', { acpi: [acp.ri], mni: 1, mbs: 7, at: UP, aa: ['mni'] });
  const [copy] = box.at;
  expect((await phone.get(`${copy}?rcn=7`)).body).toEqual({ 'm2m:cnt': box });
  expect((await phone.update(copy, 'cntA', { mni: 2 })).rsc).toBe(4005);
  expect((await phone.delete(copy)).rsc).toBe(4005);
  expect((await phone.create(copy, 'cinA', { lnk: '/mn/cin-1', con: 'x' })).rsc).toBe(4103);
  await lamp.update(box.ri, 'cnt', { ast: 2 });
  expect((await phone.update(copy, 'cntA', { mni: 2 })).value.mni).toBe(2);
  expect((await lamp.get(box.ri)).value.mni).toBe(2);
});

test.each([
  { kind: 'SQLite', newStore: async () => join(scratchFolder(), 'cse.db') },
  { kind: 'lowdb', newStore: async () => join(scratchFolder(), 'cse.json') },
  { kind: 'PostgreSQL', newStore: () => postgres.newStore() },
])(
  'on $kind, copies converge after an outage and a restart, and come back to a cloud that lost them',
  async ({ newStore }) => {
    const { cloud, home, lamp } = await pair({ store: await newStore() }, { store: await newStore() });
    await lamp.make('Clamp', 'cnt', { rn: 'box', mni: 1, at: UP });
    await lamp.make('Clamp', 'cnt', { rn: 'old', at: UP });
    await cloud.stop();
    for (const con of ['1', '2', '3']) {
      expect((await lamp.make('Clamp/box', 'cin', { con, at: UP, aa: ['con'] })).at).toEqual(UP);
      await lamp.update('Clamp/box', 'cnt', { lbl: [con] });
    }
    await lamp.delete('Clamp/old');
    await home.stop();

    for (const store of [{ store: cloud.settings.store }, {}]) {
      const back = await testCse(store);
      const again = await testCseBelow(back, 'mn', { store: home.settings.store });
      const seen = async () => {
        const copies = (await back.admin.get('-/mn_annc/lamp?rcn=8')).value?.['m2m:cntA'];
        return copies?.map((each) => [each.rn, each.lbl, each['m2m:cinA']?.map(({ con }) => con)]);
      };
      await expect.poll(seen, SOON).toEqual([['box', ['3'], ['3']]]);
      await again.stop();
      await back.stop();
    }
  },
  60_000,
);

test('a long outage leaves no duties for the instances that came and went', async () => {
  const { cloud, home, lamp } = await pair();
  await lamp.make('Clamp', 'cnt', { rn: 'box', mni: 1, at: UP });
  await cloud.stop();
  await lamp.update('Clamp/box', 'cnt', { lbl: ['away'] });
  for (let round = 0; round < 21; round++)
    await Promise.all(Array.from({ length: 50 }, () => lamp.make('Clamp/box', 'cin', { con: 'x', at: UP })));
  const waiting = () => home.cse.store.read((reader) => reader.queueLength('outbox lamp announce:/in-cse'));
  await expect.poll(waiting, SOON).toBeLessThan(100);
}, 60_000);

describe('with credentials', () => {
  test("the cloud shows a home's last state to its phone, and to nobody else, while the home is offline", async () => {
    const { cloud, home, lamp, acp, light, phone, otherPhone, otherHome } = await neighbourhood({
      cloud: { privateRegistrations: true },
    });
    await lamp.update(light.ri, 'cnt', { at: UP });
    await lamp.update(acp.ri, 'acp', { at: UP });
    for (const con of ['ON', 'OFF']) await lamp.make(light.ri, 'cin', { con, at: UP, aa: ['con'] });
    const latest = '-/home-1_annc/light/la';
    await expect.poll(async () => (await phone.get(latest)).value.con, SOON).toBe('OFF');
    await home.stop();

    expect((await phone.get(latest)).body['m2m:cinA'].con).toBe('OFF');
    for (const stranger of [otherPhone, otherHome]) {
      for (const to of [latest, `${latest}?rcn=7`, '-/home-1_annc/nothing'])
        expect((await stranger.get(to)).rsc).toBe(4103);
      expect((await stranger.get('-?rcn=4')).text).not.toMatch(/home-1/);
    }
    await cloud.admin.delete('home-1');
    expect((await cloud.admin.get('-/home-1_annc')).rsc).toBe(4004);
  }, 30_000);

  test('a neighbour can neither announce into a home nor pass for it', async () => {
    const { home, lamp, phone, otherPhone, otherHome } = await neighbourhood();
    for (const target of ['/home-1', '/nowhere', '/in-cse'])
      expect((await otherPhone.create('Cphone2', 'cnt', { at: [target] })).rsc).toBe(4103);
    expect((await otherHome.create('/home-1/-', 'cbA', { lnk: '/home-2/base' })).rsc).toBe(4103);
    expect((await otherHome.create('-', 'cbA', { lnk: '/home-1/home-1' })).rsc).toBe(4103);
    expect((await otherPhone.create('-', 'cbA', { lnk: '/in-cse/Cphone2/x' })).rsc).toBe(4103);
    expect((await otherHome.create('-', 'aeA', { lnk: '/home-2/Sanna' })).rsc).toBe(4103);
    expect(await home.cse.store.read((reader) => reader.children('home-1', { type: 10005 }))).toEqual([]);

    // The right to update is not the right to share.
    const light = (await lamp.get('Clamp/light')).value;
    expect((await phone.update(`/home-1/${light.ri}`, 'cnt', { at: UP })).rsc).toBe(4103);
  });

  test("copies count against the home's quota, and one that has to wait arrives when there is room", async () => {
    const { cloud, lamp } = await neighbourhood({ cloud: { quota: ['/home-1:resources=4'] } });
    const first = await lamp.make('Clamp', 'cnt', { rn: 'first', at: UP });
    expect(first.at).not.toEqual(UP);
    expect((await lamp.make('Clamp', 'cnt', { rn: 'second', at: UP })).at).toEqual(UP);
    await lamp.delete(first.ri);
    await expect.poll(async () => (await cloud.admin.get('-/home-1_annc/second')).rsc, SOON).toBe(2000);
  }, 30_000);
});

describe('an AE-ID that starts with S, at an MN-CSE,', () => {
  test('is unique in the provider for as long as its AE is registered', async () => {
    const cloud = await testCse();
    const [one, other] = [await testCseBelow(cloud, 'one'), await testCseBelow(cloud, 'other')];
    expect((await one.as('Smeter').make('-', 'ae', AE)).aei).toBe('Smeter');
    expect((await cloud.admin.get('Smeter')).body['m2m:aeA']).toMatchObject({ lnk: '/one/Smeter', api: AE.api });
    expect((await other.as('Smeter').create('-', 'ae', AE)).rsc).toBe(4105);
    expect((await cloud.as('Smeter').create('-', 'ae', AE)).rsc).toBe(4105);
    await one.as('Smeter').delete('Smeter');
    await other.as('Smeter').make('-', 'ae', AE);
  });

  test('is assigned by a cloud with credentials, which then lets that home alone speak for it', async () => {
    const cloud = await securedCse({ allowTarget: '127.0.0.0/8' });
    const home = await testCseBelow(cloud, 'home', { token: (await cloud.holder('/home')).token });
    const { aei } = await clientOf(home.url, 'S').make('-', 'ae', AE);
    expect((await home.as(aei).get('/in-cse/-')).rsc).toBe(2000);
    const neighbour = await cloud.holder('/other');
    await neighbour.make('-', 'csr', { csi: '/other', cb: '/other/base', rr: true, srv: ['3'] });
    expect((await neighbour.as(`/${aei}`).get('-')).rsc).toBe(4103);
  });
});
