import { type Application, inOrder, Status } from 'onem2m-kit/ae';
import { expect, test, vi } from 'vitest';
import { readyApp, testBed } from './fixtures.js';
import { fakeServer } from '#testing/receiver.js';

/** A set-up that follows the container `box`, and what it has seen. */
function follower() {
  const seen: unknown[] = [];
  const setUp = vi.fn(async (ae: Application) => {
    const box = await ae.container('box', { initial: 'first', lbl: ['x'] });
    await box.follow('watch', (content) => seen.push(content));
  });
  return { seen, setUp };
}

const write = (ae: Application, con: string) => ae.create('m2m:cin', '-/app/box', { con });

test('waits for a CSE that starts later', async () => {
  const home = await testBed();
  const { seen, setUp } = follower();
  const app = await home.startApp({}, setUp);
  expect(await (await fetch(`${app.url}/health`)).json()).toEqual({ status: 'ok', name: 'app', ready: false });
  await home.startCse();
  await app.whenReady();
  expect(seen).toEqual(['first']);
});

test.each(['json', 'xml'] as const)('after a restart on another port, takes up what is stored (%s)', async (format) => {
  const { home, app, ae } = await readyApp({ format }, follower().setUp);
  await write(ae, 'stored');
  await app.stop();

  const { seen, setUp } = follower();
  const again = await home.startApp({ format, labels: ['new'] }, setUp);
  await again.whenReady();
  expect(seen).toEqual(['stored']);
  expect(await again.ae.retrieve('m2m:ae', 'Capp')).toMatchObject({ poa: [again.url], lbl: ['new'] });
  // Catching up finds the newest alone, so all three can only have come as notifications.
  for (const con of ['a', 'b', 'c']) await write(again.ae, con);
  await expect.poll(() => seen).toEqual(['stored', 'a', 'b', 'c']);
});

test('sets up again when the CSE has lost its data', async () => {
  const { seen, setUp } = follower();
  const { home, ae } = await readyApp({}, setUp);
  const { signal } = ae;
  await home.stopCse();
  await home.startCse('empty.json');
  await expect.poll(() => signal.aborted && ae.ready).toBe(true);
  await write(ae, 'after');
  await expect.poll(() => seen).toEqual(['first', 'first', 'after']);
});

test.each(['base/app', 'base/app/box', 'base/app/box/watch'])('sets up again when %s vanishes', async (address) => {
  const { setUp } = follower();
  const { ae } = await readyApp({}, setUp);
  await ae.delete(address);
  await expect.poll(() => setUp.mock.calls.length === 2 && ae.ready).toBe(true);
  expect(await ae.retrieve('m2m:sub', 'base/app/box/watch')).toMatchObject({ nu: ['Capp'] });
});

test('sets up again when a subscription below another AE ends, and not for an optional one', async () => {
  const { home, ae: other } = await readyApp({ name: 'other' });
  const open = { acr: [{ acor: ['all'], acop: 63 }] };
  await other.ensure('m2m:acp', '-', { rn: 'open', pv: open, pvs: open });
  for (const rn of ['needed', 'extra']) await other.create('m2m:cnt', other.address, { rn, acpi: ['base/open'] });
  const [needed, extra] = [vi.fn(), vi.fn()];
  const app = await home.startApp({}, async (ae) => {
    await ae.subscribe('base/other/needed', { rn: 's' }, needed);
    await ae.subscribe('base/other/extra', { rn: 's' }, extra, { optional: true });
  });
  await app.whenReady();
  const { signal } = app.ae;
  await other.delete('base/other/extra');
  await expect.poll(() => extra.mock.calls).toMatchObject([[{ sud: true }]]);
  expect(signal.aborted).toBe(false);
  await other.delete('base/other/needed');
  await expect.poll(() => signal.aborted).toBe(true);
  expect(needed).not.toHaveBeenCalled();
});

test('onCheck runs its task after an alert and on demand, and again when it has failed', async () => {
  const task = vi.fn().mockRejectedValueOnce(new Error('not yet'));
  let runNow!: () => void;
  const { ae } = await readyApp({}, (ae) => void (runNow = ae.onCheck(task)));
  runNow();
  await expect.poll(() => task.mock.calls.length).toBe(2);
  await ae.delete((await ae.create('m2m:cnt', ae.address, {})).ri);
  await expect.poll(() => task.mock.calls).toEqual(Array(3).fill([{ isRoutine: false }]));
});

