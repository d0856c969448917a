import { describe, expect, test } from 'vitest';
import { receiver } from '#testing/receiver.js';
import { skippingClock } from '../support/clock.js';
import { policy, testCse, testCseBelow } from '../support/cse.js';
import { neighbourhood } from '../support/neighbours.js';
import { AE, securedCse } from '../support/secured.js';
import { bed, untilSent } from './bed.js';
import { everyStore } from './stores.js';

const MINUTE = 60_000;
const watching = (rrat: string[], more = {}) => ({
  ...{ nu: ['Capp'], twt: 2, tws: 'PT60S', rrat, encs: { encn: [{ net: [3], chty: [4] }] } },
  ...more,
});

/** The containers `box` and `door`. `sense` returns once the event has been counted. */
async function sensors(options = {}) {
  const clock = skippingClock();
  const made = await bed(undefined, options, { clock });
  const { cse, app, box } = made;
  const { ri: door } = await app.make('Capp', 'cnt', { rn: 'door' });
  const sense = async (container: string) => (await app.make(container, 'cin', { con: 1 }), untilSent(cse.url));
  const subscriptions = async () => (await app.get('Capp?fu=1&ty=23')).value;
  return {
    ...made,
    clock,
    door,
    sense,
    subscriptions,
    watch: (more = {}) => app.make('Capp', 'crs', watching([box, door], more)),
  };
}

