import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import {
  addToken,
  changeCredentials,
  completeSettings,
  readCertificate,
  sign,
  SignatureCheck,
  hashToken,
  createAuthority,
} from '#runtime';
import { switchboard } from '../../src/outbound/polling/switchboard.js';
import { checkSecuritySettings } from '../../src/security/security.js';
import { allSettings } from '../../src/settings.js';
import { ADMIN, clientOf, policy, scratchFolder, testCse, testCseBelow } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';
import { AE, bearer, credentialsFile, plain, securedCse, withTokens } from '../support/secured.js';

const LOOPBACK = { allowTarget: '127.0.0.0/8' };
const csr = (id: string, more = {}) => ({ csi: id, cb: `${id}/base`, rr: true, srv: ['3'], ...more });

describe('where a CSE may listen', () => {
  const check = (given: object) => () => checkSecuritySettings(completeSettings(allSettings, given));

  test.each(['0.0.0.0', '::', '192.0.2.7', 'gateway.example', 'localhost.example'])('on %s only by choice', (host) => {
    expect(check({ host })).toThrow(/--credentials FILE.*--insecure/);
    expect(check({ host, credentials: 'c.json' })).not.toThrow();
    expect(check({ host, insecure: true })).not.toThrow();
  });

  test.each(['127.0.0.1', '127.8.8.8', '::1', 'localhost', '::ffff:127.0.0.1'])('on %s freely', (host) => {
    expect(check({ host })).not.toThrow();
  });

  test.each([
    [{ allowAll: true }, { credentials: 'c.json' }, '--allow-all'],
    [{ insecure: true }, { credentials: 'c.json' }, '--insecure'],
    [{}, { cors: '*' }, '--cors *'],
  ])('%o starts, but not with %o', (fine, added, named) => {
    expect(check(fine)).not.toThrow();
    expect(check({ ...fine, ...added })).toThrow(named);
  });
});

describe('tokens', () => {
  test('a request needs a known token', async () => {
    const cse = await securedCse();
    expect((await cse.admin.get('-')).rsc).toBe(2000);
    expect(await cse.as(ADMIN).get('-')).toMatchObject({ status: 403, rsc: 4107 });
    const wrong = await cse.as(ADMIN).get('-', bearer('onem2m_guess'));
    expect([wrong.rsc, wrong.text.includes('guess')]).toEqual([4107, false]);
    const [{ sha256 }] = JSON.parse(readFileSync(cse.file, 'utf8')).tokens;
    expect((await cse.as(ADMIN).get('-', bearer(sha256))).rsc).toBe(4107);
    expect(readFileSync(cse.file, 'utf8')).not.toContain(cse.admin.token);
  });

  test('there is no default admin name that bypasses the policies', async () => {
    const cse = await testCse({ admin: undefined });
    const { ri } = await (await cse.register('owner')).make('Cowner', 'cnt');
    for (const name of ['CAdmin', 'admin:admin', 'SM', 'SOrigin', 'Superman', '/in-cse'])
      expect((await cse.era(name).get(ri)).rsc, name).toBe(4103);
    expect((await cse.as('Cowner').get(ri)).rsc).toBe(2000);
  });

  test('a token serves its own originator, in any spelling, and no other', async () => {
    const cse = await securedCse();
    const lamp = await cse.holder('Clamp');
    expect((await lamp.as('Cother').create('-', 'ae', AE)).rsc).toBe(4103);
    await lamp.make('-', 'ae', AE);
    for (const own of ['Clamp', '/in-cse/Clamp', '//onem2m-kit.invalid/in-cse/Clamp'])
      expect((await lamp.as(own).get('Clamp')).rsc, own).toBe(2000);
    for (const other of [ADMIN, '/in-cse', '/mn/Clamp', 'Clamp/x', 'C'])
      expect((await lamp.as(other).get('-')).value, other).toContain('the credential is that of Clamp');
  });

  test.each(['C', 'S', ''])('registering as %j gives the ID of the credential, whatever the name', async (origin) => {
    const lamp = await (await securedCse()).holder('Clamp');
    expect((await lamp.as(origin).make('-', 'ae', { ...AE, rn: 'phone' })).aei).toBe('Clamp');
  });

  test('a change to the file applies to the next request, and a broken file admits nobody', async () => {
    const cse = await securedCse();
    const second = await cse.holder(ADMIN);
    expect((await cse.admin.get('-')).rsc).toBe(2000);
    await changeCredentials(cse.file, ({ tokens }) => tokens.shift());
    expect([(await cse.admin.get('-')).rsc, (await second.get('-')).rsc]).toEqual([4107, 2000]);
    const good = readFileSync(cse.file, 'utf8');
    writeFileSync(cse.file, good.slice(0, 40));
    expect((await second.get('-')).rsc).toBe(4107);
    writeFileSync(cse.file, `\ufeff${good}`, 'utf16le');
    expect((await second.get('-')).rsc).toBe(2000);
  });

  test("/metrics needs the admin's credential; /health needs none", async () => {
    const cse = await securedCse();
    const status = async (path: string, headers = {}) => (await fetch(cse.url + path, { headers })).status;
    expect(await status('/metrics')).toBe(401);
    expect(await status('/metrics', bearer((await cse.holder('Clamp')).token))).toBe(403);
    expect(await status('/metrics', bearer(cse.admin.token))).toBe(200);
    expect(await status('/health')).toBe(200);
  });

  test('no token reaches the log or an observer', async () => {
    const seen: string[] = [];
    const write = vi.spyOn(process.stdout, 'write').mockImplementation((line) => seen.push(String(line)) > 0);
    const cloud = await securedCse({ console: true, logLevel: 'trace', ...LOOPBACK });
    cloud.cse.observers.add((exchange) => seen.push(JSON.stringify(exchange)));
    await testCseBelow(cloud, 'mn', { token: (await cloud.holder('/mn')).token, logLevel: 'trace' });
    await cloud.admin.as('Cother').get('-');
    await cloud.admin.get('-', bearer('onem2m_revoked'));
    await cloud.admin.get('/mn/mn_base');
    write.mockRestore();
    expect(seen.join()).toContain('"Authorization","[redacted]"');
    expect(seen.join()).not.toMatch(/onem2m_[\w-]{7}/);
  });
});

