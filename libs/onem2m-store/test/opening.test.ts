import { copyFileSync, existsSync, mkdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { StartupError } from '#runtime';
import { openStore } from '../src/open-store.js';
import { Database, loadDriver } from '../src/sqlite/driver.js';
import { base, child, childIds, fileKinds, insert, open, scratch } from './support.js';

async function filled(name: string): Promise<string> {
  const file = scratch(name);
  const store = await open(file);
  await insert(store, base, child(base, 'a'));
  await store.close();
  return file;
}

async function expectRefusal(location: string, cause: RegExp): Promise<void> {
  const error = await openStore(location).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StartupError);
  expect(error.message).toMatch(cause);
  expect(error.message).not.toContain('\n');
}

/** The second try shows that the first one let go of the lock. */
async function expectUntouched(file: string, cause: RegExp): Promise<void> {
  const before = readFileSync(file);
  await expectRefusal(file, cause);
  await expectRefusal(file, cause);
  expect(readFileSync(file).equals(before)).toBe(true);
}

test.each(['', 'data', 'data.txt', 'mysql://user:secret@127.0.0.1/a.db'])('refuses the location %j', (location) =>
  expectRefusal(location, /^(?!.*secret).*no kind of store.*NAME\.db.*NAME\.json/),
);

describe.each(fileKinds)('opening a $kind store', ({ name }) => {
  test('creates missing folders', async () => {
    expect(await childIds(await open(scratch(`one/two/${name}`)))).toEqual([]);
  });

  test('refuses a folder, and a path through a file', async () => {
    const folder = scratch(name);
    mkdirSync(folder);
    await expectRefusal(folder, /cannot be opened/);
    await expectRefusal(join(await filled(name), name), /cannot be opened/);
  });

  test('refuses a store that is open, also under another name', async () => {
    const [file, link] = [scratch(name), scratch(name)];
    await open(file);
    symlinkSync(dirname(file), `${link}.folder`, 'junction');
    await expectRefusal(file, /in use by another process/);
    await expectRefusal(join(`${link}.folder`, name), /in use by another process/);
  });

  test.each<[string, (bytes: Buffer) => Uint8Array | string]>([
    ['emptied', () => ''],
    ['of other text', () => 'Dear diary,\n'.repeat(99)],
    ['cut in half', (bytes) => bytes.subarray(0, bytes.length / 2)],
    ['with a spoilt second half', (bytes) => bytes.fill(0xff, bytes.length >> 1)],
  ])('refuses a file %s, and leaves it alone', async (_how, spoil) => {
    const file = await filled(name);
    writeFileSync(file, spoil(readFileSync(file)));
    await expectUntouched(file, /damaged.*Restore a backup/);
  });
});

describe('a SQLite file', () => {
  test.each([
    ['user_version = 3', /newer format 3.*Upgrade/],
    ['application_id = 0', /another program/],
  ])('with %s is refused', async (pragma, cause) => {
    const file = await filled('store.db');
    new Database(await loadDriver(), file).exec(`PRAGMA store.${pragma}`).close();
    await expectUntouched(file, cause);
  });

  test('is synced at each commit, and is whole without its log once closed', async () => {
    const file = scratch('store.db');
    const exec = vi.spyOn(Database.prototype, 'exec');
    const store = await open(file);
    const database = exec.mock.contexts.at(-1) as Database;
    exec.mockRestore();
    await insert(store, base);
    const pragmas = ['journal_mode', 'synchronous', 'fullfsync'];
    expect(pragmas.map((name) => database.column(`PRAGMA store.${name}`).get())).toEqual(['wal', 2, 1]);
    expect(() => database.exec('CREATE TABLE in_memory (a)')).toThrow();
    await store.close();
    expect(existsSync(`${file}-wal`)).toBe(false);
  });

  test('starts empty beside the log of a deleted store', async () => {
    const [old, file] = [scratch('store.db'), scratch('store.db')];
    await insert(await open(old), base, child(base, 'a'));
    copyFileSync(`${old}-wal`, `${file}-wal`);
    expect(await childIds(await open(file))).toEqual([]);
  });
});

describe('a lowdb file', () => {
  test.each<[string, (document: any) => unknown, RegExp]>([
    ['a newer format', (document) => (document.format = 2), /newer format 2.*Upgrade/],
    ['another kind', (document) => delete document.kind, /another program/],
    ['no queues', (document) => delete document.queues, /lacks/],
    ['an orphan', (document) => document.resources.shift(), /has no parent/],
    ['a counter that fell behind', (document) => (document.counter = 1), /out of sequence/],
    ['a hollow resource', (document) => delete document.resources[1].resource.attributes, /incomplete/],
    ['a repeated ID', (document) => (document.resources[1].resource.attributes.ri = 'base'), /repeats/],
    ['a hollow queue', (document) => document.queues.push({ name: 'a' }), /queue is malformed/],
  ])('with %s is refused', async (_what, edit, cause) => {
    const file = await filled('store.json');
    const document = JSON.parse(readFileSync(file, 'utf8'));
    edit(document);
    writeFileSync(file, JSON.stringify(document));
    await expectUntouched(file, cause);
  });

  test('that was only touched takes further writes, but not one edited to the same size', async () => {
    const file = await filled('store.json');
    const store = await open(file);
    for (const [time, name] of ['b', 'c'].entries()) {
      utimesSync(file, time, time);
      await insert(store, child(base, name));
    }
    expect(await childIds(store)).toEqual(['a', 'b', 'c']);
    writeFileSync(file, readFileSync(file, 'utf8').replace('Cowner', 'Cother'));
    utimesSync(file, 9, 9);
    await expect(insert(store, child(base, 'd'))).rejects.toThrow('Another program changed the store');
  });

  test('that was edited under a running store is not overwritten', async () => {
    const file = await filled('store.json');
    const store = await open(file);
    writeFileSync(file, 'my edit');
    await expect(insert(store, child(base, 'b'))).rejects.toThrow('Another program changed the store');
    expect(readFileSync(file, 'utf8')).toBe('my edit');
  });
});
