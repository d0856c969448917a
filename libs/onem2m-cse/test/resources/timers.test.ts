import { expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import type { Store } from '#store';
import { open, scratch } from '#store/test/support.js';
import { bed } from '../notifications/bed.js';
import { skippingClock } from '../support/clock.js';
import { testCse } from '../support/cse.js';

const HOUR = 3_600_000;

/** The real store, with some methods of its readers and transactions replaced. */
async function storeWith(overrides: (real: any) => object): Promise<Store> {
  const real = await open(scratch('store.db'));
  const changed = (session: any) => {
    const own = overrides(session);
    return new Proxy(session, { get: (target, name) => own[name] ?? target[name].bind(target) });
  };
  return Object.assign(Object.create(real), {
    read: (work: any) => real.read((reader) => work(changed(reader))),
    transact: (work: any) => real.transact((transaction) => work(changed(transaction))),
  });
}

test('resources whose expiry keeps failing hold up no other, and go once it works', async () => {
  const clock = skippingClock();
  let broken = true;
  const store = await storeWith((real) => ({
    remove: (resource: any) =>
      broken && resource.attributes.lbl ? Promise.reject(new Error('bad page')) : real.remove(resource),
  }));
  const { admin } = await testCse({}, { clock, store });
  const inHours = (hours: number) => formatTimestamp(clock.now() + hours * HOUR);
  await Promise.all(Array.from({ length: 210 }, () => admin.make('-', 'cnt', { lbl: ['stuck'], et: inHours(1) })));
  const { ri } = await admin.make('-', 'cnt', { et: inHours(2) });
  clock.skip(3 * HOUR);
  await expect.poll(async () => (await admin.get(ri)).rsc).toBe(4004);
  broken = false;
  clock.skip(HOUR);
  await expect.poll(async () => (await admin.get('-?fu=1&ty=3')).value).toEqual([]);
});

test('a tree that expires is told of as one deletion, whichever part the store lists first', async () => {
  const clock = skippingClock();
  const store = await storeWith((real) => ({
    due: async (...query: unknown[]) => (await real.due(...query)).toReversed(),
  }));
  const { app, inbox, box, subscribe, write } = await bed(undefined, {}, { clock, store });
  await app.update(box, 'cnt', { et: formatTimestamp(clock.now() + HOUR) });
  await subscribe({ enc: { net: [2, 4] } });
  await write('x');
  clock.skip(2 * HOUR);
  expect((await inbox.take(1)).map(({ sgn }) => sgn.nev.net)).toEqual([2]);
});

test.each([30, 400])('a batch whose duration has %i digits fails no writer', async (digits) => {
  const { inbox, subscribe, write } = await bed();
  await subscribe({ bn: { num: 2, dur: `P${'9'.repeat(digits)}Y` } });
  await write('a', 'b');
  expect((await inbox.take(1))[0].body['m2m:agn']['m2m:sgn']).toHaveLength(2);
});

test('the timers rest while nothing is due, and a write ends their rest', async () => {
  const start = Date.now();
  let passed = 0;
  const timers = new Set<{ at: number; callback: () => void }>();
  const after = (ms: number, callback: () => void) => {
    const timer = { at: passed + ms, callback };
    timers.add(timer);
    return () => void timers.delete(timer);
  };
  async function pass(ms: number) {
    for (const end = passed + ms; passed < end; await new Promise(setImmediate)) {
      passed += 50;
      for (const timer of [...timers]) if (timer.at <= passed && timers.delete(timer)) timer.callback();
    }
  }
  let looks = 0;
  const store = await storeWith((real) => ({ due: (...query: unknown[]) => (looks++, real.due(...query)) }));
  const { admin } = await testCse({}, { clock: { now: () => start + passed, after }, store });
  await pass(1000);
  looks = 0;
  await pass(5000);
  expect(looks).toBeLessThanOrEqual(2);
  const { ri } = await admin.make('-', 'cnt', { et: formatTimestamp(start + passed + 1000) });
  // A rest that nothing ends lasts 10 s.
  const stored = async () => (passed < 9500 && (await pass(250)), store.read((reader) => reader.get(ri)));
  await expect.poll(stored).toBeUndefined();
});
