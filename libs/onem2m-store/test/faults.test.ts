import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, rmdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { need } from '#testing/needs.js';
import { openStore } from '../src/open-store.js';
import { Database, loadDriver } from '../src/sqlite/driver.js';
import { base, child, childIds, fileKinds, insert, open, scratch } from './support.js';

const run = promisify(execFile);
const folder = mkdtempSync(join(tmpdir(), 'onem2m-writer-'));
const writer = join(folder, 'writer.mjs');

beforeAll(async () => {
  // Only what the store needs, so that the bundle runs without any package.
  const runtime = join(folder, 'runtime.ts');
  const parts = ['startup-error', 'files'].map((name) => resolve(`libs/onem2m-runtime/src/${name}.ts`));
  writeFileSync(runtime, parts.map((file) => `export * from ${JSON.stringify(file)};`).join('\n'));
  await build({
    entryPoints: ['writer.ts', 'small-disk.ts'].map((name) => join(import.meta.dirname, name)),
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    format: 'esm',
    external: ['@photostructure/sqlite', './postgres/*'],
    alias: { '#runtime': runtime, '#core': resolve('libs/onem2m-core/src/time.ts') },
  });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
});
afterAll(() => rmSync(folder, { recursive: true }));

async function prepared(name: string): Promise<string> {
  const file = scratch(name);
  const store = await open(file);
  await insert(store, base);
  await store.close();
  return file;
}

async function startWriter(file: string, acknowledged: string[]): Promise<ChildProcess> {
  const enough = acknowledged.length + 40;
  const running = spawn(process.execPath, [writer, file, 'write'], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => kill(running));
  createInterface(running.stdout).on('line', (line) => acknowledged.push(JSON.parse(line)));
  await expect.poll(() => acknowledged.length).toBeGreaterThan(enough);
  return running;
}

async function kill(running: ChildProcess): Promise<void> {
  if (running.kill('SIGKILL')) await once(running, 'close');
}

/** Resources, count and queue agree, and hold everything acknowledged. */
async function expectWhole(file: string, acknowledged: string[]): Promise<void> {
  const store = await open(file);
  const names = await childIds(store);
  await store.read(async (reader) => {
    expect((await reader.at(''))?.attributes.st).toBe(names.length);
    expect((await reader.queued('queue', Infinity)).map(({ item }) => item)).toEqual(names);
  });
  const stored = new Set(names);
  expect(acknowledged.filter((name) => !stored.has(name))).toEqual([]);
  expect(new Set(acknowledged).size).toBe(acknowledged.length);
  await store.close();
}

describe.each(fileKinds)('a $kind store in another process', ({ kind, name }) => {
  test('is locked while it runs, and after SIGKILL is free and has lost nothing', async () => {
    const file = await prepared(name);
    const acknowledged: string[] = [];
    for (let round = 0; round < 3; round++) {
      const running = await startWriter(file, acknowledged);
      await expect(openStore(file)).rejects.toThrow('in use by another process');
      await kill(running);
      await expectWhole(file, acknowledged);
    }
  });

  test('can be copied while it writes', async () => {
    const [file, copy] = [await prepared(name), scratch(name)];
    const acknowledged: string[] = [];
    await startWriter(file, acknowledged);
    const before = [...acknowledged];
    if (kind === 'lowdb') {
      copyFileSync(file, copy);
    } else {
      const source = new Database(await loadDriver(), file, { readOnly: true });
      source.prepare('VACUUM store INTO ?').run(copy);
      source.close();
    }
    await expectWhole(copy, before);
  });

  test('deletes and reads on a disk that is really full, also after a restart, and is copied from a read-only one', async () => {
    need('mounts');
    const given = [dirname(scratch(name)), name, kind === 'SQLite' ? '24' : '2', scratch('copy.json')];
    const { stdout } = await run('unshare', ['-rm', process.execPath, join(folder, 'small-disk.mjs'), ...given]);
    expect(JSON.parse(stdout)).toEqual({
      byOthers: { created: false, deleted: true, healthy: false },
      withRoom: { healthy: true, created: true },
      byItself: { healthy: false, deleted: true },
      restarted: { read: true, deleted: true, healthy: true, created: true },
      readOnly: { resources: 3, queued: 3 },
    });
  });

  // The larger content overflows SQLite's page cache, so it fails within its statement and not at the commit.
  test.each([3e6, 20e6])('rejects a batch whose %d bytes do not fit on the disk, and goes on', async (bytes) => {
    need('posix');
    const file = await prepared(name);
    const limited = ['-c', 'ulimit -f 1000 && exec "$@"', 'sh', process.execPath, writer, file, String(bytes)];
    const { stdout } = await run('sh', limited);
    expect(JSON.parse(stdout)).toEqual({
      outcomes: ['failed', 'n1', 'failed', 'n1'],
      next: 'n2',
      published: ['n1', 'n2'],
    });
    await expectWhole(file, ['n1', 'n2']);
  });
});

test('check fails for as long as commits do', async () => {
  const file = await prepared('store.json');
  const store = await open(file);
  mkdirSync(`${file}.tmp`);
  await expect(insert(store, child(base, 'lost'))).rejects.toThrow();
  await expect(store.check()).rejects.toThrow();
  rmdirSync(`${file}.tmp`);
  await store.check();
  expect(await childIds(store)).toEqual([]);
});

test('without any SQLite driver, lowdb works and SQLite names the cure', async () => {
  const alone = scratch('writer.mjs');
  copyFileSync(writer, alone);
  const flags = process.allowedNodeEnvironmentFlags.has('--experimental-sqlite') ? ['--no-experimental-sqlite'] : [];
  const start = async (name: string): Promise<unknown> =>
    run(process.execPath, [...flags, alone, await prepared(name), '1']);
  await expect(start('store.json')).resolves.toMatchObject({ stdout: expect.stringContaining('"next":"n4"') });
  await expect(start('store.db')).rejects.toThrow(/StartupError: .*npm install @photostructure.*NAME\.json/);
});
