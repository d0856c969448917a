// Devices, rooms and scenes through both CSEs: behind NAT, with credentials, and with one phone in JSON and one in XML.
import { formatTimestamp } from 'onem2m-kit/core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp, type TestProcess, until } from '../support/index.js';
import { AT_HOME, POLICY, startHouse } from './support.js';

let house: Awaited<ReturnType<typeof startHouse>>;
let maker: Awaited<ReturnType<typeof house.join>>;
let one: (typeof house.pages)[0], two: typeof one, light: TestProcess;

const stored = async (path: string) => (await house.admin.get(`-/${path}`)).value;
const onBoth = (read: (page: typeof one) => unknown) => expect.poll(() => [read(one), read(two)]);
const twice = (value: unknown) => [value, value];
const switches = async () => ({
  guide: (await stored('light_ae1/light/la')).con === 'ON',
  desk: (await stored('maker/desk/binarySwitch')).state,
  shelf: (await stored('maker/shelf/binarySwitch')).state,
  porch: (await stored('maker/porch/binarySwitch')).powerSe,
  plug: (await stored('maker/plug/binarySwitch')).state,
});
const switchAll = (state: string) => one.command('PUT /api/state', { target: one.home.group, state });

beforeAll(async () => {
  house = await startHouse();
  [one, two] = house.pages;
  light = await startApp(house.sandbox, 'light-ae1', house.home, await house.credentialsFor('Clight_ae1'));
  maker = await house.join('maker');
  const off: [string, object] = ['binarySwitch', { state: false }];
  await maker.device('desk', 'cod:devLt', 'deviceLight', {
    'cod:binSh': off,
    'cod:brigs': ['brightness', { brigs: 40 }],
  });
  await maker.device('shelf', 'cod:devLt', 'deviceLight', { 'cod:binSh': off });
  await maker.device('porch', 'hd:devLt', 'deviceLight', { 'hd:binSh': ['binarySwitch', { powerSe: false }] });
  await maker.device('plug', 'cod:deSPg', 'deviceSmartPlug', { 'cod:binSh': off }, { lbl: ['name:K%C3%BCche'] });
  await until('all modules', () =>
    house.pages.every(({ home }) => home?.devices.flatMap(({ modules }) => modules).length === 6),
  );
});
afterAll(() => house?.stop());

test("a stranger's devices show in both spellings, beside the guide's light, and are followed", async () => {
  const shown = (page: typeof one) =>
    page.home.devices.map(({ name, type, isLight, online, modules }) => [
      name,
      type,
      isLight,
      online,
      ...modules.map(({ values }) => values),
    ]);
  await onBoth(shown).toEqual(
    twice([
      ['desk', 'deviceLight', true, true, { powerState: false }, { brightness: 40 }],
      ['Küche', 'deviceSmartPlug', false, true, { powerState: false }],
      ['light_ae1', 'deviceLight', true, true, { powerState: false }],
      ['porch', 'deviceLight', true, true, { powerState: false }],
      ['shelf', 'deviceLight', true, true, { powerState: false }],
    ]),
  );
  expect(one.module('desk', 'brightness').id).toBe(`${AT_HOME}/maker/desk/brightness`);
  await maker.update('-/maker/desk/brightness', 'cod:brigs', { brigs: 41 });
  await onBoth((page) => page.module('desk', 'brightness').values).toEqual(twice({ brightness: 41 }));
});

test('all lights covers every kind of light in its own spelling, and no plug', async () => {
  await switchAll('ON');
  expect(await switches()).toEqual({ guide: true, desk: true, shelf: true, porch: true, plug: false });
  expect(await stored('maker/porch/binarySwitch')).not.toHaveProperty('powSe');
  expect((await stored('gateway_ae/all-lights_cod_state')).mid).toEqual(
    ['desk', 'shelf'].map((name) => `home/maker/${name}/binarySwitch`),
  );
  await two.command('PUT /api/state', { target: two.device('Küche').id, state: 'ON' });
  await switchAll('OFF');
  expect(await switches()).toEqual({ guide: false, desk: false, shelf: false, porch: false, plug: true });
});

