import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { execFileSync } from 'node:child_process';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { need } from '#testing/needs.js';
import { type Flags, freeOffset, homesOf, Sandbox, tap, type TestProcess } from './support/index.js';

let sandbox: Sandbox;
let offset: number;

beforeEach(async () => {
  sandbox = new Sandbox();
  offset = await freeOffset([3000, 8080, 8081, 8082, 9091, 9092, 9093]);
});
afterEach(() => sandbox.close());

const at = (port: number) => ({ url: `http://127.0.0.1:${port + offset}` });
const launch = (flags: Flags = {}, env = {}) => sandbox.launch('demo', { 'port-offset': offset, ...flags }, env);
const lamps = (...ports: number[]) =>
  Promise.all(ports.map(async (port) => ((await (await fetch(`${at(port).url}/health`)).json()) as any).light));

/** The demo's running processes. Each names the sandbox in its flags. */
function children(): { pid: number; command: string }[] {
  return execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], { encoding: 'utf8' })
    .split('\n')
    .filter((line) => line.includes(sandbox.path('data')))
    .map((line) => ({ pid: parseInt(line), command: /main\.js (\S+)/.exec(line)![1]! }));
}

async function ready(demo: TestProcess): Promise<TestProcess> {
  expect(await demo.untilLine(/ready/i)).toBe(
    `The home is ready. Open ${at(8082).url}, or the phone alone at ${at(3000).url}`,
  );
  return demo;
}

test('runs six processes under one log, keeps its data, and leaves nothing behind', async () => {
  need('posix');
  const demo = await ready(launch());
  expect((await tap(at(3000), 'light_ae2', 'ON')).status).toBe(200);
  await expect.poll(() => lamps(9091, 9092)).toEqual(['OFF', 'ON']);
  expect(children()).toHaveLength(6);
  const labels = new Set(demo.lines.flatMap((line) => /^(\S+) +\| \d/.exec(line)?.[1] ?? []));
  expect([...labels].sort()).toEqual(['gateway_ae', 'in-cse', 'light_ae1', 'light_ae2', 'mn-cse', 'smartphone_ae']);

  expect(await demo.stop('SIGINT')).toEqual({ code: 0, signal: null });
  expect(children()).toEqual([]);
  expect(readdirSync(sandbox.path('data'))).toEqual(expect.arrayContaining(['in-cse.json', 'mn-cse.json']));

  await ready(demo.launch());
  expect(await lamps(9091, 9092)).toEqual(['OFF', 'ON']);

  process.kill(children().find(({ command }) => command === 'light-ae1')!.pid, 'SIGKILL');
  await demo.untilLine(/light_ae1 has stopped \(it was ended by SIGKILL\)/);
  expect(children()).toHaveLength(5);

  await demo.kill();
  await expect.poll(children).toEqual([]);
});

test('a switch reaches every light as soon as it says so, with settings from a file and the environment', async () => {
  writeFileSync(sandbox.path('demo.json'), JSON.stringify({ lights: 3, 'log-level': 'silent' }));
  // No child takes the key "lights", and none may take its name from the demo's environment.
  const demo = await ready(launch({ format: 'xml' }, { ONEM2M_CONFIG: 'demo.json', ONEM2M_NAME: 'leaked' }));
  expect(await tap(at(3000), 'all', 'ON')).toMatchObject({ status: 200, failures: [] });
  await expect.poll(() => lamps(9091, 9092, 9093)).toEqual(['ON', 'ON', 'ON']);
  expect((await homesOf(at(3000)))[0].group).toBe('/mn-cse/home_gateway/gateway_ae/containers_grp');
  expect(demo.output).not.toContain(' | ');
});

test('names the process that cannot start, and stops the others', async () => {
  need('posix');
  const squatter = createServer().listen(8081 + offset, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const demo = launch();
  expect((await demo.exited()).code).toBe(1);
  expect(demo.output).toMatch(
    new RegExp(`^onem2m demo: mn-cse could not start: port ${8081 + offset} .* in use; .* --port-offset$`, 'm'),
  );
  expect(demo.output).not.toContain('ready');
  expect(children()).toEqual([]);
});

test('leaves nothing behind when it is killed while a process is still loading', async () => {
  need('posix');
  const demo = launch();
  await demo.until('its first process', () => children().length > 0);
  await demo.kill();
  await expect.poll(children).toEqual([]);
});
