import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '#ae/test/fixtures.js';
import { nameFor } from '../src/new/identity.js';
import { monorepoProject } from '../src/new/project.js';
import { onem2m } from './support.js';

test('the smallest complete light is at most 20 lines of code', () => {
  const files = readdirSync('apps/light-ae1/src').map((name) => readFileSync(`apps/light-ae1/src/${name}`, 'utf8'));
  const code = files.flatMap((text) => text.split('\n')).filter((line) => !/^\s*(\/\/.*)?$/.test(line));
  expect(code.length).toBeGreaterThan(0);
  expect(code.length).toBeLessThanOrEqual(20);
});

test.each([
  ['light', 'light-ae1', 8081],
  ['phone', 'smartphone-ae', 8080],
])('a %s is the source of %s, and looks for the demo under a name and port of its own', async (kind, app, port) => {
  const files = await monorepoProject({ kind, folder: app });
  expect(String(files.get('src/main.ts'))).toBe(readFileSync(`apps/${app}/src/main.ts`, 'utf8'));
  const settings = JSON.parse(String(files.get('app.json')));
  expect(settings).toMatchObject({ name: `my_${app.replace('-', '_')}`, cse: `http://127.0.0.1:${port}` });
  expect(settings.port).toBeGreaterThanOrEqual(9200);
  expect(String(files.get('README.md'))).not.toContain('{{');
});

test('a dimmer is under 30 lines, and Nx has a generator for every template', async () => {
  const source = String((await monorepoProject({ kind: 'dimmer', folder: 'reading' })).get('src/main.ts'));
  expect(source).toContain("name: 'reading'");
  expect(source.split('\n').length).toBeLessThan(30);
  const templates = readdirSync('tools/cli/templates').filter((name) => name !== 'common');
  const { generators } = JSON.parse(readFileSync('tools/cli/generators/generators.json', 'utf8'));
  expect(Object.keys(generators).sort()).toEqual(templates);
  expect(Object.keys(await import('../generators/index.mjs' as string)).sort()).toEqual(templates);
});

test("a folder's name becomes a resource name", () => {
  expect(['Küche (alt)', 'porch-light', 'la'].map(nameFor)).toEqual(['Kuche_alt', 'porch_light', 'my_la']);
  expect(() => nameFor('灯')).toThrow('--name');
});

test.each([
  [['light', 'used'], /is not empty/],
  [['light', 'used/mine.txt'], /cannot use /],
  [['toaster', 'fresh'], /no template "toaster"; use light, gateway, phone, sensor, dimmer/],
  [['light', 'fresh', '--name', 'light_ae1'], /uses the name light_ae1/],
  [['sensor', 'fresh', '--name', "a'b"], /the name must be/],
])('new %j is refused, and writes nothing', async ([kind, path, ...flags], message) => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'used'));
  writeFileSync(join(folder, 'used/mine.txt'), 'mine');
  expect(await onem2m(['new', kind, join(folder, path), ...flags])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(folder, { recursive: true })).toEqual(['used', join('used', 'mine.txt')]);
});
