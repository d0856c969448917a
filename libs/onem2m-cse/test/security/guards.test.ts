import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { systemClock } from '#runtime';
import { classify, isRange, TargetGuard } from '../../src/security/target-guard.js';
import { AE, credentialsFile, plain, raw, securedCse } from '../support/secured.js';
import { ADMIN, type Client, testCse, testCseBelow } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

describe('the classes of address', () => {
  test.each(
    Object.entries({
      'link-local': [
        '169.254.0.1',
        'fe80::1',
        'fe80::1%eth0',
        '::ffff:169.254.0.1',
        '::ffff:a9fe:1',
        '64:ff9b::a9fe:1',
        '2002:a9fe:1::',
      ],
      loopback: ['127.0.0.1', '127.255.0.9', '::1', '0.0.0.0', '::', '::ffff:127.0.0.1'],
      private: [
        '10.0.0.1',
        '172.16.0.1',
        '172.31.255.255',
        '192.168.7.7',
        '100.64.0.1',
        'fd00::1',
        '::ffff:10.0.0.1',
        '240.0.0.1',
      ],
      multicast: ['224.0.0.1', '255.255.255.255', 'ff02::1'],
      public: ['172.32.0.1', '169.255.0.1', '11.0.0.1', '2a00::1', '64:ff9b::b00:1'],
    }),
  )('%s', (kind, addresses) => expect(addresses.map(classify)).toEqual(addresses.map(() => kind)));

  test.each([
    [['0.0.0.0/0', '169.254.0.1'], [], false, '169.254.0.1', '10.0.0.1'],
    [[], [], true, '10.0.0.1', '11.0.0.1'],
    [['10.0.0.0/8'], [], true, '127.0.0.1', '::ffff:10.0.0.1'],
    [['10.0.0.0/8'], ['10.0.0.5'], false, '10.0.0.5', '10.0.0.6'],
    [['10.0.0.5'], ['10.0.0.0/8'], false, '10.0.0.6', '10.0.0.5'],
    [['fd00::/8'], ['fd00::/8'], false, 'fd00::1', 'fc00::1'],
    [[], ['::ffff:127.0.0.0/104'], false, '0.0.0.0', '10.0.0.1'],
  ])('allow %j, deny %j, public only %s: %s is refused and %s is not', (allow, deny, publicOnly, refused, passed) => {
    const guard = new TargetGuard({ allow, deny, publicOnly });
    expect([guard.objection(refused), guard.objection(passed)]).toEqual([expect.any(String), undefined]);
  });

  test('a range is an address and a prefix that fits it', () => {
    expect(['10.0.0.0/8', '::/0', '10.0.0.1'].every(isRange)).toBe(true);
    expect(['10/8', '10.0.0.0/33', '10.0.0.0/', '010.0.0.1', 'lan.example', '::/8/8'].filter(isRange)).toEqual([]);
  });
});

