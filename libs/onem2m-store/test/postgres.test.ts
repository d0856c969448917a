import fc from 'fast-check';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '#testing/ports.js';
import { usePostgres } from '#testing/use-postgres.js';
import { openStore } from '../src/open-store.js';
import type { Store } from '../src/store.js';
import { logContract } from './contract/logs.js';
import { compare, modelContract, steps, take } from './contract/model.js';
import { queueContract } from './contract/queues.js';
import { resourceContract } from './contract/resources.js';
import { transactionContract } from './contract/transactions.js';
import { sideBySide } from './postgres/side-by-side.js';
import { space } from './postgres/space.js';
import { base, changed, child, childIds, insert, open } from './support.js';

const postgres = usePostgres();

describe('the PostgreSQL store', () => {
  for (const contract of [resourceContract, logContract, queueContract, transactionContract]) {
    contract(() => postgres.newStore());
  }
  modelContract(() => postgres.newStore(), 6);
  sideBySide(postgres);
  space(postgres);
});

async function pair(): Promise<[Store, Store, string]> {
  const url = await postgres.newStore();
  const [one, other] = await Promise.all([open(url), open(url)]);
  await insert(one, base);
  return [one, other, url];
}

describe('two stores on one database', () => {
  test('each answer like a plain list, whichever of them wrote', async () => {
    const turns = fc.record({ writer: fc.nat(1), steps: fc.array(steps, { maxLength: 4 }), looks: fc.boolean() });
    const property = fc.asyncProperty(fc.array(turns, { minLength: 15, maxLength: 25 }), async (history) => {
      const [one, other] = await pair();
      let model = [base];
      for (const turn of history) {
        model = await [one, other][turn.writer].transact(async (transaction) => {
          let draft = model;
          for (const step of turn.steps) draft = await take(transaction, draft, step);
          return draft;
        });
        if (turn.looks) for (const store of [one, other]) await store.read((reader) => compare(reader, model));
      }
      await Promise.all([one.close(), other.close()]);
    });
    await fc.assert(property, { numRuns: 8 });
  });

  test.each([
    ['many commits', 30, 1],
    ['a commit too large to describe', 1, 2100],
  ])('stay true across %s', async (_what, commits, each) => {
    const [one, other] = await pair();
    expect(await other.read((reader) => reader.children('base', { type: 3 }))).toEqual([]);
    for (let commit = 0; commit < commits; commit++) {
      await insert(one, ...Array.from({ length: each }, (_, n) => child(base, `n${commit}-${n}`)));
    }
    expect(await other.read((reader) => reader.children('base', { type: 3 }))).toHaveLength(commits * each);
  });

  test("lose no update, and see each other's queues", async () => {
    const [one, other] = await pair();
    const count = (store: Store) =>
      store.transact(async (transaction) => {
        const length = await transaction.queueLength('queue');
        await transaction.enqueue('queue', length);
        const top = (await transaction.at(''))!;
        await transaction.replace(changed(top, { st: (top.attributes.st ?? 0) + 1 }));
      });
    for (let round = 0; round < 20; round++) await Promise.all([one, other, one, other, one].map(count));
    expect((await other.read((reader) => reader.at('')))?.attributes.st).toBe(100);
    expect((await one.read((reader) => reader.queued('queue', 999))).map(({ item }) => item)).toEqual([
      ...Array(100).keys(),
    ]);
  });

  test('refuse a name that the other took, and keep the rest of the batch', async () => {
    const [one, other] = await pair();
    await insert(one, child(base, 'taken'));
    const results = await Promise.allSettled(['a', 'taken', 'b'].map((name) => insert(other, child(base, name))));
    expect(results).toMatchObject([
      { status: 'fulfilled' },
      { reason: { message: expect.stringContaining('is taken') } },
      { status: 'fulfilled' },
    ]);
    expect(await childIds(one)).toEqual(['taken', 'a', 'b']);
  });

  test('hear a message of any length once, and a store in another schema does not', async () => {
    const [one, other] = await pair();
    const stores = [one, other, await open(await postgres.newStore())];
    const heard = stores.map((): string[] => []);
    stores.forEach((store, index) => store.subscribe('topic', (message) => heard[index].push(message)));
    const messages = ["'\0😀\ud83d".repeat(9000), 'x'.repeat(30_000), 'last'];
    for (const message of messages) await one.transact(async (transaction) => transaction.publish('topic', message));
    await expect.poll(() => heard[1].at(-1)).toBe('last');
    expect(heard).toEqual([messages, messages, []]);
  });

  test('share out 20,000 claims, and take over those of one that ends', async () => {
    const [one, other] = await pair();
    const names = Array.from({ length: 20_000 }, (_, n) => `job ${n}`);
    const claimAll = async (store: Store, all: string[]) =>
      (await Promise.all(all.map((name) => store.claim(name)))).filter((claim) => claim?.held);
    const [mine, theirs] = await Promise.all([claimAll(one, names), claimAll(other, names.toReversed())]);
    expect(mine.length + theirs.length).toBe(names.length);
    const [winner, loser, won] = mine.length > theirs.length ? [one, other, mine] : [other, one, theirs];
    await won[0]!.release();
    expect(await claimAll(loser, names)).toHaveLength(1);
    await winner.close();
    let gained = 1;
    await expect.poll(async () => (gained += (await claimAll(loser, names)).length)).toBe(won.length);
  });

  test('lose their claims with the server, and go on once it is back', async () => {
    const [one, other] = await pair();
    const claim = await one.claim('job');
    await insert(one, child(base, 'before'));
    await postgres.crash();
    await expect.poll(() => claim?.held).toBe(false);
    await expect(childIds(one)).rejects.toThrow();
    await expect(one.check()).rejects.toThrow();
    await postgres.start();
    await Promise.all([one.check(), other.check()]);
    const heard: string[] = [];
    one.subscribe('topic', (message) => heard.push(message));
    await other.transact(async (transaction) => transaction.publish('topic', 'back'));
    await expect.poll(() => heard).toEqual(['back']);
    expect([await childIds(other), (await other.claim('job'))?.held]).toEqual([['before'], true]);
  });
});

