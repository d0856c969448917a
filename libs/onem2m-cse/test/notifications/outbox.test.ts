import { json } from 'node:stream/consumers';
import { describe, expect, test, vi } from 'vitest';
import { openStore } from '#store';
import { fakeServer, receiver } from '#testing/receiver.js';
import { deliveryReport } from '../../src/notifications/delivery-report.js';
import { switchboard } from '../../src/outbound/polling/switchboard.js';
import { mqttClient, urlOf, wsClient } from '../bindings/support.js';
import { skippingClock } from '../support/clock.js';
import { scratchFolder, testCse } from '../support/cse.js';
import { bed, contentOf, contents, metric, untilDropped, untilSent } from './bed.js';

/** A bed whose target fails until `mend`. */
async function outage(settings = {}) {
  const clock = skippingClock();
  const accepted: unknown[] = [];
  let down = true;
  const made = await bed(({ sgn }) => (down ? 5000 : (accepted.push(contentOf(sgn)), 2000)), settings, { clock });
  const mend = async (url = made.cse.url) => {
    down = false;
    clock.skip(2000);
    await expect.poll(() => (clock.skip(1000), metric(url, 'onem2m_outbox_depth'))).toBe(0);
    return accepted;
  };
  return { ...made, clock, mend };
}

test('peer bug 15: notifications arrive in the order of their commits, under concurrent writes and failed attempts', async () => {
  let attempts = 0;
  const states: number[] = [];
  const { cse, subscribe, write } = await bed(({ sgn }) =>
    ++attempts % 70 === 0 ? 5000 : (states.push(sgn.nev.rep['m2m:cin'].st), 2000),
  );
  await subscribe();
  await Promise.all(Array.from({ length: 20 }, () => write(...Array(10).fill('x'))));
  await untilSent(cse.url);
  expect(states).toEqual(Array.from({ length: 200 }, (_, i) => i + 1));
});

test('a target that hangs delays no other target, no writer and no stop, and gets its own after a restart', async () => {
  let hangs = true;
  const slow = await receiver(({ sgn }) => (hangs && !sgn.vrq ? undefined : 2000));
  const { cse, inbox, subscribe, write } = await bed(undefined, { requestTimeout: 600_000 });
  await subscribe({ nu: [slow.url, 'Capp'] });
  await write(1, 2, 3);
  expect(contents(await inbox.take(3))).toEqual([1, 2, 3]);
  await slow.take(1);
  await cse.stop();
  hangs = false;
  await untilSent((await testCse({ store: cse.settings.store })).url);
  const [first, again, ...rest] = await slow.take(4);
  expect(contents([first, again, ...rest])).toEqual([1, 1, 2, 3]);
  expect(again.headers['x-m2m-ri']).toBe(first.headers['x-m2m-ri']);
  expect(inbox.received).toHaveLength(3);
});

test('a notification is retried for 5 minutes, then dropped, logged and counted', async () => {
  const { cse, clock, inbox, subscribe, write, mend } = await outage();
  const warn = vi.spyOn(cse.cse.log, 'warn');
  const subscription = await subscribe();
  await write('old', 'old too');
  await inbox.take(2);
  clock.skip(240_000);
  await write('young');
  await inbox.take(inbox.received.length + 1);
  await untilDropped(cse.url, 'expired', 0);
  clock.skip(61_000);
  await untilDropped(cse.url, 'expired', 2);
  expect(warn.mock.calls.filter(([, message]) => message?.includes('dropped'))).toHaveLength(2);
  const [report] = await deliveryReport(cse.cse, subscription);
  expect(report).toMatchObject({ target: 'Capp', dropped: 2, lastDrop: { cause: 'expired' } });
  expect(report.attempts.at(-1)).toMatchObject({ rsc: 5000, url: inbox.url });
  expect(await mend()).toEqual(['young']);
});

test('pn 1 keeps only the newest of what was missed, however old', async () => {
  const { cse, clock, inbox, subscribe, write, mend } = await outage();
  await subscribe({ pn: 1 });
  await write(1, 2, 3);
  await untilDropped(cse.url, 'superseded', 2);
  clock.skip(3600_000);
  await inbox.take(inbox.received.length + 1);
  expect(await mend()).toEqual([3]);
  expect(inbox.received.at(-1)!.headers['x-m2m-ec']).toBe('4');
});

