import { describe, expect, test } from 'vitest';
import { receiver } from '#testing/receiver.js';
import { skippingClock } from '../support/clock.js';
import { policy, testCse, testCseBelow } from '../support/cse.js';
import { bed, contentOf, contents, metric, untilDropped, untilSent } from './bed.js';
import { everyStore } from './stores.js';

const aggregated = ({ body }: any) => body['m2m:agn']['m2m:sgn'];
const throughGroup = { rn: 'watch', nu: ['Capp'], nfu: 'Capp', enc: { net: [3] } };

describe.each(everyStore())('on $kind', ({ store }) => {
  test('psn sends the newest instances first, and rl spreads them over windows across a restart', async () => {
    const [options, clock] = [{ store: await store() }, skippingClock()];
    const { cse, inbox, subscribe, write } = await bed(undefined, options, { clock });
    await write(1, 2, 3, 4);
    await subscribe({ psn: 3, rl: { mnn: 2, tww: 'PT60S' } });
    await write(5, 6);
    await expect.poll(() => metric(cse.url, 'onem2m_outbox_depth')).toBe(3);
    await cse.stop();
    const again = await testCse(options, { clock });
    expect(contents(inbox.received)).toEqual([2, 3]);
    clock.skip(60_000);
    await expect.poll(() => metric(again.url, 'onem2m_outbox_depth')).toBe(1);
    expect(contents(inbox.received)).toEqual([2, 3, 4, 5]);
    clock.skip(60_000);
    expect(contents(await inbox.take(5))).toEqual([2, 3, 4, 5, 6]);
  });

  test("a group aggregates its members' notifications by number and by time, across a restart", async () => {
    const [options, clock] = [{ store: await store() }, skippingClock()];
    const { cse, app, inbox, box, write } = await bed(undefined, options, { clock });
    const { ri: door } = await app.make('Capp', 'cnt');
    const group = await app.make('Capp', 'grp', { mnm: 2, mid: [box, door], nar: { num: 2, dur: 'PT60S' } });
    await app.create(`${group.ri}/fopt`, 'sub', throughGroup);
    expect((await app.get(`${door}/watch`)).value.gpi).toBe(`/in-cse/${group.ri}`);
    await write(1);
    await untilSent(cse.url);
    await app.update(group.ri, 'grp', { mid: [door, box] });
    await app.make(door, 'cin', { con: 2 });
    const [first] = await inbox.take(1);
    expect(aggregated(first).map((sgn: any) => [contentOf(sgn), sgn.nfu])).toEqual([
      [1, 'Capp'],
      [2, 'Capp'],
    ]);
    await write(3);
    await untilSent(cse.url);
    await cse.stop();
    await testCse(options, { clock });
    clock.skip(60_000);
    expect(aggregated((await inbox.take(2))[1]).map(contentOf)).toEqual([3]);
  });
});

test('a subgroup on another CSE joins one flat aggregate, in XML', async () => {
  const { cse, app, inbox, box, write } = await bed(undefined, { allowAll: true });
  const lamp = await (await testCseBelow(cse, 'mn', { allowAll: true })).register('lamp');
  const { ri: light } = await lamp.make('Clamp', 'cnt');
  const inner = await lamp.make('Clamp', 'grp', { mnm: 1, mid: [light] });
  const outer = await app.make('Capp', 'grp', { mnm: 2, mid: [box, `/mn/${inner.ri}/fopt`] });
  const body = `<m2m:sub xmlns:m2m="http://www.onem2m.org/xml/protocols"><enc><net>3</net></enc><nu>Capp</nu><nfu>Capp</nfu></m2m:sub>`;
  const { text } = await app.send('POST', `${outer.ri}/fopt`, body, { 'Content-Type': 'application/xml;ty=23' });
  expect(text.match(/<rsc>2001|"rsc":2001/g), text).toHaveLength(2);
  await write('here');
  await lamp.make(light, 'cin', { con: 'there' });
  const [{ text: aggregate }] = await inbox.take(1);
  expect(aggregate.match(/(?<=<con>)\w+/g)?.sort(), aggregate).toEqual(['here', 'there']);
  expect(aggregate.match(/<m2m:agn/g)).toHaveLength(1);
});

test("a group's collector serves only the subscriber that it was issued to, for targets that it may notify", async () => {
  const { cse, app, box } = await bed();
  const other = await cse.register('other');
  const acp = await app.make('Capp', 'acp', policy(['all'], 63, 'Capp'));
  const group = await app.make('Capp', 'grp', { mnm: 1, mid: [box], acpi: [acp.ri] });
  expect((await other.create(`${group.ri}/fopt`, 'sub', throughGroup)).rsc).toBe(5204);
  await app.create(`${group.ri}/fopt`, 'sub', throughGroup);
  const { nu } = (await app.get(`${box}/watch`)).value;
  expect((await other.create('Cother', 'sub', { nu })).rsc).toBe(5204);
  expect((await other.notify(nu[0], { 'm2m:sgn': { sur: 'x' } })).rsc).toBe(4103);
  expect((await app.create(box, 'sub', { nu: [`${nu[0]}x`] })).rsc).toBe(5204);
});

test('psn is refused where nothing is retained', async () => {
  const { app } = await bed();
  expect((await app.create('Capp', 'sub', { nu: ['Capp'], psn: 1, enc: { net: [3] } })).rsc).toBe(5001);
});

test('at its quota, a subscriber loses the oldest notifications of a lower nsp first', async () => {
  let isUp = true;
  const inbox = await receiver(({ sgn }) => (isUp || sgn.vrq ? 2000 : 5000));
  const { cse, app, subscribe, write } = await bed(undefined, { quota: ['notifications=3'] });
  const { ri: alarm } = await app.make('Capp', 'cnt');
  await subscribe({ nu: [inbox.url], nsp: 1 });
  await app.make(alarm, 'sub', { nu: [inbox.url], enc: { net: [3] }, nsp: 2 });
  isUp = false;
  await write(1, 2, 3);
  for (const con of ['fire', 'flood']) await app.make(alarm, 'cin', { con });
  await untilDropped(cse.url, 'quota', 2);
  const failed = inbox.received.length;
  await expect.poll(() => contents(inbox.received.slice(failed))).toContain(3);
  inbox.received.length = 0;
  isUp = true;
  await untilSent(cse.url);
  expect([...new Set(contents(inbox.received))].sort()).toEqual([3, 'fire', 'flood']);
});
