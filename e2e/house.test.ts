// `onem2m demo --house`, through the front page's server and the phone's.
import { execFileSync } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import { need } from '#testing/needs.js';
import { homesOf, Sandbox } from './support/index.js';
import { DEMO_PORTS, type RunningDemo, startDemo } from './support/running-demo.js';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

function houseOf({ at }: RunningDemo) {
  const send = (port: number, method: string, path: string, body: object) =>
    fetch(at(port).url + path, { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
  const home = async (): Promise<any> => (await homesOf(at(DEMO_PORTS.phone)))[0];
  const device = async (name: string) => (await home()).devices.find((each: any) => each.ownName === name);
  const module = async (name: string, type: string) =>
    (await device(name)).modules.find((each: any) => each.type === type);
  const get = async (path: string, query: Record<string, string>): Promise<any> =>
    (await fetch(`${at(DEMO_PORTS.phone).url}${path}?${new URLSearchParams(query)}`)).json();
  return {
    home,
    device,
    module,
    isOn: async (name: string) => (await module(name, 'binarySwitch')).values.powerState,
    day: async (name: string) =>
      (await get('/api/history', { module: (await module(name, 'temperature')).id, value: 'currentTemperature' }))
        .points,
    touch: (id: string, action: unknown) => send(DEMO_PORTS.frontPage, 'POST', `/api/devices/${id}`, { action }),
    command: async (method: string, path: string, body: object) =>
      expect((await send(DEMO_PORTS.phone, method, path, body)).status).toBe(200),
  };
}

const namesOf = (things: { name: string }[]) => things.map(({ name }) => name);

test('the house is furnished once, its rules work, and a second start keeps what was changed', async () => {
  need('posix');
  const running = await startDemo(sandbox, { house: true, lights: 1 });
  const house = houseOf(running);
  await expect.poll(async () => namesOf((await house.home()).scenes)).toEqual(['Film night', 'Good morning']);
  const { devices, rooms, scenes } = await house.home();
  expect(devices.filter(({ isSimulated, room }: any) => isSimulated && room)).toHaveLength(15);
  expect(namesOf(devices.filter(({ online }: any) => !online))).toEqual(['Pond pump']);
  const day = await house.day('Garden climate');
  expect(Date.now() - day[0][0]).toBeGreaterThan(23 * 3_600_000);

  // The gateway installs a rule a moment after it was saved.
  await expect.poll(() => house.touch('hall_motion', 'pass').then(() => house.isOn('Hall light'))).toBe(true);
  expect(await house.isOn('Heater')).toBe(false);
  await expect.poll(() => house.touch('bedroom_climate', 'cool').then(() => house.isOn('Heater'))).toBe(true);
  await expect.poll(async () => (await house.module('Heater', 'energyConsumption')).values.power).toBe(1200);
  const refusals = [
    house.touch('nothing', 'pass'),
    house.touch('heater', { a: 1 }),
    house.touch('pond_pump', 'switch'),
  ];
  expect(await Promise.all(refusals.map(async (each) => ((await (await each).json()) as any).error))).toEqual([
    'the simulator has no device "nothing"',
    expect.stringContaining('the action for heater must be switch; not'),
    'Pond pump is unplugged',
  ]);

  const level = (await house.module('Ceiling light', 'brightness')).id;
  await house.command('PUT', '/api/module', { module: level, values: { brightness: 12 } });
  await house.command('PATCH', '/api/device', { device: (await house.device('Television')).id, name: 'Radio' });
  await house.command('DELETE', '/api/room', { room: rooms.find(({ name }: any) => name === 'Garden').id });
  await house.command('DELETE', '/api/scene', { scene: scenes[0].id });

  const processes = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], { encoding: 'utf8' }).split('\n');
  process.kill(parseInt(processes.find((line) => line.includes(' simulator ') && line.includes(sandbox.folder))!));
  await running.demo.untilLine(/simulator_ae has stopped/);
  const [cse, port] = [running.at(DEMO_PORTS.mnCse).url, new URL(running.at(DEMO_PORTS.simulator).url).port];
  await sandbox.launch('simulator', { cse, port, data: 'data/house' }).untilLine(/registered and set up/);
  const again = await house.home();
  expect(again.devices).toHaveLength(devices.length);
  expect(namesOf(again.rooms)).toEqual(['Bedroom', 'Hall', 'Kitchen', 'Living room']);
  expect(namesOf(again.scenes)).toEqual(['Good morning']);
  expect((await house.device('Television')).name).toBe('Radio');
  expect((await house.module('Ceiling light', 'brightness')).values).toEqual({ brightness: 12 });
  expect((await house.day('Garden climate')).length).toBeLessThan(day.length + 3);
}, 120_000);
