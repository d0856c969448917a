import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { receiver } from '#testing/receiver.js';
import { usePostgres } from '#testing/use-postgres.js';
import { logIn } from './contents.js';
import { startCse, testSandbox } from './support.js';

const postgres = usePostgres();

/** Stands before the database. At a failover its open connections end at the server, and go silent at the CSE. */
async function addressThatFailsOver(store: string) {
  const url = new URL(store);
  const port = Number(url.port);
  const pairs: [client: Socket, server: Socket][] = [];
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: '127.0.0.1', port, noDelay: true });
    for (const socket of [client, server]) socket.on('error', () => undefined);
    client.pipe(server).pipe(client);
    pairs.push([client, server]);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of pairs.flat()) socket.destroy();
    proxy.close();
  });
  url.port = String((proxy.address() as AddressInfo).port);
  const failOver = () => {
    for (const [client, server] of pairs) {
      client.unpipe(server).resume();
      server.unpipe(client).destroy();
    }
  };
  return { url: url.href, failOver };
}

test('after a silent failover, the requests that hung are served, and so are notifications, within 15 s', async () => {
  const store = await postgres.newStore();
  const { url, failOver } = await addressThatFailsOver(store);
  const { admin, process: cse } = await startCse(testSandbox(), url);
  const inbox = await receiver();
  await admin.make('server', 'cnt', { rn: 'log' });
  await admin.make('server/log', 'sub', { nu: [inbox.url], enc: { net: [3] } });
  await admin.make('server/log', 'cin', { con: 'before' });

  failOver();
  const began = performance.now();
  const replies = await Promise.all([admin.get('server/log'), admin.create('server/log', 'cin', { con: 'during' })]);
  expect(replies.map(({ rsc }) => rsc)).toEqual([2000, 2001]);
  await admin.make('server/log', 'cin', { con: 'after' });
  expect((await fetch(`${cse.url}/health`)).status).toBe(200);
  const told = () => [...new Set(inbox.received.flatMap(({ sgn }) => sgn.nev?.rep['m2m:cin'].con ?? []))];
  await expect.poll(told).toEqual(['before', 'during', 'after']);
  expect(performance.now() - began).toBeLessThan(15_000);
  expect(await logIn(store)).toEqual(['before', 'during', 'after']);
});
