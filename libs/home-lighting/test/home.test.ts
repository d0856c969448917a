import { type Application, startApp } from 'onem2m-kit/ae';
import { parseTimestamp } from 'onem2m-kit/core';
import { Home, keepDevices, Label } from 'onem2m-kit/home-lighting';
import { expect, onTestFinished, test, vi } from 'vitest';
import { skippingClock } from '#cse/test/support/clock.js';
import { policy, testCse } from '#cse/test/support/cse.js';

const HOUR = 3_600_000;

/** A dimmer and a container of readings, and one application that is both the gateway and the phone. */
async function smallHome(clock = skippingClock()) {
  const cse = await testCse({}, { clock });
  const base = cse.cse.cseName;
  const acpi = [(await cse.admin.make('-', 'acp', { rn: 'gateway_acp', ...policy(['all'], 63) })).ri];
  const maker = await cse.register('maker', { lbl: [Label.device], acpi });
  await maker.make('-/maker', 'cod:devLt', { rn: 'desk', cnd: 'org.onem2m.common.device.deviceLight', acpi });
  const cnd = 'org.onem2m.common.moduleclass.colour';
  await maker.make('-/maker/desk', 'cod:color', { rn: 'colour', cnd, red: 0, green: 0, blue: 0, acpi });
  await maker.make('-/maker', 'cnt', { rn: 'readings', acpi });
  const surveyed = vi.fn();
  const setUp = async (ae: Application) => {
    await ae.ensure('m2m:grp', ae.address, { rn: 'containers_grp', lbl: [Label.group], mnm: 1, mid: [] });
    keepDevices(ae, surveyed);
  };
  const app = await startApp({ name: 'hub', appId: 'Ntest', polls: true }, setUp, { cse: cse.url, logLevel: 'silent' });
  onTestFinished(() => app.stop());
  await expect.poll(() => surveyed).toHaveBeenCalled();
  const home = new Home(app.ae);
  /** Without HTTP, for many at once. */
  const make = (to: string, ty: number, pc: any) =>
    cse.cse.handle({ op: 1, to, fr: 'Cmaker', rqi: 'r', rvi: '3', ty, pc }, { binding: 'internal', format: 'json' });
  return {
    cse,
    make,
    acpi,
    home,
    maker,
    ae: app.ae,
    colour: `${base}/maker/desk/colour`,
    readings: `${base}/maker/readings`,
  };
}

test('a dragged slider takes two requests, which end on the last of each value', async () => {
  const { home, maker, colour } = await smallHome();
  await home.read();
  const drag = Array.from({ length: 200 }, (_, n) => home.set(colour, n === 100 ? { blue: 7 } : { red: n }));
  await Promise.all(drag);
  expect((await maker.get(colour)).value).toMatchObject({ red: 199, green: 0, blue: 7, st: 2 });
});

test('the plot of a dense day spans all of it and keeps its peak, from a bounded number of requests', async () => {
  const clock = skippingClock();
  const { make, home, ae, readings } = await smallHome(clock);
  await home.read();
  clock.skip(-23 * HOUR);
  for (let hour = 0; hour < 23; hour++, clock.skip(HOUR)) {
    const instance = (n: number) => ({ con: `${hour === 20 && n === 50 ? 99 : hour}` });
    await Promise.all(Array.from({ length: 110 }, (_, n) => make(readings, 4, { 'm2m:cin': instance(n) })));
  }
  const sent = vi.spyOn(ae, 'request');
  const { points } = await home.history(readings, 'content');
  expect(new Set(points.map(([, value]) => value))).toEqual(new Set([...Array(23).keys(), 99]));
  expect(points.length).toBeLessThanOrEqual(300);
  expect(sent.mock.calls.filter(([{ to }]) => to === readings)).toHaveLength(52);
});

test('every subscription is renewed when that is due, and one that was deleted comes back', async () => {
  const { cse, home, maker, colour } = await smallHome();
  const leases = async () => {
    const addresses: string[] = (await cse.admin.get('-?fu=1&ty=23&rn=*_Chub*')).value;
    return Promise.all(addresses.map(async (each) => parseTimestamp((await cse.admin.get(each)).value.et)!));
  };
  expect(await home.read({ follow: true })).toBe(true);
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const { length } = await leases();
  for (const isOneDeleted of [false, true]) {
    if (isOneDeleted) expect((await cse.admin.delete(`${colour}/in-cse_Chub`)).rsc).toBe(2002);
    vi.setSystemTime(Date.now() + 1.8 * HOUR);
    expect(home.isRenewalDue).toBe(true);
    await home.read({ follow: true });
    expect((await leases()).filter((end) => end > Date.now() + 1.9 * HOUR)).toHaveLength(length);
    expect(home.isRenewalDue).toBe(false);
  }
  await maker.update(colour, 'cod:color', { red: 9 });
  await expect.poll(() => home.view().devices[0].modules[0].values.red).toBe(9);
  await home.stopFollowing();
  expect(await leases()).toEqual([]);
});

test('a home too large for one group is read from all its parts, and a device with too many modules says so', async () => {
  const { cse, make, acpi, home } = await smallHome();
  const module = { 'cod:brigs': { cnd: 'org.onem2m.common.moduleclass.brightness', acpi } };
  await Promise.all(Array.from({ length: 520 }, () => make('-/maker/desk', 28, module)));
  const problem = () => home.read().then(() => home.view().devices[0].problem);
  await expect.poll(problem, { interval: 500 }).toBe('only 32 of its 521 modules are shown');
  expect((await cse.admin.get('-/hub/home_grp')).value.mid.at(-1)).toMatch(/home_grp_2$/);
});
