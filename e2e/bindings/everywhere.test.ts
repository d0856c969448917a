import { once } from 'node:events';
import { join } from 'node:path';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { addToken, changeCredentials, loadSecrets, createAuthority } from '#runtime';
import { freePort } from '#testing/ports.js';
import { checkBindingSettings } from '#cse/src/bindings/bindings.js';
import type { Exchange } from '#cse/src/cse.js';
import { credentialsFile, securedCse } from '#cse/test/support/secured.js';
import { ADMIN, policy, scratchFolder, testCse, testCseBelow } from '#cse/test/support/cse.js';
import { receiver } from '#testing/receiver.js';
import { EVERY_PORT, instance, primitive, urlOf } from '#cse/test/bindings/support.js';
import { follower, transportTo } from '#ae/test/over-bindings.js';

const LONG = 'é'.repeat(3000);

describe.each(['mqtt', 'ws', 'coap'])('over %s', (binding) => {
  async function bed(options = {}, format = 'json') {
    const cse = await testCse({ ...EVERY_PORT, ...options });
    await cse.admin.make('server', 'cnt', { rn: 'box' });
    const url = urlOf(cse, binding);
    return { cse, url, send: await transportTo(url, ADMIN, { format }) };
  }

  test.each(['json', 'xml', 'cbor'])('every operation works in %s, and the observers see it', async (format) => {
    const { cse, send } = await bed({}, format);
    const seen: Exchange[] = [];
    cse.cse.observers.add((exchange) => seen.push(exchange));
    expect(await send(instance(LONG))).toMatchObject({ rsc: 2001, pc: { 'm2m:cin': { con: LONG } } });
    expect(await send(primitive(3, '/in-cse/server/box', { pc: { 'm2m:cnt': { lbl: ['a&b=c'] } } }))).toMatchObject({
      rsc: 2004,
    });
    const discover = async (fc: object) =>
      (await send(primitive(2, 'server', { fc: { fu: 1, ...fc } }))).pc['m2m:uril'];
    expect(await discover({ lbl: ['a&b=c'] })).toEqual(['server/box']);
    expect(await discover({ ty: [3, 4] })).toHaveLength(2);
    expect(await discover({ ty: [9] })).toEqual([]);
    expect((await send(primitive(2, 'server/box', { rcn: 4 }))).pc['m2m:cnt']['m2m:cin']).toMatchObject([
      { con: LONG },
    ]);
    expect(await send(primitive(2, 'server/box', { rt: { rtv: 1 } }))).toMatchObject({ rsc: 1001 });
    expect(await send(primitive(4, 'server/box/la'))).toMatchObject({ rsc: 2002 });
    expect(await send(primitive(2, 'server/none'))).toMatchObject({
      rsc: 4004,
      pc: { 'm2m:dbg': expect.stringContaining('none') },
    });
    expect(seen[0]).toMatchObject({
      direction: 'in',
      arrival: { binding, format, peerAddress: '127.0.0.1' },
      response: { rsc: 2001 },
    });
  });

  test('a burst of requests loses none, and mixes up no answers', async () => {
    const { cse, send } = await bed();
    const contents = Array.from({ length: 500 }, (_, index) => String(index));
    const answers = await Promise.all(contents.map((con) => send(instance(con))));
    expect(answers.map(({ pc }) => pc['m2m:cin'].con)).toEqual(contents);
    expect((await cse.admin.get('server/box')).value.cni).toBe(500);
  });

  test('a request with rt 5 runs, and is not answered', async () => {
    const { cse, send } = await bed();
    expect(await send(instance('quiet', { rt: { rtv: 5 } }))).toMatchObject({ rsc: 1000 });
    await expect.poll(async () => (await cse.admin.get('server/box/la')).value.con).toBe('quiet');
  });

  test('the limits on size, nesting and rate hold, and the connection outlives them', async () => {
    const { send } = await bed({ maxBody: 2048, maxNesting: 8, maxRate: 5 });
    const why = async (request: object) => (await send(request)).pc['m2m:dbg'];
    expect(await why(instance('x'.repeat(5000)))).toContain('limit of 2048 bytes (--max-body)');
    expect(await why(instance([[[[[[[1]]]]]]]))).toContain('limit of 8 levels');
    expect(await send(instance([[[[[[1]]]]]]))).toMatchObject({ rsc: 2001 });
    const reasons = await Promise.all(Array.from({ length: 60 }, () => why(primitive(2, 'server'))));
    expect(reasons.join()).toContain('--max-rate');
  });

  test('content that XML cannot carry fails a retrieve, and still reaches a subscriber', async () => {
    const { cse, url, send } = await bed({}, 'xml');
    const { seen } = await follower(url, { format: 'xml' });
    await cse.admin.make('server/lamp/box', 'cin', { con: 'a\u0001' });
    expect(await send(primitive(2, 'server/lamp/box/la'))).toMatchObject({ rsc: 5207 });
    await expect.poll(() => seen).toEqual(['a\u0001']);
  });

  test('an application is notified, and what it missed while away comes from the outbox', async () => {
    const { cse, url } = await bed();
    const sent: Exchange[] = [];
    cse.cse.observers.add((exchange) => exchange.direction === 'out' && sent.push(exchange));
    const first = await follower(url);
    expect(first.app.url === undefined).toBe(binding !== 'coap');
    await cse.admin.make('server/lamp/box', 'cin', { con: LONG });
    await expect
      .poll(() => sent)
      .toMatchObject([{ url: expect.stringMatching(`^${binding}://`), response: { rsc: 2000 } }]);
    expect(first.seen).toEqual([LONG]);
    await first.app.stop();
    for (const con of ['one', 'two']) await cse.admin.make('server/lamp/box', 'cin', { con });
    const { seen } = await follower(url);
    await expect.poll(() => seen).toEqual(['one', 'two']);
  });

  test('a client that borrows the originator does not draw its notifications', async () => {
    const { url } = await bed();
    const { seen } = await follower(url);
    const send = await transportTo(url, 'Clamp', { isVisitor: true });
    expect(await send(instance('ON', { to: 'server/lamp/box' }))).toMatchObject({ rsc: 2001 });
    await expect.poll(() => seen).toEqual(['ON']);
  });

  test('CSEs forward both ways, keep the address of what was created, and do not mix up a repeated rqi', async () => {
    const { cse, url } = await bed();
    const below = await testCseBelow(cse, 'mn', { registrar: url, coapPort: 0 });
    const [phone, sensor] = [await cse.register('phone'), await below.register('sensor')];
    const acpi = [(await below.admin.make('-', 'acp', policy(['/in-cse/Cphone'], 63))).ri];
    await below.admin.make('-', 'cnt', { rn: 'box', acpi });
    const ways: string[] = [];
    below.cse.observers.add(
      (exchange) => exchange.direction === 'in' && exchange.request.ty === 4 && ways.push(exchange.arrival.binding),
    );
    const replies = await Promise.all(['a', 'b', 'a'].map((con) => phone.create('/mn/mn_base/box', 'cin', { con })));
    expect(replies.map(({ value }) => value.con)).toEqual(['a', 'b', 'a']);
    const quiet = await phone.create('/mn/mn_base/box?rcn=0', 'cin', { con: LONG });
    expect((await phone.get(quiet.headers.get('content-location')!)).value.con).toBe(LONG);
    expect(ways).toEqual(Array(4).fill(binding));
    expect((await sensor.get('/in-cse/server')).value.csi).toBe('/in-cse');
  });

  test('a target that the guard denies is never dialled, by address or by name', async () => {
    let dialled = 0;
    const server = createServer((socket) => (dialled++, socket.destroy()));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const { cse } = await bed({ denyTarget: ['127.0.0.0/8', '::1'] });
    for (const host of ['127.0.0.1', 'localhost']) {
      const reply = await cse.admin.create('server/box', 'sub', {
        nu: [`${binding}://${host}:${(server.address() as any).port}/Cx`],
      });
      expect([reply.rsc, reply.text]).toEqual([5204, expect.stringContaining('--deny-target')]);
    }
    expect(dialled).toBe(0);
  });

  test('a CSE that is stopping finishes what it has begun, and begins nothing more', async () => {
    const { cse, send } = await bed();
    let release: ((rsc: number) => void) | undefined;
    const slow = await receiver(() => new Promise((resolve) => (release = resolve)));
    await cse.register('slow', { poa: [slow.url] });
    const begun = send(primitive(5, 'Cslow', { pc: { 'm2m:sgn': { sur: 'x' } } }));
    await expect.poll(() => release).toBeDefined();
    const stopped = cse.stop();
    await expect.poll(async () => (await send(primitive(2, 'server'))).rsc).toBe(5103);
    release!(2000);
    expect((await begun).rsc).toBe(2000);
    await stopped;
  });

  test('a CSE that has stopped opens no connection', async () => {
    const [{ cse }, other] = [await bed(), await bed()];
    await cse.stop();
    const sent = cse.cse.send(`${other.url}/Cx`, primitive(5, 'x') as any, { format: 'json', timeoutMs: 5000 });
    await expect(sent).rejects.toThrow('this process is stopping');
  });

  test('a CSE that is not there is reported as unreachable', async () => {
    const send = await transportTo(`${binding}://127.0.0.1:${await freePort()}`);
    await expect(send(primitive(2, '-'))).rejects.toMatchObject({
      status: 5103,
      message: expect.stringContaining('ECONNREFUSED'),
    });
  });
});

