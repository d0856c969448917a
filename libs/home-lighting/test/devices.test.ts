// Devices inside this process, on a real CSE whose policy stands in for the gateway's.
import { join } from 'node:path';
import { startApp } from 'onem2m-kit/ae';
import { startCse } from 'onem2m-kit/cse';
import { type DeviceDescription, Devices, Label, Name } from 'onem2m-kit/home-lighting';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '#testing/ports.js';
import { Sandbox } from '#testing/sandbox.js';
import { ModuleState } from '../src/device/module-state.js';

const soon = <T>(read: () => T) => expect.poll(read, { timeout: 20_000, interval: 20 });

async function home() {
  const sandbox = new Sandbox();
  const port = await freePort();
  const settings = { cse: `http://127.0.0.1:${port}`, data: sandbox.folder, logLevel: 'silent' } as const;
  const start = (store: string) => startCse({ port, store: join(sandbox.folder, store), logLevel: 'silent' });
  let cse = await start('first.db');
  const gateway = await startApp(
    { name: 'gateway', appId: 'Ntest' },
    async (ae) => {
      const rules = { acr: [{ acor: ['all'], acop: 63 }] };
      const { ri } = await ae.ensure('m2m:acp', '-', { rn: Name.policy, pv: rules, pvs: rules });
      await ae.ensure('m2m:grp', ae.address, { rn: 'all', mid: [], mnm: 1, lbl: [Label.group], acpi: [ri] });
    },
    settings,
  );
  onTestFinished(() => gateway.stop().then(() => cse.stop().then(() => sandbox.close())));
  await gateway.whenReady();
  return {
    phone: gateway.ae,
    async wipe() {
      await cse.stop();
      cse = await start('second.db');
    },
    async run(devices: Devices, more = {}) {
      const definition = { name: 'app', appId: 'Ntest', port: 0, labels: [Label.device], start: devices.start };
      const app = await startApp(definition, devices.setUp, { ...settings, ...more });
      onTestFinished(() => app.stop());
      await app.whenReady();
      return app;
    },
  };
}

const LEVEL = '-/app/lamp/brightness';

function dimmer(onCommand: DeviceDescription['onCommand'] = () => {}, options = {}) {
  const devices = new Devices(options);
  const heard = vi.fn(onCommand);
  const controls = { 'cod:binSh': { state: false }, 'cod:brigs': { brigs: 100 } };
  const lamp = devices.add('lamp', { kind: 'cod:devLt', name: 'Küche 1', controls, onCommand: heard });
  return { devices, lamp, levels: () => heard.mock.calls.map(([changes]) => changes['cod:brigs']?.brigs) };
}

test.each(['json', 'xml'])('in %s a device hears commands, but not its own reports', async (format) => {
  const { phone, run } = await home();
  const { devices, lamp, levels } = dimmer((changes) => {
    if (changes['cod:brigs']?.brigs === 13) throw new Error('stuck');
  });
  await run(devices, { format });
  expect((await phone.retrieve('cod:devLt', '-/app/lamp')).lbl).toEqual(['name:K%C3%BCche%201']);
  await lamp.report({ 'cod:brigs': { brigs: 70 } });
  expect((await phone.retrieve('cod:brigs', LEVEL)).brigs).toBe(70);
  for (const brigs of [10, 20, 30]) await phone.update('cod:brigs', LEVEL, { brigs });
  await soon(levels).toEqual([100, 10, 20, 30]);

  await phone.update('cod:brigs', LEVEL, { brigs: 13 });
  await soon(async () => (await phone.retrieve('cod:brigs', LEVEL)).brigs).toBe(30);
  expect(lamp.values).toEqual({ 'cod:binSh': { state: false }, 'cod:brigs': { brigs: 30 } });
  expect(() => lamp.report({ 'cod:brigs': { brigs: 101 } })).toThrow('from 0 to 100');
  expect(() => lamp.report({ 'cod:tempe': { curT0: 1 } })).toThrow('lamp has no module cod:tempe');
  expect(() => devices.add('a b', { kind: 'cod:devLt' })).toThrow("a device's ID must be");
  expect(() => devices.add('a', { kind: 'cod:binSh' })).toThrow('not a device class');
});

test('a device keeps its value over a restart, obeys what it missed, and comes back when deleted or lost', async () => {
  const { phone, run, wipe } = await home();
  const first = dimmer();
  const app = await run(first.devices);
  await first.lamp.report({ 'cod:brigs': { brigs: 40 } });
  await app.stop();
  await phone.update('cod:brigs', LEVEL, { brigs: 50 });

  const { devices, lamp, levels } = dimmer();
  const { ae } = await run(devices);
  expect(levels()[0]).toBe(40);
  await soon(() => lamp.values['cod:brigs']).toEqual({ brigs: 50 });
  let brigs = 50;
  for (const lose of [() => ae.delete(`${LEVEL}/commands`), () => phone.delete('-/app/lamp'), wipe]) {
    await lose();
    await soon(() => ae.find('m2m:sub', `${LEVEL}/commands`).catch(() => undefined)).toBeDefined();
    expect((await phone.retrieve('cod:brigs', LEVEL)).brigs).toBe(brigs);
    await phone.update('cod:brigs', LEVEL, { brigs: ++brigs });
    await soon(() => levels().at(-1)).toBe(brigs);
  }
});

