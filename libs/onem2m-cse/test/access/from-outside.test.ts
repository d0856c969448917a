import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { skippingClock } from '../support/clock.js';
import { policy, scratchFolder, testCse, testCseBelow } from '../support/cse.js';
import { neighbourhood } from '../support/neighbours.js';
import { AE, securedCse } from '../support/secured.js';

describe('a policy on another CSE', () => {
  test('decides each request as it stands then, and gives nothing while out of reach', async () => {
    const cloud = await testCse();
    const home = await testCseBelow(cloud);
    const [phone, lamp, namesake] = [
      await cloud.register('phone'),
      await home.register('lamp'),
      await home.register('phone'),
    ];
    const { ri } = await cloud.admin.make('-', 'acp', { rn: 'p', ...policy(['Cphone', '/mn/Clamp'], 3, '/mn') });
    const hidden = await cloud.admin.make('-', 'acp', policy(['all'], 63));
    for (const link of [`/in-cse/${hidden.ri}`, '/in-cse/-/p', '/in-cse/nothing'])
      expect((await lamp.create('Clamp', 'cnt', { acpi: [link] })).rsc, link).toBe(4000);
    await lamp.make('Clamp', 'cnt', { rn: 'light', acpi: [`/in-cse/${ri}`] });
    await lamp.make('Clamp/light', 'cin', { con: 'ON' });
    expect((await phone.get('/mn/Clamp/light/la')).value.con).toBe('ON');
    expect((await namesake.get('Clamp/light/la')).rsc).toBe(4103);
    expect((await lamp.delete('Clamp/light')).rsc).toBe(4103);
    expect((await lamp.create('Clamp/light', 'sub', { nu: ['Clamp'] })).rsc).toBe(5001);
    await cloud.admin.update(ri, 'acp', { pv: policy(['/mn/Clamp'], 2).pv });
    expect([(await phone.get('/mn/Clamp/light')).rsc, (await lamp.get('Clamp/light')).rsc]).toEqual([4103, 2000]);
    await cloud.stop();
    expect((await lamp.get('Clamp/light')).rsc).toBe(4103);
  });

  test('is linked by its own home, and looks like none to a neighbour', async () => {
    const { lamp, phone, otherPhone } = await neighbourhood();
    const { ri } = await lamp.make('Clamp', 'acp', policy(['/in-cse/Cphone1'], 2, '/in-cse'));
    const refusal = async (id: string) =>
      (await otherPhone.create('Cphone2', 'cnt', { acpi: [`/home-1/${id}`] })).text.replace(id, '');
    expect(await refusal(ri)).toBe(await refusal('nothing'));
    const shared = await phone.make('Cphone1', 'acp', policy(['/home-1/Clamp'], 1, 'Cphone1'));
    await phone.make('Cphone1', 'cnt', { rn: 'inbox', acpi: [shared.ri] });
    await lamp.make('/in-cse/Cphone1/inbox', 'cnt', { rn: 'news', acpi: [`/home-1/${ri}`] });
    expect([(await phone.get('Cphone1/inbox/news')).rsc, (await otherPhone.get('Cphone1/inbox/news')).rsc]).toEqual([
      2000, 4103,
    ]);
  });
});

test("a tenant's group request is remembered once a remote policy has allowed it", async () => {
  const { lamp, phone, home } = await neighbourhood();
  const { ri } = await phone.make('Cphone1', 'acp', policy(['/home-1/Clamp'], 2, '/home-1'));
  const admin = await home.holder('CAdmin');
  await admin.make('-', 'cnt', { rn: 'shared', acpi: [`/in-cse/${ri}`] });
  const read = async () => (await lamp.get('-/shared', { 'X-M2M-GID': 'once' })).rsc;
  expect([await read(), await read()]).toEqual([2000, 4104]);
});

