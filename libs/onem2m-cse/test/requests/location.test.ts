import { join } from 'node:path';
import { expect, test } from 'vitest';
import { skippingClock } from '../support/clock.js';
import { policy, scratchFolder, testCse } from '../support/cse.js';

const square = (from: number, to: number) => [
  [from, from],
  [to, from],
  [to, to],
  [from, to],
  [from, from],
];
const at = (typ: number, coordinates: unknown) => ({ typ, crd: JSON.stringify(coordinates) });
const geo = (gmty: number, geom: unknown, gsf: number) => `gmty=${gmty}&gsf=${gsf}&geom=${JSON.stringify(geom)}`;

test('a geo-query finds by shape, with the other conditions, and only what its asker may discover', async () => {
  const cse = await testCse();
  const app = await cse.register('app');
  await (await cse.register('other')).make('Cother', 'cnt', { rn: 'hidden', loc: at(1, [1, 1]) });
  await app.make('Capp', 'cnt', { rn: 'nowhere', lbl: ['x'] });
  await app.make('Capp', 'cnt', { rn: 'post', loc: at(1, [1, 1]), lbl: ['x'] });
  await app.make('Capp', 'cnt', {
    rn: 'road',
    loc: at(2, [
      [0, 1],
      [9, 1],
    ]),
  });
  await app.make('Capp', 'cnt', { rn: 'yard', loc: at(3, [square(0, 10), square(4, 6)]) });
  const found = async (query: string) =>
    (await app.get(`-?fu=1&${query}`)).value.map((each: string) => each.split('/').at(-1));
  expect(await found(geo(3, square(0, 2), 2))).toEqual(['post']);
  expect(await found(geo(3, square(0, 2), 3))).toEqual(['post', 'road', 'yard']);
  expect(await found(geo(1, [2, 2], 1))).toEqual(['yard']);
  expect(await found(geo(1, [5, 5], 1))).toEqual([]);
  expect(await found(`${geo(3, square(0, 2), 3)}&ofst=2&lim=1`)).toEqual(['road']);
  expect(await found(`${geo(3, square(0, 2), 3)}&lbl=x`)).toEqual(['post']);
  expect(await found(`${geo(1, [2, 2], 1)}&lbl=x&fo=2`)).toEqual(['nowhere', 'post', 'yard']);
  expect((await app.delete(`-/app/post?${geo(3, square(5, 6), 2)}`)).rsc).toBe(4004);
  expect((await app.get('-/app/post', { Accept: 'application/xml' })).text).toContain(
    '<loc><typ>1</typ><crd>[1,1]</crd></loc>',
  );
  for (const query of ['gmty=1', geo(3, [1, 1], 1)]) expect((await app.get(`-?fu=1&${query}`)).rsc).toBe(4000);
  for (const loc of [
    at(1, [1, 91]),
    at(1, ['1', 1]),
    at(2, [[1, 1]]),
    at(3, square(0, 1).slice(0, 4)),
    { typ: 1, crd: '[' },
  ])
    expect((await app.create('Capp', 'cnt', { loc })).text).toMatch(/crd.*such as/);
});

test('a rule with a region holds while its originator is registered there', async () => {
  const cse = await testCse();
  const phone = await cse.register('phone');
  const near = policy(['Cphone'], 2, undefined, { acco: [{ aclr: { accr: [52.52, 13.4, 1000] } }] });
  const door = await cse.admin.make('-', 'cnt', { acpi: [(await cse.admin.make('-', 'acp', near)).ri] });
  const statuses = [(await phone.get(door.ri)).rsc];
  // At this latitude a thousandth of a degree of longitude is 68 m.
  for (const longitude of [13.414, 13.416]) {
    await phone.update('Cphone', 'ae', { loc: at(1, [longitude, 52.52]) });
    statuses.push((await phone.get(door.ri)).rsc);
  }
  expect(statuses).toEqual([4103, 2000, 4103]);
});

test('a geo-fence reports its event in the container, remembers across a restart, and takes the container along', async () => {
  const [options, clock] = [{ store: join(scratchFolder(), 'cse.db') }, skippingClock()];
  const first = await testCse(options, { clock });
  let app = await first.register('app');
  const fence = await app.make('Capp', 'lcp', { los: 2, lit: 2, lon: 'track', gta: square(0, 2), gec: 1 });
  const latest = async () => (await app.get('-/app/track/la')).value.con;
  const moveTo = (...coordinates: number[]) => app.make(fence.loi, 'cin', { con: { type: 'Point', coordinates } });
  await moveTo(5, 5);
  expect(await latest()).toMatchObject({ type: 'Point' });
  await first.stop();
  app = (await testCse(options, { clock })).as('Capp');
  await moveTo(1, 1);
  expect(await latest()).toBe(1);

  await app.update(fence.ri, 'lcp', { gec: 2, lou: ['PT1M'] });
  await moveTo(5, 5);
  expect(await latest()).toMatchObject({ type: 'Point' });
  clock.skip(60_000);
  await expect.poll(latest).toBe(2);
  expect((await app.get(fence.loi)).value).toMatchObject({ li: fence.ri, cni: 5 });
  expect((await app.create('Capp', 'lcp', { los: 2, lon: 'track' })).rsc).toBe(4105);
  expect((await app.create('Capp', 'lcp', { los: 1 })).rsc).toBe(5001);
  await app.delete(fence.ri);
  expect((await app.get(fence.loi)).rsc).toBe(4004);
});

test('the strict profile wants a decimal point in every coordinate', async () => {
  const { admin } = await testCse({ profile: 'strict' });
  const status = async (crd: string) => (await admin.create('-', 'cnt', { loc: { typ: 1, crd } })).rsc;
  expect([await status('[1.0, 2.5]'), await status('[1.0, -2]'), await status('[1,2.5]')]).toEqual([2001, 4000, 4000]);
});
