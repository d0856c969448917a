import { expect, onTestFinished, test, vi } from 'vitest';
import { RowCache } from '../src/row-cache.js';
import { Database, loadDriver } from '../src/sqlite/driver.js';
import { base, child, open, scratch } from './support.js';

const parametersOf = (sql: string) =>
  Math.max(sql.match(/\?(?!\d)/g)?.length ?? 0, ...(sql.match(/(?<=\?)\d+/g) ?? []).map(Number));

test('no statement of the SQLite store scans a table, or sorts more than the names of queues', async () => {
  const prepare = vi.spyOn(Database.prototype, 'prepare');
  onTestFinished(() => prepare.mockRestore());
  const file = scratch('store.db');
  await open(file);
  const statements = prepare.mock.calls
    .map(([sql]) => String(sql))
    .filter((sql) => /^(SELECT|UPDATE|DELETE)/.test(sql));
  const database = new Database(await loadDriver(), file, { readOnly: true });
  onTestFinished(() => void database.close());

  expect(statements.length).toBeGreaterThan(15);
  for (const sql of statements.filter((each) => !/counter|type, through FROM tombstones/.test(each))) {
    const steps = database.prepare(`EXPLAIN QUERY PLAN ${sql}`).all(...Array(parametersOf(sql)).fill(1));
    const plan = steps.map(([, , , detail]) => detail).join('; ');
    expect(plan, sql).toMatch(/^(COMPOUND QUERY|MULTI-INDEX OR|SEARCH)/);
    expect(plan, sql).not.toMatch(sql.includes('SELECT name FROM queues') ? /SCAN/ : /SCAN|TEMP B-TREE/);
    // A log is entered at the position, and not read from its start.
    if (sql.includes('instances_log')) expect(plan).toMatch(/parent=\? AND type=\? AND (sequence|rowid)[<>]/);
    // A search by label or type goes straight to its rows, past any number of instances.
    if (sql.includes('FROM lineage WHERE ancestor = ? AND tag = ? AND type = ?')) {
      expect(plan).toContain('(ancestor=? AND tag=? AND type=? AND distance');
    }
  }
});

test('the row cache keeps to its budget, and keeps what is in use', () => {
  const cache = new RowCache();
  for (let sequence = 0; sequence < 2000; sequence++) {
    cache.add({ sequence, ancestors: [], resource: child(base, `n${sequence}`), size: 2 ** 18 });
    cache.bySequence.get(0)!.used = true;
  }
  for (const map of [cache.bySequence, cache.byId, cache.byPath]) expect(map.size).toBeLessThanOrEqual(128);
  expect([cache.byId.has('n0'), cache.byId.has('n1999')]).toEqual([true, true]);
});

test('a stream of instances that nobody reads leaves the other rows in the cache', () => {
  const cache = new RowCache();
  for (let sequence = 0; sequence < 2000; sequence++) {
    const resource = child(base, `n${sequence}`);
    const attributes = { ...resource.attributes, ty: sequence < 50 ? 3 : 4 };
    cache.add({ sequence, ancestors: [], resource: { ...resource, attributes }, size: 2 ** 18 });
  }
  expect([...cache.bySequence.keys()].filter((sequence) => sequence < 50)).toHaveLength(50);
  expect([cache.bySequence.size <= 128, cache.byId.has('n1999')]).toEqual([true, true]);
});
