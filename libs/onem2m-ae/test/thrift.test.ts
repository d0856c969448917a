// What an application spares its CSE: requests after an outage and in a check, and TLS handshakes.
import { readFileSync } from 'node:fs';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Application, instanceOf, startApp } from 'onem2m-kit/ae';
import { expect, onTestFinished, test, vi } from 'vitest';
import { OneM2MError, Operation, Status } from '#core';
import { policy, testCse, testCseBelow } from '#cse/test/support/cse.js';
import { createAuthority } from '#runtime';
import { ConnectionThrift } from '../src/transports/connection-thrift.js';
import { httpTransport } from '../src/transports/http.js';
import { readyApp, temporaryFolder } from './fixtures.js';

async function appWithBoxes(count: number) {
  const checked = vi.fn();
  const setUp = vi.fn(async (ae: Application) => {
    for (let i = 0; i < count; i++) await ae.container(`box${i}`);
    ae.onCheck(checked);
  });
  const { home, ae } = await readyApp({ polls: true }, setUp);
  const spare = await ae.create('m2m:cnt', ae.address, {});
  const request = vi.spyOn(ae, 'request');
  return { home, ae, setUp, checked, request, alert: () => ae.delete(spare.ri) };
}

test('set-up after an outage only reads', async () => {
  const { home, ae, setUp, request } = await appWithBoxes(3);
  await home.stopCse();
  await expect.poll(() => ae.ready).toBe(false);
  await home.startCse();
  await expect.poll(() => setUp.mock.calls.length > 1 && ae.ready).toBe(true);
  expect(new Set(request.mock.calls.map(([{ op }]) => op))).toEqual(new Set([Operation.retrieve]));
});

test('a check is one discovery however many resources there are, and still finds one that is gone', async () => {
  const { ae, setUp, checked, request, alert } = await appWithBoxes(20);
  await alert();
  await expect.poll(() => checked.mock.calls.length > 0 && request.mock.calls.length > 1).toBe(true);
  expect(new Set(request.mock.calls.slice(1).map(([{ to }]) => to))).toEqual(new Set(['base/app']));
  await ae.delete('base/app/box7');
  await expect.poll(() => setUp.mock.calls.length === 2 && ae.ready).toBe(true);
  expect(await ae.find('m2m:cnt', 'base/app/box7')).toBeDefined();
});

test('a check that a busy CSE answers too late is repeated, without a new set-up', async () => {
  const { setUp, checked, request, alert } = await appWithBoxes(1);
  const alerting = alert();
  request.mockRejectedValueOnce(new OneM2MError(Status.requestTimeout, 'no answer'));
  await alerting;
  await expect.poll(() => checked.mock.calls.length).toBeGreaterThan(0);
  expect(setUp).toHaveBeenCalledOnce();
});

test('a TLS connection outlives answers that come while the process is busy', async () => {
  const { tlsCert, tlsKey, tlsCa } = await (await createAuthority(temporaryFolder())).issue('/any');
  const [cert, key, ca] = [tlsCert, tlsKey, tlsCa].map((file) => readFileSync(file, 'utf8'));
  const serve = `const { workerData, parentPort } = require('node:worker_threads');
    const server = require('node:https').createServer(workerData, ({ socket }, response) =>
      response.writeHead(200, { 'X-M2M-RSC': 2000, 'X-M2M-RI': socket.remotePort }).end());
    server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));`;
  const server = new Worker(serve, { eval: true, workerData: { cert, key } });
  const url = `https://127.0.0.1:${await once(server, 'message')}`;
  const transport = httpTransport({ url, secrets: { ca } });
  const busy = setInterval(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10));
  onTestFinished(() => (clearInterval(busy), void server.terminate(), transport.close()));
  const ports = new Set<unknown>();
  for (let i = 0; i < 10; i++) {
    await new Promise(setImmediate);
    ports.add(
      (await transport.send(url, { op: Operation.retrieve, to: 'x' }, { format: 'json', timeoutMs: 20_000 })).rqi,
    );
  }
  expect([...ports]).toEqual([expect.stringMatching(/^\d+$/)]);
});

test('a request waits for a busy connection, but not for a watch, and not for long', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const thrift = new ConnectionThrift(() => 2);
  const ends = new Map<string, () => void>();
  const exchange = (name: string) => () => new Promise<void>((resolve) => ends.set(name, resolve));
  const begunAfter = async (ms: number) => (await vi.advanceTimersByTimeAsync(ms), [...ends.keys()].join(' '));
  thrift.handshakeMs = 100;
  void thrift.hold(exchange('watch'));
  for (const name of ['a', 'b', 'c']) void thrift.run(exchange(name));
  expect(await begunAfter(0)).toBe('watch a');
  ends.get('a')!();
  expect(await begunAfter(299)).toBe('watch a b');
  expect(await begunAfter(1)).toBe('watch a b c');
});

test('an optional subscription on another CSE keeps its handler when the AE registers again', async () => {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  const acpi = [(await home.admin.make('-', 'acp', policy(['/in-cse/Capp'], 63))).ri];
  await home.admin.make('-', 'cnt', { rn: 'box', acpi });
  const [setUp, handler] = [vi.fn(), vi.fn()];
  const app = await startApp({ name: 'app', appId: 'Ntest', port: 0 }, setUp, { cse: cloud.url, logLevel: 'silent' });
  onTestFinished(() => app.stop());
  await app.whenReady();
  await app.ae.subscribe('/mn/-/box', { rn: 'watch', enc: { net: [3] } }, handler, { optional: true });
  await cloud.admin.delete('Capp');
  await expect.poll(() => setUp.mock.calls.length > 1 && app.ae.ready).toBe(true);
  await home.admin.make('-/box', 'cin', { con: 'ON' });
  await expect.poll(() => handler.mock.calls.map(([each]) => instanceOf(each)?.con)).toEqual(['ON']);
});
