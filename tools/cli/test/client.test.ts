import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Application, type RunningApp, startApp } from 'onem2m-kit/ae';
import { type RunningCse, startTestCse } from 'onem2m-kit/cse';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '#testing/ports.js';
import { temporaryFolder } from '#ae/test/fixtures.js';
import { fakeServer } from '#testing/receiver.js';
import { need } from '#testing/needs.js';
import { COMMAND, onem2m } from './support.js';

let cse: RunningCse, app: RunningApp, ae: Application;
beforeAll(async () => {
  cse = await startTestCse();
  app = await startApp({ name: 'me', appId: 'Ntest' }, undefined, { cse: cse.url, logLevel: 'silent' });
  await app.whenReady();
  ae = app.ae;
});
afterAll(async () => {
  await app.stop();
  await cse.stop();
});

const asMe = () => ['--cse', cse.url, '--origin', 'Cme'];
const run = (...args: string[]) => onem2m([...args, ...asMe()]);
const box = async (rn: string) => (await ae.create('m2m:cnt', '-/me', { rn }), `server/me/${rn}`);

test.each([
  ['UTF-8 with a mark', Buffer.from('\uFEFF{"m2m:cin":\r\n{"con": "Küche"}}\r\n')],
  ['UTF-16 JSON', Buffer.from('\uFEFF{"m2m:cin": {"con": "Küche"}}\r\n', 'utf16le')],
  [
    'UTF-16 XML',
    Buffer.from('\uFEFF<m2m:cin xmlns:m2m="http://www.onem2m.org/xml/protocols"><con>Küche</con></m2m:cin>', 'utf16le'),
  ],
])('a body comes from a file in %s', async (encoding, bytes) => {
  const parent = await box(encoding.replace(/\W/g, ''));
  const file = join(temporaryFolder(), 'my body.txt');
  writeFileSync(file, bytes);
  expect(await run('create', parent, '--file', file)).toMatchObject({ code: 0, stderr: '' });
  expect((await ae.retrieve('m2m:cin', `${parent}/la`)).con).toBe('Küche');
});

test('values take the types of the model, in XML too, and a pair wins over the body', async () => {
  const body = '{"rn": "typed", "mni": 1}';
  const { stdout } = await run(
    'create',
    'server/me',
    'cnt',
    'mni=7',
    'labels=1,b',
    '--body',
    body,
    '--format',
    'xml',
    '--json',
  );
  expect(JSON.parse(stdout)['m2m:cnt']).toMatchObject({ rn: 'typed', mni: 7, lbl: ['1', 'b'] });
});

test('an address may start with a dash, or be a URL', async () => {
  expect((await run('get', '-/me')).stdout).toMatch(/^ +AE-ID +Cme$/m);
  expect((await onem2m(['get', `${cse.url}/~/in-cse/server/me`, '--origin', 'Cme'])).code).toBe(0);
});

test("a CSE's text cannot steer the terminal, and --json still gives it back exactly", async () => {
  const con = '\u001b[2J\u009b31m\u0007\r\nforged\u202e';
  const parent = await box('hostile');
  await ae.create('m2m:cin', parent, { con });
  const [json, ...others] = await Promise.all([
    run('get', `${parent}/la`, '--json', '--verbose'),
    run('get', `${parent}/la`),
    run('tree', parent),
  ]);
  expect(JSON.parse(json.stdout)['m2m:cin'].con).toBe(con);
  for (const { stdout, stderr } of [json, ...others]) {
    expect(stdout).toContain('forged');
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^forged/mu);
  }
});

test('--verbose shows the wire without secrets, and the exit code follows the status', async () => {
  const url = await fakeServer((_, response) => {
    response.writeHead(501, { 'X-M2M-RSC': 5001, 'Content-Type': 'application/json', 'Set-Cookie': 'id=hunter2' });
    response.end(JSON.stringify({ 'm2m:dbg': 'no \u001b[31m' }));
  });
  const { code, stderr } = await onem2m(
    ['create', 'base', 'ae', 'poa=mqtt://me:hunter2@127.0.0.1', '--verbose', '--cse', url],
    { env: { ONEM2M_TOKEN: 'hunter2' } },
  );
  expect(code).toBe(5);
  expect(stderr).toMatch(/^> POST \/base\n(.*\n)*> authorization: Bearer \[hidden\]\n(.*\n)*< 501 Not Implemented\n/im);
  expect(stderr).toContain('onem2m create: 5001 not implemented: no \\u001b[31m');
  expect(stderr).not.toContain('hunter2');
});

test('the token of --cse does not follow a URL to another host', async () => {
  const seen: unknown[] = [];
  const url = await fakeServer((request, response) => (seen.push(request.headers.authorization), response.end()));
  const env = { ONEM2M_TOKEN: 'hunter2' };
  await onem2m(['get', `${url}/base`, '--cse', url], { env });
  await onem2m(['get', `${url}/base`, '--cse', cse.url], { env });
  expect(seen).toEqual(['Bearer hunter2', undefined]);
});

test("a group's failing member sets the exit code", async () => {
  const [full, empty] = [await box('full'), await box('empty')];
  await ae.create('m2m:cin', full, { con: 'x' });
  await ae.create('m2m:grp', '-/me', { rn: 'both', mt: 3, mnm: 2, mid: [full, empty] });
  expect(await run('get', 'server/me/both/fopt/la')).toMatchObject({
    code: 4,
    stdout: expect.stringMatching(/2000 ok.*4004/s),
  });
});

test('no answer is code 3', async () => {
  const ended = await onem2m(['get', 'server', '--cse', `http://127.0.0.1:${await freePort()}`]);
  expect(ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/ECONNREFUSED.*--cse\n$/) });
});

test.each([
  [['create', 'server/me', 'contaner'], /"contaner" is no resource type; the nearest is container\./],
  [['create', 'server/me', 'cnt', 'lbl:=[oops'], /is not JSON/],
  [['create', 'server/me', 'cin', '--body', '{"m2m:cnt": {}}'], /the body holds m2m:cnt, not m2m:cin/],
  [['create', 'server/me', '--file', 'missing.json'], /cannot read missing.json/],
  [['delete', 'server/me', 'server/other'], /too many arguments/],
])('%j is refused in one line', async (args, message) => {
  const { code, stderr } = await run(...args);
  expect(code).toBe(1);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(message)]);
});

test.each(['SIGINT', 'count', 'a closed pipe', 'deletion'])(
  'watch ends on %s, and leaves no subscription',
  async (end) => {
    if (end === 'SIGINT') need('posix');
    const parent = await box(end.replace(/\W/g, ''));
    const child = spawn(process.execPath, [
      COMMAND,
      'watch',
      parent,
      ...asMe(),
      ...(end === 'count' ? ['--count', '2'] : []),
    ]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const ended = once(child, 'exit');
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    await expect.poll(() => output).toContain('Watching');
    const [subscription] = await ae.discover(parent, { ty: [23] });
    expect((await ae.retrieve('m2m:sub', subscription)).et).not.toMatch(/^9999/);

    await ae.create('m2m:cin', parent, { con: 'first' });
    await expect.poll(() => output).toMatch(/child-created contentInstance first\n/);
    if (end === 'a closed pipe') child.stdout.destroy();
    if (end === 'SIGINT') child.kill('SIGINT');
    else if (end === 'deletion') await ae.delete(parent);
    else await ae.create('m2m:cin', parent, { con: 'second' });
    expect(await ended).toEqual([0, null]);
    expect(await ae.discover('-/me', { ty: [23] })).toEqual([]);
  },
);