test('a wrong value in a burst of commands spoils none of the others', async () => {
  const { id: module } = one.module('desk', 'brightness');
  const values = [...Array.from({ length: 20 }, (_, n) => n), 101];
  const answers = await Promise.all(
    values.map((brightness) => one.call('PUT /api/module', { module, values: { brightness } })),
  );
  expect(answers.map(({ http }) => http)).toEqual([...Array(20).fill(200), 400]);
  expect(answers[20].error).toMatch(/^brightness must be .*100, not 101/);
  const { view } = await one.command('PUT /api/module', { module, values: { brightness: 77 } });
  expect(view.homes[0].devices[0].modules[1].values).toEqual({ brightness: 77 });
  expect((await stored('maker/desk/brightness')).brigs).toBe(77);
  await onBoth((page) => page.module('desk', 'brightness').values.brightness).toEqual([77, 77]);
});

test('two phones name and place devices at once, in any script, and lose nothing', async () => {
  const names = ['<b>&amp; "مطبخ" 👩‍👩‍👧', '寝室 ]]> %20'];
  const [{ id: room }] = await Promise.all(
    [one, two].map((page, n) => page.command('POST /api/room', { home: '/mn-cse', name: names[n] })),
  );
  await onBoth((page) => page.home.rooms.map(({ name }) => name).sort()).toEqual(twice(names));
  const edit = (page: typeof one, name: string, changes: object) =>
    page.command('PATCH /api/device', { device: page.device(name).id, ...changes });
  await Promise.all([
    edit(one, 'desk', { name: names[1] }),
    ...['desk', 'light_ae1', 'Küche'].map((name) => edit(two, name, { room })),
    edit(one, 'porch', { room }),
  ]);
  const inRoom = (page: typeof one) => page.home.devices.filter((each) => each.room === room).map(({ name }) => name);
  await onBoth(inRoom).toEqual(twice(['Küche', 'light_ae1', 'porch', names[1]]));

  await two.command('PUT /api/state', { target: two.device('Küche').id, state: 'OFF' });
  await two.command('PUT /api/state', { target: room, state: 'ON' });
  expect(await switches()).toEqual({ guide: true, desk: true, shelf: false, porch: true, plug: false });
  await expect.poll(async () => (await stored(`gateway_ae/${room}_containers`)).mid).toEqual(['home/light_ae1/light']);

  // A device that is made anew keeps its name and its room.
  await maker.delete('-/maker/porch');
  await onBoth((page) => page.device('porch')).toEqual(twice(undefined));
  await maker.device('porch', 'hd:devLt', 'deviceLight', { 'hd:binSh': ['binarySwitch', { powerSe: true }] });
  await onBoth((page) => page.module('porch', 'binarySwitch') && page.device('porch').room).toEqual(twice(room));

  const edits = (await stored('gateway_ae/layout')).cni;
  for (const name of ['Hall', 'Den']) await one.command('PATCH /api/room', { room, name });
  await edit(one, 'desk', { name: null });
  expect((await stored('gateway_ae/layout')).cni).toBe(edits + 1);
  await onBoth((page) => [page.home.rooms[0].name, page.device('desk').name]).toEqual(twice(['Den', 'desk']));
  await two.command('DELETE /api/room', { room });
  await onBoth((page) => [page.home.rooms.length, page.device('desk').room]).toEqual(twice([1, undefined]));
  await expect.poll(async () => (await house.admin.get(`-/gateway_ae/${room}_containers`)).rsc).toBe(4004);
});

test('a scene keeps how the lights were, on every phone', async () => {
  await switchAll('ON');
  const dim = (brightness: number) =>
    one.command('PUT /api/module', { module: one.module('desk', 'brightness').id, values: { brightness } });
  await Promise.all([dim(20), one.command('PUT /api/state', { target: one.device('shelf').id, state: 'OFF' })]);
  const { id: scene } = await one.command('POST /api/scene', { home: '/mn-cse', name: 'Evening' });
  const shown = (page: typeof one) =>
    page.home.scenes.map(({ name, devices, isActive }) => [name, devices.length, isActive]);
  await onBoth(shown).toEqual(twice([['Evening', 4, true]]));
  await Promise.all([dim(90), switchAll('OFF')]);
  await onBoth(shown).toEqual(twice([['Evening', 4, false]]));

  await two.command('POST /api/scene/apply', { scene });
  expect(await switches()).toMatchObject({ guide: true, desk: true, shelf: false, porch: true });
  expect((await stored('maker/desk/brightness')).brigs).toBe(20);
  await two.command('PATCH /api/scene', { scene, name: 'Desk', devices: [two.device('desk').id] });
  await onBoth(shown).toEqual(twice([['Desk', 1, true]]));
  await one.command('DELETE /api/scene', { scene });
  await onBoth(shown).toEqual(twice([]));
});