test('a bridge follows renames, removals and availability, and takes nothing old for a command', async () => {
  const { phone, run } = await home();
  const earlier = dimmer();
  earlier.devices.add('gone', { kind: 'cod:deSPg' });
  await (await run(earlier.devices)).stop();
  await phone.update('cod:brigs', LEVEL, { brigs: 5 });

  const { devices, lamp, levels } = dimmer(undefined, { isBridge: true });
  await run(devices);
  expect([levels(), lamp.values['cod:brigs']]).toEqual([[], { brigs: 5 }]);
  await phone.update('cod:brigs', LEVEL, { brigs: 6 });
  await soon(levels).toEqual([6]);
  const stored = () => phone.discover('-/app', { ty: [28] }).then((all) => all.map((each) => each.split('/app/')[1]));
  expect(await stored()).toContain('gone');
  devices.removeOthers();
  devices.add('lamp', { kind: 'cod:devLt', name: 'Hall', controls: { 'cod:brigs': {} } });
  await lamp.setReachable(false);
  await soon(stored).toEqual(['lamp', 'lamp/brightness', 'lamp/faultDetection']);
  expect((await phone.retrieve('cod:devLt', '-/app/lamp')).lbl).toEqual(['name:Hall']);
  expect(await phone.retrieve('cod:fauDn', '-/app/lamp/faultDetection')).toMatchObject({ sus: true, code: 1 });
  devices.remove('lamp');
  await soon(stored).toEqual([]);
});

test('each new reading enters the history, and a thermostat takes commands for its target alone', async () => {
  const { phone, run } = await home();
  const devices = new Devices({ isBridge: true });
  const onCommand = vi.fn();
  const modules = { controls: { 'cod:tempe': { tarTe: 20 } }, readings: { 'cod:tempe': { curT0: 17 } } };
  const thermostat = devices.add('heat', { kind: 'cod:devTt', ...modules, onCommand });
  await run(devices);
  const address = '-/app/heat/temperature';
  await Promise.all([18, 18, 19, 18].map((curT0) => thermostat.report({ 'cod:tempe': { curT0 } })));
  await thermostat.report({ 'cod:tempe': { curT0: 18 } }, { at: new Date('2030-01-02T03:04:05Z') });
  const history = [];
  for await (const instance of phone.history('cod:tempe', address)) history.push(instance);
  expect(history.map(({ curT0 }) => curT0)).toEqual([17, 18, 19, 18, 18]);
  expect(history.at(-1)?.dgt).toMatch(/^20300102T030405/);

  await phone.update('cod:tempe', address, { tarTe: 22, curT0: 99 });
  await soon(() => phone.retrieve('cod:tempe', address)).toMatchObject({ tarTe: 22, curT0: 18 });
  expect(onCommand.mock.calls.map(([changes]) => changes)).toEqual([{ 'cod:tempe': { tarTe: 22 } }]);
});

test('a check costs the same for forty devices as for one', async () => {
  const { phone, run } = await home();
  const { devices } = dimmer();
  for (let i = 0; i < 39; i++)
    devices.add(`plug${i}`, { kind: 'cod:deSPg', controls: { 'cod:binSh': { state: true } } });
  const { ae } = await run(devices);
  const request = vi.spyOn(ae, 'request');
  await phone.delete('-/app/plug7');
  await soon(() => ae.find('m2m:sub', '-/app/plug7/binarySwitch/commands')).toBeDefined();
  const others = request.mock.calls.map(([{ to }]) => to).filter((to) => !to.includes('plug7'));
  expect(new Set(others)).toEqual(new Set([ae.address]));
});

test('a command wins over a report that was stored after it, and is carried out once', () => {
  const state = new ModuleState();
  state.takes = () => true;
  state.report({ brigs: 10 });
  state.wrote({ brigs: 10 }, { ri: 'm', st: 8 });
  expect(state.notified({ ri: 'm', st: 7, brigs: 30 })).toEqual({ brigs: 30 });
  state.actual = { brigs: 30 };
  expect(state.unwritten).toEqual({ brigs: 30 });
  expect(state.read({ ri: 'm', st: 9, brigs: 40 }, true)).toEqual({ brigs: 40 });
  expect(state.notified({ ri: 'm', st: 9, brigs: 40 })).toBeUndefined();
});
