import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { systemClock } from '#runtime';
import { openStore } from '#store';
import { attachConnection } from '../../src/outbound/connections.js';
import { switchboard } from '../../src/outbound/polling/switchboard.js';
import { reachabilityOf } from '../../src/outbound/reachability.js';
import { skippingClock } from '../support/clock.js';
import { policy, scratchFolder, testCse, testCseBelow, type TestCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

const PCU = 'Csleeper/channel/pcu';
const note = (text: string) => ({ 'm2m:sgn': { sur: text } });
const queues = (cse: TestCse, prefix: string) => cse.cse.store.read((store) => store.queues(prefix));
const entity = (cse: TestCse, id: string): Promise<any> => cse.cse.store.read((store) => store.get(id));

async function sleeperAt(cse: TestCse, channel: object = {}, attributes: object = {}) {
  const sleeper = await cse.register('sleeper', { rr: false, ...attributes });
  await sleeper.make('Csleeper', 'pch', { rn: 'channel', ...channel });
  return {
    ...sleeper,
    poll: (ms = 20_000) => sleeper.get(PCU, { 'X-M2M-RET': String(ms) }),
    answer: (rqi: string, rsc = 2000, more = {}) => sleeper.notify(PCU, { 'm2m:rsp': { rsc, rqi, ...more } }),
    isPolling: async () => (await reachabilityOf(cse.cse, await entity(cse, 'Csleeper'))).reachable,
    waiting: (count: number) => expect.poll(() => switchboard(cse.cse).requests.size).toBe(count),
  };
}

describe('a polling channel', () => {
  test('carries notifications in order to an AE with rr false, whose poa is never dialled', async () => {
    const [cse, target] = [await testCse(), await receiver()];
    const sleeper = await sleeperAt(cse, {}, { poa: [target.url] });
    const { ri } = await sleeper.make('Csleeper', 'cnt');
    await sleeper.make(ri, 'sub', { nu: ['Csleeper'], enc: { net: [3] } });
    for (const con of ['one', 'two']) await sleeper.make(ri, 'cin', { con });
    for (const con of ['one', 'two']) {
      const request = (await sleeper.poll()).body['m2m:rqp'];
      expect(request).toMatchObject({ op: 5, pc: { 'm2m:sgn': { nev: { rep: { 'm2m:cin': { con } } } } } });
      expect((await sleeper.answer(request.rqi)).rsc).toBe(2000);
    }
    await sleeper.waiting(0);
    expect([(await sleeper.poll(50)).rsc, target.received]).toEqual([4008, []]);
  });

  test("counts a request against its sender's rate, and an idle poll against its owner's", async () => {
    const now = Date.now();
    const cse = await testCse({ maxRate: 6 }, { clock: { now: () => now, after: systemClock.after } });
    const sleeper = await sleeperAt(cse);
    for (let i = 0; i < 6; i++) {
      const sent = cse.admin.notify('Csleeper', note('again'));
      const polled = await sleeper.poll();
      expect([polled.rsc, (await sleeper.answer(polled.value.rqi)).rsc]).toEqual([2000, 2000]);
      expect((await sent).rsc).toBe(2000);
    }
    const idle: number[] = [];
    for (let i = 0; i < 5; i++) idle.push((await sleeper.get(PCU, { 'X-M2M-VSI': 'onem2m-kit/hello' })).rsc);
    expect(idle).toEqual([4008, 4008, 4008, 4008, 5207]);
  });

  test("is its owner's alone, whatever the policies say, and there is one at most", async () => {
    const cse = await testCse();
    const [sleeper, friend] = [await sleeperAt(cse), await cse.register('friend')];
    const { ri } = await sleeper.make('Csleeper', 'acp', policy(['Csleeper', 'Cfriend'], 63, 'Csleeper'));
    await sleeper.update('Csleeper', 'ae', { acpi: [ri] });
    for (const other of [friend, cse.admin]) {
      expect((await other.get(PCU)).rsc).toBe(4103);
      expect((await other.notify(PCU, { 'm2m:rsp': { rsc: 2000, rqi: 'x' } })).rsc).toBe(4103);
    }
    expect((await cse.admin.create('Cfriend', 'pch')).rsc).toBe(4103);
    expect((await friend.get('Csleeper/channel')).rsc).toBe(4103);
    expect((await friend.delete('Csleeper/channel')).rsc).toBe(4103);
    expect((await sleeper.get('Csleeper/channel')).rsc).toBe(2000);
    expect((await sleeper.create('Csleeper', 'pch')).rsc).toBe(4000);
    expect((await sleeper.delete(PCU)).rsc).toBe(4005);
  });

  test('gives each sender its own answer, though all use one rqi and the answers come in reverse', async () => {
    const cse = await testCse();
    const sleeper = await sleeperAt(cse, { rqag: true });
    const sent = ['a', 'b', 'c'].map((text) => cse.admin.notify('Csleeper', note(text)));
    await sleeper.waiting(3);
    const requests = (await sleeper.poll()).body['m2m:agrp'];
    expect(requests).toHaveLength(3);
    for (const { rqi, pc } of requests.reverse())
      await sleeper.answer(rqi, 4000, { pc: { 'm2m:dbg': pc['m2m:sgn'].sur } });
    const replies = await Promise.all(sent);
    expect(replies.map(({ rsc, value, headers }) => [rsc, value, headers.get('x-m2m-ri')])).toEqual(
      ['a', 'b', 'c'].map((text) => [4000, text, 'test']),
    );
  });

  test('puts about a megabyte into one answer to a poll', async () => {
    const cse = await testCse();
    const sleeper = await sleeperAt(cse, { rqag: true });
    for (const text of 'abc') void cse.admin.notify('Csleeper', note(text.repeat(600_000))).catch(() => undefined);
    await sleeper.waiting(3);
    const { length } = (await sleeper.poll()).body['m2m:agrp'];
    expect(length).toBeLessThan(3);
    expect((await sleeper.poll()).body['m2m:agrp'].length).toBeGreaterThan(0);
  });

  test('speaks XML, one request at a time', async () => {
    const cse = await testCse();
    const sleeper = await sleeperAt(cse, { rqag: true });
    const sent = cse.admin.notify('Csleeper', note('a'));
    const { text } = await sleeper.get(PCU, { Accept: 'application/xml' });
    expect(text).toMatch(/<m2m:rqp.*<sur>a<\/sur>/s);
    const xml = `<m2m:rsp xmlns:m2m="http://www.onem2m.org/xml/protocols"><rsc>2000</rsc>${/<rqi>.*<\/rqi>/.exec(text)?.[0]}</m2m:rsp>`;
    expect((await sleeper.send('POST', PCU, xml, { 'Content-Type': 'application/xml' })).rsc).toBe(2000);
    expect((await sent).rsc).toBe(2000);
  });

  test('withdraws a request that expires, and tells one never taken from one never answered', async () => {
    const clock = skippingClock();
    const cse = await testCse({}, { clock });
    const sleeper = await sleeperAt(cse);
    const untaken = await cse.admin.notify('Csleeper', note('old'), { 'X-M2M-RET': '50' });
    expect([untaken.rsc, untaken.value]).toEqual([5103, expect.stringContaining('did not poll')]);
    const sent = cse.admin.notify('Csleeper', note('new'));
    const { pc, rqi } = (await sleeper.poll()).value;
    expect(pc).toEqual(note('new'));
    expect((await sleeper.notify(PCU, { 'm2m:rsp': { rqi } })).rsc).toBe(4000);
    clock.skip(10_000);
    expect((await sent).rsc).toBe(4008);
    expect((await sleeper.answer(rqi)).rsc).toBe(4004);
    expect(await queues(cse, 'poll-')).toEqual([]);
  });

  test('loses no request to a poller that has hung up', async () => {
    const cse = await testCse();
    const sleeper = await sleeperAt(cse);
    const leaving = new AbortController();
    const headers = { 'X-M2M-Origin': 'Csleeper', 'X-M2M-RI': '1', 'X-M2M-RVI': '3', 'X-M2M-RET': '60000' };
    const gone = fetch(`${cse.url}/${PCU}`, { headers, signal: leaving.signal }).catch(() => undefined);
    await expect.poll(sleeper.isPolling).toBe(true);
    leaving.abort();
    await gone;
    await expect.poll(sleeper.isPolling).toBe(false);
    const sent = cse.admin.notify('Csleeper', note('kept'));
    await sleeper.answer((await sleeper.poll()).value.rqi);
    expect((await sent).rsc).toBe(2000);
  });

  test('refuses past its limits, and ends what waits when it is deleted', async () => {
    const cse = await testCse({ maxPolls: 1, maxWaitingRequests: 1 });
    const sleeper = await sleeperAt(cse);
    const first = cse.admin.notify('Csleeper', note('first'));
    await sleeper.waiting(1);
    expect((await cse.admin.notify('Csleeper', note('second'))).value).toContain('--max-waiting-requests');
    expect((await sleeper.poll()).value.pc).toEqual(note('first'));
    const open = sleeper.poll();
    await expect.poll(sleeper.isPolling).toBe(true);
    expect((await sleeper.poll()).value).toContain('--max-polls');
    await sleeper.delete('Csleeper/channel');
    expect([(await open).rsc, (await first).value]).toEqual([4004, expect.stringContaining('was deleted')]);
    expect(await queues(cse, 'poll-')).toEqual([]);
    expect((await cse.admin.notify('Csleeper', note('third'))).value).toContain('rr (requestReachability) is false');
  });

  describe.each(['heard', 'lost'])('with two processes on one store, whose announcements are %s,', (announcements) => {
    async function twoProcesses() {
      const shared = await openStore(join(scratchFolder(), 'shared.db'));
      const view = (close: () => Promise<void>): any => ({
        isShared: true,
        read: shared.read.bind(shared),
        transact: shared.transact.bind(shared),
        claim: shared.claim.bind(shared),
        check: shared.check.bind(shared),
        subscribe: announcements === 'heard' ? shared.subscribe.bind(shared) : () => () => undefined,
        close,
      });
      const one = await testCse({}, { store: view(() => shared.close()) });
      const two = await testCse({}, { store: view(async () => undefined) });
      const sleeper = await sleeperAt(one);
      const polled = sleeper.poll();
      await expect.poll(sleeper.isPolling).toBe(true);
      const send = (cse: TestCse) => cse.admin.notify('Csleeper', note('across'), { 'X-M2M-RET': '20000' });
      const answer = (cse: TestCse, rqi: string) => cse.as('Csleeper').notify(PCU, { 'm2m:rsp': { rsc: 2004, rqi } });
      return { one, two, polled, send, answer };
    }

    test.each([
      ['two', 'one'],
      ['one', 'two'],
      ['one', 'one'],
    ] as const)('carries a request from %s to a poll at one, and its answer from %s', async (sender, answerer) => {
      const { polled, send, answer, ...at } = await twoProcesses();
      const transact = vi.spyOn(at.one.cse.store, 'transact');
      const sent = send(at[sender]);
      expect((await answer(at[answerer], (await polled).value.rqi)).rsc).toBe(2000);
      expect((await sent).rsc).toBe(2004);
      expect(transact.mock.calls.length === 0).toBe(sender === answerer);
      expect(await queues(at.one, 'poll-')).toEqual([]);
    });

    test('follows a poller that moves to the other process, and keeps no answer that nobody collects', async () => {
      const { one, two, polled, send, answer } = await twoProcesses();
      const stray = answer(two, 'unknown');
      const first = send(one);
      const { rqi } = (await polled).value;
      const second = send(one);
      await answer(two, (await two.as('Csleeper').get(PCU)).value.rqi);
      await answer(one, rqi);
      expect([(await first).rsc, (await second).rsc, (await stray).rsc]).toEqual([2004, 2004, 4004]);
      expect(await queues(one, 'poll-')).toEqual([]);
    });
  });

  test('gives way to a connection that a binding holds open', async () => {
    const cse = await testCse();
    await sleeperAt(cse);
    const detach = attachConnection(cse.cse, '/in-cse/Csleeper', {
      send: async (_request, { peer }) => ({ rsc: 2000, pc: { 'm2m:dbg': peer } }),
    });
    expect((await cse.admin.notify('Csleeper', note('a'))).value).toBe('/in-cse/Csleeper');
    detach();
    expect((await cse.admin.notify('Csleeper', note('a'), { 'X-M2M-RET': '50' })).rsc).toBe(5103);
  });
});

describe('an MN behind NAT', () => {
  async function homeBehindNat(cloudOptions = {}) {
    const cloud = await testCse(cloudOptions);
    const home = await testCseBelow(cloud, 'mn', { behindNat: true });
    const phone = await cloud.register('phone');
    const { ri } = await home.admin.make('-', 'acp', policy(['/in-cse/Cphone'], 63));
    await home.admin.make('-', 'cnt', { rn: 'light', acpi: [ri] });
    return { cloud, home, phone, acpi: [ri] };
  }

  test('has no poa, is never dialled, and serves many requests while one hangs', async () => {
    const { cloud, home, phone, acpi } = await homeBehindNat();
    const dialled: string[] = [];
    cloud.cse.observers.add((exchange) => void (exchange.direction === 'out' && dialled.push(exchange.url)));
    const registration = (await cloud.admin.get('mn')).value;
    expect([registration.rr, registration.poa]).toEqual([false, undefined]);

    let release!: (rsc: number) => void;
    const released = new Promise<number>((resolve) => (release = resolve));
    const slow = await receiver(() => released);
    await home.register('slow', { poa: [slow.url], acpi });
    const hanging = phone.notify('/mn/Cslow', note('wait'));
    await slow.take(1);
    const texts = Array.from({ length: 40 }, (_, i) => `state ${i}`);
    const replies = await Promise.all(texts.map((con) => phone.create('/mn/mn_base/light', 'cin', { con })));
    expect(replies.map(({ value }) => value.con)).toEqual(texts);
    release(2000);
    expect([(await hanging).rsc, dialled]).toEqual([2000, []]);
  });

  test('is read without a write to the store of the cloud', async () => {
    const { cloud, phone } = await homeBehindNat();
    const transact = vi.spyOn(cloud.cse.store, 'transact');
    const replies = await Promise.all(Array.from({ length: 50 }, () => phone.get('/mn/mn_base/light')));
    expect(new Set(replies.map(({ value }) => value.rn))).toEqual(new Set(['light']));
    expect(transact).not.toHaveBeenCalled();
  });

  test('says where a created resource is, even with rcn 0, and gives the cloud no rights of its own admin', async () => {
    const { cloud, phone } = await homeBehindNat();
    const { headers } = await phone.create('/mn/mn_base/light?rcn=0', 'cin', { con: 'ON' });
    expect((await phone.get(headers.get('content-location') ?? '')).value.con).toBe('ON');
    expect((await cloud.admin.get('/mn/mn_base/light')).rsc).toBe(4103);
  });

  test('tells the sender of an answer that is too large for the channel', async () => {
    const { home, phone } = await homeBehindNat();
    for (let i = 0; i < 3; i++) await home.admin.make('mn_base/light', 'cin', { con: 'x'.repeat(500_000) });
    const reply = await phone.get('/mn/mn_base/light?rcn=4');
    expect([reply.rsc, reply.value]).toEqual([5207, expect.stringContaining('could not pass the pollingChannel')]);
  });

  test.each(['restarted', 'wiped'])('comes back by itself after the cloud is %s', async (fate) => {
    const { cloud } = await homeBehindNat();
    await cloud.stop();
    const port = Number(new URL(cloud.url).port);
    const again = await testCse({ port, ...(fate === 'restarted' && { store: cloud.settings.store }) });
    const light = () => again.as('Cphone').get('/mn/mn_base/light');
    await expect.poll(async () => (await again.admin.get('mn/channel')).rsc).toBe(2000);
    if (fate === 'wiped') await again.register('phone');
    expect((await light()).rsc).toBe(2000);
  });

  test('takes back the poa of an earlier registration', async () => {
    const cloud = await testCse();
    const open = await testCseBelow(cloud);
    await open.stop();
    await testCseBelow(cloud, 'mn', { store: open.settings.store, behindNat: true });
    expect((await cloud.admin.get('mn')).value.poa).toBeUndefined();
    expect((await cloud.admin.get('/mn/mn_base')).value.csi).toBe('/mn');
  });
});