describe.each(everyStore())('on $kind', ({ store }) => {
  test('a sliding window forgets old events, outlives a restart, and ends with exc', async () => {
    const options = { store: await store() };
    const { cse, clock, inbox, box, door, sense, watch } = await sensors(options);
    const { ri } = await watch({ exc: 1, su: 'Capp' });
    await sense(box);
    clock.skip(MINUTE + 1000);
    await sense(door);
    expect(inbox.received).toEqual([]);
    await cse.stop();

    const app = (await testCse(options, { clock })).as('Capp');
    await app.make(box, 'cin', { con: 1 });
    const sur = `/in-cse/${ri}`;
    expect((await inbox.take(2)).map(({ sgn }) => sgn)).toEqual([{ sur }, { sur, sud: true }]);
    expect((await app.get('Capp?fu=1&ty=23&ty=48')).value).toEqual([]);
  });

  test('it watches a resource on another CSE, and takes its subscription back when it expires', async () => {
    const { cse, app, clock, inbox, box } = await sensors({ store: await store(), allowAll: true });
    const lamp = await (await testCseBelow(cse, 'mn', { allowAll: true })).register('lamp');
    const { ri: light } = await lamp.make('Clamp', 'cnt');
    const own = await lamp.make(light, 'sub', { nu: ['Clamp'], enc: { net: [3] } });
    const et = new Date(clock.now() + 10 * MINUTE).toISOString().replace(/[-:]|\..*/g, '');
    const crs = await app.make('Capp', 'crs', watching([`/mn/${light}`, box], { srat: [`/mn/${own.ri}`], et }));
    expect(crs.rrats).toEqual([expect.stringMatching(/^\/mn\//), expect.stringMatching(/^\/in-cse\//)]);
    await app.make(box, 'cin', { con: 1 });
    await lamp.make(light, 'cin', { con: 1 });
    expect((await inbox.take(1))[0].sgn).toEqual({ sur: `/in-cse/${crs.ri}` });
    clock.skip(11 * MINUTE);
    await expect.poll(async () => (await lamp.get(crs.rrats[0])).rsc).toBe(4004);
    await expect.poll(async () => (await lamp.get(own.ri)).value.nu).toEqual(['Clamp']);
  });
});

test('each mode judges a periodic window at its end', async () => {
  const { app, cse, clock, inbox, box, door, sense, watch } = await sensors();
  const modes = new Map<string, number>();
  for (const eem of [1, 2, 3, 4, 5]) modes.set(`/in-cse/${(await watch({ twt: 1, eem })).ri}`, eem);
  const notified = async (count: number, ...containers: string[]) => {
    for (const container of containers) await sense(container);
    expect(inbox.received).toEqual([]);
    clock.skip(MINUTE);
    await inbox.take(count);
    await untilSent(cse.url);
    return inbox.received
      .splice(0)
      .map(({ sgn }) => modes.get(sgn.sur))
      .sort();
  };
  expect(await notified(2)).toEqual([3, 4]);
  expect(await notified(3, box, box)).toEqual([2, 3, 5]);
  expect(await notified(2, box, door)).toEqual([1, 2]);
  expect((await app.delete('Capp')).rsc).toBe(2002);
});

test('it ends with any of its subscriptions, and leaves those of srat as they were', async () => {
  const { app, box, subscribe, subscriptions, watch } = await sensors();
  const { ri } = await subscribe();
  for (const end of [
    (crs: any) => app.delete(crs.ri),
    (crs: any) => app.delete(crs.rrats[1]),
    () => app.update(ri, 'sub', { acrs: null }),
    () => app.update(ri, 'sub', { nu: ['Capp'] }),
    () => app.delete('-/app/door'),
  ]) {
    const crs = await watch({ srat: [ri] });
    expect((await app.get(ri)).value.acrs).toEqual([`/in-cse/${crs.ri}`]);
    expect((await end(crs)).status).toBe(200);
    expect((await app.get(crs.ri)).rsc).toBe(4004);
    expect(await subscriptions()).toHaveLength(1);
    expect((await app.get(ri)).value).toMatchObject({ pi: box, nu: ['Capp'] });
  }
});

test('a faulty one is refused, and leaves nothing here or on another CSE', async () => {
  const { cse, app, box, subscriptions } = await sensors({ allowAll: true });
  const lamp = await (await testCseBelow(cse, 'mn', { allowAll: true })).register('lamp');
  for (const [more, rsc, cause] of [
    [{ rrat: undefined }, 4000, 'rrat'],
    [{ encs: { encn: [{}, {}] } }, 4000, 'encs'],
    [{ encs: { encn: [{ net: [7] }] } }, 4000, 'net 7'],
    [{ tws: 'PT0S' }, 4000, 'tws'],
    [{ eem: 4 }, 4000, 'twt 1'],
    [{ srat: [box] }, 4000, 'no subscription'],
    [{ rrat: [box, 'nothing'] }, 5221, 'nothing'],
    [{ rrat: [box, '/mn/Clamp', '/mn/nothing'], encs: { encn: [{}] } }, 5221, 'nothing'],
  ] as const)
    expect(await app.create('Capp', 'crs', watching([box], more))).toMatchObject({
      rsc,
      value: expect.stringContaining(cause),
    });
  expect(await subscriptions()).toEqual([]);
  expect((await app.get('Capp?fu=1&ty=48')).value).toEqual([]);
  expect((await lamp.get('Clamp?fu=1&ty=23')).value).toEqual([]);
});

test('under --sp-relative-references, Release 4 finds its subscriptions as rrats names them', async () => {
  const { app, box, watch } = await sensors({ spRelativeReferences: true });
  const { rrats } = await watch();
  const found = async (rvi: string) => (await app.get(`${box}?rcn=6&drt=2`, { 'X-M2M-RVI': rvi })).value.rrf[0].val;
  expect([await found('4'), `/in-cse/${await found('3')}`]).toEqual([rrats[0], rrats[0]]);
});

test('it is written and notified in XML', async () => {
  const { app, inbox, box, write } = await sensors();
  const body = `<m2m:crs xmlns:m2m="http://www.onem2m.org/xml/protocols"><rrat>${box}</rrat><twt>2</twt><tws>PT5S</tws><encs><encn><net>3</net></encn></encs><nu>Capp</nu></m2m:crs>`;
  const { text } = await app.send('POST', 'Capp', body, {
    'Content-Type': 'application/xml;ty=48',
    Accept: 'application/xml',
  });
  expect(text).toMatch(/<rrats>\/in-cse\/sub-/);
  await write(1);
  expect((await inbox.take(1))[0].text).toMatch(/<sur>\/in-cse\/crs-/);
});

test('a tenant watches only what it may read, reports no events itself, and stays within its quota', async () => {
  const cse = await securedCse({ quota: ['subscriptions=1'] });
  const [app, other] = [await cse.holder('Capp'), await cse.holder('Cother')];
  await app.make('-', 'ae', AE);
  await other.make('-', 'ae', AE);
  const { ri } = await other.make('Cother', 'cnt', { rn: 'box' });
  const answer = async () => (await app.create('Capp', 'crs', watching([ri]))).text;
  const hidden = await answer();
  await other.delete(ri);
  expect(await answer()).toBe(hidden);

  const { ri: box } = await app.make('Capp', 'cnt');
  expect((await app.create('Capp', 'crs', watching([box, box]))).value).toMatch(/quota/);
  const acp = await app.make('Capp', 'acp', policy(['all'], 63, 'Capp'));
  const crs = await app.make('Capp', 'crs', watching([box], { acpi: [acp.ri] }));
  expect((await other.notify(crs.ri, { 'm2m:sgn': { sur: crs.rrats[0], sud: true } })).rsc).toBe(4103);
  expect((await other.update(crs.ri, 'crs', { nu: ['Cother'] })).rsc).toBe(4103);
});

test('with credentials, a phone watches its home, and a neighbour cannot', async () => {
  const { phone, otherPhone, lamp, light } = await neighbourhood();
  const inbox = await receiver();
  const attributes = watching([`/home-1/${light.ri}`], { nu: [inbox.url] });
  expect((await otherPhone.create('Cphone2', 'crs', attributes)).rsc).toBe(5221);
  const crs = await phone.make('Cphone1', 'crs', attributes);
  await lamp.make(light.ri, 'cin', { con: 'OFF' });
  expect((await inbox.take(1))[0].sgn.sur).toBe(`/in-cse/${crs.ri}`);
  await lamp.delete(light.ri);
  await expect.poll(async () => (await phone.get(crs.ri)).rsc).not.toBe(2000);
});
