// A gateway without a battery boots in 1970, and has its clock set later.
import { expect, test, vi } from 'vitest';
import { bed, contentOf, untilDropped, untilSent } from '../notifications/bed.js';
import { skippingClock } from '../support/clock.js';
import { type Client, scratchFolder, testCse } from '../support/cse.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];

/** `set` moves the time of day and no timer, as setting a real clock does. */
function settableClock(time: number) {
  const { now: elapsed, after, skip } = skippingClock();
  let offset = time - elapsed();
  return { now: () => elapsed() + offset, elapsed, after, skip, set: (to: number) => void (offset = to - elapsed()) };
}

const countIn = async (app: Client) => (await app.get('server/app/box')).value.cni;

/** Waits until the timers have seen to all that is due. */
const untilAttended = ({ cse: { store, clock } }: Awaited<ReturnType<typeof testCse>>) =>
  expect.poll(() => store.read((reader) => reader.due(clock.now(), 1))).toEqual([]);

test('notifications that wait when the clock is set get their whole time, by elapsed time', async () => {
  const clock = settableClock(5000);
  const accepted: unknown[] = [];
  let status = 5000;
  const answer = ({ sgn }: any) => (status === 2000 && accepted.push(contentOf(sgn)), status);
  const { cse, inbox, subscribe, write } = await bed(answer, {}, { clock });
  const tryAgainAfter = async (milliseconds: number) => {
    clock.skip(milliseconds);
    await expect
      .poll(((count) => () => (clock.skip(500), inbox.received.length > count))(inbox.received.length + 1))
      .toBe(true);
  };
  await subscribe();
  await write(1, 2);
  await inbox.take(1);
  clock.set(Date.now());
  await tryAgainAfter(MINUTE);
  status = 2000;
  clock.skip(MINUTE);
  await untilSent(cse.url);
  expect(accepted).toEqual([1, 2]);

  status = 5000;
  await write(3);
  await tryAgainAfter(0);
  clock.set(5000);
  await tryAgainAfter(0);
  clock.skip(6 * MINUTE);
  await untilDropped(cse.url, 'expired', 1);
});

test.each([
  ['in 1970', 5000, 'before this release'],
  ['two hours behind', Date.now() - 2 * HOUR, "before the store's last write"],
])(
  'a clock %s expires nothing and is logged, and what it stamped lives on once it is set',
  async (_, time, warning) => {
    const store = `${scratchFolder()}/cse.db`;
    const before = await bed(undefined, { store });
    await before.app.update(before.box, 'cnt', { mia: 600 });
    await before.cse.stop();

    const clock = settableClock(Date.now());
    const cse = await testCse({ store }, { clock });
    const warn = vi.spyOn(cse.cse.log, 'warn');
    const app = cse.as('Capp');
    clock.set(time);
    await app.make('server/app/box', 'cin', { con: 'ON' });
    clock.skip(20 * MINUTE);
    await untilAttended(cse);
    expect(await countIn(app)).toBe(1);
    expect(warn.mock.calls).toEqual([[expect.stringContaining(warning)]]);

    clock.set(Date.now());
    await untilAttended(cse);
    expect(await countIn(app)).toBe(1);
    clock.skip(11 * MINUTE);
    await expect.poll(() => countIn(app)).toBe(0);
  },
);

test.each([5000, Date.now() - 2 * HOUR])(
  'the same holds when a restart brings the right time after %i',
  async (time) => {
    const store = `${scratchFolder()}/cse.db`;
    await (await bed(undefined, { store })).cse.stop();
    const wrong = await testCse({ store }, { clock: settableClock(time) });
    await wrong.as('Capp').update('server/app/box', 'cnt', { mia: 600 });
    await wrong.as('Capp').make('server/app/box', 'cin', { con: 'ON' });
    await wrong.stop();
    const right = await testCse({ store });
    await untilAttended(right);
    expect(await countIn(right.as('Capp'))).toBe(1);
  },
);

test('a store that was written in the future holds up expiry for a day, not for good', async () => {
  const store = `${scratchFolder()}/cse.db`;
  await (await bed(undefined, { store }, { clock: settableClock(Date.UTC(2099, 0)) })).cse.stop();
  const clock = settableClock(Date.now());
  const cse = await testCse({ store }, { clock });
  const app = cse.as('Capp');
  await app.update('server/app/box', 'cnt', { mia: 60 });
  await app.make('server/app/box', 'cin', { con: 'ON' });
  clock.skip(HOUR);
  await untilAttended(cse);
  expect(await countIn(app)).toBe(1);
  await expect.poll(() => (clock.skip(6 * HOUR), countIn(app))).toBe(0);
});