describe('between CSEs', () => {
  test('a CSE speaks for itself, and once registered for what is below it', async () => {
    const cloud = await securedCse();
    const { ri } = await cloud.admin.make('-', 'cnt', {
      acpi: [(await cloud.admin.make('-', 'acp', policy(['all'], 2))).ri],
    });
    const [home, other] = [await cloud.holder('/home'), await cloud.holder('/other')];
    await cloud.holder('/unborn');
    const rsc = async (origin: string) => (await home.as(origin).get(ri)).rsc;
    expect([await rsc('/home'), await rsc('/home/Clamp')]).toEqual([2000, 4103]);
    expect((await home.as('/other').create('-', 'csr', csr('/other'))).rsc).toBe(4103);
    await other.make('-', 'csr', csr('/other'));
    await home.make('-', 'csr', csr('/home', { dcse: ['/attic'] }));
    for (const below of ['/home/Clamp', '/attic', '/attic/Cfan']) expect(await rsc(below), below).toBe(2000);
    for (const claim of ['/other', '/unborn', '/in-cse', '/Sphone']) {
      await home.update('home', 'csr', { dcse: [claim] });
      for (const origin of [claim, `${claim}/Cphone`]) expect(await rsc(origin), origin).toBe(4103);
    }
    for (const origin of [ADMIN, 'Cphone', '/nowhere/Cx']) expect(await rsc(origin), origin).toBe(4103);
  });

  async function securedPair() {
    const cloud = await securedCse(LOOPBACK);
    const { token } = await cloud.holder('/mn');
    const home = withTokens(await testCseBelow(cloud, 'mn', { token, credentials: credentialsFile() }));
    const lamp = await home.holder('Clamp');
    await lamp.make('-', 'ae', AE);
    const acpi = [(await lamp.make('Clamp', 'acp', policy(['all'], 3, 'Clamp'))).ri];
    return { cloud, home, lamp, token, box: (await lamp.make('Clamp', 'cnt', { acpi })).ri };
  }

  test("one token secures both directions, and is of no use at its holder's own door", async () => {
    const { cloud, home, lamp, token, box } = await securedPair();
    const phone = await cloud.holder('Cphone');
    await phone.make('-', 'ae', AE);
    expect((await phone.create(`/mn/${box}?rcn=1`, 'cin', { con: 'hé' })).rsc).toBe(2001);
    expect((await lamp.get('/in-cse/server')).rsc).toBe(2000);
    for (const headers of [{}, bearer(token), { Authorization: `Signed ${Date.now()}.x.y` }])
      expect((await home.as('/in-cse/Cphone').get(box, headers)).rsc).toBe(4107);
  });

  test("a registrar speaks for what is above or beside, never for the receiver's own or those below it", async () => {
    const { home, box } = await securedPair();
    await (await home.holder('/attic')).make('-', 'csr', csr('/attic'));
    const registrar = await home.holder('/in-cse');
    for (const origin of ['/in-cse', '/in-cse/Cphone', '/beside/Cx', 'Sphone'])
      expect((await registrar.as(origin).get(box)).rsc, origin).toBe(2000);
    for (const origin of ['Clamp', '/mn/Clamp', '/mn', ADMIN, `/mn/${ADMIN}`, '/attic/Cfan'])
      expect((await registrar.as(origin).get(box)).rsc, origin).toBe(4103);
  });

  test.each(['CAdmin', 'SAdmin', '/in-cse/CAdmin'])(
    'the admin name %s does not pass, even without credentials',
    async (admin) => {
      const cloud = await testCse({ admin });
      const home = await testCseBelow(cloud, 'mn', { admin });
      const { ri } = await home.as(admin).make('-', 'cnt');
      expect((await cloud.as(admin).get(`/mn/${ri}`)).rsc).toBe(4103);
      expect((await cloud.as(`/mn/${ADMIN}`).get(`/mn/${ri}`)).rsc).toBe(4103);
      expect((await home.as(admin).get(ri)).rsc).toBe(2000);
    },
  );

  test('a notification target gets no credential, and an AE only a signature that opens nothing', async () => {
    const { cloud, home, lamp, box } = await securedPair();
    const [stranger, own] = [await receiver(), await receiver()];
    await lamp.update('Clamp', 'ae', { poa: [own.url] });
    await lamp.make(box, 'sub', { nu: [stranger.url, 'Clamp'], enc: { net: [3] } });
    await lamp.make(box, 'cin', { con: 'ON' });
    await stranger.take(1);
    expect(stranger.received.filter(({ headers }) => headers.authorization)).toEqual([]);
    const Authorization = (await own.take(1))[0]!.headers.authorization;
    expect(Authorization).toMatch(/^Signed /);
    for (const { url } of [cloud, home])
      expect((await clientOf(url, '/mn').get('-', { Authorization })).rsc).toBe(4107);
  });

  test('a signature is good for one receiver, one request, one use and five minutes', () => {
    const check = new SignatureCheck('mine');
    const signed = (token: string, now?: number) => sign([hashToken('older'), hashToken(token)], ['a', 'b'], now);
    expect(() => check.verify(signed('theirs'), ['a', 'b'])).toThrow('does not fit');
    expect(() => check.verify(signed('mine'), ['ab', ''])).toThrow('does not fit');
    expect(() => check.verify(signed('mine', Date.now() - 301_000), ['a', 'b'])).toThrow('clocks');
    const once = signed('mine');
    check.verify(once, ['a', 'b']);
    expect(() => check.verify(once, ['a', 'b'])).toThrow('has come before');
  });
});

