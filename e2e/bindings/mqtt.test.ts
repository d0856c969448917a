import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PacketMeter } from '#cse/src/bindings/mqtt/packet-meter.js';
import { securedCse } from '#cse/test/support/secured.js';
import { ADMIN, testCse, testCseBelow } from '#cse/test/support/cse.js';
import {
  instance,
  mosquitto,
  mosquittoTool,
  mqttClient,
  primitive,
  registration,
  run,
  urlOf,
} from '#cse/test/bindings/support.js';
import { follower, transportTo } from '#ae/test/over-bindings.js';

const REQUESTS = '/oneM2M/req/CAdmin/in-cse/json';

const NOTICE = { 'm2m:sgn': { sur: 'x' } };

/** Answers every request with 2000. */
async function answeringDevice(url: string, filters: string[]) {
  const device = await mqttClient(url, filters);
  device.client.on('message', (topic, payload) =>
    device.publish(topic.replace('/req/', '/resp/'), { rsc: 2000, rqi: JSON.parse(String(payload)).rqi }),
  );
  return device;
}

describe.each(['the embedded broker', 'Mosquitto'])('on %s', (kind) => {
  async function bed() {
    const broker = kind === 'Mosquitto' ? await mosquitto() : undefined;
    const cse = await testCse(broker ? { mqtt: broker.url } : { mqttPort: 0 });
    await cse.admin.make('server', 'cnt', { rn: 'box' });
    const url = urlOf(cse, 'mqtt');
    const count = async () => (await cse.admin.get('server/box')).value.cni;
    return { cse, url, count, admin: await mqttClient(url, ['/oneM2M/resp/CAdmin/#']) };
  }

  test('mosquitto_pub asks, and mosquitto_sub gets the answer', async () => {
    const { url, count } = await bed();
    const at = ['-h', '127.0.0.1', '-p', new URL(url).port, '-q', '1'];
    const subscriber = spawn(mosquittoTool('mosquitto_sub'), [
      ...at,
      '-v',
      '-C',
      '1',
      '-t',
      '/oneM2M/resp/CAdmin/in-cse/#',
    ]);
    onTestFinished(() => void subscriber.kill());
    let heard = '';
    subscriber.stdout.on('data', (chunk) => (heard += chunk));
    const message = JSON.stringify(instance('from Debian'));
    // It does not tell when it has subscribed. The repeats are run once.
    await expect
      .poll(async () => (await run(mosquittoTool('mosquitto_pub'), ...at, '-t', REQUESTS, '-m', message)) + heard)
      .toMatch(/^\/oneM2M\/resp\/CAdmin\/in-cse\/json \{"rsc":2001.*from Debian/);
    expect(await count()).toBe(1);
  });

  test('habit: a primitive bare or wrapped, op and ty as strings, a numeric rqi, an empty pc', async () => {
    const { admin } = await bed();
    const loose = { op: '1', to: 'server/box', fr: ADMIN, rqi: 7, ty: '4', pc: { 'm2m:cin': { con: '1' } } };
    expect((await admin.ask(REQUESTS, { 'm2m:rqp': loose })).body).toMatchObject({ 'm2m:rsp': { rsc: 2001, rqi: 7 } });
    for (const pc of ['', {}, null]) {
      const { body } = await admin.ask(REQUESTS, { op: '2', to: 'server/box/la', fr: ADMIN, rqi: 'r', pc });
      expect(body).toMatchObject({ rsc: 2000, rqi: 'r', pc: { 'm2m:cin': { con: '1' } } });
    }
    const xml = `<m2m:rqp xmlns:m2m="http://www.onem2m.org/xml/protocols"><op>2</op><to>server</to><fr>CAdmin</fr><rqi>x</rqi><pc/></m2m:rqp>`;
    const untyped = await admin.ask('/oneM2M/req/CAdmin/in-cse', xml);
    expect(untyped).toEqual({
      topic: '/oneM2M/resp/CAdmin/in-cse',
      body: expect.stringContaining('<rsc>2000</rsc><rqi>x</rqi>'),
    });
  });

  test("habit: to is /name/... with the CSE's name, or carries ?rcn=0", async () => {
    const { admin, count } = await bed();
    const { body } = await admin.ask(REQUESTS, instance('1', { to: '/server/box?rcn=0', rvi: undefined }));
    expect([body.rsc, body.pc, await count()]).toEqual([2001, undefined, 1]);
  });

  test.each(['req', 'reg_req'])(
    'habit: a device registers on %s, and goes on under the ID that it got',
    async (topic) => {
      const { url } = await bed();
      const device = await mqttClient(url, [`/oneM2M/${topic.replace('req', 'resp')}/serial-1/#`]);
      const { body } = await device.ask(
        `/oneM2M/${topic}/serial-1/in-cse/json`,
        primitive(1, 'server', { fr: 'S', ...registration('meter') }),
      );
      const { aei } = body.pc['m2m:ae'];
      expect(await device.mayHear(`/oneM2M/resp/${aei}/#`)).toBe(true);
      expect(
        (await device.ask(`/oneM2M/req/${aei}/in-cse/json`, primitive(2, 'server/meter', { fr: aei }))).body.rsc,
      ).toBe(2000);
    },
  );

  test("habit: nu is mqtt://host/AE-ID?ct=json, which stands for that AE's request topic", async () => {
    const { cse, url } = await bed();
    const device = await mqttClient(url, ['/oneM2M/req/+/Cdev/#']);
    device.client.on('message', (_topic, payload) => {
      device.publish('/oneM2M/resp/in-cse/Cdev/json', {
        'm2m:rsp': { rsc: '2000', rqi: JSON.parse(String(payload)).rqi, pc: '' },
      });
    });
    await cse.admin.make('server/box', 'sub', { nu: [`${url}/Cdev?ct=json`], enc: { net: [3] } });
    await cse.admin.make('server/box', 'cin', { con: 'ON' });
    expect((await device.next()).body.pc['m2m:sgn'].vrq).toBe(true);
    expect(await device.next()).toMatchObject({
      topic: '/oneM2M/req/in-cse/Cdev/json',
      body: { op: 5, pc: { 'm2m:sgn': { nev: { net: 3 } } } },
    });
  });

  test('the originator must match the topic, but a registered CSE speaks for those behind it', async () => {
    const { cse, url } = await bed();
    const other = await mqttClient(url, ['/oneM2M/resp/mn/#', '/oneM2M/reg_resp/mn/#']);
    const as = async (fr: string, kind = 'req', more = {}) =>
      (await other.ask(`/oneM2M/${kind}/mn/in-cse/json`, primitive(2, 'server', { fr, ...more }))).body.rsc;
    expect([await as(ADMIN), await as('/mn/Cx'), await as(ADMIN, 'reg_req')]).toEqual([4103, 4103, 4000]);
    expect(await as(ADMIN, 'reg_req', { op: 1, ...registration('x') })).toBe(4103);
    await testCseBelow(cse);
    expect([await as('/mn/Cx'), await as(ADMIN), await as('/in-cse/CAdmin'), await as('/other/Cx')]).toEqual([
      2000, 4103, 4103, 4103,
    ]);
  });

  test('a QoS 1 repeat gets the same answer and creates nothing, but a device with one rqi is served each time', async () => {
    const { admin, count } = await bed();
    const request = instance('once');
    const first = await admin.ask(REQUESTS, request);
    expect([await admin.ask(REQUESTS, request), await count()]).toEqual([first, 1]);
    for (const con of ['ON', 'OFF', 'ON', 'ON']) await admin.ask(REQUESTS, instance(con, { rqi: 'same' }));
    for (const con of ['21', '21']) await admin.ask(REQUESTS, instance(con, { rqi: 'same', rvi: undefined }));
    expect(await count()).toBe(7);
  });

  test('a request at QoS 2 is served', async () => {
    const { admin, count } = await bed();
    await admin.client.publishAsync(REQUESTS, JSON.stringify(instance('ON')), { qos: 2 });
    expect([(await admin.next()).body.rsc, await count()]).toEqual([2001, 1]);
  });

  test('what is no primitive is answered with the cause, under its rqi where that shows', async () => {
    const { admin } = await bed();
    expect((await admin.ask(REQUESTS, '{"rqi": "cut", "op": 2, "to')).body).toMatchObject({ rsc: 4000, rqi: 'cut' });
    expect((await admin.ask(REQUESTS, { 'm2m:cin': {} })).body.pc['m2m:dbg']).toContain('a whole primitive');
    expect((await admin.ask(REQUESTS, primitive(2, 'server', { tids: ['x'] }))).body.rsc).toBe(5001);
  });
});

describe('the embedded broker', () => {
  test('keeps each client to its own topics', async () => {
    const url = urlOf(await testCse({ mqttPort: 0 }), 'mqtt');
    const client = await mqttClient(url, [], { clientId: 'A::Cone' });
    const filters = [
      '#',
      '$SYS/#',
      '/oneM2M/#',
      '/oneM2M/resp/+/#',
      '/oneM2M/resp/Ctwo/#',
      '/oneM2M/req/+/in-cse/#',
      '/oneM2M/req/Cone/#',
      '/oneM2M/reg_resp/+/#',
    ];
    for (const filter of filters) expect(await client.mayHear(filter), filter).toBe(false);
    expect(await client.mayHear('/oneM2M/req/+/in-cse:Cone/#')).toBe(true);
    for (const topic of [REQUESTS, '/oneM2M/req/in-cse/Cone/json', '/oneM2M/resp/in-cse/Ctwo/json', 'home/lock']) {
      const intruder = await mqttClient(url, [], { clientId: 'A::Cthree' });
      intruder.publish(topic, primitive(2, 'server'));
      await expect.poll(() => intruder.client.connected).toBe(false);
    }
    const sender = await mqttClient(url, ['/oneM2M/resp/Ctwo/#']);
    expect((await sender.ask('/oneM2M/req/Ctwo/Cone/json', primitive(5, 'Cone'))).body.pc['m2m:dbg']).toContain(
      'the CSE here is in-cse',
    );
    expect(client.all).toEqual([]);
    await expect(mqttClient(url, [], { clientId: 'C::in-cse' })).rejects.toThrow('Not authorized');
  });

  test("with credentials goes by the token, whatever the client ID, and takes no URL to an AE's topic", async () => {
    const cse = await securedCse({ mqttPort: 0 });
    const url = urlOf(cse, 'mqtt');
    const { token } = await cse.holder('Clamp');
    const lamp = await mqttClient(url, ['/oneM2M/req/+/Clamp/#', '/oneM2M/resp/Clamp/#'], {
      clientId: 'A::Clamp',
      username: 'x',
      password: token,
    });
    const thief = await mqttClient(url, [], {
      clientId: 'A::Clamp',
      username: 'Clamp',
      password: (await cse.holder('Cthief')).token,
    });
    expect(await thief.mayHear('/oneM2M/resp/Clamp/#')).toBe(false);
    expect(
      (await lamp.ask('/oneM2M/req/Clamp/in-cse/json', primitive(1, 'server', { fr: 'C', ...registration('any') })))
        .body.pc['m2m:ae'].aei,
    ).toBe('Clamp');
    expect((await cse.admin.create('server', 'sub', { nu: [`${url}/Clamp`] })).text).toContain('put the AE-ID in nu');
  });

  test('drops a client at the first bytes of a packet far beyond the limit', async () => {
    const url = new URL(urlOf(await testCse({ mqttPort: 0 }), 'mqtt'));
    const socket = connect(Number(url.port), url.hostname).on('error', () => undefined);
    socket.write(Buffer.from([0x10, 0xff, 0xff, 0xff, 0x7f]));
    await expect.poll(() => socket.closed).toBe(true);
  });

  test('gives a client the topics of its new AE-ID, whatever rcn it asked for', async () => {
    const device = await mqttClient(urlOf(await testCse({ mqttPort: 0 }), 'mqtt'), ['/oneM2M/reg_resp/serial/#'], {
      clientId: 'A::serial',
    });
    const request = primitive(1, 'server', { fr: 'C', rcn: 3, ...registration('dev') });
    expect((await device.ask('/oneM2M/reg_req/serial/in-cse/json', request)).body.rsc).toBe(2001);
    expect(await device.mayHear('/oneM2M/resp/Cdev/#')).toBe(true);
  });

  test('still reaches a client that has given up one of its filters', async () => {
    const cse = await testCse({ mqttPort: 0 });
    const url = urlOf(cse, 'mqtt');
    const device = await answeringDevice(url, ['/oneM2M/req/+/Cdev/json', '/oneM2M/req/+/Cdev/xml']);
    await cse.register('dev', { poa: [url] });
    await device.client.unsubscribeAsync('/oneM2M/req/+/Cdev/xml');
    expect((await cse.admin.notify('Cdev', NOTICE)).rsc).toBe(2000);
  });

  test("bounds the bytes of a client's subscriptions", async () => {
    const { client, mayHear } = await mqttClient(urlOf(await testCse({ mqttPort: 0 }), 'mqtt'), []);
    const filter = (index: number) => `/oneM2M/resp/Cx/${index}${'x'.repeat(60_000)}`;
    let granted = 0;
    while (granted < 20 && (await mayHear(filter(granted)))) granted++;
    expect(granted).toBe(17);
    await client.unsubscribeAsync(filter(0));
    expect(await mayHear(filter(99))).toBe(true);
  });

  test('measures packets however the stream is cut', () => {
    const packet = (length: number) =>
      Buffer.concat([
        Buffer.from(length < 128 ? [0x30, length] : [0x30, 128 + (length % 128), length >> 7]),
        Buffer.alloc(length, 0xff),
      ]);
    const property = fc.property(
      fc.array(fc.nat(700), { minLength: 1 }),
      fc.integer({ min: 1, max: 300 }),
      (lengths, step) => {
        const [stream, meter] = [Buffer.concat(lengths.map(packet)), new PacketMeter()];
        let largest = 0;
        for (let at = 0; at < stream.length; at += step)
          largest = Math.max(largest, meter.largestIn(stream.subarray(at, at + step)));
        expect(largest).toBe(Math.max(...lengths));
      },
    );
    fc.assert(property, { seed: 7 });
  });
});

describe('an external broker', () => {
  test('may start late, restart and forget everything, with two CSEs and an application on it', async () => {
    const broker = await mosquitto();
    await broker.stop();
    const cloud = await testCse({ mqtt: broker.url });
    const connected = async () => (await (await fetch(`${cloud.url}/health`)).json()).mqtt;
    expect(await connected()).toBe(false);
    await broker.start();
    await expect.poll(connected).toBe(true);
    const home = await testCseBelow(cloud, 'mn', { mqtt: broker.url, registrar: broker.url });
    await expect((await transportTo(broker.url))(primitive(2, '-'))).rejects.toThrow(
      'in-cse and mn are on that broker; end the URL with the CSE-ID',
    );
    const { seen } = await follower(`${broker.url}/mn`);

    await broker.stop();
    await expect.poll(connected).toBe(false);
    await home.admin.make('mn_base/lamp/box', 'cin', { con: 'meanwhile' });
    await broker.start();
    await expect.poll(() => seen).toEqual(['meanwhile']);
    await expect.poll(async () => (await cloud.admin.get('/mn/mn_base')).rsc).toBe(2000);
  });

  test('gets a create twice when its receipt is lost, and the CSE runs it once', async () => {
    const broker = await mosquitto();
    const cse = await testCse({ mqtt: broker.url });
    await cse.admin.make('server', 'cnt', { rn: 'box' });
    let copies = 0;
    const proxy = createServer((near) => {
      const far = connect(broker.port, '127.0.0.1').on('error', () => undefined);
      let sent = '';
      near.on('error', () => undefined).on('close', () => far.end());
      near.on('data', (chunk) => {
        far.write(chunk);
        if ((sent += chunk).includes('lossy') && ((sent = ''), ++copies === 1)) near.destroy();
      });
      far.on('data', (chunk) => near.destroyed || near.write(chunk));
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close());
    const send = await transportTo(`mqtt://127.0.0.1:${(proxy.address() as any).port}/in-cse`, ADMIN, {
      isVisitor: true,
    });
    const warnings: Error[] = [];
    const note = (warning: Error) => warnings.push(warning);
    process.on('warning', note);
    onTestFinished(() => void process.off('warning', note));
    await send(primitive(2, '-'));
    const requests = [instance('lossy'), ...Array.from({ length: 12 }, () => primitive(2, '-'))];
    expect((await Promise.all(requests.map(send)))[0]).toMatchObject({ rsc: 2001 });
    expect(warnings).toEqual([]);
    expect([copies, (await cse.admin.get('server/box')).value.cni]).toEqual([2, 1]);
  });

  test('is reached over WebSocket, and under a prefix', async () => {
    const broker = await mosquitto();
    const cse = await testCse({ mqtt: broker.wsUrl });
    await testCse({ mqtt: `${broker.url}/a/b`, cseId: '/other', cseName: 'other' });
    const { seen } = await follower(broker.url);
    await cse.admin.make('server/lamp/box', 'cin', { con: 'ON' });
    await expect.poll(() => seen).toEqual(['ON']);
    expect((await (await transportTo(`${broker.url}/a/b/other`))(primitive(2, '-'))).pc['m2m:cb'].rn).toBe('other');
  });

  test('is dialled for a nu that names a whole topic on it, and for a poa', async () => {
    const broker = await mosquitto();
    const cse = await testCse();
    const listener = await mqttClient(broker.url, ['home/events', '/oneM2M/req/+/Cdev/#']);
    await cse.admin.make('server', 'sub', { nu: [`${broker.url}/home/events`] });
    expect(await listener.next()).toMatchObject({ topic: 'home/events', body: { op: 5, fr: '/in-cse' } });
    await cse.register('dev', { poa: [broker.url] });
    const passedOn = cse.admin.notify('Cdev', { 'm2m:sgn': { sur: 'x' } });
    listener.publish('/oneM2M/resp/in-cse/Cdev/json', { rsc: 2000, rqi: (await listener.next()).body.rqi });
    expect((await passedOn).rsc).toBe(2000);
    expect((await cse.admin.create('server', 'sub', { nu: [`${broker.url}/a/+`] })).text).toContain(
      'cannot be an MQTT topic',
    );
  });

  test('reaches an AE that only listens, under its SP-relative AE-ID (TS-0010 6.4.3)', async () => {
    const { url } = await mosquitto();
    const cse = await testCse({ mqtt: url });
    await answeringDevice(url, ['/oneM2M/req/+/in-cse:Cdev/#']);
    await cse.register('dev', { poa: [url] });
    const notify = async (headers = {}) => (await cse.admin.notify('Cdev', NOTICE, headers)).rsc;
    // The first try is under the stem, and stays unanswered.
    await expect.poll(() => notify({ 'X-M2M-RET': '300' })).toBe(2000);
    expect([await notify(), await notify()]).toEqual([2000, 2000]);
  });

  test('lets a CSE reach an application under either spelling of its AE-ID (TS-0010 6.4.2)', async () => {
    const { url } = await mosquitto();
    await testCse({ mqtt: url });
    for (const [name, given] of [
      ['Cone', `${url}/in-cse`],
      ['Ctwo', url],
    ]) {
      await (
        await transportTo(given, name)
      )(primitive(2, '-'));
      const asCse = await mqttClient(url, [`/oneM2M/resp/in-cse/#`]);
      for (const spelling of [name, `in-cse:${name}`]) {
        expect(await asCse.ask(`/oneM2M/req/in-cse/${spelling}/json`, primitive(5, name))).toMatchObject({
          topic: `/oneM2M/resp/in-cse/${spelling}/json`,
          body: { rsc: 2000 },
        });
      }
    }
  });

  test('is not trusted by a holder of a token, and a retained request does not run', async () => {
    const broker = await mosquitto();
    const admin = await mqttClient(broker.url, ['/oneM2M/resp/CAdmin/#']);
    await admin.client.publishAsync(REQUESTS, JSON.stringify(primitive(2, 'server', { rqi: 'stale' })), {
      qos: 1,
      retain: true,
    });
    await testCse({ mqtt: broker.url });
    expect((await admin.ask(REQUESTS, primitive(2, 'server', { rqi: 'fresh' }))).body.rqi).toBe('fresh');
    const send = await transportTo(`${broker.url}/in-cse`, 'Clamp', { secrets: { token: 'onem2m_x' } });
    await expect(send(primitive(2, '-'))).rejects.toThrow('does not keep clients to their own topics');
  });
});