test('readings show with their long names, and are plotted at the time when they were measured', async () => {
  const sensor = await house.join('cellar', 'home-lighting:light');
  await sensor.make('-/cellar', 'cnt', { rn: 'readings', acpi: POLICY });
  const modules: any = {
    'cod:tempe': ['temperature', { curT0: 5, fcied: true, dgt: formatTimestamp(Date.now() - 30 * 3_600_000) }],
  };
  await sensor.device('probe', 'cod:devTr', 'deviceThermometer', modules);
  const dgt = Date.now() - 3_600_000;
  await sensor.update('-/cellar/probe/temperature', 'cod:tempe', { curT0: 9, dgt: formatTimestamp(dgt) });
  await sensor.update('-/cellar/probe/temperature', 'cod:tempe', { curT0: 21.5 });
  for (const con of ['3', '4.5']) await sensor.make('-/cellar/readings', 'cin', { con });
  const values = (page: typeof one) => [
    page.module('probe', 'temperature')?.values,
    page.module('cellar', 'container')?.values,
  ];
  await onBoth(values).toEqual(twice([{ currentTemperature: 21.5 }, { content: 4.5 }]));

  const plot = (module: any, value: string) =>
    two.call(`GET /api/history?${new URLSearchParams({ module: module.id, value })}`);
  const { since, points } = await plot(two.module('probe', 'temperature'), 'currentTemperature');
  expect(points).toEqual([
    [since, 5],
    [dgt, 9],
    [expect.toSatisfy((time) => time > dgt), 21.5],
  ]);
  expect((await plot(two.module('cellar', 'container'), 'content')).points.map(([, value]) => value)).toEqual([3, 4.5]);
});

test('a device is offline when its process is killed or its bridge says so, and online when it is back', async () => {
  const online = (page: typeof one) => ['light_ae1', 'shelf', 'desk'].map((name) => page.device(name).online);
  const fault = {
    rn: 'fault',
    cnd: 'org.onem2m.common.moduleclass.faultDetection',
    sus: true,
    code: 1,
    dc: 'no answer',
  };
  await maker.make('-/maker/shelf', 'cod:fauDn', { ...fault, acpi: POLICY });
  await light.kill();
  await onBoth(online).toEqual(twice([false, false, true]));
  expect([one.device('shelf').problem, one.device('light_ae1').problem]).toEqual([
    'no answer',
    expect.stringContaining('has stopped'),
  ]);
  await Promise.all([light.start(), maker.update('-/maker/shelf/fault', 'cod:fauDn', { sus: false })]);
  await onBoth(online).toEqual(twice([true, true, true]));
});

test('a device whose modules are private says what to do, and shows once that is done', async () => {
  await maker.device('shy', 'cod:devLt', 'deviceLight', {
    'cod:binSh': ['binarySwitch', { state: true, acpi: undefined }],
  });
  await expect
    .poll(() => one.device('shy')?.problem)
    .toBe('it shows no module; each must have gateway_acp in its acpi');
  await maker.update('-/maker/shy/binarySwitch', 'cod:binSh', { acpi: POLICY });
  await onBoth((page) => page.module('shy', 'binarySwitch')?.values).toEqual(twice({ powerState: true }));
});

