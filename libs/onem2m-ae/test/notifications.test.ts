import { inOrder, instanceOf } from 'onem2m-kit/ae';
import { expect, test } from 'vitest';
import { createLogger } from '#runtime';
import { Inbox } from '../src/notifications/inbox.js';
import { readyApp } from './fixtures.js';

function inboxWith(handler?: () => unknown) {
  const handled: any[] = [];
  const inbox = new Inbox(createLogger('test', 'silent'), () => true);
  inbox.add('/cse', ['sub'], async (notification) => void (await handler?.(), handled.push(notification)));
  const post = async (rqi: string, pc: any) =>
    (await inbox.receive({ op: 5, to: 'Capp', fr: '/cse', rqi, pc }, { binding: 'http', format: 'json' })).rsc;
  return { handled, post };
}

const id = (n: number) => `notif-${String(n).padStart(17, '0')}`;
const sgn = (net: number, resource: object, sur = '/cse/sub') => ({ sur, nev: { net, rep: { 'm2m:cnt': resource } } });
const labels = (handled: any[]) => handled.map(({ nev }) => nev.rep['m2m:cnt'].lbl);

test('a repeat is passed on once, even while the first is still being handled', async () => {
  const { handled, post } = inboxWith(() => new Promise(setImmediate));
  const send = (n: number) => post(id(n), { 'm2m:sgn': sgn(1, { lbl: n }) });
  expect(await Promise.all([1, 1, 2, 1, 2, 3].map(send))).toEqual(Array(6).fill(2000));
  expect(labels(handled)).toEqual([1, 2, 3]);
});

test('a repeated batch goes on where its handler failed', async () => {
  let calls = 0;
  const { handled, post } = inboxWith(() => (++calls === 2 ? Promise.reject(new Error('lamp')) : undefined));
  const batch = { 'm2m:agn': { 'm2m:sgn': [1, 2, 3].map((lbl) => sgn(1, { lbl })) } };
  expect([await post(id(1), batch), await post(id(1), batch)]).toEqual([5000, 2000]);
  expect(labels(handled)).toEqual([1, 2, 3]);
});

test('from a CSE with one request ID for all, the state tells a repeat and an older update', async () => {
  const { handled, post } = inboxWith();
  const first = { ri: 'a', ct: '20250101T000000', lt: '20250101T000001' };
  const reborn = { ri: 'a', ct: '20250102T000000', lt: '20250102T000001' };
  for (const notification of [
    sgn(1, { ...first, st: 8, lbl: 'new' }),
    sgn(1, { ...first, st: 8, lbl: 'new' }),
    sgn(1, { ...first, st: 7, lbl: 'old' }),
    sgn(1, { ...reborn, st: 1, lbl: 'after a wipe' }),
    sgn(1, { ...first, st: 9, lbl: 'before the wipe' }),
    ...['b', 'c', 'b'].map((ri) => sgn(3, { ri, lbl: ri })),
    ...['on', 'off', 'on'].map((lbl) => sgn(1, { lbl })),
  ]) {
    await post('12345', { 'm2m:sgn': notification });
  }
  expect(labels(handled)).toEqual(['new', 'after a wipe', 'b', 'c', 'on', 'off', 'on']);
});

test('sur counts with its CSE, and the end of an unknown subscription is accepted', async () => {
  const { post } = inboxWith();
  const answers = ['sub', '//sp/cse/sub', '/other/sub'].map((sur) => post('1', { 'm2m:sgn': sgn(1, {}, sur) }));
  expect(await Promise.all(answers)).toEqual([2000, 2000, 4004]);
  expect(await post('1', { 'm2m:sgn': { sur: '/cse/gone', sud: true } })).toBe(2000);
});

test('inOrder follows a container that was made anew, where st restarts, and never goes back', async () => {
  const seen: unknown[] = [];
  const offer = inOrder(({ ri }) => seen.push(ri));
  const instance = (ri: string, pi: string, st: number, day: number): any => ({
    ri,
    pi,
    st,
    ct: `2025010${day}T000000`,
  });
  await Promise.all([instance('a', 'old', 8, 1), instance('c', 'new', 1, 3), instance('b', 'old', 9, 2)].map(offer));
  await Promise.all(['d', 'e', 'd'].map((ri) => offer(instance(ri, 'new', 1, 4))));
  expect(seen).toEqual(['a', 'c', 'd', 'e']);
});

test.each(['json', 'xml'])(
  'in %s, a handler gets a batch one by one, and then the end of its subscription',
  async (format) => {
    const { ae } = await readyApp({}, undefined, { format });
    const seen: unknown[] = [];
    const box = await ae.container('box');
    const attributes = { rn: 'watch', enc: { net: [3] }, bn: { num: 2 }, exc: 3, su: ae.id };
    await ae.subscribe(box.address, attributes, (each) => seen.push(each.sud ? 'end' : instanceOf(each)?.con));
    for (const content of ['a', 'b', 'c']) await box.write(content);
    await expect.poll(() => seen).toEqual(['a', 'b', 'c', 'end']);
  },
);
