import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { usePostgres } from '#testing/use-postgres.js';
import { copyStore } from '../src/copy-store.js';
import { INSTANCE_TYPES, isInstance } from '../src/instances.js';
import { LocalStore } from '../src/local/local-store.js';
import { lowdbCopier } from '../src/lowdb/copier.js';
import * as lowdb from '../src/lowdb/document.js';
import { openLowdb } from '../src/lowdb/open.js';
import { openStore } from '../src/open-store.js';
import { postgresCopier } from '../src/postgres/copier.js';
import { PostgresStore } from '../src/postgres/postgres-store.js';
import * as postgresSchema from '../src/postgres/schema.js';
import type { Saved } from '../src/snapshot.js';
import { sqliteCopier } from '../src/sqlite/copier.js';
import { Database, loadDriver } from '../src/sqlite/driver.js';
import { openSqlite } from '../src/sqlite/open.js';
import * as sqliteSchema from '../src/sqlite/schema.js';
import type { Store } from '../src/store.js';
import { copyOfFixture, databaseOfFixture, expected, resources } from './released.js';
import { base, child, insert, open, scratch } from './support.js';

const postgres = usePostgres();

/** A migration that would show if it ran twice, and one that fails. */
const rename = (table: string): string => `UPDATE ${table} SET body = replace(body, '"owner":"', '"owner":"new ')`;
const renameInJson: lowdb.Migration = (document) =>
  JSON.parse(JSON.stringify(document).replaceAll('"owner":"', '"owner":"new '));
const fault = (): never => {
  throw new Error('no_such_table');
};
const sqlSteps = (table: string, fails: boolean) => [rename(table), ...(fails ? ['DROP TABLE no_such_table'] : [])];

const kinds = [
  {
    kind: 'SQLite',
    copier: sqliteCopier,
    empty: async () => scratch('store.db'),
    old: async (format?: number) => copyOfFixture('db', format),
    openInNextRelease: async (file: string, fails = false): Promise<Store> =>
      new LocalStore(
        await openSqlite(file, { migrations: [...sqliteSchema.MIGRATIONS, ...sqlSteps('resources', fails)] }),
      ),
  },
  {
    kind: 'lowdb',
    copier: lowdbCopier,
    empty: async () => scratch('store.json'),
    old: async () => copyOfFixture('json'),
    openInNextRelease: async (file: string, fails = false): Promise<Store> =>
      new LocalStore(await openLowdb(file, [...lowdb.MIGRATIONS, renameInJson, ...(fails ? [fault] : [])])),
  },
  {
    kind: 'PostgreSQL',
    copier: postgresCopier,
    empty: () => postgres.newStore(),
    old: (format?: number) => databaseOfFixture(postgres, format),
    openInNextRelease: (url: string, fails = false): Promise<Store> =>
      PostgresStore.open(url, [...postgresSchema.MIGRATIONS, ...sqlSteps('onem2m_resources', fails)]),
  },
];

/** Everything is found through every index, and new records get new numbers. */
async function expectWhole(location: string): Promise<void> {
  const store = await open(location);
  const [top, ...rest] = resources;
  await store.read(async (reader) => {
    for (const resource of resources) {
      const { ri, lbl = [] } = resource.attributes;
      expect([await reader.get(ri), await reader.at(resource.path)]).toEqual([resource, resource]);
      expect(await reader.children(ri)).toEqual(rest.filter(({ attributes }) => attributes.pi === ri));
      for (const type of INSTANCE_TYPES) {
        const logged = rest.filter(({ attributes }) => attributes.pi === ri && attributes.ty === type);
        expect(await reader.countInstances({ parentId: ri, type })).toBe(logged.length);
      }
      for (const label of resource === top ? [] : lbl) {
        expect((await reader.descendants({ below: top, labels: [label], limit: 99 })).resources).toContainEqual(
          resource,
        );
      }
    }
    expect((await reader.descendants({ below: top, limit: 999 })).resources).toEqual(
      rest.filter((each) => !isInstance(each)),
    );
    expect(await reader.due(2 ** 50, 999)).toEqual(rest.filter(({ dueAt }) => dueAt).sort((a, b) => a.dueAt - b.dueAt));
    expect((await reader.queues('')).toSorted()).toEqual(expected.queues.map(({ name }: any) => name).sort());
    for (const { name, entries } of expected.queues) {
      expect([await reader.queued(name, 999), await reader.queueLength(name)]).toEqual([entries, entries.length]);
    }
  });
  await store.transact((transaction) => transaction.enqueue('new', 1));
  expect((await store.read((reader) => reader.queued('new', 1)))[0].position).toBeGreaterThan(expected.counter);
  await store.close();
}

async function recordsOf(records: AsyncIterable<Saved>): Promise<Saved[]> {
  const all = [];
  for await (const saved of records) all.push(saved);
  return all;
}