test('checks ever more seldom while alerts keep coming', async () => {
  const times: number[] = [];
  const { ae } = await readyApp({}, (ae) => void ae.onCheck(() => times.push(performance.now())));
  const gapAfterAlert = async () => {
    await ae.delete((await ae.create('m2m:cnt', ae.address, {})).ri);
    return times.length > 1 ? times.at(-1)! - times.at(-2)! : 0;
  };
  await expect.poll(gapAfterAlert).toBeGreaterThan(700);
});

test('an application that polls is notified without a port', async () => {
  const { seen, setUp } = follower();
  const { ae } = await readyApp({ port: undefined, polls: true }, setUp);
  for (const con of ['a', 'b']) await write(ae, con);
  await expect.poll(() => seen).toEqual(['first', 'a', 'b']);
});

test('catches up when notifications go astray', async () => {
  const poa = [await fakeServer((_request, response) => response.end())];
  const { seen, setUp } = follower();
  const { ae } = await readyApp({}, setUp, { poa });
  await write(ae, 'missed');
  await expect.poll(() => seen).toEqual(['first', 'missed']);
});

test('tries a failed set-up again, and ends the tasks that it had started', async () => {
  const signals: AbortSignal[] = [];
  await readyApp({}, (ae) => {
    if (signals.push(ae.signal) < 3) throw new Error('not yet');
  });
  expect(signals.map((signal) => signal.aborted)).toEqual([true, true, false]);
});

test('stops while set-up is waiting', async () => {
  const home = await testBed();
  await home.startCse();
  const attempt = vi.fn(async () => undefined);
  const app = await home.startApp({}, (ae) => ae.waitFor('nothing', attempt));
  await expect.poll(() => attempt.mock.calls.length).toBeGreaterThan(1);
  await app.stop();
  await expect(app.whenReady()).rejects.toThrow();
});

test('ensure changes only what differs', async () => {
  const { ae } = await readyApp();
  const first = await ae.ensure('m2m:cnt', ae.address, { rn: 'box', mni: 5 });
  expect(await ae.ensure('m2m:cnt', '-/app', { rn: 'box', mni: 5, lbl: [] })).toEqual(first);
  const own = { acr: [{ acor: [ae.id], acop: 63 }] };
  await ae.ensure('m2m:acp', '-', { rn: 'own', pv: own, pvs: own });
  const changed = await ae.ensure('m2m:cnt', ae.address, { rn: 'box', mni: 6, acpi: ['-/own'] });
  expect(changed).toMatchObject({ ri: first.ri, mni: 6, acpi: ['base/own'] });
});

test("does not take over another application's registration", async () => {
  const { home, app, ae } = await readyApp();
  const lines: string[] = [];
  const start = (other: Application) => Object.assign(other.log, { error: (fields: any) => lines.push(fields.reason) });
  const rival = await home.startApp({ appId: 'Nother', start });
  await expect.poll(() => lines.join()).toContain('choose another --name');
  expect(rival.ae.ready).toBe(false);
  expect((await ae.retrieve('m2m:ae', ae.id)).poa).toEqual([app.url]);
});

test('an application without a port registers as unreachable and cannot subscribe', async () => {
  const { app, ae } = await readyApp({ port: undefined });
  expect(app.url).toBeUndefined();
  expect((await ae.retrieve('m2m:ae', ae.id)).rr).toBe(false);
  await expect(ae.subscribe(ae.address, { rn: 's' }, () => {})).rejects.toMatchObject({
    status: Status.targetNotReachable,
  });
});

test('inOrder passes an instance once, never after a newer one, and again only if it failed', async () => {
  const seen: unknown[] = [];
  let fails = true;
  const offer = inOrder(({ ri }) => {
    seen.push(ri);
    if (ri === 'e' && fails) throw new Error('lamp');
  });
  const instance = (ri: string, st: number, second = 0): any => ({ ri, st, ct: `20250101T00000${second}` });
  await Promise.all([instance('b', 2), instance('a', 1, 5), instance('b', 2), undefined].map(offer));
  await Promise.all([instance('d', 2, 2), instance('c', 2, 1)].map(offer));
  await expect(offer(instance('e', 3))).rejects.toThrow('lamp');
  fails = false;
  await Promise.all([instance('d', 2, 2), instance('e', 3), instance('e', 3)].map(offer));
  expect(seen).toEqual(['b', 'd', 'e', 'e']);
});
