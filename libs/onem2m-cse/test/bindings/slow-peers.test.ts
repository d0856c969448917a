// Devices that fall asleep in the middle of sending, or of receiving.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { testCse } from '../support/cse.js';
import { instance, mosquitto, mqttClient, primitive, urlOf, wsClient } from './support.js';

test.each(['mqtt', 'ws'])(
  'over %s a client that stops reading holds up no other, and loses nothing',
  async (binding) => {
    const cse = await testCse({ mqttPort: 0 });
    const url = urlOf(cse, binding);
    await cse.admin.make('server', 'cnt', { rn: 'box' });
    await cse.admin.make('server/box', 'cin', { con: 'x'.repeat(100_000) });
    async function connect(name: string) {
      if (binding === 'ws') {
        const { all, send, socket } = await wsClient(url);
        return { all, send, sleep: () => socket.pause(), wake: () => socket.resume() };
      }
      const { all, publish, client } = await mqttClient(url, [`/oneM2M/resp/${name}/#`]);
      const send = (request: object) => publish(`/oneM2M/req/${name}/in-cse/json`, request, { qos: 0 });
      return { all, send, sleep: () => client.stream.pause(), wake: () => client.stream.resume() };
    }
    const [asleep, awake] = [await connect('CAdmin'), await connect('Cother')];
    let served = 0;
    cse.cse.observers.add(({ request }) => request.fr === 'CAdmin' && served++);
    asleep.sleep();
    for (let count = 0; count < 500; count++) asleep.send(primitive(2, 'server/box/la'));
    await expect.poll(() => served).toBeGreaterThan(40);
    for (let count = 1; count <= 40; count++) {
      awake.send(primitive(2, 'server', { fr: 'Cother' }));
      await expect.poll(() => awake.all.length, { interval: 1 }).toBe(count);
    }
    expect(served).toBeLessThan(500);
    asleep.wake();
    await expect.poll(() => asleep.all.length).toBe(500);
  },
);

test('the requests that are held back for an MQTT client are bounded by their bytes', async () => {
  const cse = await testCse({ mqttPort: 0 });
  const con = 'x'.repeat(1_000_000);
  await cse.admin.make('server', 'cnt', { rn: 'box', mni: 1 });
  await cse.admin.make('server/box', 'cin', { con });
  const { publish, client } = await mqttClient(urlOf(cse, 'mqtt'), ['/oneM2M/resp/CAdmin/#']);
  const send = (request: object) => publish('/oneM2M/req/CAdmin/in-cse/json', request, { qos: 0 });
  const statuses: number[] = [];
  cse.cse.observers.add(({ response }) => statuses.push(response.rsc));
  client.stream.pause();
  for (let count = 0; count < 16; count++) send(primitive(2, 'server/box/la'));
  for (let count = 0; count < 48; count++) send(instance(con));
  await expect.poll(() => statuses).toContain(5207);
});

test('requests are held back while an external broker does not take the answers, and none is lost', async () => {
  const broker = await mosquitto();
  let stall!: (isOn: boolean) => void;
  let heard = '';
  const proxy = createServer((near) => {
    const far = connect(broker.port, '127.0.0.1').setNoDelay();
    for (const each of [near, far]) each.on('error', () => undefined).on('close', () => (near.end(), far.end()));
    near.setNoDelay().on('data', (chunk) => far.write(chunk));
    far.on('data', (chunk) => near.write(chunk, () => (heard += chunk)));
    stall = (isOn) => void (isOn ? near.pause() : near.resume());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  const cse = await testCse({ mqtt: `mqtt://127.0.0.1:${(proxy.address() as any).port}` });
  await cse.admin.make('server', 'cnt', { rn: 'box' });
  await cse.admin.make('server/box', 'cin', { con: 'x'.repeat(300_000) });
  const { publish } = await mqttClient(broker.url, []);
  let served = 0;
  cse.cse.observers.add(({ request }) => request.to.endsWith('/la') && served++);
  stall(true);
  for (let rqi = 1; rqi <= 60; rqi++)
    publish('/oneM2M/req/CAdmin/in-cse/json', primitive(2, 'server/box/la', { rqi }), { qos: 0 });
  await expect.poll(() => served > 10 && heard).toContain('"rqi":60');
  // Each takes the CSE some turns.
  for (let count = 0; count < 20; count++) await cse.admin.get('server');
  expect(served).toBeLessThan(60);
  stall(false);
  await expect.poll(() => served).toBe(60);
});

test('a message that takes longer than --max-send-time ends its connection, and an idle one stays', async () => {
  const cse = await testCse({ mqttPort: 0, maxSendTime: 1000 });
  const [mqtt, ws] = [urlOf(cse, 'mqtt'), urlOf(cse, 'ws')];
  const [idleMqtt, idleWs] = [await mqttClient(mqtt, ['/oneM2M/resp/CAdmin/#']), await wsClient(ws)];
  const askBoth = async () => [
    (await idleMqtt.ask('/oneM2M/req/CAdmin/in-cse/json', primitive(2, 'server'))).body.rsc,
    (await idleWs.ask(primitive(2, 'server'))).rsc,
  ];
  expect(await askBoth()).toEqual([2000, 2000]);

  const [{ client }, { socket }] = [await mqttClient(mqtt, [], { keepalive: 0 }), await wsClient(ws)];
  client.stream.write(Buffer.from([0x30, 100, 0]));
  const trickle = setInterval(() => socket.send(' ', { fin: false }), 50);
  await Promise.all([once(client as any, 'close'), once(socket, 'close')]).finally(() => clearInterval(trickle));
  expect(await askBoth()).toEqual([2000, 2000]);
});
