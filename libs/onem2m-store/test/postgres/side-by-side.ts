import { setImmediate as nextTurn } from 'node:timers/promises';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { TestPostgres } from '#testing/postgres.js';
import type { Store, Transaction } from '../../src/store.js';
import { base, changed, child, childIds, insert, open } from '../support.js';

const tenants = ['ann', 'bob', 'cyd', 'dan', 'eve', 'fay'].map((name) => child(base, name, 2, { st: 0 }));

/** What a create does: reads the CSEBase and the tenant, counts, inserts and owes a notification. */
async function write(transaction: Transaction, name: string): Promise<number> {
  await transaction.at('');
  const tenant = (await transaction.get(name))!;
  const st = tenant.attributes.st! + 1;
  await transaction.replace(changed(tenant, { st }));
  await transaction.insert(child(tenant, `${name}${st}`, 4));
  await transaction.enqueue(`outbox ${name} target`, st);
  return st;
}
const writeAs = (store: Store, name: string) => store.transact((transaction) => write(transaction, name));

/** A transaction that stays open, with its locks and its rows, until it is let go. */
async function hold(store: Store, work: (transaction: Transaction) => Promise<unknown>) {
  let letGo!: () => void;
  const gate = new Promise<void>((resolve) => (letGo = resolve));
  onTestFinished(letGo);
  let done!: Promise<unknown>;
  await new Promise<void>((isOpen, failed) => {
    done = store.transact(async (transaction) => {
      const result = await work(transaction);
      // This has to ask the tables, so the writes go there first.
      await transaction.queues('outbox none ');
      isOpen();
      await gate;
      return result;
    });
    done.catch(failed);
  });
  return () => (letGo(), done);
}