describe.each(['mqtt', 'ws'])('with a connection over %s', (binding) => {
  test('an application and an MN-CSE come back by themselves after the CSE restarts', async () => {
    const options = { port: await freePort(), mqttPort: await freePort(), store: join(scratchFolder(), 'cse.db') };
    const before = await testCse(options);
    const url = urlOf(before, binding);
    const { seen } = await follower(url);
    await testCseBelow(before, 'mn', { registrar: url, poa: `${binding}://127.0.0.1:${await freePort()}` });
    await before.stop();
    const after = await testCse(options);
    await expect.poll(async () => (await after.admin.get('/mn/mn_base')).rsc).toBe(2000);
    await after.admin.make('server/lamp/box', 'cin', { con: 'back' });
    await expect.poll(() => seen).toEqual(['back']);
  });

  test('a token proves one originator, and stops doing so when it is revoked', async () => {
    const cse = await securedCse({ mqttPort: 0 });
    const url = urlOf(cse, binding);
    for (const token of [undefined, 'onem2m_unknown']) {
      const send = await transportTo(url, 'Clamp', { secrets: { token } });
      await expect(send(primitive(2, '-'))).rejects.toMatchObject({ status: 4107 });
    }
    const { token } = await cse.holder('Clamp');
    const { ae, seen } = await follower(url, { token });
    await expect(ae.request({ op: 2, to: 'server', fr: ADMIN } as any)).rejects.toMatchObject({ status: 4103 });
    await cse.admin.make('server/lamp/box', 'cin', { con: 'mine' });
    await expect.poll(() => seen).toEqual(['mine']);

    await changeCredentials(cse.file, (file) => (file.tokens = file.tokens.filter(({ id }) => id !== 'Clamp')));
    const attempts: Exchange[] = [];
    cse.cse.observers.add((exchange) => exchange.request.op === 5 && attempts.push(exchange));
    await expect(ae.retrieve('m2m:cb', '-')).rejects.toMatchObject({ status: 4107 });
    await cse.admin.make('server/lamp/box', 'cin', { con: 'secret' });
    await expect.poll(() => attempts[0]?.response.rsc).toBeGreaterThan(4000);
    expect(seen).toEqual(['mine']);
  });

  test('two CSEs with credentials work together, and neither speaks for the admin of the other', async () => {
    const cloud = await securedCse({ mqttPort: 0 });
    const { token } = await cloud.holder('/mn');
    const credentials = credentialsFile();
    await testCseBelow(cloud, 'mn', { registrar: urlOf(cloud, binding), token, credentials });
    expect((await cloud.admin.get('/mn/mn_base')).value.csi).toBe('/mn');
    expect((await cloud.admin.create('/mn/mn_base', 'cnt')).rsc).toBe(4103);
    const send = await transportTo(urlOf(cloud, binding), '/mn', { secrets: { token }, isVisitor: true });
    expect(await send(primitive(2, 'server', { fr: '/mn/Cx' }))).toMatchObject({ rsc: 2000 });
    for (const fr of ['/in-cse/CAdmin', '/other/Cx'])
      expect(await send(primitive(2, 'server', { fr }))).toMatchObject({ rsc: 4103 });
  });

  test('over TLS a certificate is the credential, and the server is verified', async () => {
    const authority = await createAuthority(scratchFolder());
    const credentials = credentialsFile();
    const cse = await testCse({ mqttPort: 0, credentials, ...(await authority.issue('/in-cse')) });
    const url = urlOf(cse, `${binding}s`);
    const { ae, seen } = await follower(url, await authority.issue('Clamp'));
    await ae.create('m2m:cin', 'server/lamp/box', { con: 'ON' });
    await expect.poll(() => seen).toEqual(['ON']);
    const token = await addToken(credentials, ADMIN);
    await expect((await transportTo(url, ADMIN, { secrets: { token } }))(primitive(2, '-'))).rejects.toThrow(
      '--tls-ca',
    );
    const trusting = await transportTo(url, ADMIN, { secrets: loadSecrets({ token, tlsCa: authority.ca }) });
    expect(await trusting(primitive(2, '-'))).toMatchObject({ rsc: 2000 });
  });
});

