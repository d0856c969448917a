import { expect, test } from 'vitest';
import { OneM2MError } from '#core';
import { reachabilityOf } from '../../src/outbound/reachability.js';
import { policy, testCse, testCseBelow, type TestCse } from '../support/cse.js';
import { deadUrl, receiver } from '#testing/receiver.js';

/** Registers a CSE that exists only as far as the test plays it. */
const pretend = (cse: TestCse, csi: string, attributes: object) =>
  cse.as(csi).make('-', 'csr', { cb: `${csi}/base`, rr: true, srv: ['3'], ...attributes });

test('an MN registers, each side gets a remoteCSE, and requests travel both ways', async () => {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  expect((await cloud.admin.get('server/mn_base')).value).toMatchObject({
    csi: '/mn',
    cb: '/mn/mn_base',
    poa: [home.url],
    cst: 2,
  });
  expect((await home.admin.get('mn_base/in-cse')).value).toMatchObject({ csi: '/in-cse', poa: [cloud.url], cst: 1 });

  const [phone, lamp] = [await cloud.register('phone'), await home.register('lamp')];
  const acp = await lamp.make('Clamp', 'acp', policy(['/in-cse/Cphone'], 3, 'Clamp'));
  await lamp.make('Clamp', 'cnt', { rn: 'light', acpi: [acp.ri] });
  const created = await phone.create('/mn/mn_base/lamp/light', 'cin', { con: 'ON' });
  expect([created.rsc, created.headers.get('content-location')]).toEqual([2001, `/mn/${created.value.ri}`]);
  expect((await lamp.get('/in-cse/server')).value.csi).toBe('/in-cse');
});

test('a registrar forwards neither for a stranger nor with the rights of its admin', async () => {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  const { ri } = await home.admin.make('-', 'cnt');
  expect((await cloud.as('Cstranger').get('/mn/mn_base')).rsc).toBe(4103);
  expect((await cloud.admin.get(`/mn/${ri}`)).rsc).toBe(4103);
});

test('an unknown CSE is 4004, and one that is down is 5103', async () => {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  expect((await home.admin.get('/nowhere/x')).rsc).toBe(4004);
  await home.stop();
  const reply = await cloud.admin.get('/mn/mn_base');
  expect([reply.rsc, reply.value]).toEqual([5103, expect.stringContaining('/in-cse cannot reach /mn')]);
});

test('an MN that comes back on another port updates its poa', async () => {
  const cloud = await testCse();
  const first = await testCseBelow(cloud);
  await first.stop();
  const second = await testCseBelow(cloud, 'mn', { store: first.settings.store });
  expect((await cloud.admin.get('server/mn_base')).value.poa).toEqual([second.url]);
});

test('an MN registers again when its registrar has forgotten it', async () => {
  const cloud = await testCse();
  await testCseBelow(cloud);
  await cloud.admin.delete('server/mn_base');
  await expect.poll(async () => (await cloud.admin.get('server/mn_base')).rsc).toBe(2000);
});

test('two homes with the same name both register', async () => {
  const cloud = await testCse();
  await testCseBelow(cloud, 'one', { cseName: 'home' });
  await testCseBelow(cloud, 'two', { cseName: 'home' });
  expect((await cloud.admin.get('server?fu=1&ty=16')).value).toEqual(['server/home', 'server/two']);
});

test('three levels route both ways, and dcse follows the lowest as it comes and goes', async () => {
  const cloud = await testCse();
  const [street, other] = [await testCseBelow(cloud, 'street'), await testCseBelow(cloud, 'other')];
  const house = await testCseBelow(street, 'house', { behindNat: true });
  const room = await testCseBelow(house, 'room');
  const descendants = async () => (await cloud.admin.get('street')).value.dcse;
  await expect.poll(descendants).toEqual(['/house', '/room']);
  expect((await cloud.admin.get('/room/room_base')).value).toContain('/in-cse/CAdmin may not');
  expect((await other.admin.get('/room/nothing')).value).toContain('/room has no');
  expect((await room.admin.get('/in-cse/server')).value.csi).toBe('/in-cse');

  await room.stop();
  const reply = await cloud.admin.get('/room/room_base');
  expect([reply.rsc, reply.value]).toEqual([5103, expect.stringContaining('/house cannot reach /room')]);
  await house.admin.delete('room');
  await expect.poll(descendants).toEqual(['/house']);
  expect((await cloud.admin.get('/room/room_base')).value).toContain('/in-cse knows no CSE /room');
});

