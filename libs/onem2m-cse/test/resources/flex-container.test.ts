import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { policy, scratchFolder, testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

const DOCUMENTED = /```json\n([^`]+)```/.exec(readFileSync('docs/resources.md', 'utf8'))![1];
const METER = { rn: 'm', cnd: 'com.example.meter', sn: 'A1' };
const COLOUR = 'org.onem2m.common.moduleclass.colour';

function saved(content: string | Buffer) {
  const file = join(scratchFolder(), 'own.json');
  writeFileSync(file, content);
  return file;
}

test('a lamp is a device with modules, each checked against its specialization', async () => {
  const { admin } = await testCse();
  await admin.make('-', 'cod:devLt', { rn: 'lamp', cnd: 'org.onem2m.common.device.deviceLight' });
  expect(await admin.make('-/lamp', 'cod:color', { rn: 'c', cnd: COLOUR, red: 255 })).toMatchObject({ cs: 3, st: 0 });
  expect((await admin.update('-/lamp/c', 'cod:color', { blue: 10 })).value).toMatchObject({ red: 255, cs: 5, st: 1 });
  const refusals = [
    await admin.update('-/lamp/c', 'cod:color', { blue: 256 }),
    await admin.update('-/lamp/c', 'cod:color', { cnd: COLOUR }),
    await admin.create('-/lamp', 'cod:brigs', { cnd: COLOUR }),
    await admin.create('-/lamp', 'cod:colour', { cnd: COLOUR }),
    await admin.create('-/lamp', 'cod:color', { cnd: COLOUR, mni: 5 }),
    await admin.create('-/lamp', 'acme:meter', METER),
  ];
  expect(refusals.map(({ rsc }) => rsc)).toEqual([4000, 4000, 4000, 4000, 4000, 4125]);
});

test.each([
  ['UTF-8', DOCUMENTED],
  ['UTF-8 with a BOM and CRLF', `\ufeff${DOCUMENTED.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${DOCUMENTED}`, 'utf16le')],
])('the documented file, saved as %s, is served in XML and JSON', async (_, content) => {
  const { admin } = await testCse({ specializations: saved(content) });
  const xml = `<x:meter xmlns:x="urn:onem2m:acme" rn="m"><cnd>${METER.cnd}</cnd><sn>007</sn><kwh>1.5</kwh><volts>230 231</volts></x:meter>`;
  const created = await admin.send('POST', '-', xml, { 'Content-Type': 'application/xml;ty=28' });
  expect(created.text).toContain('<sn>007</sn><kwh>1.5</kwh><volts>230 231</volts></acme:meter>');
  expect((await admin.get('-/m')).value).toMatchObject({ sn: '007', kwh: 1.5, volts: [230, 231] });
  for (const changes of [{ sn: 'B' }, { sn: null }, { kwh: -1 }, { mode: 'dusk' }, { volts: [1.5] }]) {
    expect((await admin.update('-/m', 'acme:meter', changes)).rsc).toBe(4000);
  }
});

const own = (more: object) => JSON.stringify({ root: 'a:b', cnd: 'c', ...more });

test.each([
  ['[{\n"root": }]', 'takes a JSON file'],
  ['[5]', 'entry 1 must be an object'],
  [own({ root: 'm2m:cnt' }), 'a prefix of your own'],
  [`[${own({})},${own({ cnd: 'd' })}]`, 'declared already'],
  [`[${own({})},${own({ root: 'a:c' })}]`, 'the cnd of a:b'],
  [own({ root: 'cod:mine', namespace: 'urn:x' }), 'namespace must be'],
  [own({ attributes: { v: { type: 'float' } } }), 'a:b.v.type must be one of'],
  [own({ attributes: { v: { type: 'string', max: 1 } } }), 'integer and number only'],
  [own({ attributes: { acpi: { type: 'string' } } }), 'reserved'],
  [own({ attributes: { constructor: { type: 'string' } } }), 'reserved'],
])('the file %j ends start-up with one line', async (content, cause) => {
  const file = saved(content);
  const error = await testCse({ specializations: file }).catch((failure) => failure);
  expect(error).toMatchObject({ name: 'StartupError', message: expect.stringContaining(cause) });
  expect(error.message.split('\n')).toEqual([expect.stringContaining(file)]);
});

test('a file may replace a class of TS-0023, or give its cnd another root', async () => {
  const door = { root: 'cod:dooSs', cnd: 'org.onem2m.common.moduleclass.doorStatus' };
  const fan = { root: 'hod:devFn', cnd: 'org.onem2m.home.device.deviceFan' };
  const specializations = saved(JSON.stringify([{ ...door, attributes: { dooSe: { type: 'string' } } }, fan]));
  const { admin } = await testCse({ specializations });
  expect(await admin.make('-', door.root, { cnd: door.cnd, dooSe: 'ajar' })).toMatchObject({ dooSe: 'ajar' });
  for (const root of [fan.root, 'hd:devFn']) expect((await admin.make('-', root, { cnd: fan.cnd })).cnd).toBe(fan.cnd);
});

test('resources outlive their specialization, and keep their policies and subscriptions', async () => {
  const [store, specializations] = [join(scratchFolder(), 'cse.db'), saved(DOCUMENTED)];
  const subscriber = await receiver();
  const first = await testCse({ store, specializations });
  await first.register('reader');
  const { ri } = await first.admin.make('-', 'acp', policy(['Creader'], 2));
  await first.admin.make('-', 'acme:meter', { ...METER, acpi: [ri], volts: [1, 2] });
  await first.admin.make('-', 'acme:meter', { ...METER, rn: 'doomed' });
  await first.admin.make('-/doomed', 'sub', { nu: [subscriber.url], enc: { net: [2] } });
  await first.stop();

  const without = await testCse({ store });
  expect((await without.as('Creader').get('-/m', { Accept: 'application/xml' })).text).toContain('<volts>1 2</volts>');
  expect((await (await without.register('stranger')).get('-/m')).rsc).toBe(4103);
  expect((await without.admin.get('-?fu=1&ty=28')).value).toEqual(['server/m', 'server/doomed']);
  expect((await without.admin.update('-/m', 'acme:meter', { kwh: 1 })).rsc).toBe(4125);
  await without.admin.make('-/m', 'cnt');
  await without.admin.delete('-/doomed');
  expect((await subscriber.take(1))[0].sgn.nev.net).toBe(2);
  await without.stop();

  const { admin } = await testCse({ store, specializations });
  expect((await admin.update('-/m', 'acme:meter', { kwh: 1 })).value).toMatchObject({ sn: 'A1', kwh: 1 });
});
