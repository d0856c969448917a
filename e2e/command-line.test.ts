// The client and the conformance run, on a demo that is in use.
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { SaxesParser } from 'saxes';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { COMMAND, execute, onem2m } from '#cli/test/support.js';
import { need } from '#testing/needs.js';
import { type RunningDemo, startDemo } from './support/running-demo.js';
import { freePort, homesOf, Sandbox, tap } from './support/index.js';

const stepsOf = (name: string) => {
  const page = readFileSync(new URL(`../docs/${name}.md`, import.meta.url), 'utf8');
  const steps = [...page.matchAll(/```sh\n([^`]+)\n```\s+```text\n([^`]+)```/g)];
  return { page, steps: steps.map(([, command, answer]) => ({ command, answer })) };
};
const [client, conformance] = [stepsOf('command-line'), stepsOf('conformance')];

const sandbox = new Sandbox();
let home: RunningDemo;
beforeAll(async () => {
  home = await startDemo(sandbox, { data: sandbox.path('data') });
});
afterAll(() => sandbox.close());

const squeezed = (words: string) => words.replace(/\s/g, '');

test('every command on the page has a printed answer', () => {
  expect(client.steps).toHaveLength(client.page.match(/```sh/g)!.length);
  expect(conformance.steps).not.toHaveLength(0);
});

test.each([...client.steps, ...conformance.steps])('$command answers as printed', async ({ command, answer }) => {
  need('posix');
  const script = command.replace(/http:\/\/127\.0\.0\.1:(\d+)/g, (_, port) => home.at(+port).url);
  const env = { NODE: process.execPath, COMMAND, ONEM2M_CSE: home.at(8080).url };
  const ended = await execute('sh', ['-c', `onem2m() { "$NODE" "$COMMAND" "$@"; }; ${script}`], { env });
  const parts = squeezed(answer).split('...');
  expect(ended).toMatchObject({ code: 0, stderr: '' });
  expect(squeezed(ended.stdout)).toMatch(
    new RegExp(`^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('.*')}$`),
  );
});

/** The ID of every resource in both stores, whoever may read it. The outbox empties at its own pace. */
const stored = () =>
  ['in-cse', 'mn-cse'].map((name) =>
    JSON.parse(readFileSync(sandbox.path(`data/${name}.json`), 'utf8')).resources.map(
      ({ resource }) => resource.attributes.ri,
    ),
  );
const check = (mn: string, ...flags: string[]) =>
  onem2m(['conformance', '--in', home.at(8080).url, '--mn', mn, ...flags]);

test.each([[['--format', 'xml']], [['--release', '3']], [['--release', '4', '--format', 'xml']]])(
  'conformance %j passes, and leaves the demo as it was',
  async (flags) => {
    const before = stored();
    expect(before[1].length).toBeGreaterThan(10);
    expect(await check(home.at(8081).url, ...flags)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('39 of 39 passed'),
    });
    await expect.poll(stored).toEqual(before);
  },
);

type Answer = { status: number; headers: Record<string, any>; body: string };

/** Stands in front of the demo's MN-CSE, and spoils its answers. */
async function faultyProxy(
  spoil: (answer: Answer, line: string) => void,
  refuses: (line: string) => boolean = () => false,
) {
  const server = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    if (refuses(`${method} ${path}`)) return void outgoing.writeHead(403).end();
    const forwarded = request(
      home.at(8081).url,
      { method, path, headers: { ...headers, host: '127.0.0.1' } },
      async (response) => {
        const answer = { status: response.statusCode!, headers: response.headers, body: await text(response) };
        spoil(answer, `${method} ${path}`);
        delete answer.headers['content-length'];
        outgoing.writeHead(answer.status, answer.headers).end(answer.body);
      },
    );
    incoming.pipe(forwarded);
  });
  const port = await freePort();
  await new Promise<void>((resolve) => server.listen(port, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${port}`;
}

test('conformance fails the clauses that a faulty proxy spoils, says how, and still cleans up', async () => {
  const before = stored();
  const proxy = await faultyProxy((answer, line) => {
    if (/^POST \/home_gateway\/gateway_ae/.test(line)) delete answer.headers['content-location'];
    if (/^GET .*light_ae2\w+\/light$/.test(line)) answer.body = answer.body.replace('"cni":3', '"cni":"<\\u009b&"');
    if (/^GET .*lightstate_sub1$/.test(line)) answer.status = 500;
  });
  const { code, stdout } = await check(proxy, '--junit', sandbox.path('reports/junit.xml'));
  expect(code).toBe(2);
  expect(stdout.match(/^(FAIL|skip) +\S+/gm)).toEqual(['FAIL  8.7.7', 'FAIL  A.7.2', 'FAIL  A.9.1']);
  expect(stdout).toMatch(/body\.m2m:cnt\.cni\n +expected +3\n +actual +"<\\u009b&"/);
  await expect.poll(stored).toEqual(before);

  const tags: any[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => void tags.push(tag));
  parser.write(readFileSync(sandbox.path('reports/junit.xml'), 'utf8')).close();
  expect(tags[0].attributes).toMatchObject({ tests: '39', failures: '3', skipped: '0' });
  expect(tags.filter(({ name }) => name === 'failure')).toHaveLength(3);
});

test('conformance skips what a failure blocks, and names what it could not remove', async () => {
  const proxy = await faultyProxy(
    () => undefined,
    (line) => /^DELETE .*gateway_acp|^POST .*light_ae1\w+\/light\?/.test(line),
  );
  const { code, stdout } = await check(proxy);
  expect(code).toBe(2);
  expect(stdout).toMatch(/^FAIL +8\.7\.6\.1 .*^skip +8\.7\.12\.2 /ms);
  expect(stdout).toMatch(/Could not remove these.*\n +http:\S+\/gateway_acp_\w+ \(403 Forbidden\)\n$/);
});

test('conformance stops before it writes when a CSE is away', async () => {
  const ended = await check(`http://127.0.0.1:${await freePort()}`);
  expect(ended).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/ECONNREFUSED\); check --mn\n$/) });
});

test('after all that, the phone still switches its lights', async () => {
  expect((await homesOf(home.at(3000))).map(({ lights }) => lights.length)).toEqual([2]);
  expect(await tap(home.at(3000), 'all', 'OFF')).toMatchObject({ status: 200, failures: [] });
});
