// What the bindings keep in memory for a peer, however much it sends or leaves unread.
import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { PacketCutter, Pool, UnderWay } from '#runtime';
import { fakeServer } from '#testing/receiver.js';
import { Pace } from '../../src/bindings/backpressure.js';
import { Guest } from '../../src/bindings/mqtt/broker-client.js';
import { connections } from '../../src/outbound/connections.js';
import { testCse } from '../support/cse.js';
import { instance, mosquitto, mqttClient, primitive, urlOf, wsClient } from './support.js';

test.each(['url', 'wsUrl'] as const)(
  "a message far past --max-body on an external broker's %s is refused without being kept, and the next is served",
  async (url) => {
    const broker = await mosquitto();
    const cse = await testCse({ mqtt: broker[url], maxBody: 10_000 });
    await expect.poll(async () => JSON.stringify(await (await fetch(`${cse.url}/health`)).json())).toContain('true');
    const push = vi.spyOn(PacketCutter.prototype, 'push');
    const { ask } = await mqttClient(broker.url, ['/oneM2M/resp/CAdmin/#']);
    const topic = '/oneM2M/req/CAdmin/in-cse/json';
    const { body } = await ask(topic, instance('x'.repeat(150_000), { rqi: 'huge' }));
    expect(body).toMatchObject({ rsc: 4000, rqi: 'huge', pc: { 'm2m:dbg': expect.stringContaining('10000') } });
    expect((await ask(topic, primitive(2, 'server'))).body.rsc).toBe(2000);
    expect(push.mock.calls.reduce((sum, [chunk]) => sum + (chunk?.length ?? 0), 0)).toBeLessThan(80_000);
    push.mockRestore();
  },
);

test.each([1, 2, 7, 1000])('packets are cut alike when they come %i bytes at a time', async (step) => {
  const publish = (topic: string, size: number) => {
    const rest = Buffer.concat([Buffer.from([0, topic.length]), Buffer.from(topic), Buffer.alloc(size, 'x')]);
    const length = rest.length < 128 ? [rest.length] : [(rest.length % 128) + 128, rest.length >> 7];
    return Buffer.concat([Buffer.from([0x30, ...length]), rest]);
  };
  const ping = Buffer.from([0xd0, 0]);
  const sent = Buffer.concat([publish('req', 300), ping, publish('ans', 300), publish('ans', 500), publish('req', 95)]);
  const chunks = Array.from({ length: Math.ceil(sent.length / step) }, (_, at) =>
    sent.subarray(at * step, (at + 1) * step),
  );
  const cut = Readable.from(chunks).pipe(new PacketCutter(100, (topic) => (topic === 'ans' ? 400 : 100)));
  expect(await buffer(cut)).toEqual(
    Buffer.concat([publish('req', 95), ping, publish('ans', 300), publish('ans', 95), publish('req', 95)]),
  );
});

test('4,096 requests are held back for a peer that does not read, and no more', () => {
  let backlog = Infinity;
  const pace = new Pace(() => backlog);
  for (let count = 0; count < 4096; count++) void pace.turn();
  expect(() => pace.turn()).toThrow('4096 requests wait on this connection');
  backlog = 0;
});

test('4,096 small requests may be under way on a connection, and no more', () => {
  const underWay = new UnderWay();
  for (let count = 0; count < 4095; count++) underWay.track(new Promise(() => undefined));
  expect(underWay.overload).toBeUndefined();
  underWay.track(new Promise(() => undefined));
  expect(underWay.overload?.status).toBe(5207);
});

test('of the dialled connections that are unused, the newest 1,024 stay open', async () => {
  const closed: number[] = [];
  const pool = new Pool<{ close(): Promise<void> }>();
  const use = (key: number, work = Promise.resolve()) =>
    pool.use(
      String(key),
      () => ({ close: async () => void closed.push(key) }),
      () => work,
    );
  void use(-1, new Promise(() => undefined));
  for (let key = 0; key < 1026; key++) await use(key);
  expect(closed).toEqual([0, 1]);
  await pool.close();
});

test('one WebSocket is the way to 256 entities at most', async () => {
  const cse = await testCse();
  const { send, all } = await wsClient(urlOf(cse, 'ws'));
  for (let index = 0; index < 300; index++) send(primitive(2, 'server', { fr: `C${index}` }));
  await expect.poll(() => all.length).toBe(300);
  expect(connections(cse.cse).size).toBe(256);
});

test('one MQTT client has the topics of 256 AEs at most', async () => {
  const guest = new Guest((await testCse()).cse, 'client', {});
  const names = Array.from({ length: 300 }, (_, index) => `C${index}`);
  for (const name of names) guest.wasAssigned(name);
  expect(names.filter((name) => guest.mayPublish(`/oneM2M/req/${name}/in-cse/json`))).toHaveLength(256);
});

test('a receiver that answers without end is cut off, and has its notification', async () => {
  let isCutOff = false;
  const url = await fakeServer((_request, response) => {
    const more = () => response.write(Buffer.alloc(65_536), (error) => error ?? setImmediate(more));
    response.writeHead(200).on('close', () => (isCutOff = true));
    more();
  });
  const cse = await testCse({ maxBody: 10_000, requestTimeout: 600_000 });
  await cse.register('app', { poa: [url] });
  expect((await cse.admin.notify('Capp', { 'm2m:sgn': { sur: 'test' } })).rsc).toBe(2000);
  await expect.poll(() => isCutOff).toBe(true);
});
