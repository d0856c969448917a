// How rules follow the home, and what becomes of those that are wrong or unfinished.
import { expect, test } from 'vitest';
import { acpi, at, colderThan, homeWith, motionIn, RULES } from './home.js';

const LAMP_ON = { target: at('lamp'), state: 'ON' } as const;
const GREETING = { when: motionIn(at('motion')), then: LAMP_ON };

test('a rule says that its device is gone, and works again when that is back with a new resource ID', async () => {
  const { install, status, remove, add, set, isOn } = await homeWith(['motion', 'lamp']);
  const id = await install(GREETING);
  const problem = async () => (await status(id))!.problem;
  for (const [name, words] of [
    ['motion', /that it watches is no longer in the home/],
    ['lamp', /that it switches is no longer in the home/],
  ] as const) {
    await remove(name);
    await expect.poll(problem).toMatch(words);
    await add(name);
    await expect.poll(problem).toBeUndefined();
    await set('motion', true);
    expect(await isOn('lamp')).toBe(true);
  }
});

test('it also does when the gateway never saw the device gone', async () => {
  const home = await homeWith(['motion', 'lamp']);
  await home.install(GREETING);
  await home.gateway.stop();
  await home.things.delete(`${at('motion')}/module`);
  const cnd = 'org.onem2m.common.moduleclass.motionSensor';
  await home.things.make(at('motion'), 'cod:motSr', { rn: 'module', cnd, acpi, alarm: false });
  await home.startGateway();
  await expect.poll(() => home.set('motion', true).then(() => home.isOn('lamp'))).toBe(true);
});

test("a rule follows a room's members and a scene's settings", async () => {
  const home = await homeWith(['motion1', 'motion2', 'lamp1', 'lamp2', 'heater']);
  const { layout, set, isOn, status } = home;
  const hall = await home.room('Hall', ['motion1', 'lamp1']);
  const scene = await layout.addScene('Warm', { [`${at('heater')}/module`]: { powerState: true } });
  const lit = await home.install({ when: motionIn(hall), then: { target: hall, state: 'ON' } });
  const warm = await home.install({ when: motionIn(hall), then: { scene } });
  const after = async (sensor: string) => {
    const names = ['lamp1', 'lamp2', 'heater'];
    for (const name of names) await set(name, false);
    await set(sensor, true);
    return (await Promise.all(names.map(isOn))).map(Number).join('');
  };
  await expect.poll(() => after('motion1')).toBe('101');
  for (const name of ['motion1', 'lamp1']) await layout.editDevice(at(name), { room: null });
  await expect.poll(async () => (await status(lit))!.problem).toBe('there is no light in Hall');
  for (const name of ['motion2', 'lamp2']) await layout.editDevice(at(name), { room: hall });
  await layout.editScene(scene, { content: { [`${at('lamp1')}/module`]: { powerState: true } } });
  await expect.poll(() => after('motion2')).toBe('110');
  expect(await after('motion1')).toBe('000');
  await layout.remove('scene', scene);
  await expect.poll(async () => (await status(warm))!.problem).toBe('its scene has been deleted');
});

test("a timer that is running outlasts a change of the room's lights", async () => {
  const home = await homeWith(['heater', 'lamp1', 'lamp2']);
  const { set, isOn, skip } = home;
  const den = await home.room('Den', ['lamp1']);
  const when = { place: at('heater'), reading: 'binarySwitch.powerState', is: true };
  await home.install({ when, then: { target: den, state: 'ON', for: 3600 } });
  const switched = async () =>
    (await home.actions()).flatMap(({ attributes: { rn, orc } }) => (/do_/.test(rn) ? orc : []));
  await expect.poll(switched).toHaveLength(2);
  await expect.poll(() => set('heater', true).then(() => isOn('lamp1'))).toBe(true);
  await set('heater', false);
  await home.layout.editDevice(at('lamp2'), { room: den });
  await expect.poll(switched).toEqual(Array(2).fill(expect.stringContaining('/fopt')));
  await skip(3000);
  expect(await isOn('lamp1')).toBe(true);
  await skip(601);
  expect(await isOn('lamp1')).toBe(false);
});

test('a rule can watch a sensor that joined before it had a reading', async () => {
  const home = await homeWith([]);
  const cnd = (name: string) => `org.onem2m.common.${name}`;
  await home.things.make('Cthings', 'cod:deGSr', { rn: 'motion', acpi, cnd: cnd('device.deviceGenericSensor') });
  await home.things.make(at('motion'), 'cod:motSr', { rn: 'module', acpi, cnd: cnd('moduleclass.motionSensor') });
  await home.add('lamp');
  const id = await home.install(GREETING);
  await expect.poll(async () => (await home.status(id))!.problem).toMatch(/reports what it needs/);
  await home.set('motion', false);
  await home.install(GREETING, id);
  await expect.poll(() => home.set('motion', true).then(() => home.isOn('lamp'))).toBe(true);
});

test('an edit replaces a rule, and without the gateway rules run, wait to be set up, and can be deleted', async () => {
  const home = await homeWith(['motion', 'lamp', 'heater']);
  const { install, rules, status, set, isOn, things } = home;
  await install({ ...GREETING, then: { ...LAMP_ON, target: at('heater') } }, 'hall');
  await install(GREETING, 'hall');
  expect((await things.get(RULES)).value.cni).toBe(1);
  await home.gateway.stop();
  await set('motion', true);
  expect([await isOn('lamp'), await isOn('heater')]).toEqual([true, false]);
  await rules.save(GREETING, 'later');
  await rules.pause('hall', true);
  await rules.remove('hall');
  expect([await home.actions(), await status('hall')]).toEqual([[], undefined]);
  expect(await status('later')).toMatchObject({ isPending: true });
  await expect(rules.pause('hall', true)).rejects.toThrow('no such rule');
  await home.startGateway();
  await home.ready('later');
});

