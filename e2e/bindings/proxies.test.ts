// What stands between a CSE and its clients: brokers that keep messages, forward proxies and load balancers.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startApp } from 'onem2m-kit/ae';
import { openTransport } from '#ae';
import { instance, mosquitto, mqttClient, primitive, urlOf } from '#cse/test/bindings/support.js';
import { ADMIN, scratchFolder, testCse, testCseBelow } from '#cse/test/support/cse.js';
import { raw, securedCse } from '#cse/test/support/secured.js';
import { createAuthority, invite, systemClock } from '#runtime';
import { receiver } from '#testing/receiver.js';
import { Sandbox } from '../support/index.js';

async function app(settings: object) {
  const quiet = { data: scratchFolder(), logLevel: 'silent', ...settings } as const;
  const running = await startApp({ name: 'light', appId: 'Ntest' }, undefined, quiet);
  onTestFinished(() => running.stop());
  return running;
}

async function sender(url: string, secrets = {}) {
  const receive = () => Promise.resolve({ rsc: 2000 });
  const transport = await openTransport({ url, originator: ADMIN, receive, secrets, isVisitor: true });
  onTestFinished(() => transport.close());
  return (request: any, timeoutMs = 20_000) => transport.send(url, request, { format: 'json', timeoutMs });
}

describe('on an external broker', () => {
  test('a create that was reported as failed does not run when the CSE returns', async () => {
    const broker = await mosquitto();
    const options = { mqtt: broker.url, store: join(scratchFolder(), 'cse.db') };
    const first = await testCse(options);
    await first.admin.make('server', 'cnt', { rn: 'box' });
    await first.stop();
    const answers = await mqttClient(broker.url, ['/oneM2M/resp/#']);
    const send = await sender(`${broker.url}/in-cse`);
    await expect(send(instance('too late'), 500)).rejects.toMatchObject({ status: 4008 });
    const { admin } = await testCse(options);
    expect((await answers.next()).body.rsc).toBe(4008);
    expect((await admin.get('server/box')).value.cni).toBe(0);
  });

  test("a client whose clock is a year behind the CSE's is served, once", async () => {
    const broker = await mosquitto();
    const clock = { ...systemClock, now: () => Date.now() + 365 * 86_400_000 };
    const { admin } = await testCse({ mqtt: broker.url }, { clock });
    await admin.make('server', 'cnt', { rn: 'box' });
    const requests = await mqttClient(broker.url, ['/oneM2M/req/#']);
    const send = await sender(`${broker.url}/in-cse`);
    expect([(await send(instance('a'))).rsc, (await send(instance('b'))).rsc]).toEqual([2001, 2001]);
    expect((await admin.get('server/box')).value.cni).toBe(2);
    await expect.poll(() => requests.all.map(({ body }) => body.pc['m2m:cin'].con)).toEqual(['a', 'a', 'b']);
  });

  test('equal names under different CSEs or prefixes keep their own sessions', async () => {
    const broker = await mosquitto();
    const places = [
      { cseId: '/home-1', mqtt: broker.url },
      { cseId: '/home-2', mqtt: broker.url },
      { cseId: '/home-1', mqtt: `${broker.url}/street/b` },
    ];
    const homes = await Promise.all(places.map((place) => testCse(place)));
    const lights = await Promise.all(places.map(({ cseId, mqtt }) => app({ cse: mqtt + cseId })));
    await Promise.all(lights.map((light) => light.whenReady()));
    for (const { admin } of homes) expect((await admin.get('-/light')).rsc).toBe(2000);
    const clients = [...broker.log().matchAll(/New client connected .* as (\S+)/g)].map(([, id]) => id);
    expect(clients.sort()).toEqual([
      'A::Clight::home-1',
      'A::Clight::home-2',
      'A::Clight::street:b:home-1',
      'C::home-1',
      'C::home-1::street:b',
      'C::home-2',
    ]);
  });

  test('a process that runs twice is told so', async () => {
    const { url } = await mosquitto();
    const sandbox = new Sandbox();
    onTestFinished(() => sandbox.close());
    await testCse({ mqtt: url });
    const twin = await sandbox.start('in-cse', { mqtt: url });
    expect(await twin.untilLine(/keeps ending/)).toContain('another client may have the ID C::in-cse');
  });
});

