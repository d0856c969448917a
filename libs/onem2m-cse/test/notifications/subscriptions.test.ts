import { expect, test } from 'vitest';
import { policy, testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

test('each event reaches the subscriber through its poa, in order', async () => {
  const lamp = await receiver();
  const app = await (await testCse()).register('app', { poa: [`${lamp.url}/inbox`] });
  const { ri } = await app.make('Capp', 'cnt');
  const subscription = await app.make(ri, 'sub', { nu: ['Capp'], enc: { net: [1, 2, 3, 4] } });
  const instance = await app.make(ri, 'cin', { con: 'ON' });
  await app.delete(instance.ri);
  await app.update(ri, 'cnt', { lbl: ['x'] });
  await lamp.take(3);
  await app.delete('Capp/' + ri);
  const received = await lamp.take(4);
  expect(received.map(({ sgn }) => sgn.nev.net)).toEqual([3, 4, 1, 2]);
  expect(received[0]).toMatchObject({
    path: '/inbox',
    headers: { 'x-m2m-origin': '/in-cse' },
    sgn: { nev: { rep: { 'm2m:cin': instance } }, sur: `/in-cse/${subscription.ri}` },
  });
});

test("a notification comes in the subscriber's format, whatever the writer spoke", async () => {
  const [byCsz, byRequest, bySuffix] = [await receiver(), await receiver(), await receiver()];
  const app = await (await testCse()).register('app', { poa: [byCsz.url], csz: ['application/xml'] });
  const { ri } = await app.make('Capp', 'cnt');
  await app.make(ri, 'sub', { nu: ['Capp', `${bySuffix.url}?ct=xml`], enc: { net: [3] } });
  const xml = `<m2m:sub xmlns:m2m="http://www.onem2m.org/xml/protocols"><enc><net>3</net></enc><nu>${byRequest.url}</nu></m2m:sub>`;
  await app.send('POST', ri, xml, { 'Content-Type': 'application/xml;ty=23' });
  await app.make(ri, 'cin', { con: 'a<b' });
  const instance = { path: '/', text: expect.stringContaining('<con>a&lt;b</con>') };
  for (const target of [byCsz, byRequest, bySuffix]) {
    await expect.poll(() => target.received.at(-1)).toMatchObject(instance);
  }
});

test('subscribing takes the right to retrieve', async () => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cguest'], 1));
  const { ri } = await cse.admin.make('-', 'cnt', { acpi: [acp.ri] });
  expect((await cse.as('Cguest').create(ri, 'sub', { nu: ['Cguest'] })).rsc).toBe(4103);
});

test("a notify request is passed to the AE if the AE's policy allows it", async () => {
  const lamp = await receiver();
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cfriend'], 16));
  await cse.register('app', { poa: [lamp.url], acpi: [acp.ri] });
  const body = { 'm2m:sgn': { sur: 'x' } };
  expect((await cse.as('Cstranger').notify('Capp', body)).rsc).toBe(4103);
  expect((await cse.as('Cfriend').notify('Capp', body)).rsc).toBe(2000);
  expect(lamp.received.map((each) => each.body)).toEqual([body]);
});
