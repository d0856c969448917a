// With credentials, a refusal tells a tenant nothing, and nothing is held, stored or sent for what will be refused.
import { describe, expect, test } from 'vitest';
import { changeCredentials } from '#runtime';
import { deadUrl, receiver } from '#testing/receiver.js';
import { skippingClock } from '../support/clock.js';
import { type Client, policy, type Reply, testCse } from '../support/cse.js';
import { csr, neighbourhood } from '../support/neighbours.js';
import { AE, securedCse } from '../support/secured.js';

const LIGHT = '/home-1/-/lamp/light';
const FROM_CLOUD = { binding: 'polling', format: 'json', identity: '/in-cse', via: ['/in-cse'] } as const;

describe('refusals', () => {
  test('repeat what was asked, and are the same whatever lies at the address', async () => {
    const { otherPhone, lamp } = await neighbourhood();
    expect((await otherPhone.get(`${LIGHT}/la`)).value).toBe(
      `/in-cse/Cphone2 may not retrieve ${LIGHT}/la; it needs a policy with /in-cse/Cphone2 in acor and 2 in acop`,
    );
    const asks: ((to: string) => Promise<Reply>)[] = [
      (to) => otherPhone.get(to),
      (to) => otherPhone.get(`${to}?atrl=nosuch`),
      (to) => otherPhone.get(`${to}?fu=1`),
      (to) => otherPhone.create(to, 'pch'),
      (to) => otherPhone.update(to, 'cnt', {}),
      (to) => otherPhone.notify(to, { 'm2m:sgn': { vrq: true } }),
      (to) => otherPhone.delete(to),
    ];
    for (const ask of asks) {
      const answers = new Set<string>();
      for (const to of [LIGHT, `${LIGHT}/la`, `${LIGHT}/nothing`, '/home-1/-/lamp/nothing/la']) {
        const { rsc, text } = await ask(to);
        answers.add(`${rsc} ${text.replaceAll(to, 'TO')}`);
      }
      expect([...answers], String(ask)).toHaveLength(1);
    }
    expect((await lamp.get('Clamp/nothing')).rsc).toBe(4004);
  });

  test('explain themselves where every originator is believed', async () => {
    const cse = await testCse();
    const { ri } = await (await cse.register('owner')).make('Cowner', 'cnt', { rn: 'box' });
    expect((await cse.as('Cother').get(ri)).value).toContain("box links no policy in acpi, so it is its creator's");
    expect((await cse.as('Cother').get(`${ri}/nothing`)).rsc).toBe(4004);
  });

  test('show one who may only write neither names nor limits', async () => {
    const { phone, otherPhone } = await neighbourhood();
    const rules = [
      { acor: ['Cphone1'], acop: 63 },
      { acor: ['Cphone2'], acop: 5 },
    ];
    const acp = await phone.make('Cphone1', 'acp', { ...policy([], 1, 'Cphone1'), pv: { acr: rules } });
    const { ri } = await phone.make('Cphone1', 'cnt', { rn: 'diary', mbs: 7, acpi: [acp.ri] });
    await phone.make(ri, 'cnt', { rn: 'chapter' });
    const veto = await receiver(() => 4103);
    await phone.update('Cphone1', 'ae', { poa: [veto.url] });
    await phone.make(ri, 'sub', { nu: ['Cphone1'], enc: { net: [7] } });
    const attempts = (client: Client) =>
      Promise.all([
        client.create(ri, 'cnt', { rn: 'chapter' }),
        client.create(ri, 'cin', { con: 'more than seven' }),
        client.update(ri, 'cnt', { et: '29990101T000000' }),
        client.update(ri, 'cnt', { mni: 1 }),
      ]);
    const telling = /diary|chapter|Cphone1/;
    expect((await attempts(phone)).map(({ value }) => telling.test(value))).toEqual([true, true, true, true]);
    const refused = await attempts(otherPhone);
    expect(refused.map(({ rsc }) => rsc)).toEqual([4105, 5207, 4000, 4127]);
    expect(refused.map(({ value }) => value).join()).not.toMatch(telling);
  });

  test('do not give away the poa of an entity that cannot be reached', async () => {
    const { cloud, otherPhone } = await neighbourhood();
    const poa = await deadUrl();
    await (await cloud.holder('/dark')).make('-', 'csr', csr('/dark', { poa: [poa] }));
    const { port } = new URL(poa);
    const refused = [await otherPhone.get('/dark/-'), await otherPhone.create('Cphone2', 'sub', { nu: ['/dark/Cx'] })];
    expect(refused.map(({ rsc, text }) => [rsc, text.includes(port)])).toEqual([
      [5103, false],
      [5204, false],
    ]);
    expect((await cloud.admin.get('/dark/-')).value).toContain(port);
  });
});

