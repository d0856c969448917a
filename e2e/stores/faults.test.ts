import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { freePort, isFree, until } from '../support/index.js';
import { usePostgres } from '#testing/use-postgres.js';
import { need } from '#testing/needs.js';
import { logIn, missingFrom } from './contents.js';
import { keepWriting, KINDS, newStore, startCse, testSandbox } from './support.js';

const postgres = usePostgres();

async function running(kind: string) {
  const sandbox = testSandbox();
  const store = await newStore(kind, sandbox, postgres);
  const cse = await startCse(sandbox, store);
  await cse.admin.make('server', 'cnt', { rn: 'log' });
  await cse.admin.make('server/log', 'cin', { con: 'first' });
  const health = async () => (await fetch(`${cse.process.url}/health`)).status;
  return { sandbox, store, health, ...cse };
}

/** Makes every write fail as on a full disk, or work again. */
async function setDiskFull(kind: string, store: string, pid: number, full: boolean): Promise<void> {
  if (kind !== 'PostgreSQL')
    return void execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${full ? 1 : 'unlimited'}:`]);
  const fill = `CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE CONSTRAINT TRIGGER no_room AFTER INSERT ON onem2m_changes INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION no_room()`;
  await postgres.query(full ? fill : 'DROP FUNCTION no_room CASCADE', store);
}

describe.each(KINDS)('a CSE on %s', (kind) => {
  test('answers 5000 and fails /health while the disk is full, and then recovers', async () => {
    if (kind !== 'PostgreSQL') need('linux');
    const { store, admin, health, process: cse } = await running(kind);
    await setDiskFull(kind, store, cse.pid, true);
    const replies = await Promise.all([
      admin.create('server/log', 'cin', { con: 'lost' }),
      admin.update('server/log', 'cnt', { lbl: ['lost'] }),
      admin.delete('server/log/la'),
    ]);
    expect(replies.map(({ rsc }) => rsc)).toEqual([5000, 5000, 5000]);
    expect(await health()).toBe(503);
    expect((await admin.get('server/log/la')).value.con).toBe('first');

    await setDiskFull(kind, store, cse.pid, false);
    expect(await health()).toBe(200);
    await admin.make('server/log', 'cin', { con: 'second' });
    await cse.kill();
    expect(await logIn(store)).toEqual(['first', 'second']);
  });

  test('finishes the requests under way on SIGTERM', async () => {
    need('posix');
    const { store, admin, process: cse } = await running(kind);
    const headers = { 'X-M2M-Origin': 'CAdmin', 'Content-Type': 'application/json;ty=4', Expect: '100-continue' };
    const slow = request(`${cse.url}/server/log`, { method: 'POST', headers });
    await once(slow, 'continue');
    const { acknowledged, refusals, stop } = keepWriting([admin]);
    await until('some writes', () => acknowledged.length > 10);

    cse.signal('SIGTERM');
    await until('the port to close', () => isFree(Number(new URL(cse.url).port)));
    const [response] = await once(slow.end('{"m2m:cin":{"con":"slow"}}'), 'response');
    expect(response.resume().headers['x-m2m-rsc']).toBe('2001');
    expect(await cse.exited()).toEqual({ code: 0, signal: null });
    await stop();
    expect([missingFrom(await logIn(store), [...acknowledged, 'slow']), [...refusals]]).toEqual([[], []]);
  });
});

test.each(['SQLite', 'lowdb'])(
  'a second CSE on a %s file is refused, and so is the file once damaged',
  async (kind) => {
    const { sandbox, store, admin, process: first } = await running(kind);
    const refusal = async () => {
      const refused = sandbox.launch('in-cse', { store, port: await freePort() });
      expect((await refused.exited()).code).toBe(1);
      return refused.lines;
    };
    expect(await refusal()).toEqual([expect.stringMatching(/in use by another process.*another --store/)]);
    await admin.make('server/log', 'cin', { con: 'second' });
    await first.stop();

    const bytes = readFileSync(store);
    writeFileSync(store, bytes.fill(0xff, bytes.length >> 1));
    expect(await refusal()).toEqual([expect.stringMatching(/is damaged.*Restore a backup/)]);
    expect(readFileSync(store).equals(bytes)).toBe(true);
  },
);

test('while its database is down a CSE answers 5000, never "not found", "no privilege" or nothing', async () => {
  const { admin, as, health, process: cse } = await running('PostgreSQL');
  const ask = async () =>
    (
      await Promise.all([
        admin.get('server/log/la'),
        admin.get('server/absent'),
        as('Cstranger').get('server/log'),
        admin.get('server?fu=1&ty=4'),
      ])
    ).map(({ rsc }) => rsc);
  expect(await ask()).toEqual([2000, 4004, 4103, 2000]);
  await postgres.crash();
  expect([await ask(), await health()]).toEqual([[5000, 5000, 5000, 5000], 503]);
  await postgres.start();
  expect([await ask(), await health()]).toEqual([[2000, 4004, 4103, 2000], 200]);
  expect(cse.output).toContain('request failed');
  expect(cse.output).not.toContain(postgres.password);
});
