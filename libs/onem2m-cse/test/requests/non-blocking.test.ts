import { expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import { skippingClock } from '../support/clock.js';
import { type Client, testCse, testCseBelow } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

const HOUR = 3_600_000;

async function resultOf(client: Client, id: string) {
  await expect.poll(async () => (await client.get(id)).value.ors.rsc).not.toBe(1000);
  return (await client.get(id)).value;
}

test('rt 1 is acknowledged with a request resource that only its originator reads, until rp ends', async () => {
  const clock = skippingClock();
  const cse = await testCse({}, { clock });
  const app = await cse.register('app');
  const accepted = await app.create('Capp?rt=1&rp=PT1H', 'cnt', { rn: 'box' });
  expect([accepted.status, accepted.rsc]).toEqual([202, 1001]);
  expect(await resultOf(app, accepted.value)).toMatchObject({
    ...{ op: 1, tg: 'Capp', org: 'Capp', rid: 'test', rs: 1, mi: { ty: 3, rp: 'PT1H' } },
    ors: { rsc: 2001, rqi: 'test', pc: { 'm2m:cnt': { rn: 'box' } } },
  });
  expect((await app.get(accepted.value, { Accept: 'application/xml' })).text).toMatch(
    /<ors><rsc>2001.*<m2m:cnt rn="box">/,
  );
  expect((await (await cse.register('other')).get(accepted.value)).rsc).toBe(4103);
  expect((await app.get(`${accepted.value}?rt=1`)).rsc).toBe(4000);
  clock.skip(HOUR);
  await expect.poll(async () => (await app.get(accepted.value)).rsc).toBe(4004);
});

test("a non-blocking request has its originator's rights, and a stranger stores none", async () => {
  const cse = await testCse();
  const app = await cse.register('app');
  const { ri } = await cse.admin.make('-', 'cnt');
  expect((await resultOf(app, (await app.delete(`${ri}?rt=1`)).value)).ors.rsc).toBe(4103);
  expect((await cse.as('Cstranger').get('-?rt=1')).rsc).toBe(4103);
});

test('rt 2 sends the result to the targets, or else to the originator', async () => {
  const [own, named] = [await receiver(), await receiver()];
  const app = await (await testCse()).register('app', { poa: [own.url] });
  expect((await app.get('Capp?rt=2', { 'X-M2M-RI': 'silent', 'X-M2M-RTU': '' })).rsc).toBe(1002);
  await app.get('Capp?rt=2', { 'X-M2M-RI': 'named', 'X-M2M-RTU': named.url });
  await app.get('-/nothing?rt=2', { 'X-M2M-RI': 'own' });
  expect(await named.take(1)).toMatchObject([{ body: { 'm2m:rsp': { rsc: 2000, rqi: 'named', to: 'Capp' } } }]);
  expect(await own.take(1)).toMatchObject([{ body: { 'm2m:rsp': { rsc: 4004, rqi: 'own' } } }]);
});

test('a request for later survives a restart, and deleting it first calls it off', async () => {
  const clock = skippingClock();
  const first = await testCse({}, { clock });
  const before = await first.register('app');
  const later = { 'X-M2M-OET': formatTimestamp(clock.now() + HOUR) };
  const dropped = await before.create('Capp?rt=1', 'cnt', { rn: 'dropped' }, later);
  const kept = await before.create('Capp?rt=1', 'cnt', { rn: 'kept' }, later);
  expect((await before.get(kept.value)).value).toMatchObject({ rs: 3, ors: { rsc: 1000 } });
  expect((await before.delete(dropped.value)).rsc).toBe(2002);
  await first.stop();
  const app = (await testCse({ store: first.settings.store }, { clock })).as('Capp');
  clock.skip(HOUR);
  expect((await resultOf(app, kept.value)).ors.rsc).toBe(2001);
  expect((await app.get('Capp?fu=1')).value).toEqual(['server/app/kept']);
});

test('a request under way cannot be recalled', async () => {
  let answer = (_rsc: number) => {};
  const lamp = await receiver(() => new Promise((resolve) => (answer = resolve)));
  const app = await (await testCse()).register('app', { poa: [lamp.url] });
  const { value: id } = await app.notify('Capp?rt=1', { 'm2m:sgn': { sur: 'x' } });
  await lamp.take(1);
  expect((await app.delete(id)).rsc).toBe(5220);
  answer(2000);
  expect((await resultOf(app, id)).rs).toBe(1);
  expect((await app.delete(id)).rsc).toBe(2002);
});

test('the registrar keeps the result of a request for another CSE', async () => {
  const mn = await testCseBelow(await testCse());
  const app = await mn.register('app');
  const { ors } = await resultOf(app, (await app.get('/in-cse/server?rt=1')).value);
  expect(ors).toMatchObject({ rsc: 2000, pc: { 'm2m:cb': { csi: '/in-cse' } } });
});

test.each([
  ['', { 'X-M2M-RET': '20200101T000000' }, 4008],
  ['', { 'X-M2M-RST': '-1' }, 4008],
  ['', { 'X-M2M-RET': '1000', 'X-M2M-OET': '2000' }, 4008],
  ['', { 'X-M2M-OET': String(HOUR) }, 4000],
  ['', { 'X-M2M-EC': '100' }, 5001],
  ['?rp=PT1S', {}, 4000],
  ['?rt=1&rp=P1Y', {}, 4000],
  ['', { 'X-M2M-RET': '60000', 'X-M2M-RST': '60000', 'X-M2M-EC': '2' }, 2001],
  ['?rt=4&rp=PT1S', {}, 2001],
])('a create%s with %j gets %i, and happens only on success', async (query, headers, rsc) => {
  const app = await (await testCse()).register('app');
  expect((await app.create(`Capp${query}`, 'cnt', {}, headers)).rsc).toBe(rsc);
  expect((await app.get('Capp?fu=1')).value).toHaveLength(rsc === 2001 ? 1 : 0);
});

test('a blocking request is not carried out before its oet', async () => {
  const app = await (await testCse()).register('app');
  const oet = formatTimestamp(Date.now() + 150);
  expect((await app.create('Capp', 'cnt', {}, { 'X-M2M-OET': oet })).value.ct >= oet).toBe(true);
});

test('rt 5 is carried out without a response', async () => {
  const app = await (await testCse()).register('app');
  expect(await app.create('Capp?rt=5', 'cnt', { rn: 'quiet' })).toMatchObject({ status: 204, rsc: 0, text: '' });
  expect((await app.get('-/app/quiet')).rsc).toBe(2000);
});

test.each(['', '&rp=1'])(
  'a request%s is carried out however late its turn comes, and its result kept from then',
  async (rp) => {
    const clock = skippingClock();
    const cse = await testCse({}, { clock });
    const inbox = await receiver();
    const app = await cse.register('app', { poa: [inbox.url] });
    const { value: id } = await app.create(`Capp?rt=2${rp}`, 'cnt', { rn: 'box' }, { 'X-M2M-OET': String(HOUR) });
    clock.skip(5 * HOUR);
    expect((await inbox.take(1))[0].body['m2m:rsp'].rsc).toBe(2001);
    if (!rp) expect((await app.get(id)).value.ors.rsc).toBe(2001);
    clock.skip(HOUR);
    await expect.poll(async () => (await app.get(id)).rsc).toBe(4004);
  },
);

test('a request whose rset passes before its turn tells its originator so', async () => {
  const clock = skippingClock();
  const inbox = await receiver();
  const app = await (await testCse({}, { clock })).register('app', { poa: [inbox.url] });
  await app.create('Capp?rt=2', 'cnt', { rn: 'box' }, { 'X-M2M-OET': String(HOUR), 'X-M2M-RST': String(2 * HOUR) });
  clock.skip(5 * HOUR);
  expect((await inbox.take(1))[0].body['m2m:rsp'].rsc).toBe(4008);
  expect((await app.get('Capp/box')).rsc).toBe(4004);
});

test('a device that polls late is waited for until rqet, not only for the usual time', async () => {
  const clock = skippingClock();
  const cse = await testCse({}, { clock });
  const device = await cse.register('device', { rr: false });
  await device.make('Cdevice', 'pch', { rn: 'line' });
  const { value: id } = await cse.admin.notify('Cdevice?rt=1', { 'm2m:sgn': { sur: 'x' } }, { 'X-M2M-RET': '240000' });
  const { rqi } = (await device.get('Cdevice/line/pcu')).value;
  clock.skip(120_000);
  await device.make('Cdevice', 'cnt');
  await device.notify('Cdevice/line/pcu', { 'm2m:rsp': { rsc: 2000, rqi } });
  expect((await resultOf(cse.admin, id)).ors.rsc).toBe(2000);
});

test('a registration without an originator cannot be non-blocking', async () => {
  const nobody = (await testCse({ allowAll: true })).as(undefined as never);
  expect((await nobody.create('-?rt=1', 'ae', { api: 'Ntest', rr: false, srv: ['3'] })).rsc).toBe(4000);
});
