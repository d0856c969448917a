import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { need } from '#testing/needs.js';
import { type RunningDemo, startDemo } from './support/running-demo.js';
import { Sandbox } from './support/index.js';

const page = readFileSync(new URL('../docs/walkthrough.md', import.meta.url), 'utf8');
const steps = [...page.matchAll(/```sh\n([^`]+)```\s+```text\n([^`]+)```/g)].map(([, command, answer]) => ({
  url: /http:[^\s']+/.exec(command)![0],
  command,
  answer,
}));

const sandbox = new Sandbox();
let home: RunningDemo;
beforeAll(async () => {
  home = await startDemo(sandbox);
});
afterAll(() => sandbox.close());

const onFreePorts = (text: string) => text.replace(/http:\/\/127\.0\.0\.1:(\d+)/g, (_, port) => home.at(+port).url);
const squeezed = (text: string) => text.replace(/\s/g, '');

/** The printed answer as a pattern: white space does not count, and `...` is anything. */
function patternOf(answer: string): RegExp {
  const parts = squeezed(onFreePorts(answer)).split('...');
  return new RegExp(`^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('.*')}$`);
}

test('every curl line on the page has a printed answer, and goes to the demo', () => {
  expect(steps).toHaveLength(page.match(/^curl /gm)!.length);
  for (const { url } of steps) expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\//);
});

test.each(steps)('step %$, at $url, answers as printed', async ({ url, command, answer }) => {
  need('posix', 'curl');
  const options = { env: { ...process.env, no_proxy: '127.0.0.1' } };
  const run = async () => squeezed((await promisify(execFile)('sh', ['-c', onFreePorts(command)], options)).stdout);
  // A lamp follows its notification, which comes after the answer to the switch.
  if (url.endsWith('/health')) await expect.poll(run).toMatch(patternOf(answer));
  else expect(await run()).toMatch(patternOf(answer));
});
