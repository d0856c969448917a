import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startApp } from 'onem2m-kit/ae';
import { startCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { addToken, checkExposure, connectionSettings, readSettings, createAuthority } from '#runtime';
import { AE, bearer, plain, securedCse } from '#cse/test/support/secured.js';
import { mayBrowse } from '../src/server/http-server.js';
import { openTransport } from '../src/transports/transport.js';
import { readyApp, temporaryFolder } from './fixtures.js';
import { follower } from './over-bindings.js';

const NOTIFY = { 'Content-Type': 'application/json', 'X-M2M-RI': 'r' };
const event = (sur: string) => JSON.stringify({ 'm2m:sgn': { sur, nev: { net: 3 } } });

test.each(['a token', 'a certificate'])('with %s over TLS, an AE obeys its own CSE and nobody else', async (kind) => {
  const data = temporaryFolder();
  const credentials = join(data, 'credentials.json');
  const authority = await createAuthority(data);
  const [otherToken, tokenFile] = [await addToken(credentials, 'CAdmin'), join(data, 'token')];
  writeFileSync(tokenFile, `\ufeffA new token\r\n${await addToken(credentials, 'Clamp')}\r\n`, 'utf16le');
  const common = { port: 0, logLevel: 'silent' } as const;
  const cse = await startCse({
    ...common,
    ...(await authority.issue('/in-cse')),
    credentials,
    admin: 'CAdmin',
    store: join(data, 'cse.json'),
    allowTarget: '127.0.0.1',
  });
  onTestFinished(() => cse.stop());
  const seen: unknown[] = [];
  let sur = '';
  const app = await startApp(
    { name: 'lamp', appId: 'Ntest' },
    async (ae) => {
      sur = `/in-cse/${(await ae.subscribe(ae.address, { rn: 'sub', enc: { net: [3] } }, ({ nev }) => seen.push(nev?.net))).ri}`;
    },
    { ...common, ...(await authority.issue('Clamp')), cse: cse.url, data, ...(kind === 'a token' && { tokenFile }) },
  );
  onTestFinished(() => app.stop());
  await app.whenReady();

  const ca = readFileSync(authority.ca);
  const neighbour = await authority.issue('Cneighbour');
  const forged = { method: 'POST', ca, headers: { ...NOTIFY, 'X-M2M-Origin': '/in-cse' } };
  expect((await plain(app.url!, forged, event(sur))).rsc).toBe(4107);
  const withCertificate = { ...forged, cert: readFileSync(neighbour.tlsCert), key: readFileSync(neighbour.tlsKey) };
  expect((await plain(app.url!, withCertificate, event(sur))).rsc).toBe(4107);
  const relayed = { ...forged, headers: { ...NOTIFY, 'X-M2M-Origin': 'CAdmin', ...bearer(otherToken) } };
  expect((await plain(`${cse.url}/Clamp`, relayed, event(sur))).text).toContain('only /in-cse notifies');
  expect(seen).toEqual([]);
  await app.ae.create('m2m:cnt', app.ae.address, {});
  await expect.poll(() => seen).toEqual([3]);

  const wary = await openTransport({ url: cse.url, originator: 'Cx', receive: async () => ({ rsc: 2000 }) });
  await expect(wary.send(cse.url, { op: 2, to: '-' }, { format: 'json', timeoutMs: 20_000 })).rejects.toThrow(
    '--tls-ca',
  );
  await wary.close();
});

test('without credentials too, a notification must be from the CSE of its subscription', async () => {
  let ri = '';
  const { app } = await readyApp(
    {},
    async (ae) => ({ ri } = await ae.subscribe(ae.address, { rn: 'sub' }, () => undefined)),
  );
  const from = async (origin: string, sur = `/any/${ri}`) =>
    (
      await plain(
        app.url!,
        { method: 'POST', headers: { ...NOTIFY, 'X-M2M-Origin': origin, Host: 'poa.example' } },
        event(sur),
      )
    ).rsc;
  expect([await from('/any'), await from('/other'), await from('/any/Cx'), await from('/other', ri)]).toEqual([
    2000, 4103, 4103, 4103,
  ]);
  expect(await from('/other', `/other/${ri}`)).toBe(4004);
});

test('pages refuse a foreign Host or Origin, and say who may frame them', async () => {
  const { app } = await readyApp({}, undefined, { allowHost: 'lamp.example', allowFrame: 'http://127.0.0.1:9' });
  const get = (headers: object) => plain(`${app.url}/health`, { headers });
  for (const headers of [
    { Host: 'rebound.example' },
    { Host: '192.0.2.1' },
    { Origin: 'http://site.example' },
    { Origin: 'null' },
  ])
    expect((await get(headers)).status).toBe(403);
  for (const headers of [{}, { Host: 'lamp.example:80' }, { Origin: app.url }])
    expect((await get(headers)).status).toBe(200);
  expect((await get({})).headers['content-security-policy']).toMatch(
    /^default-src 'self'.*frame-ancestors http:\/\/127.0.0.1:9$/,
  );
});

test('pages open for other machines only with --insecure', () => {
  expect([mayBrowse('192.0.2.1', '/'), mayBrowse(undefined, '/')]).toEqual([false, false]);
  expect([
    mayBrowse('192.0.2.1', '/', true),
    mayBrowse('192.0.2.1', '/health'),
    mayBrowse('::ffff:127.0.0.1', '/'),
  ]).toEqual([true, true, true]);
});

test('an application listens beyond loopback only with credentials or by choice', async () => {
  // No interface has this address, so nothing could listen even if the check were gone.
  const host = '192.0.2.1';
  await expect(startApp({ name: 'app', appId: 'Ntest', port: 0 }, undefined, { host })).rejects.toThrow(
    /--token-file.*--insecure/,
  );
  expect(() => checkExposure({ host }, true, '')).not.toThrow();
});

test('a token comes from the environment, never from the command line, and no error repeats it', () => {
  const read = (args: string[], environment = {}) =>
    readSettings({ name: 'x', description: '', settings: connectionSettings }, args, environment);
  expect(read([], { ONEM2M_TOKEN: 'hush' }).token).toBe('hush');
  expect(() => read(['--token', 'hush'])).toThrow(/^(?!.*hush).*--token-file or ONEM2M_TOKEN/);
  expect(() => read([], { ONEM2M_TOKEN: 'hush hush' })).toThrow(/^(?!.*hush)/);
  const config = join(temporaryFolder(), 'config.json');
  writeFileSync(config, '{"token": hush}');
  expect(() => read(['--config', config])).toThrow(/^(?!.*hush)cannot read the config/);
});

test('an AE whose name a neighbour has taken registers under another, and finds that again', async () => {
  const cse = await securedCse({ allowTarget: '127.0.0.1' });
  await (await cse.holder('Cneighbour')).make('-', 'ae', { ...AE, rn: 'lamp' });
  const { token } = await cse.holder('Clamp');
  for (const state of ['ON', 'OFF']) {
    const { app, ae, seen } = await follower(cse.url, { token, port: 0 });
    expect(ae.address).toBe('server/Clamp');
    await cse.admin.make('Clamp/box', 'cin', { con: state });
    await expect.poll(() => seen).toContain(state);
    await app.stop();
  }
});
