// What programs written for Mobius and OM2M send, and the errors that tell their authors what to do.
import { connectAsync } from 'mqtt';
import { describe, expect, onTestFinished, test } from 'vitest';
import { clientOf, policy, testCse, testCseBelow } from '../support/cse.js';
import { plain, securedCse } from '../support/secured.js';

const AE = { api: 'app', rr: 'true' };

async function withReadings(options: Record<string, unknown>) {
  const cse = await testCse(options);
  const lamp = cse.era('Slamp');
  await lamp.make('-', 'ae', { rn: 'lamp', ...AE });
  await lamp.make('-/lamp', 'cnt', { rn: 'led' });
  for (const con of ['a', 'b', 'c', 'd']) await lamp.make('-/lamp/led', 'cin', { rn: con, con });
  return { cse, lamp };
}

describe('in every profile', () => {
  test('an empty text is an empty list, and TRUE is true', async () => {
    const { era, as } = await testCse();
    const given = { api: 'Napp', rr: 'TRUE', poa: [''], lbl: '', srv: ['3'] };
    expect(await era('Cbox').make('-', 'ae', given)).toMatchObject({ rr: true, poa: [], lbl: [] });
    expect((await era('Cbox').update('Cbox', 'ae', { rr: 'False' })).value.rr).toBe(false);
    expect((await as('Cnew').create('-', 'ae', given)).rsc).toBe(4000);
  });

  test('fu=1 with rcn 1, 4 or 5 is a discovery in that era alone', async () => {
    const { cse, lamp } = await withReadings({});
    for (const rcn of [1, 4, 5]) {
      expect((await lamp.get(`-/lamp?fu=1&ty=3&rcn=${rcn}`)).body).toEqual({ 'm2m:uril': ['/in-cse/server/lamp/led'] });
    }
    expect((await cse.as('Slamp').get('-/lamp?fu=1&rcn=5')).rsc).toBe(4000);
  });
});

describe('--profile mobius', () => {
  test('a device that listens only after it has subscribed hears its container by name', async () => {
    const { cse, lamp } = await withReadings({ profile: 'mobius' });
    const broker = cse.urls.find((url) => url.startsWith('mqtt'))!;
    await lamp.make('Mobius/lamp/led', 'sub', {
      rn: 'sub1',
      nu: [`${broker}/Slamp?ct=json`],
      enc: { net: [3] },
      nct: 2,
    });
    const device = await connectAsync(broker);
    onTestFinished(() => device.endAsync(true));
    const heard: any[] = [];
    device.on('message', (_, payload) => heard.push(JSON.parse(String(payload)).pc['m2m:sgn']));
    await device.subscribeAsync('/oneM2M/req/+/Slamp/#');
    await cse.era('SOrigin').make('Mobius/lamp/led', 'cin', { con: '1' });
    await expect
      .poll(() => heard[0])
      .toMatchObject({ sur: 'Mobius/lamp/led/sub1', nev: { rep: { 'm2m:cin': { con: '1' } } } });
  });

  test("the broker carries a sensor's own topics, and still shows nobody another's oneM2M messages", async () => {
    const { urls } = await testCse({ profile: 'mobius' });
    const broker = urls.find((url) => url.startsWith('mqtt'))!;
    const [sensor, device] = [await connectAsync(broker), await connectAsync(broker)];
    onTestFinished(async () => void (await Promise.all([sensor.endAsync(true), device.endAsync(true)])));
    const heard: string[] = [];
    device.on('message', (topic, payload) => heard.push(`${topic} ${payload}`));
    await device.subscribeAsync('/thyme/+');
    await sensor.publishAsync('/thyme/co2', '41.5');
    await expect.poll(() => heard).toEqual(['/thyme/co2 41.5']);
    for (const filter of ['#', '/#', '+/#', '+/+/req/#', '/+/resp/#', '/oneM2M/#', '$SYS/#']) {
      await expect(device.subscribeAsync(filter), filter).rejects.toThrow();
    }
  });

  test('results are flat lists in m2m:rsp, addresses are CSE-relative, and ofst counts from 0', async () => {
    const { cse, lamp } = await withReadings({ profile: 'mobius' });
    const names = (list: any[]) => list.map(({ rn }) => rn);
    const all = (await lamp.get('Mobius/lamp?fu=2&rcn=4')).body['m2m:rsp'];
    expect([names(all['m2m:cnt']), names(all['m2m:cin'])]).toEqual([['led'], ['a', 'b', 'c', 'd']]);
    expect(all['m2m:cnt'][0]).not.toHaveProperty('m2m:cin');
    const newest = await lamp.get('Mobius/lamp/led?fu=2&la=3&ty=4&rcn=4');
    expect(names(newest.body['m2m:rsp']['m2m:cin'])).toEqual(['d', 'c', 'b']);
    const page = await lamp.get('Mobius/lamp?fu=1&ty=4&ofst=0&lim=3');
    expect([page.value.at(0), page.headers.get('x-m2m-cto')]).toEqual(['Mobius/lamp/led/a', '3']);
    expect((await lamp.get('Mobius/lamp?fu=1&ty=4&ofst=3')).value).toEqual(['Mobius/lamp/led/d']);
    const xml = await lamp.get('Mobius/lamp/led?rcn=4&lim=1', { Accept: 'application/xml' });
    expect(xml.text).toMatch(/<m2m:rsp [^>]*><m2m:cin rn="a">/);
    expect(Object.keys((await cse.as('Slamp').get('Mobius/lamp?rcn=4')).body)).toEqual(['m2m:ae']);
  });
});

