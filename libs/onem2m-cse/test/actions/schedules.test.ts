import { expect, test } from 'vitest';
import { formatTimestamp, parseTimestamp } from '#core';
import { receiver } from '#testing/receiver.js';
import { contents } from '../notifications/bed.js';
import { testCse, testCseBelow } from '../support/cse.js';
import { home, MOTION } from './home.js';

const EVENINGS = { se: { sce: ['* * 18-23 * * * *'] } };

test.each([
  [{}, ['late']],
  [{ pn: 1 }, ['b', 'late']],
  [{ pn: 2 }, ['a', 'b', 'late']],
  [{ nec: 2 }, ['a', 'b', 'late']],
])('outside its schedule a subscription with %j ends up sending %j', async (terms: any, sent) => {
  const { app, skipTo, sense } = await home();
  const inbox = await receiver();
  skipTo('2055-01-01T12:00Z');
  const { ri } = await app.make(MOTION, 'sub', { nu: [inbox.url], enc: { net: [3] }, ...terms });
  expect((await app.make(ri, 'sch', EVENINGS)).rn).toBe('notificationSchedule');
  for (const con of ['a', 'b']) await sense(con);
  if (terms.nec) expect((await inbox.take(2))[0].headers['x-m2m-ec']).toBe('2');
  else expect(await inbox.take(0)).toEqual([]);
  skipTo('2055-01-01T18:00Z');
  await inbox.take(sent.length - 1);
  await sense('late');
  expect(contents(await inbox.take(sent.length))).toEqual(sent);
});

test("an AE is reached only while its node's schedule allows", async () => {
  const { cse, app, skipTo } = await home();
  const inbox = await receiver();
  const node = await cse.admin.make('-', 'nod', { ni: 'n' });
  await cse.admin.make(node.ri, 'sch', EVENINGS);
  await app.update('Capp', 'ae', { poa: [inbox.url], nl: node.ri });
  const notify = async () => (await cse.admin.notify('Capp', { 'm2m:sgn': {} })).rsc;
  skipTo('2055-01-01T12:00Z');
  expect([await notify(), inbox.received.length]).toEqual([5103, 0]);
  skipTo('2055-01-01T18:00Z');
  expect(await notify()).toBe(2000);
});

test("outside the CSEBase's schedule only the admin is served", async () => {
  const { cse, app, skipTo } = await home();
  skipTo('2055-01-01T12:00Z');
  expect((await app.get(MOTION)).rsc).toBe(2000);
  const { ri } = await cse.admin.make('-', 'sch', EVENINGS);
  await expect.poll(async () => (await app.get(`${MOTION}/la`)).rsc).toBe(5103);
  expect((await cse.admin.get(MOTION)).rsc).toBe(2000);
  await cse.admin.delete(ri);
  expect((await app.get(MOTION)).rsc).toBe(2000);
});

test('a schedule that cannot be kept is refused', async () => {
  const { admin } = await testCse();
  const node = await admin.make('-', 'nod', { ni: 'n' });
  const status = async (to: string, extra: object) => (await admin.create(to, 'sch', { ...EVENINGS, ...extra })).rsc;
  expect(await status('-', { nco: false })).toBe(4102);
  expect(await status(node.ri, { nco: true })).toBe(5001);
  expect(await status('-', { se: { sce: [] } })).toBe(4000);
  expect(await status('-', { se: { sce: ['* * 24 * * * *'] } })).toBe(4000);
  expect(await status('-', { lbl: ['time-zone:Europe/Atlantis'] })).toBe(4000);
  expect([await status('-', {}), await status('-', {})]).toEqual([2001, 4000]);
});

test('a beacon tells the time at its interval, or when a request shows a clock to be off', async () => {
  const { app, clock } = await home();
  const [ticks, alarms] = [await receiver(), await receiver()];
  const { ri } = await app.make('Capp', 'tsb', { bcnc: 1, bcni: 'PT1M', bcnu: [ticks.url] });
  await app.make('Capp', 'tsb', { bcnc: 2, bcnr: 'Capp', bcnt: 'PT30S', bcnu: [alarms.url] });
  await app.get(MOTION, { 'X-M2M-OT': formatTimestamp(clock.now() - 20_000) });
  clock.skip(60_000);
  const { tbr, ctm } = (await ticks.take(1))[0].body['m2m:tsbn'];
  expect([tbr, Math.abs(parseTimestamp(ctm)! - clock.now()) < 20_000]).toEqual([ri, true]);
  expect(await alarms.take(0)).toEqual([]);
  await app.get(MOTION, { 'X-M2M-OT': formatTimestamp(clock.now() - 40_000) });
  expect(await alarms.take(1)).toHaveLength(1);
  for (const fault of [{ bcni: 'PT0.1S' }, { bcnt: 5 }, { bcnc: 2 }, { bcnc: 2, bcnr: 'Cother' }])
    expect((await app.create('Capp', 'tsb', { bcnc: 1, bcnu: [ticks.url], ...fault })).rsc).toBe(4000);
});

test('an IN-CSE lists the AEs that a CSE below refers to, until the last reference has gone', async () => {
  const cloud = await testCse({ aeContactList: true });
  const phone = await cloud.register('phone');
  const { admin } = await testCseBelow(cloud, 'mn', { aeContactList: true });
  const policyFor = (...acor: string[]) => ({ pv: { acr: [{ acor, acop: 2 }] }, pvs: { acr: [{ acor, acop: 63 }] } });
  const listed = async () => {
    const { nic, 'm2m:alpc': entries = [] } = (await cloud.admin.get('-/AEContactList?rcn=4')).value;
    return [nic, ...entries.map(({ csi, ail }: any) => `${csi}: ${ail.join(' ')}`)];
  };
  const one = await admin.make('-', 'acp', policyFor('/in-cse/Cphone', 'Clocal'));
  const two = await admin.make('-', 'acp', policyFor('/in-cse/Cphone', '/in-cse/Ctablet'));
  await expect.poll(listed).toEqual([1, '/mn: /in-cse/Cphone /in-cse/Ctablet']);
  await admin.delete(two.ri);
  await expect.poll(listed).toEqual([1, '/mn: /in-cse/Cphone']);
  await admin.delete(one.ri);
  await expect.poll(listed).toEqual([0]);
  expect((await phone.get('-/AEContactList')).rsc).toBe(4103);
  expect((await phone.notify('-', { 'm2m:sgn': { aerid: true, tid2: '/x/Cy' } })).rsc).toBe(4103);
  expect((await cloud.admin.delete('-/AEContactList')).rsc).toBe(4005);
});
