import { expect, test } from 'vitest';
import { testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

async function withNode() {
  const cse = await testCse();
  return { ...cse, node: await cse.admin.make('-', 'nod', { rn: 'n', ni: 'urn:n' }) };
}

test('a node lists what links to it, and takes the links with it', async () => {
  const { admin, register, node } = await withNode();
  const read = async (address: string) => (await admin.get(address)).value;
  await admin.make('-', 'nod', { rn: 'other', ni: 'urn:other' });
  const [one, two] = [await register('one', { nl: node.ri }), await register('two', { nl: 'server/n' })];
  const lamp = await two.make('-/two', 'cod:devLt', { cnd: 'org.onem2m.common.device.deviceLight', nl: node.ri });
  expect(await read('-/n')).toMatchObject({ hael: ['Cone', 'Ctwo'], hsl: [lamp.ri] });

  await one.update('-/one', 'ae', { nl: 'server/other' });
  await two.delete('-/two');
  expect(Object.keys(await read('-/n')).filter((name) => name.startsWith('h'))).toEqual([]);
  expect((await read('-/other')).hael).toEqual(['Cone']);

  // Listing an AE gives no power over its link.
  await admin.update('-/n', 'nod', { hael: ['Cone'] });
  await admin.delete('-/n');
  expect((await read('-/one')).nl).toBe('server/other');
  await admin.delete('-/other');
  expect(await read('-/one')).not.toHaveProperty('nl');
});

test('a subscribed device learns which action each update asks for', async () => {
  const { admin } = await withNode();
  const device = await receiver();
  await admin.make('-/n', 'rbo', { rn: 'r', mgd: 1009 });
  await admin.make('-/n/r', 'sub', { nu: [device.url] });
  expect((await admin.update('-/n/r', 'rbo', { rbo: true, far: true })).rsc).toBe(4000);
  for (const changes of [{ rbo: true }, { dc: 'renamed' }, { far: true }]) {
    expect((await admin.update('-/n/r', 'rbo', changes)).value).toMatchObject({ rbo: true, far: true });
  }
  expect((await device.take(3)).map(({ sgn }) => sgn.nev.rep['m2m:rbo'])).toMatchObject([
    { rbo: true, far: false },
    { rbo: false, far: false },
    { rbo: false, far: true },
  ]);
});

test("software keeps the last action asked for, and the device's report", async () => {
  const { admin } = await withNode();
  const created = await admin.make('-/n', 'swr', { rn: 's', mgd: 1002, vr: '1', swn: 'app', url: 'file:app' });
  expect(created).toMatchObject({ in: false, un: false, ins: { sus: 0 } });
  await admin.update('-/n/s', 'swr', { in: true });
  const ins = { acn: 'in', sus: 1 };
  expect((await admin.update('-/n/s', 'swr', { ins })).value).toMatchObject({ in: true, ins });
  expect((await admin.update('-/n/s', 'swr', { un: true })).value).toMatchObject({ in: false, un: true });
});

test('an area network lists its devices', async () => {
  const { admin } = await withNode();
  const network = await admin.make('-/n', 'ani', { mgd: 1004, ant: 'zigbee' });
  const device = await admin.make('-/n', 'andi', { mgd: 1005, dvd: 'd', dvt: 'lamp', awi: network.ri });
  expect((await admin.get(network.ri)).value.ldv).toEqual([device.ri]);
  await admin.delete(device.ri);
  expect((await admin.get(network.ri)).value).not.toHaveProperty('ldv');
});

test.each([
  ['m2m:bat', { mgd: 1003, btl: 1, bts: 1 }, 4000, '1006'],
  ['m2m:bat', { mgd: 1006, btl: 101, bts: 1 }, 4000, '0 to 100'],
  ['m2m:battery', { mgd: 1006 }, 4000, 'is m2m:bat,'],
  ['m2m:cmp', { mgd: 1011 }, 5001, 'm2m:cmp'],
  ['dcfg:wific', { mgd: 1028, ssid: 'x', wcrds: { enct: 4, wepk: 'k' } }, 4000, 'wpap'],
  ['dcfg:datc', { mgd: 1021, cntp: 'c', meil: 1, mesc: [{ sce: ['* * * * * * *'] }] }, 4000, 'exclude'],
])('refuses %s %o', async (root, attributes, rsc, cause) => {
  const { admin } = await withNode();
  const reply = await admin.send('POST', '-/n', { [root]: attributes }, { 'Content-Type': 'application/json;ty=13' });
  expect([reply.rsc, reply.value]).toEqual([rsc, expect.stringContaining(cause)]);
});