test('commits synchronously on a database that is set not to', async () => {
  const url = await postgres.newStore();
  const store = await open(`${url}${encodeURIComponent(' -c synchronous_commit=off')}`);
  await postgres.query(
    `ALTER TABLE onem2m_resources ADD CHECK (current_setting('synchronous_commit') = 'on' OR sequence < 0)`,
    url,
  );
  await expect(insert(store, base)).resolves.toBeUndefined();
});

test('no refusal shows the password', async () => {
  const at = `127.0.0.1:${await freePort()}`;
  const cases: [string, RegExp][] = [
    [postgres.url('absent'), /"absent" does not exist/],
    [postgres.url().replace(postgres.password, 'secret-wrong'), /password authentication failed/],
    [`${postgres.url()}?options=-c%20search_path%3Dabsent`, /no schema/],
    [`postgres://user:secret@${at}/db`, /ECONNREFUSED.*Check that PostgreSQL runs/],
    [`postgresql://user@${at}/db?password=secret`, /ECONNREFUSED/],
    [`postgres://127.0.0.1:1/secret@${at}/db`, /Percent-encode/],
    [`postgres://127.0.0.1:1#secret@${at}/db`, /Percent-encode/],
    ['postgres://127.0.0.1:secret/db', /malformed/],
    [`postgres:/user:secret@${at}/db`, /no kind of store/],
    ['host=127.0.0.1 password=secret', /no kind of store/],
  ];
  for (const [url, cause] of cases) {
    const error = await openStore(url).catch((thrown) => thrown);
    expect(error.message).toMatch(cause);
    expect(`${error.stack} ${error.cause}`).not.toContain('secret');
  }
});

