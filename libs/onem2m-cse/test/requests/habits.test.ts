// What real devices send, above the level of HTTP. `era` names no release; the twin names Release 3.
import { encode } from 'cbor-x';
import { describe, expect, test } from 'vitest';
import { clientOf, testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

const AE = { api: 'Ntest', rr: true, srv: ['3'] };

describe.each([undefined, '2', '2a'])('with release %s', (rvi) => {
  async function setUp() {
    const cse = await testCse();
    return { cse, later: await cse.register('app'), era: clientOf(cse.url, 'Capp', { 'X-M2M-RVI': rvi }) };
  }

  test('no X-M2M-RI: one is made up', async () => {
    const { era, later } = await setUp();
    expect((await era.get('Capp', { 'X-M2M-RI': undefined })).headers.get('x-m2m-ri')).toMatch(/\w/);
    expect((await later.get('Capp', { 'X-M2M-RI': undefined })).value).toMatch(/X-M2M-RI/);
  });

  test('"true" and "63" are read as the declared type', async () => {
    const { era, later } = await setUp();
    const rules = { acr: [{ acor: ['Capp'], acop: '63' }] };
    expect((await era.update('Capp', 'ae', { rr: 'false' })).value.rr).toBe(false);
    expect((await era.make('Capp', 'acp', { pv: rules, pvs: rules })).pv.acr[0].acop).toBe(63);
    expect((await later.update('Capp', 'ae', { rr: 'true' })).value).toMatch(/must be true or false/);
  });

  test('one value where a list belongs is a list of one', async () => {
    const { era, later } = await setUp();
    const poa = 'http://127.0.0.1:1';
    const rules = { acr: { acor: 'Capp', acop: 63 } };
    expect((await era.update('Capp', 'ae', { lbl: 'x', poa })).value).toMatchObject({ lbl: ['x'], poa: [poa] });
    expect((await era.make('Capp', 'acp', { pv: rules, pvs: rules })).pv.acr).toEqual([{ acor: ['Capp'], acop: 63 }]);
    expect(await era.make('Capp', 'sub', { nu: 'Capp', enc: { net: 4 } })).toMatchObject({
      nu: ['Capp'],
      enc: { net: [4] },
    });
    expect((await later.update('Capp', 'ae', { lbl: 'x' })).value).toMatch(/must be a list/);
  });

  test('api needs no N or R', async () => {
    const { era, later } = await setUp();
    const asNew = { 'X-M2M-Origin': 'C' };
    expect((await era.create('-', 'ae', { api: '0.2.481', rr: true }, asNew)).rsc).toBe(2001);
    expect((await later.create('-', 'ae', { ...AE, api: '0.2.481' }, asNew)).value).toMatch(/"N0.2.481"/);
  });

  test('cnf may be free text', async () => {
    const { era, later } = await setUp();
    const { ri } = await era.make('Capp', 'cnt');
    expect((await era.make(ri, 'cin', { con: 'x', cnf: 'message' })).cnf).toBe('message');
    expect((await later.create(ri, 'cin', { con: 'x', cnf: 'message' })).value).toMatch(/text\/plain:0/);
  });

  test('a trailing slash, a bare CSE-ID, /latest and /oldest resolve', async () => {
    const { era, later } = await setUp();
    const { ri } = await era.make('Capp/', 'cnt');
    for (const con of ['old', 'new']) await era.make(ri, 'cin', { con });
    expect((await era.get('/in-cse')).value.ty).toBe(5);
    expect([(await era.get(`${ri}/oldest`)).value.con, (await era.get(`${ri}/latest`)).value.con]).toEqual([
      'old',
      'new',
    ]);
    await era.make(ri, 'cnt', { rn: 'latest' });
    expect((await era.get(`${ri}/latest`)).value.ty).toBe(3);
    expect((await later.get('Capp/')).value).toMatch(/use "Capp"/);
    expect((await later.get('/in-cse')).value).toMatch(/use "\/in-cse\/-"/);
    expect(await later.get(`${ri}/oldest`)).toMatchObject({ rsc: 4004, value: expect.stringMatching(/use ol/) });
  });

  test('X-M2M-NM names the resource', async () => {
    const { era, later } = await setUp();
    expect((await era.create('Capp', 'cnt', {}, { 'X-M2M-NM': 'named' })).value.rn).toBe('named');
    expect((await later.create('Capp', 'cnt', {}, { 'X-M2M-NM': 'other' })).value).toMatch(/as rn/);
  });

  test('registering again after a reboot gets 409', async () => {
    const { era, later } = await setUp();
    expect(await era.create('-', 'ae', { ...AE, rn: 'app' })).toMatchObject({ status: 409, rsc: 4105 });
    expect((await later.create('-', 'ae', { ...AE, rn: 'app' })).rsc).toBe(4117);
  });
});

test('a constant X-M2M-RI never makes a request a duplicate', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'cnt');
  await Promise.all([1, 2, 3].map(() => app.create(ri, 'cin', { con: 'same' }, { 'X-M2M-RI': '12345' })));
  expect((await app.get(ri)).value.cni).toBe(3);
});

