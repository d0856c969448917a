import { chmodSync, copyFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test } from 'vitest';
import { copyStore } from '../src/copy-store.js';
import { LocalStore } from '../src/local/local-store.js';
import { openStore } from '../src/open-store.js';
import { Database, loadDriver } from '../src/sqlite/driver.js';
import { openSqlite } from '../src/sqlite/open.js';
import { log, logModelContract } from './contract/logs.js';
import { copyOfFixture } from './released.js';
import { base, child, childIds, insert, open, scratch } from './support.js';

// Segments of a few instances, so that a short log has many.
logModelContract(async (...resources) => {
  const file = scratch('store.db');
  const start = async () => new LocalStore(await openSqlite(file, { segmentSize: 6 }));
  const subject = {
    store: await start(),
    reopen: async () => (await subject.store.close(), (subject.store = await start())),
  };
  onTestFinished(() => subject.store.close());
  await insert(subject.store, base, ...resources);
  return subject;
}, 25);

async function rowsIn(file: string) {
  const database = new Database(await loadDriver(), file, { readOnly: true });
  const tables = ['resources', 'instances', 'lineage', 'segments', 'tombstones'];
  const counts = tables.map((table) => [table, database.column(`SELECT count(*) FROM ${table}`).get()]);
  database.close();
  return Object.fromEntries(counts);
}

test('space comes back in slices, across a crash too, and a backup meanwhile holds nothing that was removed', async () => {
  const [file, crashed, backup] = [scratch('store.db'), scratch('store.db'), scratch('backup.db')];
  const [box, gone] = [child(base, 'box'), child(base, 'gone')];
  const inner = Array.from({ length: 50 }, (_, n) => child(gone, `inner${n}`));
  const fill = (parent: any, length: number) =>
    Array.from({ length }, (_, n) =>
      child(parent, `${parent.attributes.ri}-${n}`, 4, { con: 'x'.repeat(2000), lbl: ['x'] }),
    );
  const engine = await openSqlite(file, { segmentSize: 100 });
  engine.begin();
  for (const each of [
    base,
    box,
    gone,
    ...inner,
    ...fill(box, 3000),
    ...fill(inner[0], 1000),
    ...fill(inner[9], 1000),
  ]) {
    engine.insert(each);
  }
  engine.trim(log, { count: 2999, bytes: 0 });
  engine.remove(inner[9]);
  engine.remove(gone);
  engine.reclaim();
  engine.keep();
  engine.commit();
  for (const suffix of ['', '-wal']) copyFileSync(file + suffix, crashed + suffix);
  expect(await copyStore(file, backup)).toEqual({ resources: 3, queued: 0 });
  engine.close();
  expect((await rowsIn(crashed)).instances).toBeGreaterThan(4000);
  expect(readdirSync(dirname(backup))).toEqual(['backup.db']);

  const store = await open(crashed);
  expect([await childIds(store), await childIds(store, 'box')]).toEqual([['box'], ['box-2999']]);
  await expect.poll(() => rowsIn(crashed)).toMatchObject({ resources: 2, instances: 1, lineage: 3, tombstones: 0 });
  expect((await rowsIn(crashed)).segments).toBeLessThan(2);
  await expect.poll(async () => (await store.check(), (store as any).engine.hasGarbage)).toBe(false);
  await store.close();
  expect(statSync(crashed).size).toBeLessThan(statSync(file).size / 3);
});

test('the migration from format 1 reports its progress, keeps the mode, and replaces a draft that a kill left', async () => {
  const file = copyOfFixture('db');
  chmodSync(file, 0o640);
  const { mode } = statSync(file);
  writeFileSync(`${file}.partial`, 'cut short');
  const lines: string[] = [];
  for (let start = 0; start < 2; start++) await (await openStore(file, (line) => lines.push(line))).close();
  expect(lines).toEqual([expect.stringMatching(/format 2: 0 of \d+ records/), expect.stringContaining('migrated')]);
  expect([statSync(file).mode, readdirSync(dirname(file))]).toEqual([mode, ['store.db', 'store.db-lock']]);
  expect((await rowsIn(file)).instances).toBeGreaterThan(0);
});

test('a long read, as of a copy or a migration, outlasts a garbage collection', async () => {
  setFlagsFromString('--expose-gc');
  const database = new Database(await loadDriver(), copyOfFixture('db'));
  onTestFinished(() => database.close());
  const rows = database.prepare('VALUES (1), (2)').iterate();
  rows.next();
  await nextTurn();
  runInNewContext('gc')();
  await nextTurn();
  expect([...rows]).toEqual([[2]]);
});