describe('--profile om2m', () => {
  test('a resource ID follows /~ at once, and containers and groups show their virtual children', async () => {
    const cse = await testCse({ profile: 'om2m', admin: undefined });
    const admin = cse.era('admin:admin');
    const { ri } = await admin.make('/in-cse/in-name', 'ae', { rn: 'box', ...AE });
    const data = await admin.make(`/${ri}`, 'cnt', { rn: 'DATA' });
    expect(data).toMatchObject({ la: '/in-cse/in-name/box/DATA/la', ol: '/in-cse/in-name/box/DATA/ol' });
    await admin.make(`~${data.ri}`, 'cin', { con: '7' });
    const { fopt } = await admin.make(`/${ri}`, 'grp', { rn: 'all', mid: [data.ri], mnm: 5 });
    expect((await admin.get(`${fopt}/la`)).value['m2m:rsp'][0].pc['m2m:cin'].con).toBe('7');
    expect((await admin.get(`/${ri}?rcn=4`)).value['m2m:cnt'][0].la).toBe(data.la);
    expect((await admin.get(data.la)).value.con).toBe('7');
    expect((await cse.as('admin:admin').get(data.ri)).value).not.toHaveProperty('la');
  });

  test('guest:guest reads what links no policy, and no more', async () => {
    const cse = await testCse({ profile: 'om2m', admin: undefined });
    const [admin, guest] = [cse.era('admin:admin'), cse.era('guest:guest')];
    const { ri } = await admin.make('-', 'acp', policy(['admin:admin'], 63));
    await admin.make('-', 'cnt', { rn: 'open' });
    await admin.make('-', 'cnt', { rn: 'closed', acpi: [ri] });
    expect((await guest.get('-?fu=1&ty=3')).value).toEqual(['/in-cse/in-name/open']);
    const replies = [await guest.get('-/open'), await guest.get('-/closed'), await guest.delete('-/open')];
    replies.push(await cse.era('Cother').get('-/open'));
    expect(replies.map(({ rsc }) => rsc)).toEqual([2000, 4103, 4103, 4103]);
  });

  test('admin:admin does everything at the MN-CSE through the IN-CSE', async () => {
    const cloud = await testCse({ profile: 'om2m', admin: undefined });
    await testCseBelow(cloud, 'mn-cse', { profile: 'om2m', admin: undefined, cseName: undefined });
    const admin = cloud.era('admin:admin');
    for (const rn of ['one', 'two']) await admin.make('/mn-cse/mn-name', 'ae', { rn, ...AE });
    expect((await admin.make('/mn-cse/mn-name/one', 'cnt', { rn: 'DATA' })).la).toBe('/mn-cse/mn-name/one/DATA/la');
    expect((await admin.get('/mn-cse?fu=1&ty=2')).value).toHaveLength(2);
    expect((await admin.delete('/mn-cse/mn-name/two')).rsc).toBe(2002);
  });

  test.each([{ sharedAdmin: true }, { dialect: 'om2m' }, { guest: 'Cguest' }, { openBroker: true }])(
    '%o is refused together with credentials',
    async (loose) => {
      await expect(securedCse(loose)).rejects.toThrow('is for a CSE without --credentials');
    },
  );
});