test.each([21.5, 0, false, '', '007', { a: [1, { b: null }] }, [1, 2]])('con %j is kept as sent', async (con) => {
  const cse = await testCse();
  const { ri } = await (await cse.register('app')).make('Capp', 'cnt');
  for (const client of [cse.era('Capp'), cse.as('Capp')]) {
    await client.make(ri, 'cin', { con });
    expect((await client.get(`${ri}/la`)).value.con).toEqual(con);
  }
});

test('admin:admin does everything with --admin admin:admin, and each AE gets its own ID', async () => {
  const admin = (await testCse({ admin: 'admin:admin' })).era('admin:admin');
  const ids = [];
  for (const rn of ['one', 'two']) ids.push((await admin.make('server', 'ae', { rn, api: 'x', rr: 'true' })).aei);
  expect(ids).toEqual(['Cone', 'Ctwo']);
  expect((await admin.create('server/one', 'cnt')).rsc).toBe(2001);
  expect((await (await testCse()).era('admin:admin').get('server')).rsc).toBe(4103);
});

test('admin:admin subscribes its AE without a verification, which Release 3 would send', async () => {
  const cse = await testCse({ admin: 'admin:admin' });
  const { url, received } = await receiver(() => 5000);
  const admin = cse.era('admin:admin');
  await admin.make('server', 'ae', { rn: 'monitor', api: 'x', rr: 'true', poa: [url] });
  const { ri } = await admin.make('server/monitor', 'cnt');
  expect([(await admin.create(ri, 'sub', { nu: 'server/monitor', nct: 2 })).rsc, received]).toEqual([2001, []]);
  expect((await cse.as('admin:admin').create(ri, 'sub', { nu: ['server/monitor'] })).rsc).toBe(5204);
});

test("another AE's resources need a policy, which the refusal names, or --allow-all", async () => {
  for (const allowAll of [false, true]) {
    const cse = await testCse({ allowAll });
    const { ri } = await (await cse.register('lamp')).make('Clamp', 'cnt');
    const reply = await (await cse.register('switch')).create(ri, 'cin', { con: 'ON' });
    expect(reply.text).toMatch(allowAll ? /"con":"ON"/ : /policy with \/in-cse\/Cswitch in acor and 1 in acop/);
  }
});

test('an integer that would be rounded is refused, and its digits are kept as a text', async () => {
  const { admin } = await testCse();
  const { ri } = await admin.make('-', 'cnt');
  const store = (con: string) =>
    admin.send('POST', ri, `{"m2m:cin":{"con":${con}}}`, { 'Content-Type': 'application/json;ty=4' });
  for (const con of ['12345678901234567890', '{"at":[-9007199254740993]}']) {
    expect(await store(con)).toMatchObject({ rsc: 4000, value: expect.stringContaining('send it as a text') });
  }
  for (const con of ['9007199254740992', '"a\\" 12345678901234567890"', '0.12345678901234566', '6.02e+23']) {
    expect((await store(con)).text).toContain(`"con":${con}`);
  }
  const inCbor = async (con: bigint) =>
    (await admin.send('POST', ri, encode({ 'm2m:cin': { con } }), { 'Content-Type': 'application/cbor;ty=4' })).rsc;
  expect([await inCbor(-(2n ** 53n) - 1n), await inCbor(2n ** 53n)]).toEqual([4000, 2001]);
  expect((await admin.get(ri)).value.cni).toBe(5);
});
