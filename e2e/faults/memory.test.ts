// A real CSE with a 256 MB heap owes far more than fits in it, is killed, starts again and delivers it all.
// MEMORY_STORES=SQLite,PostgreSQL chooses the stores, and the large cases.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { AE } from '#cse/test/support/secured.js';
import { metric } from '#cse/test/notifications/bed.js';
import { freePort } from '#testing/ports.js';
import { usePostgres } from '#testing/use-postgres.js';
import { newStore, testSandbox } from '../stores/support.js';

const STORES = process.env.MEMORY_STORES?.split(',') ?? ['SQLite'];
const postgres = STORES.includes('PostgreSQL') ? usePostgres() : undefined;
const CASES = process.env.MEMORY_STORES
  ? [
      { subscriptions: 5, writes: 70 },
      { subscriptions: 1000, writes: 1 },
    ]
  : [{ subscriptions: 50, writes: 6 }];
const LONG = 600_000;

/** Listens from now on, and keeps only the size of each notification. */
async function listenOn(port: number) {
  const sizes: number[] = [];
  const server = createServer((request, response) => {
    sizes.push(Number(request.headers['content-length']));
    request.resume().on('end', () => response.writeHead(200, { 'X-M2M-RSC': '2000' }).end());
  });
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return sizes;
}

describe.each(STORES)('on %s', (kind) => {
  test.each(CASES)(
    '$subscriptions subscriptions of an AE that is not listening, and $writes writes of 1 MB',
    async ({ subscriptions, writes }) => {
      const [sandbox, port] = [testSandbox(), await freePort()];
      const store = await newStore(kind, sandbox, postgres!);
      const cse = await sandbox.start(
        'in-cse',
        { store, 'log-level': 'error' },
        { NODE_OPTIONS: '--max-old-space-size=256' },
      );
      const app = clientOf(cse.url, 'Capp');
      await app.make('server', 'ae', { ...AE, poa: [`http://127.0.0.1:${port}`] });
      const { ri: box } = await app.make('Capp', 'cnt');
      const subscribe = () => app.make(box, 'sub', { nu: ['Capp'], pn: 2, enc: { net: [3], chty: [4] } });
      for (let made = 0; made < subscriptions; made += 5) await Promise.all(Array.from({ length: 5 }, subscribe));
      const con = 'x'.repeat(1_000_000);
      for (let count = 0; count < writes; count++) await app.make(`${box}?rcn=0`, 'cin', { con });
      const owed = subscriptions * writes;
      const untilMetric = (series: string, holds: (value: number) => boolean) =>
        expect.poll(async () => holds(await metric(cse.url, series)), { timeout: LONG, interval: 500 }).toBe(true);
      const untilAllHaveFailed = () =>
        untilMetric('onem2m_notification_failures_total', (count) => count >= subscriptions);
      await untilAllHaveFailed();
      await cse.restart('SIGKILL');
      await untilAllHaveFailed();
      expect(await metric(cse.url, 'onem2m_outbox_depth')).toBe(owed);

      const sizes = await listenOn(port);
      await untilMetric('onem2m_outbox_depth', (depth) => depth === 0);
      expect(sizes.filter((size) => size > con.length)).toHaveLength(owed);
    },
    LONG,
  );
});
