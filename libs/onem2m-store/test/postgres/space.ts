import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { formatTimestamp } from '#core';
import type { TestPostgres } from '#testing/postgres.js';
import { PostgresStore } from '../../src/postgres/postgres-store.js';
import type { LogRange, Store } from '../../src/store.js';
import { databaseOfFixture } from '../released.js';
import { base, child, childIds, insert, open } from '../support.js';

const ae = child(base, 'ae', 2);
const box = child(ae, 'box');
const log = { parentId: 'box', type: 4 };
/** The clock is set back once. */
const timeOf = (n: number): number => 1e12 + 7 * (n < 2500 ? n : n - 400);
const instance = (n: number) =>
  child(box, `n${n}`, 4, {
    ct: formatTimestamp(timeOf(n)),
    cs: n % 3,
    con: '\0\ud83d\\u',
    ...(n % 100 ? {} : { lbl: ['x'] }),
  });
const upTo = (count: number): number[] => [...Array(count).keys()];

/** Compares ranges that start and end inside segments with a plain list of the instances' numbers. */
async function expectLog(store: Store, numbers: number[]): Promise<void> {
  await store.read(async (reader) => {
    const positions = await reader.positions(log, Infinity);
    expect(positions).toHaveLength(numbers.length);
    const ranges: Partial<LogRange>[] = [
      {},
      { after: positions[10], before: positions.at(-10) },
      { createdFrom: timeOf(2200), createdBefore: timeOf(2300) },
      { after: positions[1100], createdFrom: timeOf(1500) },
    ];
    for (const range of ranges) {
      const { after = 0, before = Infinity, createdFrom = 0, createdBefore = Infinity } = range;
      const within = positions.filter(
        (each, n) =>
          each > after && each < before && timeOf(numbers[n]) >= createdFrom && timeOf(numbers[n]) < createdBefore,
      );
      const asked = { ...log, ...range };
      expect([await reader.countInstances(asked), await reader.positions(asked, 1500, true)]).toEqual([
        within.length,
        within.toReversed().slice(0, 1500),
      ]);
    }
  });
}

export function space(postgres: TestPostgres): void {
  const rowsIn = async (url: string, table: string) =>
    (await postgres.query(`SELECT FROM onem2m_${table}`, url)).length;

  test('keeps the sums of a long log true through removals and a trim, and gives the space back', async () => {
    const url = await postgres.newStore();
    const store = await open(url);
    await insert(store, base, ae, box, ...upTo(5000).map(instance));
    expect(await rowsIn(url, 'segments')).toBeGreaterThan(1);
    await store.transact((t) => Promise.all([0, 1030, 1031, 2250].map((n) => t.remove(instance(n)))));
    let left = upTo(5000).filter((n) => ![0, 1030, 1031, 2250].includes(n));
    await expectLog(store, left);

    const bytes = left.slice(0, 1300).reduce((sum, n) => sum + (n % 3), 0);
    expect(await store.transact((t) => t.trim(log, { count: 1300, bytes: 0 }))).toEqual({ count: 1300, bytes });
    left = left.slice(1300);
    await expectLog(store, left);
    await expect.poll(() => rowsIn(url, 'garbage')).toBe(0);
    expect(await rowsIn(url, 'resources')).toBe(3 + left.length);
    await expectLog(store, left);
  });

  test('gives back the space of a removed tree after a restart, and spares what took its names', async () => {
    const url = await postgres.newStore();
    const store = await open(url);
    const inner = upTo(600).map((n) => child(box, `inner${n}`));
    await insert(store, base, ae, box, ...inner, child(inner[599], 'deep', 4), ...upTo(1200).map(instance));
    await store.transact(async (transaction) => {
      await transaction.remove(ae);
      for (const each of [ae, box, instance(7)]) await transaction.insert(each);
    });
    await store.close();
    expect(await rowsIn(url, 'resources')).toBeGreaterThan(4);
    const again = await open(url);
    await expect.poll(() => rowsIn(url, 'garbage')).toBe(0);
    const tables = await Promise.all(['resources', 'lineage', 'segments'].map((table) => rowsIn(url, table)));
    expect([tables, await childIds(again, 'box')]).toEqual([[4, 3, 0], ['n7']]);
  });

  test('starts its cache anew if the change log has lost what it missed', async () => {
    const url = await postgres.newStore();
    const [one, other] = await Promise.all([open(url), open(url)]);
    await insert(one, base, ae);
    expect(await other.read((reader) => reader.get('box'))).toBeUndefined();
    await insert(one, box);
    await postgres.query(
      `UPDATE onem2m_state SET pruned = (SELECT xid FROM onem2m_changes ORDER BY xid DESC LIMIT 1); TRUNCATE onem2m_changes`,
      url,
    );
    expect(await other.read((reader) => reader.get('box'))).toEqual(box);
  });

  test('reports a migration, loses nothing when it is cut off, and ends with logs that can be sought', async () => {
    const url = await databaseOfFixture(postgres);
    const client = new pg.Client(url);
    await client.connect();
    onTestFinished(() => client.end());
    const rows = [{ ...ae, attributes: { ...ae.attributes, pi: 'mn-cse' } }, box, ...upTo(3500).map(instance)].map(
      (resource, n) => {
        const { ri: id, ty: type, lbl } = resource.attributes;
        const ancestors = [1001, 1000, 1].slice(2 - Math.min(n, 2));
        const tags = lbl ? ['', '#x'] : [''];
        return { sequence: 1000 + n, id, path: resource.path, type, ancestors, tags, body: JSON.stringify(resource) };
      },
    );
    await client.query(
      'INSERT INTO onem2m_resources SELECT * FROM json_populate_recordset(NULL::onem2m_resources, $1)',
      [JSON.stringify(rows)],
    );
    await client.query('UPDATE onem2m_state SET last = 9000');
    const content = () => postgres.query('SELECT * FROM onem2m_state, onem2m_resources ORDER BY sequence', url);
    const before = await content();

    // The operator's lock stops the migration half way, where its session is ended.
    await client.query('BEGIN; LOCK onem2m_lineage');
    const lines: string[] = [];
    const cutOff = expect(PostgresStore.open(url, undefined, (line) => lines.push(line))).rejects.toThrow(
      'cannot be opened',
    );
    const end = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'relation'`;
    await expect.poll(() => postgres.query(end)).toHaveLength(1);
    await cutOff;
    await client.query('COMMIT');
    expect(lines).toEqual([
      expect.stringMatching(/format 2: 0 of \d{4} resources/),
      expect.stringContaining('listing'),
    ]);
    expect(await content()).toEqual(before);

    const store = await open(url);
    expect(await rowsIn(url, 'segments')).toBe(3);
    await expectLog(store, upTo(3500));
    const found = await store.read((reader) => reader.descendants({ below: ae, labels: ['x'], limit: 2 }));
    expect(found.resources).toEqual([instance(0), instance(100)]);
  });
}
