// The lines of docs/bindings.md that use other people's clients, on free ports.
import { execFile, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { need } from '#testing/needs.js';
import { freePort, Sandbox } from './support/index.js';

const page = readFileSync('docs/bindings.md', 'utf8');
const linesOf = (program: string) => page.split('\n').filter((line) => line.startsWith(program));
const run = async (line: string) => (await promisify(execFile)('sh', ['-c', line])).stdout;

const sandbox = new Sandbox();
const ports = { mqtt: 0, coap: 0 };
beforeAll(async () => {
  Object.assign(ports, { mqtt: await freePort(), coap: await freePort() });
  await sandbox.start('in-cse', {
    store: 'in.json',
    admin: 'CAdmin',
    'mqtt-port': ports.mqtt,
    'coap-port': ports.coap,
  });
});
afterAll(() => sandbox.close());

test("Mosquitto's tools retrieve the CSEBase", async () => {
  need('posix', 'mosquitto');
  const broker = `-h 127.0.0.1 -p ${ports.mqtt}`;
  const listener = spawn('sh', ['-c', `exec ${linesOf('mosquitto_sub')[0].replace(/&$/, broker)}`]);
  onTestFinished(() => void listener.kill());
  let heard = '';
  for (const output of [listener.stdout, listener.stderr]) output.on('data', (chunk) => (heard += chunk));
  // Repeated, because nothing tells when the listener has subscribed.
  const ask = () => run(`${linesOf('mosquitto_pub')[0]} ${broker}`).then(() => heard);
  await expect.poll(ask).toMatch(/"rsc":2000.*"m2m:cb"/);
});

test('coap-client creates a container and discovers it', async () => {
  need('posix', 'libcoap');
  const [discover, create] = linesOf('coap-client').map((line) => line.replace('127.0.0.1', `127.0.0.1:${ports.coap}`));
  expect(await run(create)).toContain('"rn":"box"');
  expect(await run(discover)).toContain('server/box');
});
