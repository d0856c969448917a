import { once } from 'node:events';
import { decode, encode } from 'cbor-x';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { believesPoa } from '../../src/bindings/websocket/binding.js';
import { dialWebSocket, PING_MS } from '#runtime';
import { plain } from '../support/secured.js';
import { skippingClock } from '../support/clock.js';
import { ADMIN, testCse } from '../support/cse.js';
import { instance, primitive, registration, urlOf, wsClient } from './support.js';

const NOTICE = { 'm2m:sgn': { sur: 'x' } };

async function wsServer(options: object = {}) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options });
  await once(server, 'listening');
  onTestFinished(() => (server.clients.forEach((client) => client.terminate()), server.close()));
  return { server, url: `ws://127.0.0.1:${(server.address() as any).port}` };
}

test('habit: the subprotocol onem2m.r2.0.json is accepted beside oneM2M.json', async () => {
  const url = urlOf(await testCse(), 'ws');
  for (const offered of [['onem2m.r2.0.json'], ['chat', 'oneM2M.json', 'oneM2M.xml'], []]) {
    const client = await wsClient(url, offered);
    expect(client.socket.protocol).toBe(offered.find((name) => name.endsWith('json')) ?? '');
    expect(await client.ask({ 'm2m:rqp': { op: '2', to: '/server', fr: ADMIN, rqi: 1, pc: '' } })).toMatchObject({
      'm2m:rsp': { rsc: 2000, rqi: 1 },
    });
  }
  await expect(wsClient(url, ['chat'])).rejects.toThrow('400');
});

test('CBOR travels in binary frames, and nonsense gets an answer', async () => {
  const client = await wsClient(urlOf(await testCse(), 'ws'), ['oneM2M.cbor']);
  expect(decode(await client.ask(Buffer.from([0xa1, 0x01])))).toMatchObject({ rsc: 4000 });
  expect(decode(await client.ask(encode(primitive(2, 'server'))))).toMatchObject({
    rsc: 2000,
    pc: { 'm2m:cb': { rn: 'server' } },
  });
});

test("the handshake keeps out other sites' pages and rebound names", async () => {
  const url = urlOf(await testCse({ cors: 'http://friend.example' }), 'ws');
  const from = (options: object) =>
    wsClient(url, undefined, options).then(
      () => 'open',
      ({ message }) => message,
    );
  expect(await from({ origin: 'http://evil.example' })).toContain('403');
  expect(await from({ origin: 'http://evil.example', headers: { Host: 'evil.example' } })).toContain('403');
  expect([
    await from({ origin: 'http://friend.example' }),
    await from({ headers: { Host: 'device.example' } }),
  ]).toEqual(['open', 'open']);
});

test('an HTTP request that offers another upgrade is served as HTTP', async () => {
  const headers = {
    Connection: 'Upgrade, HTTP2-Settings',
    Upgrade: 'h2c',
    'X-M2M-Origin': ADMIN,
    'Content-Type': 'application/json;ty=3',
  };
  expect((await plain(`${(await testCse()).url}/server`, { method: 'POST', headers }, '{"m2m:cnt":{}}')).rsc).toBe(
    2001,
  );
});

test('an AE is reached over its newest connection, then over the one before, then not at all', async () => {
  const cse = await testCse();
  const first = await wsClient(urlOf(cse, 'ws'));
  await first.ask(primitive(1, 'server', { fr: 'C', ...registration('dev', { poa: ['ws://default'] }) }));
  const second = await wsClient(urlOf(cse, 'ws'), undefined, { headers: { 'X-M2M-Origin': 'Cdev' } });
  for (const client of [second, first]) {
    const reply = cse.admin.notify('Cdev', NOTICE);
    client.send({ rsc: 2000, rqi: (await client.next()).rqi });
    expect((await reply).rsc).toBe(2000);
    const cutOff = cse.admin.notify('Cdev', NOTICE);
    await client.next();
    client.socket.terminate();
    expect((await cutOff).rsc).toBe(4008);
  }
  expect((await cse.admin.notify('Cdev', NOTICE)).text).toContain('no connection open');
});

