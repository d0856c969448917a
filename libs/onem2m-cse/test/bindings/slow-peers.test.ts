// Devices that fall asleep in the middle of sending, or of receiving.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { testCse } from '../support/cse.js';
import { instance, mqttClient, primitive, urlOf, wsClient } from './support.js';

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
