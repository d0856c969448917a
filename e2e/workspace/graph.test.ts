import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';

const APPS = ['gateway-ae', 'in-cse', 'light-ae1', 'light-ae2', 'mn-cse', 'smartphone-ae'];
const folder = mkdtempSync(join(tmpdir(), 'onem2m-graph-'));
const require = createRequire(import.meta.url);
const NX = join(require.resolve('nx/package.json'), '..', require('nx/package.json').bin.nx);

/** Apart from an Nx that may be running this test. */
async function nx(...words: string[]) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('NX_'));
  const env = {
    ...Object.fromEntries(inherited),
    NX_WORKSPACE_DATA_DIRECTORY: folder,
    NX_CACHE_DIRECTORY: join(folder, 'cache'),
    NX_ISOLATE_PLUGINS: 'false',
  };
  return (await promisify(execFile)(process.execPath, [NX, ...words], { env })).stdout;
}

let graph: any;
beforeAll(async () => {
  await nx('graph', '--file', join(folder, 'graph.json'));
  graph = JSON.parse(readFileSync(join(folder, 'graph.json'), 'utf8')).graph;
});
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

const below = (project: string): string[] => graph.dependencies[project].map(({ target }: any) => target);
const targetsOf = (project: string) => graph.nodes[project].data.targets;

test('imports are edges', () => {
  expect(below('onem2m-core')).toEqual([]);
  expect(below('onem2m-cse')).toEqual(expect.arrayContaining(['onem2m-store', 'onem2m-runtime', 'onem2m-console']));
  expect(below('light-ae1')).toEqual(expect.arrayContaining(['onem2m-ae', 'home-lighting']));
  expect(below('cli')).toEqual(expect.arrayContaining(APPS));
});

test('no project depends on itself, even through its tests', () => {
  const inCycles = Object.keys(graph.nodes).filter((project) => {
    const reached = new Set(below(project));
    for (const each of reached) below(each).forEach((next) => reached.add(next));
    return reached.has(project);
  });
  expect(inCycles).toEqual([]);
});

test('every project has its cached targets, every app can be served, and e2e has its suites', () => {
  const expectCached = (project: string, ...names: string[]) =>
    expect(targetsOf(project), project).toMatchObject(Object.fromEntries(names.map((name) => [name, { cache: true }])));
  for (const project of Object.keys(graph.nodes)) expectCached(project, 'build', 'typecheck', 'lint');
  for (const app of APPS) {
    expectCached(app, 'test');
    expect(targetsOf(app).serve.options.command).toBe(
      `node tools/build/serve.mjs apps/${app} dist/apps/${app}/src/main.js`,
    );
  }
  expectCached('e2e', 'e2e', 'browser', 'faults', 'stores', 'test');
});

test.each([
  ['apps/light-ae2/src/main.ts', ['bench', 'cli', 'e2e', 'light-ae2', 'onem2m-kit']],
  ['docs/settings.md', ['codegen', 'e2e', 'onem2m-kit']],
])('an edit to %s affects %j', async (file, projects) => {
  expect(JSON.parse(await nx('show', 'projects', '--affected', '--files', file, '--json')).sort()).toEqual(projects);
});

test("a project's tests run, and then come from the cache", async () => {
  // Without its build, which would write to the dist/ that other tests are running.
  const run = () => nx('test', 'conformance', '--exclude-task-dependencies');
  expect(await run()).toMatch(/passed/);
  expect(await run()).toMatch(/local cache|match the cache/);
});
