import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const { bin, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const onem2m = (...args: string[]) => spawnSync(process.execPath, [bin.onem2m, ...args], { encoding: 'utf8' });

test('--version prints the version of the package', () => {
  expect(onem2m('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test('--help lists the demo and every app', () => {
  const { status, stdout } = onem2m('--help');
  expect(status).toBe(0);
  for (const name of ['demo', 'in-cse', 'mn-cse', 'gateway-ae', 'light-ae1', 'light-ae2', 'smartphone-ae'])
    expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
});

test('a subcommand gets the arguments after its name', () => {
  expect(onem2m('mn-cse', '--help').stdout).toContain('--registrar');
  expect(onem2m('help', 'demo').stdout).toContain('--port-offset');
});

test.each([
  [['constructor'], /^onem2m: unknown command "constructor"; use demo, /],
  [['demo', '--light', '3'], /^onem2m demo: unknown option '--light'/],
  [['demo', '--lights', '0'], /^onem2m demo: --lights must be a whole number from 1 /],
  [['demo', '--format', 'yaml'], /^onem2m demo: --format must be one of json, xml/],
  [['demo', '--port-offset', '60000'], /^onem2m demo: --port-offset 60000 moves ports past 65535; use 56443 or less/],
])('%j ends with one line', (args, message) => {
  const { status, stderr } = onem2m(...args);
  expect(status).toBe(1);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(message)]);
});
