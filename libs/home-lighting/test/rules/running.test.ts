// What each kind of rule does.
import { expect, test } from 'vitest';
import { parseSchedule } from '#core';
import { entriesBetween } from '../../src/rules/timetable.js';
import { acpi, at, colderThan, EVERY_DAY, homeWith, motionIn } from './home.js';

test("motion turns a room's lights of both kinds on, until a minute after the last and until all is still", async () => {
  const home = await homeWith(['lamp1', 'lamp2', 'lamp3', 'guide', 'motion1', 'motion2']);
  const { set, skip } = home;
  const hall = await home.room('Hall', ['lamp1', 'lamp2', 'guide', 'motion1', 'motion2']);
  const id = await home.rules.save({ when: motionIn(hall), then: { target: hall, state: 'ON', for: 60 } });
  const isFurnished = async () => JSON.stringify(await home.actions()).match(/motion2/) !== null;
  await expect.poll(isFurnished).toBe(true);
  await home.ready(await home.rules.pause(id, false).then(() => id));
  const lights = async () =>
    (await Promise.all(['lamp1', 'lamp2', 'guide', 'lamp3'].map(home.isOn))).map(Number).join('');
  expect((await home.status(id))!.lastRun).toBeUndefined();

  for (const alarm of [true, false]) await set('motion1', alarm);
  expect(await lights()).toBe('1110');
  await skip(40);
  for (const alarm of [true, false]) await set('motion2', alarm);
  await skip(40);
  expect(await lights()).toBe('1110');
  await skip(21);
  expect(await lights()).toBe('0000');
  const { lastRun, failures } = (await home.status(id))!;
  expect([Math.round((home.clock.now() - lastRun!) / 60_000), failures]).toEqual([1, []]);

  await set('motion1', true);
  await skip(300);
  expect(await lights()).toBe('1110');
  await set('motion1', false);
  expect(await lights()).toBe('0000');
});

test('a threshold counts once each time that it is crossed, so a person has the last word', async () => {
  const { install, set, isOn } = await homeWith(['thermometer', 'heater']);
  await install({ when: colderThan(18), then: { target: at('heater'), state: 'ON' } });
  const after = async (...readings: number[]) => {
    for (const reading of readings) await set('thermometer', reading);
    return isOn('heater');
  };
  expect([await after(19, 18), await after(17.9)]).toEqual([false, true]);
  await set('heater', false);
  expect(await after(17.5, 18.1, 17.9, 18.4, 17)).toBe(false);
  expect([await after(18.5), await after(17.9)]).toEqual([false, true]);
});

test('"while" switches back once, also when the rule has been paused meanwhile', async () => {
  const { install, ready, rules, set, isOn } = await homeWith(['thermometer', 'heater']);
  const id = await install({ when: colderThan(18), then: { target: at('heater'), state: 'ON', for: 'while' } });
  const after = async (reading: number) => set('thermometer', reading).then(() => isOn('heater'));
  expect([await after(17), await after(18.2), await after(19)]).toEqual([true, true, false]);
  await set('heater', true);
  expect([await after(20), await after(17)]).toEqual([true, true]);
  await rules.pause(id, true);
  await ready(id);
  expect([await after(19), await after(17)]).toEqual([false, false]);
  await rules.pause(id, false);
  await ready(id);
  expect(await after(16)).toBe(true);
});

test("a guide's light and a container of readings can start a rule, however quickly they change", async () => {
  const home = await homeWith(['guide', 'lamp', 'heater']);
  const { install, things, settled, isOn } = home;
  await things.make('Cthings', 'cnt', { rn: 'readings', acpi });
  await home.add('lamp2');
  const isLit = { place: at('guide'), reading: 'binarySwitch.powerState', is: true };
  await install({ when: isLit, then: { target: at('lamp'), state: 'ON', for: 'while' } });
  const isHigh = { place: 'server/things', reading: 'container.readings', above: 80 };
  await install({ when: isHigh, then: { target: at('heater'), state: 'ON' } });
  for (const burst of [['ON'], ['OFF', 'ON'], ['OFF'], ['ON', 'OFF']]) {
    for (const con of burst) await things.make(at('guide'), 'cin', { con });
    await expect.poll(() => settled().then(() => isOn('lamp'))).toBe(burst.at(-1) === 'ON');
  }
  await things.make(at('readings'), 'cin', { con: '100' });
  await expect.poll(() => isOn('heater')).toBe(true);
});

test('hours and a condition keep a rule from starting, and not from being prolonged', async () => {
  const { install, rules, set, isOn, skip, skipTo } = await homeWith(['motion', 'lamp', 'thermometer']);
  await rules.setTimeZone('Asia/Kolkata');
  const then = { target: at('lamp'), state: 'ON', for: 60 } as const;
  await install({ when: motionIn(at('motion')), then, between: ['22:30', '06:15'], if: colderThan(18) });
  const walk = async () => {
    for (const alarm of [true, false]) await set('motion', alarm);
    return isOn('lamp');
  };
  await set('thermometer', 10);
  await skipTo('2055-01-01T22:29+05:30');
  expect(await walk()).toBe(false);
  await skip(60);
  await set('thermometer', 20);
  expect(await walk()).toBe(false);
  await set('thermometer', 10);
  await skipTo('2055-01-02T06:14:30+05:30');
  expect(await walk()).toBe(true);
  await set('thermometer', 20);
  await skip(45);
  await walk();
  await skip(45);
  expect(await isOn('lamp')).toBe(true);
  await skip(16);
  expect(await walk()).toBe(false);
});

