// What waits for many targets is stored once, arrives whole, and leaves nothing behind.
import { expect, test } from 'vitest';
import { openStore, type Store } from '#store';
import { receiver } from '#testing/receiver.js';
import { turnsOf } from '../../src/notifications/turns.js';
import { skippingClock } from '../support/clock.js';
import { scratchFolder, testCse } from '../support/cse.js';
import { bed, contentOf, contents, metric, untilDropped, untilSent } from './bed.js';

const large = (letter: string) => letter.repeat(100_000);
const queuesIn = (store: Store) => store.read((reader) => reader.queues(''));
const leftIn = async (store: Store) => (await queuesIn(store)).filter((name) => /^(payload|holders|batch) /.test(name));

async function queuedBytes(store: Store) {
  let bytes = 0;
  for (const queue of await queuesIn(store))
    bytes += JSON.stringify(await store.read((reader) => reader.queued(queue, 1000))).length;
  return bytes;
}

test.each([
  ['cse.db', 'a text', large('x')],
  ['cse.json', 'a text', large('x')],
  ['cse.db', 'an object', { [large('k')]: [1, null] }],
])('in %s, %s that 20 subscriptions owe is stored once, and outlives a restart', async (file, _what, con) => {
  let status = 5000;
  const store = `${scratchFolder()}/${file}`;
  const { cse, inbox, subscribe, write } = await bed(() => status, { store });
  for (let count = 0; count < 20; count++)
    await subscribe({ enc: { net: [3], chty: [4] }, bn: count % 2 ? { num: 1 } : undefined });
  await write(con);
  expect(await queuedBytes(cse.cse.store)).toBeLessThan(130_000);
  await cse.stop();
  status = 2000;
  const again = await testCse({ store });
  await untilSent(again.url);
  const sent = inbox.received.map(({ body }) => (body['m2m:agn'] ?? body)['m2m:sgn']).flat();
  expect(new Set(sent.map(({ sur }) => sur)).size).toBe(20);
  expect(sent.every((sgn) => JSON.stringify(contentOf(sgn)) === JSON.stringify(con))).toBe(true);
  expect(await leftIn(again.cse.store)).toEqual([]);
});

test('a payload stays for a target that is down after the others have it, and goes when that one is dropped', async () => {
  const clock = skippingClock();
  const down = await receiver(({ sgn }) => (sgn.vrq ? 2000 : 5000));
  const { cse, inbox, subscribe, write } = await bed(undefined, {}, { clock });
  await subscribe({ nu: ['Capp', down.url] });
  await write(large('a'));
  await inbox.take(1);
  await expect.poll(() => metric(cse.url, 'onem2m_outbox_depth')).toBe(1);
  const later = (await down.take(down.received.length + 1)).at(-1)!;
  expect(contentOf(later.sgn)).toBe(large('a'));
  clock.skip(301_000);
  await untilDropped(cse.url, 'expired', 1);
  await expect.poll(() => leftIn(cse.cse.store)).toEqual([]);
});

test('a batch with ln keeps only its newest, and still counts them all', async () => {
  const { cse, inbox, subscribe, write } = await bed();
  await subscribe({ ln: true, bn: { num: 4, dur: 'PT1H' } });
  await write(large('a'), large('b'), large('c'));
  expect(await queuedBytes(cse.cse.store)).toBeLessThan(110_000);
  await write(large('d'));
  expect(contentOf((await inbox.take(1))[0].sgn)).toBe(large('d'));
  await expect.poll(() => leftIn(cse.cse.store)).toEqual([]);
});

test('entries as the first release stored them are sent in order, whatever their size', async () => {
  const inbox = await receiver();
  const store = await openStore(`${scratchFolder()}/cse.db`);
  const written = [large('a'), 'small', large('b')];
  await store.transact(async (transaction) => {
    for (const con of written) {
      const pc = { 'm2m:sgn': { nev: { rep: { 'm2m:cin': { con } }, net: 3 }, sur: '/in-cse/sub-1' } };
      const entry = { target: inbox.url, format: 'json', rvi: '3', rqi: `notif-${con[0]}`, pc, since: 1 };
      await transaction.enqueue(`outbox sub-1 ${inbox.url}`, entry);
    }
  });
  await untilSent((await testCse({}, { store })).url);
  expect(contents(inbox.received)).toEqual(written);
});

test("a subscriber that has its share of the connections waits, and another's notifications go", async () => {
  const { cse, inbox, subscribe, write } = await bed();
  const other = await receiver();
  const neighbour = await cse.register('other', { poa: [other.url] });
  const { ri } = await neighbour.make('Cother', 'cnt');
  await neighbour.make(ri, 'sub', { nu: ['Cother'], enc: { net: [3] } });
  await subscribe();
  const taken = turnsOf(cse.cse).sending.tryTake('/in-cse/Capp', 2048)!;
  await write(1, 2);
  await neighbour.make(ri, 'cin', { con: 'ON' });
  await other.take(1);
  expect(inbox.received).toEqual([]);
  taken.release();
  expect(contents(await inbox.take(2))).toEqual([1, 2]);
});
