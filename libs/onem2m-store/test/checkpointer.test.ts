import { existsSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Reserve } from '../src/local/reserve.js';
import { sqliteCopier } from '../src/sqlite/copier.js';
import { base, child, childIds, insert, open, scratch } from './support.js';

const MEGABYTE = 2 ** 20;
const sizeOf = (file: string) => statSync(file).size / MEGABYTE;

/** A store that has taken 30 MB since a backup began. */
async function behindBackup() {
  const file = scratch('store.db');
  const store = await open(file);
  await insert(store, base);
  const backup = sqliteCopier.read(file, false);
  onTestFinished(async () => void (await backup.return(undefined)));
  await backup.next();
  const names: string[] = [];
  const add = (con = '') => insert(store, child(base, names[names.push(`n${names.length}`) - 1], 4, { con }));
  for (let count = 0; count < 30; count++) await add('x'.repeat(MEGABYTE));
  expect(sizeOf(file)).toBeLessThan(1);
  return { file, store, add, names, endBackup: () => backup.return(undefined) };
}

test('the log that a backup let grow reaches the file outside any commit, and is cut back in steps', async () => {
  const { file, store, add, names, endBackup } = await behindBackup();
  await endBackup();
  await expect.poll(() => sizeOf(file)).toBeGreaterThan(30);
  const sizes = [sizeOf(`${file}-wal`)];
  await expect.poll(async () => (await add(), sizes.unshift(sizeOf(`${file}-wal`)), sizes[0])).toBe(8);
  expect(Math.max(...sizes.slice(1).map((before, index) => before - sizes[index]))).toBe(8);

  // SQLite's own checkpoints are back.
  for (let count = 0; count < 7; count++) await add('x'.repeat(MEGABYTE));
  expect(sizeOf(file)).toBeGreaterThan(33);
  await store.close();
  expect(await childIds(await open(file))).toEqual(names);
});

test('a store that closes right after a backup leaves no log', async () => {
  const { file, store, names, endBackup } = await behindBackup();
  await endBackup();
  await store.close();
  expect(existsSync(`${file}-wal`)).toBe(false);
  expect(await childIds(await open(file))).toEqual(names);
});

test('the reserve is cut back in steps', () => {
  const file = scratch('store.db');
  const reserve = new Reserve(file);
  const sizes = [36, 1, 1, 1].map((size) => (reserve.hold(size * MEGABYTE), sizeOf(`${file}-reserve`)));
  expect([sizes, reserve.isShrinking]).toEqual([[36, 20, 4, 1], false]);
});