export function sideBySide(postgres: TestPostgres): void {
  async function stores(count: number) {
    const url = await postgres.newStore();
    const all = await Promise.all(Array.from({ length: count }, () => open(url)));
    await insert(all[0], base, ...tenants);
    return { all, url };
  }
  const sessions = async (condition: string): Promise<number> =>
    (await postgres.query(`SELECT FROM pg_stat_activity WHERE application_name = 'onem2m-kit' AND ${condition}`))
      .length;

  describe("while one tenant's transaction is held open", () => {
    test("another's commits in either process, and the first tenant's next ones wait their turn", async () => {
      const { all } = await stores(2);
      const letGo = await hold(all[0], (transaction) => write(transaction, 'ann'));
      expect(await sessions(`state = 'idle in transaction' AND backend_xid IS NOT NULL`)).toBe(1);
      const next = all.map((store) => writeAs(store, 'ann'));
      await expect.poll(() => sessions(`wait_event = 'advisory'`)).toBe(1);

      for (const [index, store] of all.entries()) {
        expect(await writeAs(store, 'bob')).toBe(index + 1);
        await insert(store, child(base, `newcomer${index}`, 2));
        expect(await childIds(store, 'ann')).toEqual([]);
      }
      expect(await Promise.race([...next, nextTurn('waiting')])).toBe('waiting');
      expect([await letGo(), (await Promise.all(next)).sort()]).toEqual([1, [2, 3]]);
    });

    test('those that came with it in one batch commit too', async () => {
      const { all } = await stores(1);
      const before = writeAs(all[0], 'bob');
      const held = hold(all[0], (transaction) => write(transaction, 'ann'));
      expect(await Promise.all([before, writeAs(all[0], 'cyd')])).toEqual([1, 1]);
      expect(await (await held)()).toBe(1);
    });

    test('and more tenants are held than a process has sessions to wait in, a free one is served', async () => {
      const { all } = await stores(2);
      const names = ['ann', 'bob', 'cyd', 'dan', 'eve'];
      const letGo = await hold(all[0], (transaction) => Promise.all(names.map((name) => write(transaction, name))));
      const next = names.map((name) => writeAs(all[1], name));
      await expect.poll(() => sessions(`wait_event = 'advisory'`)).toBe(3);
      expect(await writeAs(all[1], 'fay')).toBe(1);
      await letGo();
      expect(await Promise.all(next)).toEqual([2, 2, 2, 2, 2]);
    });

    test('a change to what it has read waits, so nobody sees the two out of order', async () => {
      const { all } = await stores(2);
      const letGo = await hold(all[0], async (transaction) => [
        await transaction.get('bob'),
        await write(transaction, 'ann'),
      ]);
      const next = writeAs(all[1], 'bob');
      await expect.poll(() => sessions(`wait_event = 'advisory'`)).toBe(1);
      await letGo();
      expect(await next).toBe(1);
    });
  });

  test("a row that an operator has locked holds up its tenant's writes alone", async () => {
    const { all, url } = await stores(1);
    const operator = new pg.Client(url);
    await operator.connect();
    onTestFinished(() => operator.end());
    await operator.query(`BEGIN; SELECT FROM onem2m_resources WHERE id = 'ann' FOR UPDATE`);
    const [held, beside] = ['ann', 'bob'].map((name) => writeAs(all[0], name));
    expect([await beside, await writeAs(all[0], 'bob')]).toEqual([1, 2]);
    await operator.query('COMMIT');
    expect(await held).toBe(1);
  });

  test('a transaction finds an instance that its process had looked for before another made it', async () => {
    const { all } = await stores(2);
    const look = () => all[0].transact(async (transaction) => (await transaction.get('ann1'))?.path);
    expect([await look(), await writeAs(all[1], 'ann'), await look()]).toEqual([undefined, 1, 'ann/ann1']);
  });

  // Each looks for the other's mark and, finding none, leaves its own. In any serial order exactly one does.
  test.each<
    [string, (t: Transaction, other: number) => Promise<unknown>, (t: Transaction, own: number) => Promise<void>]
  >([
    [
      'an attribute',
      async (t, n) => (await t.get(tenants[n].path))!.attributes.st,
      (t, n) => t.replace(changed(tenants[n], { st: 1 })),
    ],
    ['an ID', (t, n) => t.get(`mark${n}`), (t, n) => t.insert(child(tenants[n], `mark${n}`))],
    ['a path', (t, n) => t.at(`mark${n}`), (t, n) => t.insert(child(base, `mark${n}`))],
    ['a queue', (t, n) => t.queueLength(`marks ${n}`), (t, n) => t.enqueue(`marks ${n}`, 1)],
    ['a list of queues', async (t) => (await t.queues('marks')).length, (t, n) => t.enqueue(`marks ${n}`, 1)],
    [
      'a child of the CSEBase',
      async (t) => (await t.children('base', { type: 16 })).length,
      (t, n) => t.insert(child(base, `mark${n}`, 16)),
    ],
    [
      'a search of the whole tree',
      async (t) => (await t.descendants({ below: base, types: [3], limit: 1 })).resources.length,
      (t, n) => t.insert(child(tenants[n], `mark${n}`)),
    ],
  ])('of two transactions that each look for the other by %s, one finds it', async (_how, look, mark) => {
    const { all } = await stores(2);
    let hasLooked = 0;
    const marked = all.map((store, own) =>
      store.transact(async (transaction) => {
        const found = await look(transaction, 1 - own);
        // Both look before either marks, unless a lock keeps one from it.
        hasLooked++;
        for (const end = Date.now() + 200; hasLooked < 2 && Date.now() < end;)
          await new Promise((r) => setTimeout(r, 2));
        if (!found) await mark(transaction, own);
        return !found;
      }),
    );
    expect((await Promise.all(marked)).sort()).toEqual([false, true]);
  });

  test('three processes that write for any tenants at once keep counters, logs and queues in step', async () => {
    const { all } = await stores(3);
    const rollBack = new Error('roll back');
    const acknowledged = tenants.map((): number[] => []);
    const writer = async (store: Store) => {
      for (let round = 0; round < Number(process.env.FUZZ_SCALE ?? 1) * 15; round++) {
        const pick = () => Math.floor(Math.random() * tenants.length);
        const chosen = Math.random() < 0.3 ? [pick(), pick()] : [pick()];
        const [fails, asks] = [Math.random() < 0.15, Math.random() < 0.3];
        const counts = await store
          .transact(async (transaction) => {
            const counts = [];
            for (const n of chosen) {
              const name = tenants[n].path;
              counts.push(await write(transaction, name));
              if (counts.at(-1)! > 5) await transaction.trim({ parentId: name, type: 4 }, { count: 1, bytes: 0 });
              if (asks) expect(await transaction.queued(`outbox ${name} target`, 1e6)).toHaveLength(counts.at(-1)!);
            }
            if (fails) throw rollBack;
            return counts;
          })
          .catch((error) => (expect(error).toBe(rollBack), []));
        counts.forEach((count, index) => acknowledged[chosen[index]].push(count));
        // No stale read: any process shows at least what was acknowledged.
        const n = pick();
        const least = Math.max(0, ...acknowledged[n]);
        await all[round % 3].read(async (reader) => {
          const { st } = (await reader.get(tenants[n].path))!.attributes;
          const [latest] = await reader.children(tenants[n].path, { type: 4, limit: 1, newestFirst: true });
          expect(st).toBeGreaterThanOrEqual(least);
          expect(latest?.attributes.ri).toBe(st ? `${tenants[n].path}${st}` : undefined);
        });
      }
    };
    await Promise.all([...all, ...all, ...all, ...all].map(writer));
    for (const store of all) {
      for (const [n, { path: name }] of tenants.entries()) {
        const counts = acknowledged[n].map((_, index) => index + 1);
        const entries = await store.read((reader) => reader.queued(`outbox ${name} target`, 1e6));
        expect([acknowledged[n].toSorted((a, b) => a - b), entries.map(({ item }) => item)]).toEqual([counts, counts]);
        expect(await childIds(store, name)).toEqual(counts.slice(-5).map((count) => `${name}${count}`));
      }
    }
  });
}