test('a request may name its whole URL', async () => {
  const { url } = await testCse();
  const get = (target: string, headers = `X-M2M-Origin: ${ADMIN}\r\nX-M2M-RI: 1\r\nX-M2M-RVI: 3\r\n`) =>
    raw(url, `GET ${target} HTTP/1.1\r\nHost: 127.0.0.1\r\n${headers}\r\n`);
  expect(await get(`${url}/server`)).toContain('"m2m:cb"');
  expect(await get(`${url.toUpperCase()}/~/in-cse/server?fu=1&ty=1`)).toContain('default_acp');
  expect(await get(`${url}/health`, '')).toContain('"status":"ok"');
  // The URL's host counts, not the header's.
  expect(await get('http://foreign.example/server', 'Sec-Fetch-Site: same-origin\r\n')).toContain('--allow-host');
});

test("a connection outlasts a load balancer's minute, unless --max-idle-time says otherwise", async () => {
  const ask = 'GET /health HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n';
  expect(await raw((await testCse()).url, ask)).toContain('Keep-Alive: timeout=75\r\n');
  expect(await raw((await testCse({ maxIdleTime: 620_000 })).url, ask)).toContain('Keep-Alive: timeout=620\r\n');
});

describe('through --proxy', () => {
  /** It alone knows the host cloud.invalid, so whatever arrives has come through it. */
  async function proxy() {
    const [tunnels, sockets] = [[] as string[], [] as Socket[]];
    const server = createServer().on('connect', ({ url = '', headers }, client: Socket) => {
      sockets.push(client.on('error', () => undefined));
      if (headers['proxy-authorization'] !== `Basic ${btoa('me:p@ss')}`)
        return void client.end('HTTP/1.1 407 No\r\n\r\n');
      tunnels.push(url);
      const target = connect(Number(url.split(':')[1]), '127.0.0.1', () => {
        client.write('HTTP/1.1 200 OK\r\n\r\n');
        client.pipe(target).pipe(client);
      });
      sockets.push(target.on('error', () => client.destroy()));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void (server.close(), sockets.forEach((socket) => socket.destroy())));
    return { tunnels, url: `http://me:p%40ss@127.0.0.1:${(server.address() as AddressInfo).port}` };
  }
  const behind = (url: string, host = 'cloud.invalid') => url.replace('127.0.0.1', host);

  test('an application and an MN-CSE join and register over every binding with TLS', async () => {
    const { url } = await proxy();
    const tls = await (await createAuthority(scratchFolder())).issue('/in-cse', { hosts: ['cloud.invalid'] });
    const cloud = await securedCse({ ...tls, mqttPort: 0 });
    const https = behind(cloud.url);
    const ways = [https, https.replace('http', 'ws'), `${behind(urlOf(cloud, 'mqtt'))}/in-cse`];
    for (const [index, cse] of ways.entries()) {
      const [code] = await invite(cloud.file, [`Clight${index}`], new Date(Date.now() + 3_600_000));
      const common = { proxy: url, tlsCa: tls.tlsCa };
      await (await app({ ...common, cse, join: `${https}#${code}` })).whenReady();
      const { token } = await cloud.holder(`/home${index}`);
      await testCseBelow(cloud, `home${index}`, { ...common, registrar: cse, token, behindNat: index === 0 });
    }
    // The tunnel does not weaken the check of the server's name.
    const send = await sender(behind(cloud.url, 'other.invalid'), { proxy: url, ca: readFileSync(tls.tlsCa, 'utf8') });
    await expect(send(primitive(2, '-'))).rejects.toThrow('its certificate must name that host');
  });

  test('a refusal names the proxy, and not its password', async () => {
    const { url } = await proxy();
    const send = await sender('http://cloud.invalid:1', { proxy: url.replace('p%40ss', 'hush') });
    await expect(send(primitive(2, '-'))).rejects.toMatchObject({
      status: 5103,
      message: expect.stringMatching(/^(?!.*hush).*HTTP 407; check the login in --proxy/),
    });
  });

  test('a notification target is still guarded, and never reached through the proxy', async () => {
    const { url, tunnels } = await proxy();
    const [cloud, target] = [await testCse(), await receiver()];
    const options = { proxy: url, registrar: behind(cloud.url), behindNat: true };
    const subscribe = async (id: string, more: object) => {
      const { admin } = await testCseBelow(cloud, id, { ...options, ...more });
      await admin.make('-', 'cnt', { rn: 'box' });
      return (await admin.create('-/box', 'sub', { nu: [target.url] })).rsc;
    };
    expect(await subscribe('guarded', { denyTarget: ['127.0.0.0/8'] })).not.toBe(2001);
    expect(target.received).toEqual([]);
    expect(await subscribe('open', {})).toBe(2001);
    expect(new Set(tunnels)).toEqual(new Set([new URL(options.registrar).host]));
  });
});