test.each([
  [
    'PUT /api/module',
    { module: `${AT_HOME}/maker/desk/brightness`, values: { acpi: 'x' } },
    400,
    /no value "acpi"; it has brightness/,
  ],
  [
    'PUT /api/module',
    { module: `${AT_HOME}/maker/desk/brightness`, values: { brightness: null } },
    400,
    /must be a text, a number/,
  ],
  ['PUT /api/module', { module: `${AT_HOME}/light_ae1/light`, values: { powerState: 1 } }, 400, /true or false/],
  ['PUT /api/module', { module: `${AT_HOME}/cellar/readings`, values: { content: 1 } }, 400, /only its device writes/],
  ['PUT /api/module', { module: `${AT_HOME}/gateway_ae`, values: { lbl: 'x' } }, 404, /no such module/],
  ['PUT /api/state', { target: `${AT_HOME}/cellar/probe`, state: 'ON' }, 400, /probe has no switch/],
  ['POST /api/room', { home: '/mn-cse', name: 'two\nlines' }, 400, /1 to 64 characters on one line/],
  ['POST /api/room', { home: '/mn-cse', name: '\ud800' }, 400, /./],
  ['PATCH /api/device', { device: `${AT_HOME}/maker/desk`, room: 'room_0' }, 404, /no room "room_0"/],
  ['POST /api/scene', { home: '/mn-cse', name: 'x', devices: [1] }, 400, /list of ids/],
])('%s refuses %j', async (route, body, http, error) => {
  expect(await one.call(route, body)).toMatchObject({ http, error: expect.stringMatching(error) });
});

test('a huge or malformed device and junk in the layout leave the rest of the page working', async () => {
  const rogue = await house.join('rogue');
  for (const con of [
    '{',
    'null',
    '{"of":"room_1","is":"room","name":{}}',
    '{"of":"scene_1","is":"scene","settings":{"maker/desk/brightness":{"x":[]}}}',
  ]) {
    await rogue.make('-/gateway_ae/layout', 'cin', { con });
  }
  const huge = (dc: string): any => ({ 'cod:fauDn': ['faultDetection', { sus: false, dc }] });
  for (const name of ['big1', 'big2'])
    await rogue.device(name, 'cod:devLt', 'deviceLight', huge('x'.repeat(700_000)), { lbl: ['name:%E0%A4%A'] });
  await rogue.device('bell', 'cod:devLt', 'deviceLight', huge('ring'));
  await onBoth((page) => page.module('bell', 'faultDetection')?.values.description).toEqual(twice('ring'));
  await rogue.update('-/rogue/bell/faultDetection', 'cod:fauDn', { dc: '\u0007' });
  await maker.device('late', 'cod:devLt', 'deviceLight', { 'cod:binSh': ['binarySwitch', { state: false }] });
  await onBoth((page) => page.module('late', 'binarySwitch')?.values).toEqual(twice({ powerState: false }));

  expect(JSON.stringify(one.home).length).toBeLessThan(20_000);
  await two.command('POST /api/scene/apply', { scene: 'scene_1' });
  await switchAll('ON');
  await onBoth((page) => [page.home.reachable, page.module('late', 'binarySwitch').values.powerState]).toEqual(
    twice([true, true]),
  );
  await rogue.delete('-/rogue');
});

/** CROWD=100 makes it a home whose group of everything has two parts. */
const CROWD = Number(process.env.CROWD ?? 16);

test('a page opens on a crowded home, switches and follows it, without a request for each module', async () => {
  const crowd = await house.join('crowd');
  const modules: any = {
    'cod:binSh': ['binarySwitch', { state: false }],
    'cod:brigs': ['brightness', { brigs: 1 }],
    'cod:color': ['colour', { red: 1, green: 2, blue: 3 }],
    'cod:colSn': ['colourSaturation', { colSn: 1 }],
  };
  for (const page of [one, two]) page.close();
  const leases = async () => (await house.admin.get('-?fu=1&ty=23&rn=in-cse_*')).value.length;
  await expect.poll(leases).toBe(0);
  await Promise.all(
    Array.from({ length: CROWD }, (_, n) => crowd.device(`lamp${CROWD - 1 - n}`, 'cod:devLt', 'deviceLight', modules)),
  );
  await expect.poll(async () => (await stored('gateway_ae/all-lights_cod_state')).cnm).toBe(CROWD + 4);

  const before = await house.requests();
  const page = house.open(house.phones[0]);
  await expect.poll(() => page.module('lamp0', 'colourSaturation')?.values).toEqual({ colourSaturation: 1 });
  await page.command('PUT /api/state', { target: page.home.group, state: 'ON' });
  expect((await stored('crowd/lamp0/binarySwitch')).state).toBe(true);
  await crowd.update('-/crowd/lamp0/brightness', 'cod:brigs', { brigs: 2 });
  await expect.poll(() => page.module('lamp0', 'brightness').values).toEqual({ brightness: 2 });
  const requests = (await house.requests()) - before;
  expect(requests).toBeGreaterThan(0);
  expect(requests).toBeLessThan(4 * CROWD);
});