test('pn 2 keeps all that was missed, however old, up to the length of the queue', async () => {
  const { cse, clock, inbox, subscribe, write, mend } = await outage({ notificationQueue: 3 });
  await subscribe({ pn: 2 });
  await write(1, 2, 3, 4, 5);
  await untilDropped(cse.url, 'overflow', 2);
  clock.skip(3600_000);
  await inbox.take(inbox.received.length + 1);
  expect(await mend()).toEqual([3, 4, 5]);
});

test('a backlog of several pages is trimmed to exactly the length of the queue', async () => {
  const { cse, subscribe, write, mend, clock } = await outage({ notificationQueue: 150 });
  await subscribe({ pn: 2 });
  await Promise.all(Array.from({ length: 20 }, () => write(...Array(10).fill('x'))));
  clock.skip(2000);
  await untilDropped(cse.url, 'overflow', 50);
  expect(await mend()).toHaveLength(150);
});

test('what a deleted subscription owed is still delivered', async () => {
  const { app, subscribe, write, mend } = await outage();
  const { ri } = await subscribe();
  await write(1, 2);
  await app.delete(ri);
  expect(await mend()).toEqual([1, 2]);
});

test('what pn kept ends with its subscription, but news of the deletion does not', async () => {
  const { cse, app, box, subscribe, write, mend } = await outage();
  await subscribe({ pn: 2, enc: { net: [2, 3] } });
  await write(1, 2);
  await app.delete(box);
  await untilDropped(cse.url, 'cancelled', 2);
  expect(await mend()).toEqual([undefined]);
});

test('a delete is answered even though its su hangs', async () => {
  const { app, inbox, subscribe } = await bed(() => undefined, { requestTimeout: 600_000 });
  expect((await app.delete((await subscribe({ su: 'Capp' })).ri)).rsc).toBe(2002);
  expect((await inbox.take(1))[0].sgn.sud).toBe(true);
});

test('a notification that the target calls malformed is dropped at once; a missing right is waited for', async () => {
  const answers = [4000, 4103, 4004];
  const { cse, inbox, subscribe, write } = await bed(() => answers.shift() ?? 2000);
  await subscribe();
  await write('poison', 'fine');
  await untilSent(cse.url);
  expect(contents(inbox.received)).toEqual(['poison', 'fine', 'fine', 'fine']);
  await untilDropped(cse.url, 'refused', 1);
});

test('a queue is left to the holder of its claim, and taken over without a hint', async () => {
  const store = await openStore(`${scratchFolder()}/cse.db`);
  vi.spyOn(store, 'subscribe').mockReturnValue(() => undefined);
  const { inbox, subscribe, write } = await bed(undefined, {}, { store });
  const held = await store.claim(`outbox ${(await subscribe()).ri} Capp`);
  const claim = vi.spyOn(store, 'claim');
  await write('ON');
  await expect.poll(() => claim.mock.calls.length, { timeout: 10_000 }).toBeGreaterThan(1);
  expect(inbox.received).toEqual([]);
  await held!.release();
  expect(contents(await inbox.take(1))).toEqual(['ON']);
});

test('/metrics counts the requests, latency, waiting and delivered notifications of its own CSE', async () => {
  const { cse, app, subscribe, write, mend } = await outage();
  await subscribe();
  await write(1, 2);
  await app.get('nowhere');
  expect(cse.cse.observers.size).toBe(0);
  expect(await metric(cse.url, 'onem2m_requests_total{operation="create",rsc="2001"}')).toBe(5);
  expect(await metric(cse.url, 'onem2m_requests_total{operation="retrieve",rsc="4004"}')).toBe(1);
  expect(await metric(cse.url, 'onem2m_request_duration_seconds_count{operation="create"}')).toBe(5);
  expect(await metric(cse.url, 'onem2m_outbox_depth')).toBe(2);
  await mend();
  expect(await metric(cse.url, 'onem2m_notifications_delivered_total')).toBe(2);
  expect(await metric((await testCse()).url, 'onem2m_notifications_delivered_total')).toBe(0);
});