describe('without a profile, the error has the cure', () => {
  test('for admin:admin, here and at the next CSE', async () => {
    const { era } = await testCse();
    expect((await era('admin:admin').create('-', 'ae', AE)).value).toContain('admin only with --profile om2m');
    const cloud = await testCse({ admin: 'admin:admin' });
    await testCseBelow(cloud, 'mn', { admin: 'admin:admin' });
    for (const kind of ['ae', 'cnt']) {
      expect((await cloud.era('admin:admin').create('/mn/-', kind, AE)).value).toContain('send this to /mn itself');
    }
  });

  test('for a missing policy and for deleting an AE, the same whatever the target is or links', async () => {
    const { cse, lamp } = await withReadings({});
    const { ri } = await lamp.make('-/lamp', 'acp', policy(['Slamp'], 63));
    await lamp.make('-/lamp', 'cnt', { rn: 'linked', acpi: [ri] });
    for (const name of ['led', 'linked'])
      expect((await cse.era('Cother').get(`-/lamp/${name}`)).value).toContain('--allow-all');
    expect((await cse.as('Cother').get('-/lamp/led')).value).not.toContain('--allow-all');
    expect((await cse.era('Cother').delete('server/lamp')).value).toContain('send its own AE-ID');
  });

  test('for an address with too little or too much before it', async () => {
    const cloud = await testCse();
    const box = (await testCseBelow(cloud)).era('Cbox');
    await box.make('-', 'ae', AE);
    expect((await box.create('/Cbox', 'cnt')).value).toContain('its address is /mn/Cbox');
    expect((await cloud.admin.get('mn/mn_base')).value).toContain('the path starts with /~/mn');
    expect((await cloud.admin.get('/server/x')).value).toContain('the address is /in-cse/server/x');
  });

  test('for a browser that looks for a page', async () => {
    const { url } = await testCse({ console: true });
    for (const path of ['/', '/webui', '/webui/index.html', '/webpage']) {
      const { status, headers } = await plain(url + path, { headers: { Accept: 'text/html,*/*' } });
      expect([status, new URL(headers.location, url + path).pathname]).toEqual([302, '/_console/']);
    }
    expect((await plain(`${url}/`)).rsc).toBe(4000);
    expect((await clientOf(url, 'Cx').get('webui', { Accept: 'text/html,*/*' })).rsc).toBe(4004);
  });

  test('for rcn, ofst and a mistyped specialization', async () => {
    const { admin } = await testCse();
    expect((await admin.get('-?rcn=2')).value).toMatch(/use 1, 4, 5, 6, 8, 10$/);
    expect((await admin.get('-?fu=1&ofst=0')).value).toMatch(/^ofst must be .*the first result is ofst=1$/);
    expect((await admin.get('-?rt=9')).value).toMatch(/^rt must be/);
    for (const given of [{}, { cnd: 'org.example' }]) {
      const { value } = await admin.create('-', 'cod:temp', given);
      expect(value.match(/cod:\w+/g).sort()).toEqual(['cod:temp', 'cod:tempe']);
    }
  });
});