test('the gateway finishes what a crash left half done, and restores what was deleted', async () => {
  const home = await homeWith(['thermometer', 'heater']);
  const { things } = home;
  await home.install({ when: colderThan(18), then: { target: at('heater'), state: 'ON' } }, 'cold');
  const names = async () =>
    (await home.actions())
      .filter((each) => each.attributes.evm)
      .map(({ path }) => path)
      .sort();
  const whole = await names();
  await home.gateway.stop();
  for (const path of whole.filter((each) => each.includes('/begin_')))
    await things.update(`-/${path}`, 'actr', { evm: 0, dep: null });
  await things.make(RULES, 'cnt', { rn: 'rule_deleted', acpi });
  await home.startGateway();
  await expect.poll(names).toEqual(whole);
  expect((await things.get(`${RULES}/rule_deleted`)).rsc).toBe(4004);
  await things.delete(`-/${whole.find((each) => each.includes('/do_'))}`);
  await expect.poll(names).toEqual(whole);
  await home.set('thermometer', 17);
  expect(await home.isOn('heater')).toBe(true);
  await things.delete(RULES);
  await expect.poll(() => home.rules.read()).toMatchObject({ rules: [] });
});

test('a rule that does not fit leaves no action behind, and is set up once there is room', async () => {
  const { install, rules, status, actions } = await homeWith(['motion', 'lamp'], { maxActions: 7 });
  const first = await install(GREETING);
  const second = await install({ ...GREETING, then: { ...LAMP_ON, for: 60 } });
  expect((await status(second))!.problem).toMatch(/^the home has no room for it: .*--max-actions/);
  expect(await actions()).toHaveLength(2);
  await rules.remove(first);
  await expect.poll(async () => (await status(second))!.problem).toBeUndefined();
  expect(await actions()).toHaveLength(6);
});

test('what is no rule is refused with its cause, and shown as it is when another client has stored it', async () => {
  const { rules, things, install, status, actions } = await homeWith(['motion', 'lamp']);
  const timed = { when: { at: '23:00', days: [1] }, then: LAMP_ON };
  for (const [rule, message] of [
    [null, 'a rule must be an object'],
    [{ ...GREETING, unless: 1 }, 'not "unless"'],
    [{ then: LAMP_ON }, 'when must be an object'],
    [{ ...GREETING, when: { ...GREETING.when, below: 1 } }, 'when needs one of'],
    [{ ...GREETING, if: colderThan('18' as any) }, 'if.below must be a number'],
    [{ ...GREETING, then: { ...LAMP_ON, for: 0 } }, 'then.for must be 1 to 86400'],
    [{ ...GREETING, between: ['22:00', '22:00'] }, 'two different times'],
    [{ ...timed, when: { at: '24:00', days: [1] } }, 'when.at must be a time'],
    [{ ...timed, when: { at: '23:00', days: [] } }, 'when.days must be'],
    [{ ...timed, then: { ...LAMP_ON, for: 'while' } }, 'then.for must be'],
  ] as const) {
    await expect(rules.save(rule as any)).rejects.toThrow(message);
  }
  await expect(rules.save(GREETING, '../layout')).rejects.toThrow("a rule's ID");
  await expect(rules.setTimeZone('Europe/Atlantis')).rejects.toThrow('is no time zone');
  await expect(rules.remove(at('lamp'))).rejects.toThrow('no such rule');

  const { ri } = await things.make(RULES, 'cin', { con: 'lights out at dusk' });
  const stray = await install({ ...GREETING, then: { ...LAMP_ON, target: 'server/gateway_acp' } });
  expect((await status(stray))!.problem).toMatch(/no longer in the home/);
  expect(await status(ri)).toMatchObject({ text: 'lights out at dusk', problem: 'it is not JSON' });
  expect(await actions()).toEqual([]);
  await rules.remove(ri);
  expect(await status(ri)).toBeUndefined();
});

test("another client's action is told as it is, and can be paused, resumed and deleted", async () => {
  const { rules, things, install, set } = await homeWith(['motion', 'lamp']);
  await install(GREETING);
  const to = `${at('lamp')}/module`;
  const apv = { op: 3, to, fr: 'Cthings', oet: '2000', pc: { 'cod:binSh': { state: false } } };
  const evc = { sbjt: 'alarm', optr: 1, thld: false };
  const { ri } = await things.make(`${at('motion')}/module`, 'actr', {
    rn: 'dim',
    acpi,
    evc,
    evm: 2,
    ecp: 5000,
    orc: to,
    apv,
  });
  await things.make(ri, 'sch', { acpi, se: { sce: ['* * 0-23 * * * *'] } });
  const [other, ...more] = await rules.readOthers();
  expect([other!.name, other!.parts, more]).toEqual([
    'dim',
    [
      'When alarm of server/things/motion/module is false',
      'Only at the times * * 0-23 * * * * (UTC)',
      'Update server/things/lamp/module with {"cod:binSh":{"state":false}}',
      'After 2 s',
      'At most once in 5 s',
      'With the rights of Cthings',
    ],
    [],
  ]);
  await rules.pause(other!.id, true);
  await set('motion', false);
  expect(await rules.readOthers()).toMatchObject([{ paused: true, lastRun: undefined }]);
  await rules.pause(other!.id, false);
  expect((await things.get(ri)).value).toMatchObject({ evm: 2, ecp: 5000 });
  await rules.remove(other!.id);
  expect(await rules.readOthers()).toEqual([]);
});