test('a descendant stays with the first CSE to list it, and dcse may not point upwards', async () => {
  const cloud = await testCse();
  const [first, second] = [await receiver(() => 2000), await receiver(() => 2004)];
  await pretend(cloud, '/first', { poa: [first.url], dcse: ['/leaf'] });
  await pretend(cloud, '/second', { poa: [second.url], dcse: ['leaf'] });
  expect((await cloud.admin.get('/leaf/x')).rsc).toBe(2000);
  await cloud.admin.delete('first');
  expect((await cloud.admin.get('/leaf/x')).rsc).toBe(2004);
  for (const id of ['/in-cse', '/a/b']) {
    expect((await cloud.as('/second').update('second', 'csr', { dcse: [id] })).rsc).toBe(4000);
  }
});

test('peer bug 11: a remote error stays an error, and each poa is tried in turn', async () => {
  const cloud = await testCse();
  const [dead, refusing, spare] = [await deadUrl(), await receiver(() => 4105), await receiver()];
  await pretend(cloud, '/far', { poa: [dead, refusing.url, spare.url] });
  for (let i = 0; i < 2; i++) expect((await cloud.admin.get('/far/x')).rsc).toBe(4105);
  expect(spare.received).toEqual([]);
  const far: any = await cloud.cse.store.read((store) => store.get('far'));
  expect(await reachabilityOf(cloud.cse, far)).toMatchObject({
    way: 'poa',
    reachable: true,
    attempts: [{ url: refusing.url }, { url: refusing.url }, { url: dead, failure: expect.any(String) }],
  });
});

test('a request that may have arrived is not sent again, and the error names the hop that hung', async () => {
  const cloud = await testCse({ requestTimeout: 60_000 });
  const home = await testCseBelow(cloud, 'mn', { requestTimeout: 60_000 });
  const [silent, spare] = [await receiver(() => undefined), await receiver()];
  await pretend(home, '/far', { poa: [silent.url, spare.url] });
  await expect.poll(async () => (await cloud.admin.get('mn')).value.dcse).toEqual(['/far']);
  const reply = await cloud.admin.get('/far/x', { 'X-M2M-RET': '2500' });
  expect([reply.rsc, reply.value]).toEqual([4008, expect.stringContaining('on the hop from /mn to /far')]);
  expect(spare.received).toEqual([]);
});

test('a poa that leads back is reported as a loop', async () => {
  const cloud = await testCse();
  await pretend(cloud, '/far', { poa: [cloud.url] });
  const reply = await (await cloud.register('app')).get('/far/x');
  expect([reply.rsc, reply.value]).toEqual([5103, expect.stringContaining('is a loop')]);
});

test('a loop ends over a binding that carries no hops, and like requests side by side are no loop', async () => {
  let hops = 0;
  const send = async (url: string, request: any) => {
    if (++hops > 50) throw new OneM2MError(5000, 'endless');
    if (url.includes('back')) return cloud.cse.handle(request, { binding: 'bare', format: 'json' });
    await expect.poll(() => hops).toBe(5);
    return { rsc: 2000 };
  };
  const cloud: TestCse = await testCse({}, { senders: { bare: { send, close: async () => undefined } } });
  await pretend(cloud, '/near', { poa: ['bare://near'] });
  await pretend(cloud, '/far', { poa: ['bare://back'] });
  const app = await cloud.register('app');
  const replies = await Promise.all(Array.from({ length: 5 }, () => app.get('/near/x')));
  expect(replies.map(({ rsc }) => rsc)).toEqual([2000, 2000, 2000, 2000, 2000]);
  expect((await app.get('/far/x')).value).toContain('is a loop');
  expect(hops).toBe(7);
});