describe('before authorization', () => {
  test('no request waits for its oet', async () => {
    const { phone, otherPhone } = await neighbourhood();
    const targets = [`${LIGHT}/la`, `${LIGHT}?fu=1`, `${LIGHT}/nothing`, '/home-1/-/nothing'];
    const held = Array.from({ length: 256 }, (_, n) => otherPhone.get(targets[n % 4]!, { 'X-M2M-OET': '50000' }));
    const served = await phone.get(`${LIGHT}/la`, { 'X-M2M-OET': '20' });
    expect(served.value.con).toBe('ON');
    expect((await Promise.all(held)).map(({ rsc }) => rsc)).toEqual(held.map((_, n) => (n % 4 === 3 ? 4004 : 4103)));
  });

  test('no request is stored, and no result goes from above to a URL', async () => {
    const { cloud, home, otherPhone } = await neighbourhood();
    const inside = await receiver();
    const relay = (fr: string, to: string, rt: object) =>
      home.cse.handle({ op: 2, to, fr, rqi: 'r', rvi: '3', rt }, FROM_CLOUD).then(({ rsc }) => rsc);
    expect(await relay('/in-cse/Cphone2', LIGHT, { rtv: 1 })).toBe(4103);
    expect(await relay('/in-cse/Cphone2', '/elsewhere/x', { rtv: 1 })).toBe(4103);
    expect(await relay('/in-cse/Cphone2', '/home-1/-', { rtv: 2, nu: [inside.url] })).toBe(4103);
    expect((await otherPhone.get('Cphone1?rt=1')).rsc).toBe(4103);
    for (const admin of [cloud.admin, await home.holder('CAdmin')])
      expect((await admin.get('-?fu=1&ty=17')).value).toEqual([]);
    expect(await relay('/in-cse/Cphone1', LIGHT, { rtv: 1 })).toBe(1001);
    expect((await otherPhone.get(`${LIGHT}?rt=1`)).rsc).toBe(1001);
  });

  test('no group request is remembered', async () => {
    const { home, phone, otherPhone } = await neighbourhood();
    const twice = async (client: Client) => {
      const ask = async () => (await client.get(LIGHT, { 'X-M2M-GID': 'g' })).rsc;
      return [await ask(), await ask()];
    };
    expect(await twice(otherPhone)).toEqual([4103, 4103]);
    expect(await home.cse.store.read((store) => store.queues('group-request'))).toEqual([]);
    expect(await twice(phone)).toEqual([2000, 4104]);
  });

  test('a stored request ends with its token', async () => {
    const clock = skippingClock();
    const cse = await securedCse({}, { clock });
    const lamp = await cse.holder('Clamp');
    await lamp.make('-', 'ae', AE);
    const stored = await lamp.create('Clamp?rt=1', 'cnt', {}, { 'X-M2M-OET': '60000' });
    await changeCredentials(cse.file, ({ tokens }) => tokens.pop());
    clock.skip(60_000);
    await expect.poll(async () => (await cse.admin.get(stored.value)).value.ors.rsc).toBe(4107);
  });

  test("a link changes no other's node, and a group watches no other's resource", async () => {
    const { cloud, phone, otherPhone } = await neighbourhood();
    const acp = await cloud.admin.make('-', 'acp', policy(['Cphone1'], 6));
    const { ri } = await cloud.admin.make('-', 'nod', { ni: 'n', acpi: [acp.ri] });
    await phone.update('Cphone1', 'ae', { nl: ri });
    await otherPhone.update('Cphone2', 'ae', { nl: ri });
    expect((await cloud.admin.get(ri)).value.hael).toEqual(['Cphone1']);

    await phone.make('Cphone1', 'cnt', { rn: 'box' });
    const mid = ['-/phone1/box', '-/phone1/nothing'];
    for (const member of mid)
      expect((await otherPhone.create('Cphone2', 'grp', { mnm: 2, mt: 3, mid: [member] })).rsc).toBe(5105);
    const group = await otherPhone.make('Cphone2', 'grp', { mnm: 2, mid });
    await phone.delete('-/phone1/box');
    expect((await otherPhone.get(group.ri)).value).toEqual(group);
  });
});

test.each([
  [false, ['server/home-1_base', 'server/phone1'], 2000],
  [true, [], 4103],
])('--private-registrations %s: a neighbour finds %j', async (privateRegistrations, found, rsc) => {
  const settings = { privateRegistrations };
  const { home, lamp, phone, otherPhone, otherHome } = await neighbourhood({ cloud: settings, home: settings });
  await phone.update('Cphone1', 'ae', { acpi: ['-/default_acp'] });
  await lamp.update('Clamp', 'ae', { acpi: ['-/default_acp'] });
  for (const neighbour of [otherPhone, otherHome]) {
    const listed = (await neighbour.get('-?fu=1&ty=2&ty=16')).value;
    expect(listed.filter((address: string) => !address.endsWith('2'))).toEqual(found);
    for (const to of ['Cphone1', 'home-1']) expect((await neighbour.get(to)).rsc, to).toBe(rsc);
    expect((await neighbour.get('-')).rsc).toBe(2000);
  }
  for (const to of ['/home-1/-', '/home-1/Clamp']) expect((await otherPhone.get(to)).rsc, to).toBe(rsc);

  const gateway = await home.holder('Cgateway');
  await gateway.make('-', 'ae', AE);
  expect((await gateway.get('-?fu=1&ty=2')).value).toContain('home-1_base/lamp');
  expect((await phone.get('/home-1/-?fu=1&ty=3')).value).toEqual(['home-1_base/lamp/light']);
  expect((await phone.create(LIGHT, 'cin', { con: 'OFF' })).rsc).toBe(2001);
});