test('settings that cannot be safe are refused before anything is opened, with the reason', async () => {
  const credentials = credentialsFile();
  const refusals: [object, string][] = [
    [{ credentials, coapPort: 0 }, 'CoAP has no DTLS'],
    [{ token: 'onem2m_x', registrar: 'coap://127.0.0.1:1' }, 'CoAP has no DTLS'],
    [{ credentials, mqtt: 'mqtt://127.0.0.1:1' }, 'use --mqtt-port'],
    [{ registrar: 'mqtt://user:secret@127.0.0.1:1' }, 'takes no login'],
    [{ registrar: 'ftp://127.0.0.1:1' }, 'use http, https, mqtt'],
  ];
  for (const [options, reason] of refusals) await expect(testCse(options)).rejects.toThrow(reason);
  await expect(follower('coap://127.0.0.1:1', { token: 'onem2m_x' })).rejects.toThrow('CoAP has no DTLS');
  // The check alone, which dials nothing.
  const far = { mqtt: 'mqtt://broker.invalid', registrar: [] };
  expect(() => checkBindingSettings(far as any)).toThrow('--insecure');
  expect(() => checkBindingSettings({ ...far, insecure: true } as any)).not.toThrow();
});

test('a port in use is named with its flag', async () => {
  const first = await testCse(EVERY_PORT);
  const portOf = (binding: string) => Number(new URL(urlOf(first, binding)).port);
  await expect(testCse({ mqttPort: portOf('mqtt') })).rejects.toThrow('choose another with --mqtt-port');
  await expect(testCse({ coapPort: portOf('coap') })).rejects.toThrow('choose another with --coap-port');
  expect((await first.admin.get('server')).value.poa.map((url: string) => url.split(':')[0])).toEqual([
    'http',
    'mqtt',
    'coap',
  ]);
});

test('HTTP speaks CBOR too', async () => {
  const cse = await testCse();
  const { ae, seen } = await follower(cse.url, { format: 'cbor', port: 0 });
  await ae.create('m2m:cin', 'server/lamp/box', { con: { level: 0.5 } });
  await expect.poll(() => seen).toEqual([{ level: 0.5 }]);
  const reply = await cse.admin.get('server/lamp/box/la', { Accept: 'application/vnd.onem2m-res+cbor' });
  expect([reply.headers.get('content-type'), reply.text]).toEqual([
    'application/cbor',
    expect.stringContaining('gm2m:cin'),
  ]);
});
