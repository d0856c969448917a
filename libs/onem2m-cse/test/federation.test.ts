import { expect, test } from 'vitest';
import { policy, testCse, testCseBelow } from './support/cse.js';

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
