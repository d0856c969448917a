import { describe, expect, test } from 'vitest';
import { fakeServer, receiver } from '#testing/receiver.js';
import { policy, testCse } from '../support/cse.js';
import { AE, securedCse } from '../support/secured.js';
import { bed } from './bed.js';
import { everyStore } from './stores.js';

const [ALWAYS, NEVER] = ['* * * * * * *', '* * * * * * 2001'];

/** `Capp` has subscribed `Cguest`, which has no right on the subscription. */
async function subscribed(options = {}) {
  const made = await bed(undefined, options);
  const { cse, app, inbox } = made;
  const guest = await cse.register('guest', { poa: [inbox.url], loc: { typ: 1, crd: '[13.4,52.5]' } });
  const acp = await guest.make('Cguest', 'acp', policy(['Capp'], 16, 'Cguest'));
  await guest.update('Cguest', 'ae', { acpi: [acp.ri] });
  const { ri } = await made.subscribe({ nu: ['Capp', '-/guest'] });
  const leave = async () => (await guest.delete(`${ri}/ntsr`)).rsc;
  return { ...made, guest, ri, leave, targets: async () => (await app.get(ri)).value.nu };
}

describe.each(everyStore())('on $kind', ({ store }) => {
  test("a linked policy goes before the subscriber's default, and that before the provider's", async () => {
    const options = { store: await store() };
    const { cse, app, guest, ri, leave } = await subscribed(options);
    await guest.make('-', 'ntp', { acn: 1, plbl: 'Default' });
    expect(await leave()).toBe(4103);
    await cse.admin.make('-', 'ntp', { acn: 1, plbl: 'Default' });
    await app.make('-', 'ntp', { acn: 2, plbl: 'Default' });
    expect(await leave()).toBe(4103);
    await app.make(ri, 'ntpr', { ntu: ['Cguest'], npi: (await app.make('-', 'ntp', { acn: 1 })).ri });
    await cse.stop();
    const again = await testCse(options);
    expect((await again.as('Cguest').delete(`${ri}/ntsr`)).rsc).toBe(2002);
    expect((await again.as('Capp').get(ri)).value.nu).toEqual(['Capp']);
  });
});

test("only a target may leave, only by a delete, and another's hidden policy does not count", async () => {
  const { cse, app, guest, ri, leave } = await subscribed({ defaultTargetPolicy: true });
  await app.make(ri, 'ntpr', { ntu: ['Cguest'], npi: (await guest.make('-', 'ntp', { acn: 1 })).ri });
  expect(await leave()).toBe(4103);
  expect((await cse.admin.delete('-/defaultNTP')).rsc).toBe(4000);
  await cse.admin.update('-/defaultNTP', 'ntp', { acn: 1 });
  expect((await guest.get(`${ri}/ntsr`)).rsc).toBe(4005);
  expect((await cse.as('Cstranger').delete(`${ri}/ntsr`)).rsc).toBe(4103);
  expect([await leave(), await leave()]).toEqual([2002, 4103]);
});

test('times and regions decide, joined by drr and rrs', async () => {
  const { app, ri, leave } = await subscribed();
  const [here, there] = [{ accr: [52.5, 13.4, 100] }, { accr: [48.1, 11.6, 100] }];
  for (const [rrs, rules, rsc] of [
    [1, [{ dr: { tod: [NEVER, ALWAYS] } }], 2002],
    [1, [{ dr: { tod: [ALWAYS], lr: [there] }, drr: 1 }], 4103],
    [1, [{ dr: { lr: [here] } }, { dr: { tod: [NEVER] } }], 4103],
    [2, [{ dr: { lr: [here] } }, { dr: { tod: [NEVER] } }], 2002],
  ] as const) {
    const ntp = await app.make('-', 'ntp', { acn: 1, plbl: 'Default', rrs });
    for (const each of rules) await app.make(ntp.ri, 'pdr', each);
    expect(await leave(), JSON.stringify(rules)).toBe(rsc);
    await app.delete(ntp.ri);
    await app.update(ri, 'sub', { nu: ['Cguest'] });
  }
});

test('the subscriber is told, or asked and must say yes', async () => {
  const { app, inbox, ri, leave, targets } = await subscribed();
  const ntp = await app.make('-', 'ntp', { acn: 4, plbl: 'Default' });
  expect(await leave()).toBe(4103);
  expect((await inbox.take(1))[0].sgn).toEqual({ sur: `/in-cse/${ri}`, ntt: '/in-cse/Cguest', trr: true });
  await app.update(ntp.ri, 'ntp', { acn: 3 });
  expect(await leave()).toBe(4103);
  const consenting = await fakeServer((_request, response) =>
    response.writeHead(200, { 'X-M2M-RSC': 2000, 'Content-Type': 'application/json' }).end('{"m2m:sgn":{"tra":true}}'),
  );
  await app.update('Capp', 'ae', { poa: [consenting] });
  expect(await leave()).toBe(2002);
  expect(await targets()).toEqual(['Capp']);
});

test('a label, a target and a third set of rules are each refused the second time', async () => {
  const { app, ri } = await subscribed();
  const ntp = await app.make('-', 'ntp', { plbl: 'night' });
  expect((await app.create('-', 'ntp', { plbl: 'night' })).rsc).toBe(4000);
  await app.make(ri, 'ntpr', { ntu: ['Cguest'] });
  expect((await app.create(ri, 'ntpr', { ntu: ['/in-cse/Cguest'] })).rsc).toBe(4105);
  for (const rsc of [2001, 2001, 4105]) expect((await app.create(ntp.ri, 'pdr')).rsc).toBe(rsc);
});

test.each([
  { options: {}, start: testCse, rsc: 5204 },
  { options: { openTargets: true }, start: testCse, rsc: 2001 },
  { options: { openTargets: true, allowTarget: '127.0.0.0/8' }, start: securedCse, rsc: 5204 },
])(
  'an AE without a policy is asked only under --open-targets without credentials: %#',
  async ({ options, start, rsc }) => {
    const [cse, inbox] = [await start(options), await receiver()];
    const clientFor = async (id: string) => ('holder' in cse ? cse.holder(id) : cse.as(id));
    const [app, guest] = [await clientFor('Capp'), await clientFor('Cguest')];
    for (const client of [app, guest]) await client.make('-', 'ae', { ...AE, poa: [inbox.url] });
    expect((await app.create('Capp', 'sub', { nu: ['Cguest'] }, { 'X-M2M-RVI': '4' })).rsc).toBe(rsc);
    expect(inbox.received).toHaveLength(rsc === 2001 ? 1 : 0);
  },
);