describe('an authorization server', () => {
  async function guarded(options = {}) {
    const das = { asked: [] as string[], answer: '' };
    const server = createServer(async (request, response) => {
      das.asked.push(await text(request));
      const type = das.answer.startsWith('<') ? 'application/xml' : 'application/json';
      response.writeHead(200, { 'X-M2M-RSC': 2000, 'Content-Type': type }).end(das.answer);
    });
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const clock = skippingClock();
    const cse = await testCse(options, { clock });
    const [owner, guest] = [await cse.register('owner'), await cse.register('guest')];
    const dac = await owner.make('Cowner', 'dac', { dae: true, dap: ['absent', url] });
    const box = await owner.make('Cowner', 'cnt', { rn: 'box', daci: [dac.ri] });
    await owner.make(box.ri, 'cin', { con: 'x' });
    const grant = (acop: number, pl?: number) => {
      das.answer = JSON.stringify({ 'm2m:seci': { sit: 2, dres: { dai: { gp: policy(['all'], acop).pv, pl } } } });
    };
    return {
      cse,
      clock,
      url,
      das,
      grant,
      owner,
      guest,
      dac,
      box,
      read: async () => (await guest.get('Cowner/box/la')).rsc,
    };
  }

  test('is asked when no policy helps, and may refuse, grant once, or answer wrongly', async () => {
    const { das, grant, guest, box, read } = await guarded();
    expect(das.asked).toEqual([]);
    expect(await read()).toBe(4103);
    expect(JSON.parse(das.asked[0]!)['m2m:seci']).toMatchObject({
      sit: 1,
      dreq: { or: '/in-cse/Cguest', op: 2, trt: 3, trid: `/in-cse/${box.ri}` },
    });
    grant(63);
    expect(await read()).toBe(2000);
    expect((await guest.update(box.ri, 'cnt', { daci: null })).rsc).toBe(4103);
    grant(1);
    expect(await read()).toBe(4103);
    grant(999);
    expect(await read()).toBe(4103);
    const rule = '<acr><acor>all</acor><acop>2</acop></acr>';
    das.answer = `<m2m:seci xmlns:m2m="http://www.onem2m.org/xml/protocols"><sit>2</sit><dres><dai><gp>${rule}</gp></dai></dres></m2m:seci>`;
    expect(await read()).toBe(2000);
  });

  test('a grant with a lifetime is for one originator and resource, outlives a restart, and ends', async () => {
    const store = join(scratchFolder(), 'cse.db');
    const { cse, clock, das, grant, owner, guest, dac, read } = await guarded({ store });
    await owner.make('Cowner', 'cnt', { rn: 'other', daci: [dac.ri] });
    grant(34, 60_000);
    expect([await read(), await read(), das.asked.length]).toEqual([2000, 2000, 1]);
    expect((await guest.get('Cowner?fu=1&ty=3')).value).toEqual(['server/owner/box']);
    await owner.update(dac.ri, 'dac', { dae: false });
    expect([await read(), das.asked.length]).toEqual([4103, 1]);
    await owner.update(dac.ri, 'dac', { dae: true });
    expect([await read(), das.asked.length]).toEqual([2000, 2]);
    das.answer = '';
    await cse.stop();
    const again = await testCse({ store }, { clock });
    const readAs = async (id: string) => (await again.as(id).get('Cowner/box')).rsc;
    expect([await readAs('Cguest'), await readAs('Cthird')]).toEqual([2000, 4103]);
    clock.skip(61_000);
    expect(await readAs('Cguest')).toBe(4103);
  });

  test("an AE is asked only if the consultation's author may notify it", async () => {
    const { cse, url, das, grant, owner, dac, read } = await guarded();
    const server = await cse.register('das', { poa: [url] });
    grant(2);
    await owner.update(dac.ri, 'dac', { dap: ['Cdas'] });
    expect([await read(), das.asked.length]).toEqual([4103, 0]);
    await server.update('Cdas', 'ae', { acpi: [(await server.make('Cdas', 'acp', policy(['Cowner'], 16))).ri] });
    expect([await read(), das.asked.length]).toEqual([2000, 1]);
  });

  test("serves nobody else's resources, and stores no grant past the quota", async () => {
    const { das, grant, guest, dac, read } = await guarded({ quota: 'resources=4' });
    expect((await guest.create('Cguest', 'cnt', { daci: [dac.ri] })).rsc).toBe(4000);
    expect((await guest.create('Cguest', 'dac', { dae: true, dap: ['mqtt://127.0.0.1/topic'] })).rsc).toBe(5001);
    grant(2, 60_000);
    expect([await read(), await read(), das.asked.length]).toEqual([2000, 2000, 2]);
  });
});

describe('service subscription rules', () => {
  const registering = async (client: any, api: string) => (await client.create('-', 'ae', { ...AE, api })).rsc;

  async function subscribe(admin: any, csi: string, rule: object, shared = {}) {
    const { ri } = await admin.make('-', 'asar', { ...rule, ...shared });
    const profile = await admin.make('-', 'mssp');
    await admin.make(profile.ri, 'svsn', { ni: 'node', csi, rlk: [ri], ...shared });
    return profile.ri;
  }

  test('admit by App-ID, AE-ID and credential, for as long as the node is there', async () => {
    const cse = await securedCse();
    const [light, second, fan] = [await cse.holder('Clight1'), await cse.holder('Clight2'), await cse.holder('Cfan1')];
    const profile = await subscribe(cse.admin, '/in-cse', { apci: ['C*1'], aai: ['Nlight.*'], aae: ['Clight*'] });
    const refused = [
      await registering(light, 'Nfan'),
      await registering(second, 'Nlight.a'),
      await registering(fan, 'Nlight.a'),
    ];
    expect([...refused, await registering(light, 'Nlight.a')]).toEqual([4126, 4126, 4126, 2001]);
    expect((await cse.admin.create('-', 'asar', { aai: ['light'] })).rsc).toBe(4000);
    await cse.admin.update('-/default_acp', 'acp', { pv: policy(['all'], 63).pv });
    expect((await light.create('-', 'mssp')).rsc).toBe(4103);
    await cse.admin.delete(profile);
    expect(await registering(fan, 'Nfan')).toBe(2001);
  });

  test('an MN-CSE that requires them reads its own from the IN-CSE', async () => {
    const cloud = await testCse();
    const home = await testCseBelow(cloud, 'mn', { requireServiceSubscription: true });
    expect(await registering(home.as('Ca'), 'Nlight')).toBe(4128);
    const { ri } = await cloud.admin.make('-', 'acp', policy(['/mn'], 34));
    await subscribe(cloud.admin, '/mn', { aai: ['Nlight'], aae: ['*'] }, { acpi: [ri] });
    await subscribe(cloud.admin, '/other', { aai: ['*'], aae: ['*'] }, { acpi: [ri] });
    expect([await registering(home.as('Ca'), 'Nfan'), await registering(home.as('Ca'), 'Nlight')]).toEqual([
      4126, 2001,
    ]);
    expect(await registering(cloud.as('Ca'), 'Nfan')).toBe(2001);
    expect((await home.admin.create('-', 'mssp')).rsc).toBe(4005);
  });
});