test("a notification is sent in a release that the AE's srv lists", async () => {
  const [cse, target] = [await testCse(), await receiver()];
  await cse.register('old', { poa: [target.url], srv: ['2a'] });
  await cse.admin.notify('Cold', { 'm2m:sgn': { sur: 'x' } });
  expect(target.received[0]?.headers['x-m2m-rvi']).toBe('2a');
});

test('a peer may deregister first, and describe itself with spi, ici and an empty dcse', async () => {
  const cloud = await testCse();
  const peer = cloud.as('/peer');
  expect((await peer.delete('/in-cse/server/peer')).rsc).toBe(4004);
  await pretend(cloud, '/peer', { spi: '//provider.invalid', dcse: [], srv: ['2a', '3', '4', '5'] });
  expect((await peer.update('peer', 'csr', { ici: '/in-cse', dcse: [] })).value).toMatchObject({ ici: '/in-cse' });
});

test('an MN addresses its registrar by names alone, since not every CSE takes a name after an ID', async () => {
  const cloud = await testCse();
  const targets: string[] = [];
  cloud.cse.observers.add(({ request }) => void targets.push(request.to));
  await testCseBelow(cloud, 'mn', { behindNat: true });
  expect(targets).toContain('/in-cse/server/mn_base/channel');
  expect(targets.filter((to) => /^\/in-cse\/(?!server)[^/]+\//.test(to))).toEqual([]);
});

test("an MN links its registrar's default policy, and none that it does not know", async () => {
  const cloud = await testCse();
  const { acpi } = (await cloud.admin.get('server')).value;
  await testCseBelow(cloud, 'one');
  expect((await cloud.admin.get('one')).value.acpi).toEqual(acpi);
  await cloud.admin.update(acpi[0], 'acp', { pvs: { acr: [{ acor: ['CAdmin'], acop: 63 }] } });
  await testCseBelow(cloud, 'two');
  expect((await cloud.admin.get('two')).value.acpi).toBeUndefined();
});

test('a route takes as many look-ups with 1,000 homes as with one', async () => {
  const { cse } = await testCse(
    {},
    { senders: { bare: { send: async () => ({ rsc: 2000 }), close: async () => undefined } } },
  );
  const ask = (request: any) => cse.handle({ rqi: '1', rvi: '3', ...request }, { binding: 'internal', format: 'json' });
  const join = (i: number) => {
    const home = { cb: `/home${i}/base`, rr: true, srv: ['3'], poa: ['bare://home'], dcse: [`/shed${i}`] };
    return ask({ op: 1, to: '-', ty: 16, fr: `/home${i}`, pc: { 'm2m:csr': home } });
  };
  const read = cse.store.read.bind(cse.store);
  const lookUps = async (to: string) => {
    const calls: string[] = [];
    cse.store.read = (work) =>
      read((reader: any) =>
        work(new Proxy(reader, { get: (_, name: string) => (calls.push(name), reader[name].bind(reader)) })),
      );
    expect((await ask({ op: 2, to, fr: 'CAdmin' })).rsc).toBe(2000);
    cse.store.read = read;
    // The CSE's timers read as well.
    return calls.filter((name) => !['due', 'queues'].includes(name));
  };
  await join(0);
  expect(await lookUps('/shed0/x')).toEqual(['get', 'queued', 'get']);
  await Promise.all(Array.from({ length: 999 }, (_, i) => join(i + 1)));
  expect(await lookUps('/shed999/x')).toEqual(['get', 'queued', 'get']);
  expect(await lookUps('/home999/x')).toEqual(['get']);
});