test('hours cover each minute from the first time until before the second', () => {
  const times = ['00:00', '00:01', '06:00', '06:15', '06:40', '23:00', '23:59'];
  const minutes = Array.from({ length: 1440 }, (_, minute) => new Date(minute * 60_000));
  for (const [from, to] of times.flatMap((a) => times.filter((b) => b !== a).map((b) => [a, b] as const))) {
    const tests = entriesBetween(from, to).map((entry) => parseSchedule(entry)!);
    const isWrong = (date: Date) => {
      const time = date.toISOString().slice(11, 16);
      const isInside = from < to ? time >= from && time < to : time >= from || time < to;
      return isInside !== tests.some((holds) => holds(date.getTime()));
    };
    expect(minutes.filter(isWrong), `${from} to ${to}`).toEqual([]);
  }
});

test("a time follows the home's zone through both changes of the clocks, and a change of zone", async () => {
  const home = await homeWith(['lamp', 'guide']);
  const { install, rules, status, skipTo, isOn, set } = home;
  const night = await install({ when: { at: '23:00', days: [0, 6] }, then: { target: 'all-lights', state: 'ON' } });
  expect((await status(night))!.problem).toBe('the home has no time zone yet');
  const zones = async () => (await home.actions()).flatMap(({ state }) => state.timetable?.zone ?? []);
  const zoneIs = async (zone: string) => {
    await rules.setTimeZone(zone);
    await expect.poll(async () => [await zones(), (await status(night))!.problem]).toEqual([[zone], undefined]);
    await home.ready(await rules.pause(night, false).then(() => night));
  };
  await zoneIs('Europe/Berlin');
  const runsAt = async (time: string) => {
    await skipTo(new Date(Date.parse(time) - 60_000).toISOString());
    await set('lamp', false);
    await home.skip(30);
    const isEarly = await isOn('lamp');
    await home.skip(31);
    return !isEarly && isOn('lamp');
  };
  // Saturday, Sunday and Monday, around the start and the end of summer time.
  const days = ['03-27T22', '03-28T21', '03-29T21', '10-30T21', '10-31T22', '11-01T22'];
  const seen = [];
  for (const day of days) seen.push(await runsAt(`2055-${day}:00Z`));
  expect(seen).toEqual([true, true, false, true, true, false]);
  expect(await isOn('guide')).toBe(true);
  await zoneIs('America/New_York');
  expect([await runsAt('2055-11-06T22:00Z'), await runsAt('2055-11-07T03:00Z')]).toEqual([false, true]);

  await skipTo('2055-11-08T12:00Z');
  expect((await status(night))!.failures).toMatchObject([{ reason: expect.stringMatching(/home was switched off/) }]);
  expect(await runsAt('2055-11-14T04:00Z')).toBe(true);
  expect((await status(night))!.failures).toEqual([]);
});

test('a time that the clocks skip comes as they jump, and one that they repeat comes once', async () => {
  const { install, rules, status, skipTo } = await homeWith(['lamp']);
  await rules.setTimeZone('Europe/Berlin');
  const id = await install({ when: { at: '02:30', days: EVERY_DAY }, then: { target: at('lamp'), state: 'ON' } });
  const runs = [];
  for (const time of ['03-28T00:59', '03-28T01:00', '10-31T00:29', '10-31T00:30', '10-31T01:30']) {
    await skipTo(`2055-${time}:01Z`);
    const { lastRun } = (await status(id))!;
    runs.push(lastRun && new Date(lastRun).toISOString().slice(5, 16));
  }
  expect(runs).toEqual([undefined, '03-28T01:00', '03-28T01:00', '10-31T00:30', '10-31T00:30']);
});

test('a device that refuses is named, and rules that set each other off are stopped', async () => {
  const { install, cse, set, status, isOn } = await homeWith(['motion', 'lamp1', 'lamp2', 'heater']);
  const id = await install({ when: motionIn(at('motion')), then: { target: 'all-lights', state: 'ON' } });
  const rules = (acor: string[], acop: number) => ({ acr: [{ acor, acop }] });
  const readOnly = await cse.admin.make('-', 'acp', { pv: rules(['all'], 34), pvs: rules(['all'], 63) });
  await cse.admin.update(`${at('lamp2')}/module`, 'cod:binSh', { acpi: [readOnly.ri] });
  await set('motion', true);
  expect(await isOn('lamp1')).toBe(true);
  expect((await status(id))!.failures).toMatchObject([
    { target: expect.stringContaining('lamp2'), reason: 'the rule is not allowed to change it' },
  ]);

  const heater = { place: at('heater'), reading: 'binarySwitch.powerState' };
  const ids = [
    await install({ when: { ...heater, is: true }, then: { target: at('heater'), state: 'OFF' } }),
    await install({ when: { ...heater, isNot: true }, then: { target: at('heater'), state: 'ON' } }),
  ];
  await set('heater', true);
  const failures = (await Promise.all(ids.map(status))).flatMap((each) => each!.failures);
  expect(failures[0]!.reason).toMatch(/setting each other off/);
});