describe.each(kinds)('a $kind store of format 1', ({ kind, copier, empty, old, openInNextRelease }) => {
  test('opens whole', async () => expectWhole(await old()));

  test('is migrated once by a later release, and then refused untouched by this one', async () => {
    const location = await old();
    for (const name of ['one', 'two']) {
      const store = await openInNextRelease(location);
      onTestFinished(() => store.close());
      expect((await store.read((reader) => reader.at('')))?.owner).toBe('new /mn-cse');
      await insert(store, child(resources[0], name));
      await store.close();
    }
    const content = async () =>
      kind === 'PostgreSQL'
        ? postgres.query('SELECT * FROM onem2m_state, onem2m_resources ORDER BY sequence', location)
        : readFileSync(location, 'hex');
    const before = await content();
    await expect(openStore(location)).rejects.toThrow(/newer format.*Upgrade/);
    await expect(copyStore(location, scratch('copy.json'))).rejects.toThrow(/newer format/);
    expect(await content()).toEqual(before);
  });

  test('stays as it was when a migration fails', async () => {
    const location = await old();
    await expect(openInNextRelease(location, true)).rejects.toThrow('no_such_table');
    await expectWhole(location);
  });

  test.each(kinds)('moves whole to $kind', async (target) => {
    const [from, to] = [await old(), await target.empty()];
    expect(await copyStore(from, to, { alone: true })).toMatchObject({ resources: resources.length });
    await expectWhole(to);
  });

  test('is no target while it holds anything or is open, but is once empty and closed', async () => {
    const [from, to] = [copyOfFixture('json'), await empty()];
    const store = await open(to);
    await expect(copyStore(from, to)).rejects.toThrow('Stop every CSE');
    await insert(store, base);
    await store.close();
    const before = await recordsOf(copier.read(to, false));
    await expect(copyStore(from, to)).rejects.toThrow('is not empty');
    expect(await recordsOf(copier.read(to, false))).toEqual(before);

    const reopened = await open(to);
    await reopened.transact((transaction) => transaction.remove(base));
    await reopened.close();
    await copyStore(from, to);
    await expectWhole(to);
  });

  test('is not left half made by a copy that fails', async () => {
    const to = await empty();
    async function* cutShort(): AsyncGenerator<Saved> {
      yield { counter: 30_000 };
      yield { sequence: 1, resource: base };
      // Enough for a part to have reached the database.
      for (let position = 2; position < 22_000; position++) yield { queue: 'queue', position, item: 0 };
      throw new Error('the source broke');
    }
    await expect(copier.write(to, cutShort())).rejects.toThrow('the source broke');
    await expect(copyStore(to, scratch('copy.json'))).rejects.toThrow('There is no store');
    if (kind !== 'PostgreSQL')
      expect(readdirSync(dirname(to)).filter((name) => !name.endsWith('.json-lock'))).toEqual([]);
  });
});

async function countIn(location: string, table: string): Promise<unknown> {
  const count = `SELECT count(*) FROM ${table}`;
  if (!location.endsWith('.db')) return Number((await postgres.query(count, location))[0].count);
  const database = new Database(await loadDriver(), location, { readOnly: true });
  try {
    return database.column(count).get();
  } finally {
    database.close();
  }
}

describe.each([
  { ...kinds[0], garbage: 'tombstones' },
  { ...kinds[2], garbage: 'onem2m_garbage' },
])('a $kind store of format 2', ({ old, garbage }) => {
  test('opens whole, and is still whole once what was removed is reclaimed', async () => {
    await expectWhole(await old(2));
    const location = await old(2);
    expect(await countIn(location, garbage)).toBe(2);
    const store = await open(location);
    await expect.poll(() => countIn(location, garbage)).toBe(0);
    await store.close();
    await expectWhole(location);
  });

  test('is copied without what was removed', async () => {
    const to = scratch('copy.json');
    expect(await copyStore(await old(2), to)).toMatchObject({ resources: resources.length });
    await expectWhole(to);
  });
});

test('a SQLite store of format 1 keeps the commits that a kill left in its log', async () => {
  const [running, killed] = [copyOfFixture('db'), scratch('store.db')];
  const database = new Database(await loadDriver(), running);
  onTestFinished(() => database.close());
  database.exec(rename('resources'));
  for (const suffix of ['', '-wal', '-shm']) copyFileSync(running + suffix, killed + suffix);
  expect(readFileSync(killed)).toEqual(readFileSync(copyOfFixture('db')));
  const store = await open(killed);
  expect((await store.read((reader) => reader.at('')))?.owner).toBe('new /mn-cse');
});

test('a later release does not migrate a database under a running CSE', async () => {
  const { old, openInNextRelease } = kinds[2];
  const url = await old();
  await open(url);
  await expect(openInNextRelease(url)).rejects.toThrow('Stop every CSE of the older release');
});

test('a copy refuses a damaged source, and itself as the target', async () => {
  const [from, to] = [copyOfFixture('db'), scratch('copy.db')];
  await expect(copyStore(from, from)).rejects.toThrow('are one store');
  writeFileSync(from, 'no database');
  await expect(copyStore(from, to)).rejects.toThrow('is damaged');
  expect(existsSync(to)).toBe(false);
});