describe('the work for the server', () => {
  const statementsIn = async (work: () => Promise<unknown>): Promise<number> => {
    const query = vi.spyOn(pg.Client.prototype, 'query');
    await work();
    // Reads are answered before their snapshot is ended.
    await new Promise(setImmediate);
    const { length } = query.mock.calls;
    query.mockRestore();
    return length;
  };
  const log = child(base, 'log');
  let made = 0;
  const append = (store: Store) =>
    store.transact(async (transaction) => {
      const container = (await transaction.at('log'))!;
      await transaction.remove((await transaction.children('log', { type: 4, limit: 1 }))[0]);
      await transaction.replace(changed(container, { st: ++made }));
      await transaction.children('log', { type: 23 });
      await transaction.insert(child(log, `new${made}`, 4));
    });
  const latest = (store: Store) =>
    store.read(async (reader) => [
      await reader.at('log/la'),
      await reader.children('log', { type: 4, limit: 1, newestFirst: true }),
    ]);
  const many = (work: () => Promise<unknown>) => () => Promise.all(Array.from({ length: 32 }, work));

  test('is eight statements for 32 creates that evict, and three for 32 reads', async () => {
    // A slow machine would split the batch, and chance would add a segment.
    vi.useFakeTimers({ toFake: ['performance', 'setInterval', 'clearInterval'] });
    const random = vi.spyOn(Math, 'random').mockReturnValue(0.5);
    onTestFinished(() => void (vi.useRealTimers(), random.mockRestore()));
    const store = await open(await postgres.newStore());
    await insert(store, base, log, ...Array.from({ length: 100 }, (_, n) => child(log, `old${n}`, 4)));
    await Promise.all([append(store), latest(store)]);
    expect(await statementsIn(many(() => append(store)))).toBe(8);
    expect(await statementsIn(many(() => latest(store)))).toBe(3);
  });

  test('does not grow with the store, under plans that were made while it was empty', async () => {
    const url = await postgres.newDatabase();
    const store = await open(url);
    // Making segments reads each instance a few times, which would hide a scan here.
    const random = vi.spyOn(Math, 'random').mockReturnValue(0.5);
    onTestFinished(() => random.mockRestore());
    const exercise = async (name: string) => {
      const top = child(base, name, 2, { lbl: ['wanted'] });
      await insert(store, top, { ...child(top, `${name} inner`), dueAt: 1 });
      await store.transact((t) => Promise.all([t.replace(changed(top, { lbl: ['wanted', 'x'] })), t.enqueue(name, 1)]));
      await append(store);
      await store.read(async (reader) => {
        for (const filter of [{ labels: ['wanted'] }, { types: [2] }]) {
          expect((await reader.descendants({ below: base, limit: 9, ...filter })).resources).toHaveLength(1);
        }
        await Promise.all([reader.get(`no ${name}`), reader.due(1, 9), reader.queues(name), reader.queued(name, 9)]);
      });
      await store.transact((t) => Promise.all([t.remove(top), t.dequeue(name)]));
    };
    await insert(store, base, log, child(log, 'first', 4));
    await postgres.query('ANALYZE', url);
    await exercise('small');
    await store.transact(async (transaction) => {
      for (let n = 0; n < 5000; n++) {
        await transaction.insert(child(log, `bulk${n}`, n % 4 ? 4 : 9, { lbl: ['bulk'] }));
        await transaction.enqueue(`bulk${n % 2500}`, n);
      }
    });
    await exercise('large');
    await store.close();

    // A session reports what it read when it ends.
    const counts = async () =>
      (
        await postgres.query(
          `SELECT (SELECT sum(n_tup_ins) FROM pg_stat_user_tables)::int AS written,
             ((SELECT sum(seq_tup_read) FROM pg_stat_user_tables) + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes))::int AS read,
             (SELECT count(*) FROM pg_stat_activity WHERE application_name = 'onem2m-kit' AND datname = current_database())::int AS open`,
          url,
        )
      )[0];
    await expect.poll(counts).toMatchObject({ open: 0, written: expect.toSatisfy((rows) => rows > 20_000) });
    expect((await counts()).read).toBeLessThan(1000);
  });
});