describe('the outbound guard', () => {
  let count = 0;
  async function notifyAt(admin: Client, url: string) {
    const { ri } = await admin.make('-', 'ae', { ...AE, rn: `ae${count++}`, poa: [url] });
    return admin.notify(ri, { 'm2m:sgn': { sur: 'x' } });
  }

  test.each(['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])(
    'an IN-CSE with credentials dials %s only when allowed',
    async (host) => {
      const target = await receiver();
      const url = target.url.replace('127.0.0.1', host);
      const { admin } = await securedCse();
      expect(await notifyAt(admin, url)).toMatchObject({ rsc: 5103, value: expect.stringContaining('--allow-target') });
      expect((await admin.create((await admin.make('-', 'cnt')).ri, 'sub', { nu: [url] })).rsc).toBeGreaterThan(4000);
      expect(target.received).toEqual([]);
      const allowed = await securedCse({ allowTarget: '127.0.0.1' });
      expect(
        (await notifyAt(allowed.admin, target.url.replace('127.0.0.1', host.startsWith('[') ? '127.0.0.1' : host))).rsc,
      ).toBe(2000);
    },
  );

  test('--deny-target spares the configured registrar, but not a poa that names its URL', async () => {
    const cloud = await testCse();
    const home = await testCseBelow(cloud, 'mn', { denyTarget: '127.0.0.0/8' });
    expect((await home.admin.get('/in-cse/server')).rsc).toBe(2000);
    expect((await notifyAt(home.admin, cloud.url)).value).toContain('--deny-target');
    await home.as('/below').make('-', 'csr', { csi: '/below', cb: '/below/b', rr: true, srv: ['3'], poa: [cloud.url] });
    expect((await home.admin.get('/below/b')).value).toContain('--deny-target');
  });

  test('a redirect is not followed', async () => {
    const target = await receiver();
    const server = createServer((_request, response) => response.writeHead(307, { Location: target.url }).end());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    const { admin } = await testCse();
    expect((await notifyAt(admin, `http://127.0.0.1:${(server.address() as any).port}`)).rsc).toBe(4000);
    expect(target.received).toEqual([]);
    expect((await notifyAt(admin, target.url)).rsc).toBe(2000);
  });
});

describe('limits', () => {
  const CIN = { 'X-M2M-Origin': ADMIN, 'Content-Type': 'application/json;ty=4' };

  test.each([
    [{}, 1024 * 1024],
    [{ maxBody: 300 }, 300],
  ])('with %o a body may have %i bytes, declared or chunked', async (options, limit) => {
    const cse = await testCse(options);
    const url = `${cse.url}/${(await cse.admin.make('-', 'cnt')).ri}`;
    const body = (size: number) => '{"m2m:cin":{"con":"x"}}'.padEnd(size);
    for (const framing of [{}, { 'Transfer-Encoding': 'chunked' }]) {
      const post = (size: number) =>
        plain(url, { method: 'POST', headers: { ...CIN, ...framing, Connection: 'keep-alive' } }, body(size));
      expect((await post(limit)).rsc).toBe(2001);
      expect(await post(limit + 1)).toMatchObject({ rsc: 4000, text: expect.stringContaining('--max-body') });
    }
  });

  test('a huge body is refused before any of it has come', async () => {
    const { url } = await testCse();
    expect(await raw(url, 'POST /server HTTP/1.1\r\nHost: x\r\nContent-Length: 9000000000\r\n\r\n')).toContain(
      '--max-body',
    );
  });

  test.each([
    [{}, 64],
    [{ maxNesting: 100 }, 100],
  ])('with %o JSON and XML may nest %i levels', async (options, limit) => {
    const { admin } = await testCse(options);
    const { ri } = await admin.make('-', 'cnt');
    const bodies = {
      json: (n: number) => `{"m2m:cin":{"con":${'['.repeat(n - 2)}${']'.repeat(n - 2)}}}`,
      xml: (n: number) =>
        `<m2m:cin xmlns:m2m="http://www.onem2m.org/xml/protocols"><con>${'<a>'.repeat(n - 2)}${'</a>'.repeat(n - 2)}</con></m2m:cin>`,
    };
    for (const [format, body] of Object.entries(bodies)) {
      const post = (n: number) => admin.send('POST', ri, body(n), { 'Content-Type': `application/${format};ty=4` });
      expect((await post(limit)).rsc).toBe(2001);
      for (const depth of [limit + 1, 100_000]) expect((await post(depth)).text).toContain(`limit of ${limit} levels`);
    }
  });

  test('a slow sender is cut off, and a slow answer is not', async () => {
    const { url, admin } = await testCse({ maxSendTime: 500 });
    const starts = ['GET /server HTTP/1.1\r\nHo', 'POST /server HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{'];
    const [held, ...cut] = await Promise.all([
      admin.get('-', { 'X-M2M-OET': '1000' }),
      ...starts.map((start) => raw(url, start)),
    ]);
    expect(held).toMatchObject({ rsc: 2000 });
    for (const answer of cut) expect(answer).toMatch(/^HTTP\/1.1 408 .*--max-send-time/s);
  });

  test('a handler learns that its client has hung up', async () => {
    const { url, cse } = await testCse();
    const arrived = new Promise<AbortSignal>((resolve) => {
      Object.assign(cse, { handle: (_request: any, arrival: any) => new Promise(() => resolve(arrival.hangUp())) });
    });
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    socket.write('GET /server HTTP/1.1\r\nHost: x\r\n\r\n');
    const signal = await arrived;
    expect(signal.aborted).toBe(false);
    socket.destroy();
    await expect.poll(() => signal.aborted).toBe(true);
  });

  test('each originator has its own rate, and a fan-out counts once', async () => {
    let now = Date.now();
    const cse = await securedCse({ maxRate: 3 }, { clock: { ...systemClock, now: () => now } });
    const { ri } = await cse.admin.make('-', 'cnt');
    const mid = [ri, (await cse.admin.make('-', 'cnt')).ri];
    const group = await cse.admin.make('-', 'grp', { mid, mnm: 5 });
    const refused = await cse.admin.get(ri);
    expect([refused.status, refused.rsc, refused.headers.get('retry-after')]).toEqual([429, 5207, '1']);
    await (await cse.holder('Clamp')).make('-', 'ae', AE);
    now += 400;
    expect((await cse.admin.get(`${group.ri}/fopt`)).value['m2m:rsp'].map(({ rsc }) => rsc)).toEqual([2000, 2000]);
    expect((await cse.admin.get(ri)).status).toBe(429);
  });

  test('a 5207 for another reason is no 429, whatever its text', async () => {
    const refusal = { rsc: 5207, pc: { 'm2m:dbg': 'too many requests' } };
    const sender = { send: async () => ({ ...refusal }), close: async () => undefined };
    const cse = await testCse({ maxRate: 100 }, { senders: { test: sender } });
    const lamp = await cse.register('lamp', { poa: ['test://lamp'] });
    expect(await lamp.notify('Clamp', { 'm2m:sgn': {} })).toMatchObject({ rsc: 5207, status: 406 });
  });

  test('the rate is limited by default with credentials, and only then', async () => {
    const served = async (options: object) => {
      const now = Date.now();
      const { cse } = await testCse({ ...options }, { clock: { ...systemClock, now: () => now } });
      const arrival = { binding: 'test', format: 'json', identity: cse.admin } as const;
      const all = await Promise.all(
        Array.from({ length: 600 }, () => cse.handle({ op: 2, to: '-', fr: ADMIN }, arrival)),
      );
      return all.filter(({ rsc }) => rsc === 2000).length;
    };
    expect([await served({}), await served({ credentials: credentialsFile() })]).toEqual([600, 500]);
  });
});

describe('browsers', () => {
  const PAGE = 'http://app.example';
  const BROWSER = { 'User-Agent': 'Mozilla/5.0 Gecko', 'Accept-Language': 'en' };
  const get = (url: string, headers: object) =>
    plain(`${url}/server`, { headers: { 'X-M2M-Origin': ADMIN, ...headers } });
  const preflight = (url: string, Origin: string) =>
    plain(`${url}/server`, {
      method: 'OPTIONS',
      headers: { Origin, 'Access-Control-Request-Method': 'POST', 'Access-Control-Request-Headers': 'x-m2m-origin' },
    });

  test('a page of another origin is refused, also with a request that needs no preflight', async () => {
    const { url, admin } = await testCse();
    const register = (headers: object) =>
      plain(
        `${url}/server`,
        { method: 'POST', headers: { 'Content-Type': 'application/json;ty=2', ...headers } },
        JSON.stringify({ 'm2m:ae': AE }),
      );
    for (const Origin of [PAGE, 'null', 'http://127.0.0.1:1'])
      expect((await register({ Origin })).text).toContain('--cors');
    expect((await preflight(url, PAGE)).headers).not.toHaveProperty('access-control-allow-origin');
    expect((await admin.get('-?fu=1&ty=2')).value).toEqual([]);
    for (const headers of [{}, { Origin: url }, { Origin: 'chrome-extension://abc' }])
      expect((await register(headers)).rsc).toBe(2001);
  });

  test("a rebound name is refused for a browser, while a device's Host does not matter", async () => {
    const { url } = await testCse({ allowHost: 'gateway.example' });
    const Host = 'rebound.example';
    for (const headers of [BROWSER, { 'Accept-Language': '*', 'User-Agent': 'node' }, { Origin: `http://${Host}` }])
      expect((await get(url, { Host, ...headers })).text).toContain('--allow-host');
    expect((await get(url, { Host, 'User-Agent': 'ESP8266HTTPClient' })).rsc).toBe(2000);
    for (const Host of ['gateway.example:80', 'localhost:9', '[::1]'])
      expect((await get(url, { Host, ...BROWSER })).rsc).toBe(2000);
  });

  test('--cors lets the named origin call and read the status', async () => {
    const { url } = await testCse({ cors: `${PAGE}/` });
    expect(await preflight(url, PAGE)).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': PAGE, 'access-control-allow-headers': 'x-m2m-origin' },
    });
    expect(await get(url, { Origin: PAGE })).toMatchObject({
      rsc: 2000,
      headers: {
        'access-control-allow-origin': PAGE,
        'access-control-expose-headers': expect.stringContaining('X-M2M-RSC'),
      },
    });
    expect((await preflight(url, `${PAGE}.invalid`)).status).toBe(403);
  });

  test('--cors * is for pages that bring a token', async () => {
    const { url, admin } = await securedCse({ cors: '*' });
    expect((await preflight(url, PAGE)).status).toBe(204);
    expect((await get(url, { Origin: PAGE, Authorization: `Bearer ${admin.token}` })).rsc).toBe(2000);
    expect((await get(url, { Origin: PAGE })).rsc).toBe(4103);
  });
});
