import { once } from 'node:events';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { policy } from '#cse/test/support/cse.js';
import { deadUrl, receiver } from '#testing/receiver.js';
import { Sandbox, until } from '../support/index.js';
import { usePostgres } from '#testing/use-postgres.js';
import { describeNeeding } from '#testing/needs.js';
import { logIn, missingFrom } from './contents.js';
import { keepWriting, startCse } from './support.js';

const postgres = usePostgres();

describeNeeding('postgresql', 'three IN-CSE processes, started at once on an empty database', () => {
  const sandbox = new Sandbox();
  let store: string;
  let cses: Awaited<ReturnType<typeof startCse>>[];

  beforeAll(async () => {
    store = await postgres.newDatabase();
    cses = await Promise.all([0, 1, 2].map(() => startCse(sandbox, store)));
  });
  afterAll(() => sandbox.close());

  async function newLog(attributes = {}) {
    await cses[0].admin.delete('server/log');
    await cses[1].admin.make('server', 'cnt', { rn: 'log', ...attributes });
  }

  /** A subscriber to the log, which notes whether two notifications were ever under way at once. */
  async function subscriber() {
    const state = { open: 0, overlapped: false };
    const { url, received } = await receiver(async () => {
      state.overlapped ||= ++state.open > 1;
      await new Promise((resolve) => setTimeout(resolve, 1));
      state.open--;
      return 2000;
    });
    await cses[2].admin.make('server/log', 'sub', { nu: [url], enc: { net: [3] } });
    const contents = (): string[] => received.flatMap(({ sgn }) => sgn.nev?.rep['m2m:cin'].con ?? []);
    return { state, contents };
  }

  test('share one CSEBase and one default policy', async () => {
    const bases = await Promise.all(cses.map(async ({ admin }) => (await admin.get('server')).value));
    expect(bases).toEqual([bases[0], bases[0], bases[0]]);
    expect((await cses[2].admin.get('server?fu=1&ty=1')).value).toHaveLength(1);
  });

  test('bind the next request at one by a policy changed through another', async () => {
    const { ri } = await cses[0].admin.make('server', 'acp', policy(['Cguest'], 2));
    await newLog({ acpi: [ri] });
    for (let round = 0; round < 30; round++) {
      const granted = round % 2 === 1;
      const { pv } = policy([granted ? 'Cguest' : 'Cother'], 2);
      expect((await cses[round % 3].admin.update(ri, 'acp', { pv })).rsc).toBe(2004);
      const replies = await Promise.all(cses.map(({ as }) => as('Cguest').get('server/log')));
      expect(replies.map(({ rsc }) => rsc)).toEqual(Array(3).fill(granted ? 2000 : 4103));
    }
  });

  test('keep the counters exact while all write and evict', async () => {
    await newLog({ mni: 20 });
    const { acknowledged, refusals, stop } = keepWriting(cses.map(({ admin }) => admin));
    await until('300 writes', () => acknowledged.length >= 300);
    await stop();
    const contents = await logIn(store);
    expect([contents.length, [...refusals]]).toEqual([20, []]);
    for (const { admin } of cses) {
      expect((await admin.get('server/log')).value).toMatchObject({ st: acknowledged.length, cni: 20 });
      expect((await admin.get('server/log/la')).value.con).toBe(contents.at(-1));
    }
  });

  test('give a name to one of those who ask at once', async () => {
    const replies = await Promise.all(cses.map(({ admin }) => admin.create('server', 'cnt', { rn: 'wanted' })));
    expect(replies.map(({ rsc }) => rsc).sort()).toEqual([2001, 4105, 4105]);
  });

  test("send a subscription's notifications one at a time, once and in order", async () => {
    await newLog();
    const { state, contents } = await subscriber();
    const { acknowledged, stop } = keepWriting(cses.map(({ admin }) => admin));
    await until('150 writes', () => acknowledged.length >= 150);
    await stop();
    await expect.poll(contents).toEqual(await logIn(store));
    expect(state.overlapped).toBe(false);
  });

  test('pass a request through a polling channel, each step at another process', async () => {
    const sleeper = (n: number) => cses[n].as('Csleeper');
    await sleeper(0).make('server', 'ae', { rn: 'sleeper', api: 'Ntest', rr: false, srv: ['3'] });
    await sleeper(1).make('Csleeper', 'pch', { rn: 'channel' });
    const polling = sleeper(1).get('server/sleeper/channel/pcu');
    const pc = { 'm2m:sgn': { sur: '/in-cse/any', sud: true } };
    const asking = cses[0].admin.notify('Csleeper', pc);
    const request = (await polling).value;
    expect(request).toMatchObject({ op: 5, pc });
    const response = { 'm2m:rsp': { rsc: 4102, rqi: request.rqi, rvi: '3', pc: { 'm2m:dbg': 'from the sleeper' } } };
    expect((await sleeper(2).notify('server/sleeper/channel/pcu', response)).rsc).toBe(2000);
    expect(await asking).toMatchObject({ rsc: 4102, value: 'from the sleeper' });
  });

  test('reach an AE over the WebSocket that it holds to another process, for as long as that lives', async () => {
    const holder = await startCse(sandbox, store);
    await holder.as('Cwired').make('server', 'ae', { rn: 'wired', api: 'Ntest', rr: false, srv: ['3'] });
    const received: any[] = [];
    const connect = async ({ url }: { url: string }) => {
      const socket = new WebSocket(url.replace('http', 'ws'), 'oneM2M.json', { headers: { 'X-M2M-Origin': 'Cwired' } });
      socket.on('message', (text) => {
        const { rqi, pc } = JSON.parse(String(text));
        received.push(pc['m2m:sgn']);
        socket.send(JSON.stringify({ rsc: 2000, rqi, rvi: '3' }));
      });
      await once(socket, 'open');
      return socket;
    };
    const ask = (n: number) => cses[n].admin.notify('Cwired', { 'm2m:sgn': { sur: '/in-cse/any', sud: true } });
    await connect(holder.process);
    await expect.poll(async () => (await ask(0)).rsc).toBe(2000);
    const replies = await Promise.all(Array.from({ length: 80 }, (_, n) => ask(n % 3)));
    expect([new Set(replies.map(({ rsc }) => rsc)), received.length]).toEqual([new Set([2000]), 81]);

    await holder.process.kill();
    expect(await ask(0)).toMatchObject({ rsc: 5103, value: expect.stringContaining('another process is gone') });

    await newLog();
    const socket = await connect(cses[1].process);
    await cses[1].admin.make('server/log', 'sub', { nu: ['Cwired'], enc: { net: [3] } });
    const contents = Array.from({ length: 12 }, (_, n) => `n${n}`);
    for (const [n, con] of contents.entries()) await cses[n % 3].admin.make('server/log', 'cin', { con });
    await expect.poll(() => received.flatMap(({ nev }) => nev?.rep['m2m:cin'].con ?? [])).toEqual(contents);
    socket.close();
  });

  test('try a poa before a relay, and the relay first once it has served', async () => {
    const { url: poa, received: dialled } = await receiver();
    const both = cses[0].as('Cboth');
    await both.make('server', 'ae', { rn: 'both', api: 'Ntest', rr: true, srv: ['3'], poa: [poa] });
    const socket = new WebSocket(cses[1].process.url.replace('http', 'ws'), { headers: { 'X-M2M-Origin': 'Cboth' } });
    let relayed = 0;
    socket.on(
      'message',
      (text) => (relayed++, socket.send(JSON.stringify({ rsc: 2000, rqi: JSON.parse(String(text)).rqi }))),
    );
    await once(socket, 'open');
    const ask = async () => (await cses[0].admin.notify('Cboth', { 'm2m:sgn': { sur: '/in-cse/any', sud: true } })).rsc;
    expect([await ask(), dialled.length, relayed]).toEqual([2000, 1, 0]);

    await both.update('Cboth', 'ae', { poa: [await deadUrl()] });
    await expect.poll(ask).toBe(2000);
    await both.update('Cboth', 'ae', { poa: [poa] });
    expect([await ask(), dialled.length, relayed]).toEqual([2000, 1, 2]);
    socket.close();
  });

  test('lose nothing when each is killed in turn, nor when the database crashes', async () => {
    await newLog();
    const { contents } = await subscriber();
    const { acknowledged, refusals, stop } = keepWriting(
      cses.map(({ admin }) => admin),
      20,
    );
    const progress = async () => {
      const [written, told] = [acknowledged.length, contents().length];
      await until(
        'more writes and notifications',
        () => acknowledged.length > written + 20 && contents().length > told + 5,
      );
    };
    await progress();
    await Promise.all([cses[0].process.kill(), cses[1].process.kill()]);
    await progress();
    // Whichever process had the claim, it has died by the time of the next progress.
    await cses[0].process.start();
    await cses[2].process.kill();
    await progress();
    expect([...refusals]).toEqual([]);
    await postgres.crash();
    await until('a refusal', () => refusals.size > 0);
    await postgres.start();
    await progress();
    await stop();

    const stored = await logIn(store);
    expect([missingFrom(stored, acknowledged), [...refusals]]).toEqual([[], [5000]]);
    await expect.poll(() => [...new Set(contents())], { timeout: 45_000 }).toEqual(stored);
    for (const { process } of cses) expect(process.output).not.toContain(postgres.password);
  });
});
