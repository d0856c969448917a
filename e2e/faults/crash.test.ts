// A real CSE is killed again and again while clients write. Nothing that it acknowledged may be missing afterwards.
import { describe, expect, onTestFinished, test } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { receiver } from '#testing/receiver.js';
import { Sandbox, until } from '../support/index.js';
import { usePostgres } from '#testing/use-postgres.js';

const WRITERS = 6;
const KEPT = 7;
/** For a long run: KILLS=200. */
const killsOr = (usual: number): number => Number(process.env.KILLS ?? usual);

async function survivesKills(rounds: number, storeIn: (sandbox: Sandbox) => string | Promise<string>) {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const inbox = await receiver();
  const cse = await sandbox.start('in-cse', { store: await storeIn(sandbox) });
  const app = clientOf(cse.url, 'Capp');
  await app.make('-', 'ae', { rn: 'app', api: 'Ntest', rr: true, srv: ['3'], poa: [inbox.url] });
  const boxes = [await app.make('Capp', 'cnt', { mni: 1_000_000 }), await app.make('Capp', 'cnt', { mni: KEPT })];
  for (const { ri } of boxes) await app.make(ri, 'sub', { nu: ['Capp'], enc: { net: [3] } });

  const acknowledged: any[] = [];
  for (let round = 0; round < rounds; round++) {
    // The kill comes from inside a writer, so the others are in the middle of their requests.
    const killAt = acknowledged.length + 10 + ((round * 7) % 30);
    const write = async (writer: number) => {
      for (let n = 0; ; n++) {
        const con = `${round}.${writer}.${n} ${'é'.repeat(n % 5)}`;
        const reply = await app.create(boxes[writer % 2].ri, 'cin', { con }).catch(() => undefined);
        if (!reply) return;
        expect(reply.rsc, reply.text).toBe(2001);
        if (acknowledged.push(reply.value) === killAt) cse.signal('SIGKILL');
      }
    };
    await Promise.all(Array.from({ length: WRITERS }, (_, writer) => write(writer)));
    expect(await cse.exited()).toMatchObject({ signal: 'SIGKILL' });
    await cse.start();
  }
  await until('an empty outbox', async () =>
    /^onem2m_outbox_depth 0$/m.test(await (await fetch(`${cse.url}/metrics`)).text()),
  );

  for (const box of boxes) {
    // A repeat has the request ID of the first, which is how a receiver tells.
    const byRequest = new Map(inbox.received.map(({ headers, sgn }) => [headers['x-m2m-ri'], sgn.nev.rep['m2m:cin']]));
    const notified = [...byRequest.values()].filter(({ pi }) => pi === box.ri);
    const container = (await app.get(box.ri)).value;
    expect(notified.map(({ st }) => st)).toEqual(Array.from({ length: container.st }, (_, i) => i + 1));
    const own = acknowledged.filter(({ pi }) => pi === box.ri);
    expect(own.length).toBeGreaterThan(KEPT);
    expect(own.map(({ st }) => notified[st - 1])).toEqual(own);

    const expected = notified.slice(-box.mni);
    const stored: any[] = [];
    for (let page; (page = (await app.get(`${box.ri}?rcn=4&ty=4&ofst=${stored.length + 1}`)).value['m2m:cin']);) {
      stored.push(...page);
    }
    expect(stored).toEqual(expected);
    expect(container.cni).toBe(expected.length);
    expect(container.cbs).toBe(expected.reduce((sum, { con }) => sum + Buffer.byteLength(con), 0));
  }
}

describe(
  'kills lose no acknowledged instance or notification, and cni and cbs stay exact',
  { timeout: 12_000 * killsOr(10) },
  () => {
    const postgres = usePostgres();
    test(`${killsOr(10)} times on SQLite`, () => survivesKills(killsOr(10), (sandbox) => sandbox.path('cse.db')));
    test(`${killsOr(5)} times on PostgreSQL`, () => survivesKills(killsOr(5), () => postgres.newStore()));
  },
);
