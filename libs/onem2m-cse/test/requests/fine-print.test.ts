// Rules of the Release 3 text that test suites look for.
import { describe, expect, test } from 'vitest';
import { readPrimitive, requestToHttp } from '#core';
import { systemClock } from '#runtime';
import { receiver } from '#testing/receiver.js';
import { policy, testCse, testCseBelow } from '../support/cse.js';
import { AE, securedCse } from '../support/secured.js';

const RELEASE_4 = { 'X-M2M-RVI': '4' };

test('a known root with an unknown cnd gets 4125, and with the cnd of another root 4000', async () => {
  const { admin } = await testCse();
  const create = (cnd: string, headers = {}) => admin.create('-', 'cod:tempe', { cnd, curT0: 20 }, headers);
  expect((await create('org.example.none')).rsc).toBe(4125);
  expect((await create('org.onem2m.common.moduleclass.binarySwitch')).rsc).toBe(4000);
  expect((await create('org.example.none', RELEASE_4)).rsc).toBe(4000);
});

test('the result of rt=2 is a whole response, with rvi and rset', async () => {
  const { url, take } = await receiver();
  const { admin } = await testCse();
  await admin.get('-?rt=2', { 'X-M2M-RTU': url, 'X-M2M-RST': '9000' });
  expect((await take(1))[0]?.body['m2m:rsp']).toMatchObject({ rsc: 2000, rvi: '3', rset: '9000' });
});

test('rset is echoed, and may not come before rqet', async () => {
  const { admin } = await testCse();
  for (const to of ['-', 'nothing']) {
    const { headers } = await admin.get(to, { 'X-M2M-RET': '5000', 'X-M2M-RST': '5000' });
    expect(headers.get('x-m2m-rst')).toBe('5000');
  }
  const { rsc, value } = await admin.get('-', { 'X-M2M-RET': '5000', 'X-M2M-RST': '4000' });
  expect([rsc, value]).toEqual([4000, expect.stringContaining('rset 4000 comes before rqet 5000')]);
});

test('an rqet within the present millisecond has passed', async () => {
  const clock = { ...systemClock, now: () => Date.UTC(2030, 0, 1) };
  const { admin } = await testCse({}, { clock });
  expect((await admin.get('-', { 'X-M2M-RET': '20300101T000000,000900' })).rsc).toBe(4008);
  expect((await admin.get('-', { 'X-M2M-RET': '20300101T000000,001' })).rsc).toBe(2000);
});

test('a switch that is off asks for nothing, in a query and in a primitive', async () => {
  const { admin } = await testCse();
  expect((await admin.get('-?da=false&tqi=0&sqi=false')).rsc).toBe(2000);
  expect((await admin.get('-?da=true')).rsc).toBe(5001);
  const bytes = Buffer.from('{"op":2,"to":"-","da":false,"tqi":"0","sqi":true}');
  const { request } = readPrimitive(bytes, 'json', { maxBody: 999, maxDepth: 9, maxAnswerDepth: 9 }) as any;
  expect(request).toEqual({ op: 2, to: '-', sqi: true });
});

test('address#name travels over HTTP as atrl', () => {
  expect(requestToHttp({ op: 2, to: '/in-cse/box#lbl' }, 'json').path).toBe('/~/in-cse/box?atrl=lbl');
});

test('what would have no effect is refused: mdd without pei, and unknown names in aca and srv', async () => {
  const { admin, as, register } = await testCse();
  const lamp = await register('lamp');
  const series = await admin.make('-', 'ts', { mdt: 500 });
  const replies = [
    await admin.create('-', 'ts', { mdd: true, mdt: 500 }),
    await admin.update(series.ri, 'ts', { mdd: true }),
    await admin.create('-', 'acp', policy(['all'], 2, undefined, { aca: ['lbl', 'labels'] })),
    await as('Cnew').create('-', 'ae', { ...AE, srv: ['3', '7'] }),
    await lamp.update('Clamp', 'ae', { srv: ['three'] }),
    await as('/peer').create('-', 'csr', { cb: '/peer/base', rr: false, srv: ['three'] }),
  ];
  expect(replies.map(({ rsc, value }) => `${rsc} ${value.split(' ')[0]}`)).toEqual(
    ['mdd', 'mdd', 'aca', 'srv', 'srv', 'srv'].map((name) => `4000 ${name}`),
  );
  await as('/later').make('-', 'csr', { cb: '/later/base', rr: false, srv: ['4', '6'] });
});