test('a message far beyond the limit ends the connection', async () => {
  const { socket, send } = await wsClient(urlOf(await testCse({ maxBody: 2048 }), 'ws'));
  send('x'.repeat(100_000));
  expect((await once(socket, 'close'))[0]).toBe(1009);
});

test('a client that answers no ping is dropped, and one that does is kept', async () => {
  const clock = skippingClock();
  const url = urlOf(await testCse({}, { clock }), 'ws');
  const [dead, alive] = [await wsClient(url, undefined, { autoPong: false }), await wsClient(url)];
  for (const ends of ['ping', 'close']) {
    clock.skip(PING_MS);
    await once(dead.socket, ends);
    expect(await alive.ask(primitive(2, 'server'))).toMatchObject({ rsc: 2000 });
  }
});

test('a client notices a server that has gone silent', async () => {
  const { server, url } = await wsServer({ autoPong: false });
  const clock = skippingClock();
  server.on('connection', (socket) => socket.on('ping', () => clock.skip(PING_MS)));
  const limits = { maxBody: 1000, maxDepth: 8, maxAnswerDepth: 8 };
  const link = await dialWebSocket(url, {
    format: 'json',
    originator: 'Cx',
    takesRequests: true,
    limits,
    clock,
    serve: async () => ({ rsc: 2000 }),
  });
  const waiting = link.send(primitive(2, '-') as any, { timeoutMs: 50_000 });
  clock.skip(PING_MS);
  await expect(waiting).rejects.toThrow('closed the connection');
});

test('a ws URL in nu is dialled once, gets no credential, and may not send requests back', async () => {
  const { server, url } = await wsServer();
  const [handshakes, messages]: any[][] = [[], []];
  server.on('connection', (socket, handshake) => {
    handshakes.push([handshake.url, handshake.headers.authorization]);
    socket.send(JSON.stringify(primitive(2, 'server')));
    socket.on('message', (data) => {
      const message = JSON.parse(String(data));
      messages.push(message.rsc ?? message.op);
      if (message.op) socket.send(JSON.stringify({ rsc: 2000, rqi: message.rqi }));
    });
  });
  const cse = await testCse({ token: 'onem2m_x' });
  await cse.admin.make('server', 'sub', { nu: [`${url}/events`], enc: { net: [3] } });
  await cse.admin.make('server', 'cnt');
  await expect.poll(() => messages.toSorted()).toEqual([4005, 5, 5]);
  expect(handshakes).toEqual([['/events', undefined]]);
});

test('requests from a dialled poa beyond loopback are believed only with --insecure', () => {
  const believes = (host: string, insecure = false) => believesPoa(host, { insecure });
  expect([believes('127.0.0.1'), believes('lamp.invalid'), believes('lamp.invalid', true)]).toEqual([
    true,
    false,
    true,
  ]);
});

test('past 32 MiB of requests under way on a connection, the next is refused', async () => {
  const { send, next } = await wsClient(urlOf(await testCse(), 'ws'));
  const con = 'x'.repeat(1_000_000);
  for (let rqi = 1; rqi <= 35; rqi++) send(instance(con, { rqi, oet: '50000' }));
  expect(await next()).toMatchObject({ rsc: 5207, rqi: 35 });
});

test('an AE is reached over the connection that registered it, whatever rcn it asked for (TS-0020 6.4)', async () => {
  const cse = await testCse();
  const { ask, send, next } = await wsClient(urlOf(cse, 'ws'));
  await ask(primitive(1, 'server', { fr: undefined, rcn: 3, ...registration('dev') }));
  const reply = cse.admin.notify('server/dev', NOTICE);
  void next().then(({ rqi }) => send({ rsc: 2000, rqi }));
  expect((await reply).rsc).toBe(2000);
});