test.each([
  [429, { 'X-M2M-RSC': '5207' }],
  [429, {}],
  [408, {}],
  [401, {}],
])('a target that answers HTTP %i with %j for a while loses nothing', async (status, headers) => {
  const accepted: unknown[] = [];
  let refusals = 2;
  const url = await fakeServer(async (request, response) => {
    const { 'm2m:sgn': sgn }: any = await json(request);
    if (!sgn.vrq && refusals-- > 0) return void response.writeHead(status, headers).end();
    if (!sgn.vrq) accepted.push(contentOf(sgn));
    response.end();
  });
  const { subscribe, write } = await bed();
  await subscribe({ nu: [url] });
  await write(1, 2);
  await expect.poll(() => accepted).toEqual([1, 2]);
});

describe('a target that returns gets what waits, without its back-off', () => {
  /** No timer fires, so only the return can bring a second attempt. */
  const stopped = { now: Date.now, after: () => () => undefined };

  async function missed(attributes: object) {
    const cse = await testCse({ mqttPort: 0 }, { clock: stopped });
    const poa = [urlOf(cse, 'mqtt')];
    const app = await cse.register('app', { poa, ...attributes });
    const { ri } = await app.make('Capp', 'cnt');
    await app.make(ri, 'sub', { nu: ['Capp'], enc: { net: [3] } });
    await app.make(ri, 'cin', { con: 'ON' });
    await expect.poll(() => metric(cse.url, 'onem2m_notification_failures_total')).toBe(1);
    return { cse, app };
  }

  test('over WebSocket', async () => {
    const { cse } = await missed({ rr: false });
    const client = await wsClient(urlOf(cse, 'ws'), undefined, { headers: { 'X-M2M-Origin': 'Capp' } });
    expect(contentOf((await client.next()).pc['m2m:sgn'])).toBe('ON');
  });

  test('on the embedded broker', async () => {
    const { cse } = await missed({});
    const client = await mqttClient(urlOf(cse, 'mqtt'), ['/oneM2M/req/+/Capp/#']);
    expect(contentOf((await client.next()).body.pc['m2m:sgn'])).toBe('ON');
  });

  test('through a polling channel', async () => {
    const { app } = await missed({ rr: false });
    const { ri } = await app.make('Capp', 'pch');
    expect(contentOf((await app.get(`${ri}/pcu`)).value.pc['m2m:sgn'])).toBe('ON');
  });

  test('unless it answered with an error', async () => {
    const { cse, app } = await missed({ rr: false });
    const pcu = `${(await app.make('Capp', 'pch')).ri}/pcu`;
    await app.notify(pcu, { 'm2m:rsp': { rsc: 5000, rqi: (await app.get(pcu)).value.rqi } });
    await expect.poll(() => metric(cse.url, 'onem2m_notification_failures_total')).toBe(2);
    const polling = app.get(pcu);
    await expect.poll(() => switchboard(cse.cse).isPolled(pcu.replace('/pcu', ''))).toBe(true);
    const pc = { 'm2m:sgn': { sur: '/in-cse/other', sud: true } };
    const asking = cse.admin.notify('Capp', pc);
    const request = (await polling).value;
    expect(request.pc).toEqual(pc);
    await app.notify(pcu, { 'm2m:rsp': { rsc: 2000, rqi: request.rqi } });
    await asking;
  });
});

test("what a poller's XML cannot carry is dropped, and holds up nothing", async () => {
  const cse = await testCse();
  const app = await cse.register('app', { rr: false });
  const [box, channel] = [await app.make('Capp', 'cnt'), await app.make('Capp', 'pch')];
  await app.make(box.ri, 'sub', { nu: ['Capp'], enc: { net: [3] } });
  for (const con of ['\u0001', 'ON']) await app.make(box.ri, 'cin', { con });
  expect((await app.get(`${channel.ri}/pcu`, { Accept: 'application/xml' })).text).toContain('<con>ON</con>');
  await untilDropped(cse.url, 'refused', 1);
});