test.each(['rsc', 'm2m:sgn'])('a con with the key %s keeps no integer that would be rounded', async (key) => {
  const { admin } = await testCse();
  const { ri } = await admin.make('-', 'cnt');
  const body = `{"m2m:cin":{"con":{"${key}":1,"id":9007199254740993}}}`;
  const { rsc, value } = await admin.send('POST', ri, body, { 'Content-Type': 'application/json;ty=4' });
  expect([rsc, value]).toEqual([4000, expect.stringContaining('more digits')]);
});

test('a polled request keeps its rqi, unless the channel has carried that one', async () => {
  const { admin, register } = await testCse();
  const lamp = await register('lamp', { rr: false });
  await lamp.make('Clamp', 'pch', { rn: 'line' });
  for (const expected of [/^once$/, /^once~/]) {
    const sending = admin.notify('Clamp', { 'm2m:sgn': { sur: 'x' } }, { 'X-M2M-RI': 'once' });
    const { rqi } = (await lamp.get('Clamp/line/pcu')).value;
    expect(rqi).toMatch(expected);
    await lamp.notify('Clamp/line/pcu', { 'm2m:rsp': { rsc: 2000, rqi } });
    expect((await sending).headers.get('x-m2m-ri')).toBe('once');
  }
});

test("a tenant's polled request never keeps an rqi, which another tenant could choose too", async () => {
  const lamp = await (await securedCse()).holder('Clamp');
  await lamp.make('-', 'ae', { ...AE, rr: false });
  await lamp.make('Clamp', 'pch', { rn: 'line' });
  const sending = lamp.notify('Clamp', { 'm2m:sgn': { sur: 'x' } }, { 'X-M2M-RI': 'once' });
  const { rqi } = (await lamp.get('Clamp/line/pcu')).value;
  await lamp.notify('Clamp/line/pcu', { 'm2m:rsp': { rsc: 2000, rqi } });
  expect([rqi, (await sending).rsc]).toEqual([expect.stringMatching(/^once~/), 2000]);
});

describe.each([
  { profile: undefined, strayType: 2000, lateStart: 4008, name: 'mn_base' },
  { profile: 'strict', strayType: 4000, lateStart: 4000, name: 'mn' },
])('under the profile $profile', ({ profile, strayType, lateStart, name }) => {
  test('HTTP headers', async () => {
    const { admin } = await testCse({ profile });
    expect((await admin.get('-', { 'Content-Type': 'application/json;ty=2' })).rsc).toBe(strayType);
    const { headers, value } = await admin.create('-?rcn=2', 'cnt');
    expect(headers.get('content-location') === value).toBe(profile === 'strict');
    expect((await admin.delete(value)).headers.has('content-type')).toBe(profile === 'strict');
  });

  test('a decimal in JSON, and no number in a con', async () => {
    const { admin } = await testCse({ profile });
    const { ri } = await admin.make('-', 'cod:tempe', {
      cnd: 'org.onem2m.common.moduleclass.temperature',
      curT0: 5,
      tarTe: 5.5,
    });
    const con = { 'cod:tempe': { curT0: 6 }, list: [null, 'a"b'] };
    await admin.make((await admin.make(ri, 'cnt')).ri, 'cin', { con });
    const { text, value } = await admin.get(`${ri}?rcn=4`);
    expect(text).toContain(`"curT0":${profile ? '5.0' : '5'},"tarTe":5.5,`);
    expect(text).toContain(JSON.stringify(con));
    expect(value['m2m:cnt'][0].cni).toBe(1);
  });

  test('deadlines', async () => {
    const { admin } = await testCse({ profile });
    expect((await admin.get('-', { 'X-M2M-RET': '5000', 'X-M2M-OET': '9000' })).rsc).toBe(lateStart);
    const { value: id } = await admin.get('-?rt=1', { 'X-M2M-RET': '60000' });
    await expect.poll(async () => (await admin.get(id)).value.rs).toBe(1);
    const { ct, et } = (await admin.get(id)).value;
    const time = (stamp: string) => Date.parse(stamp.replace(/(....)(..)(..)T(..)(..)(..).*/, '$1-$2-$3T$4:$5:$6Z'));
    expect(Math.round((time(et) - time(ct)) / 60_000)).toBe(profile === 'strict' ? 1 : 11);
  });

  test(`an MN-CSE registers under the name ${name}`, async () => {
    const cloud = await testCse();
    await testCseBelow(cloud, 'mn', { profile });
    expect((await cloud.admin.get('mn')).value.rn).toBe(name);
  });
});