describe('TLS', () => {
  const pem = (files: { tlsCert: string; tlsKey: string }) => ({
    cert: readFileSync(files.tlsCert),
    key: readFileSync(files.tlsKey),
  });

  test('a client certificate is tied to the originator that it names', async () => {
    const [authority, foreign] = [await createAuthority(scratchFolder()), await createAuthority(scratchFolder())];
    const cse = await securedCse({ ...(await authority.issue('/in-cse')) });
    const get = async (origin: string, options: object, headers = {}) =>
      plain(`${cse.url}/server`, {
        ca: readFileSync(authority.ca),
        headers: { 'X-M2M-Origin': origin, ...headers },
        ...options,
      });
    const admin = await authority.issue(ADMIN);
    expect((await get(ADMIN, pem(admin))).rsc).toBe(2000);
    expect((await get(ADMIN, pem(await authority.issue('Clamp')))).rsc).toBe(4103);
    expect((await get(ADMIN, pem(await foreign.issue(ADMIN)))).rsc).toBe(4107);
    expect((await get(ADMIN, {})).rsc).toBe(4107);
    expect((await get(ADMIN, {}, bearer(cse.admin.token))).rsc).toBe(2000);
    const [, { fingerprint256 }] = readCertificate('', admin.tlsCert);
    await changeCredentials(cse.file, (file) => file.revokedCertificates.push(fingerprint256));
    expect((await get(ADMIN, pem(admin))).text).toContain('revoked');
    expect((await get(ADMIN, pem(await authority.issue(ADMIN, { days: -1 })))).rsc).toBe(4107);
  });

  test('two CSEs need nothing but certificates', async () => {
    const authority = await createAuthority(scratchFolder());
    const cloud = await securedCse({ ...(await authority.issue('/in-cse')), ...LOOPBACK });
    const home = await testCse({
      cseId: '/mn',
      cseName: 'home',
      registrar: cloud.url,
      credentials: credentialsFile(),
      ...(await authority.issue('/mn')),
    });
    const get = (url: string, token: string) =>
      plain(url, { ca: readFileSync(authority.ca), headers: { 'X-M2M-Origin': ADMIN, ...bearer(token) } });
    await expect.poll(async () => (await get(`${cloud.url}/~/mn/home`, cloud.admin.token)).rsc).toBe(2000);
    expect((await get(`${home.url}/~/in-cse/server`, await addToken(home.settings.credentials!, ADMIN))).rsc).toBe(
      2000,
    );
  });

  test('a server is verified: its issuer and its name', async () => {
    const authority = await createAuthority(scratchFolder());
    const right = await testCse({ ...(await authority.issue('/right')) });
    const misnamed = await testCse({ ...(await authority.issue('/wrong', { hosts: ['cloud.example'] })) });
    const [trusting, wary] = [await testCse({ tlsCa: authority.ca }), await testCse()];
    const send = ({ cse }: typeof wary, url: string) =>
      cse.send(url, { op: 2, to: '-', fr: ADMIN }, { format: 'json', timeoutMs: 20_000 });
    expect((await send(trusting, right.url)).rsc).toBe(2000);
    await expect(send(wary, right.url)).rejects.toMatchObject({
      status: 5103,
      message: expect.stringContaining('verify'),
    });
    await expect(send(trusting, misnamed.url)).rejects.toThrow('does not match');
  });

  test('files that do not fit stop the start by name', async () => {
    const authority = await createAuthority(scratchFolder());
    const [one, two] = [await authority.issue('one'), await authority.issue('two')];
    await expect(testCse({ tlsCert: one.tlsCert })).rejects.toThrow('go together');
    await expect(testCse({ ...one, tlsKey: two.tlsKey })).rejects.toThrow('is not the key of');
    await expect(testCse({ tlsCa: one.tlsKey })).rejects.toThrow(/^--tls-ca \S+ must hold a certificate in PEM$/);
    await expect(testCse({ credentials: `${one.tlsCa}.json` })).rejects.toThrow('onem2m token add');
  });
});

test('a poll that was open when its token was revoked takes no request, and its twin does', async () => {
  const cse = await securedCse();
  const [revoked, kept] = [await cse.holder('Csleeper'), await cse.holder('Csleeper')];
  await kept.make('-', 'ae', { ...AE, rn: 'sleeper', rr: false });
  const { ri } = await kept.make('Csleeper', 'pch');
  const stale = revoked.get(`${ri}/pcu`);
  await expect.poll(() => switchboard(cse.cse).isPolled(ri)).toBe(true);
  await changeCredentials(cse.file, (file) => {
    file.tokens = file.tokens.filter(({ sha256 }) => sha256 !== hashToken(revoked.token));
  });

  const asking = cse.admin.notify('Csleeper', { 'm2m:sgn': { sur: '/in-cse/any', sud: true } });
  expect([(await stale).rsc, (await revoked.get(`${ri}/pcu`)).rsc]).toEqual([4008, 4107]);
  const { rqi } = (await kept.get(`${ri}/pcu`)).value;
  await kept.notify(`${ri}/pcu`, { 'm2m:rsp': { rsc: 2000, rqi } });
  expect((await asking).rsc).toBe(2000);
});
