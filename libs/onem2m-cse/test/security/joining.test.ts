import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startCse } from 'onem2m-kit/cse';
import { changeCredentials, invite, newToken, readCredentials } from '#runtime';
import { clientOf, scratchFolder } from '../support/cse.js';
import { AE, bearer, credentialsFile, securedCse } from '../support/secured.js';

const inAnHour = () => new Date(Date.now() + 3_600_000);

async function bed(options = {}) {
  const cloud = await securedCse(options);
  const codeFor = async (id: string, expires = inAnHour()) => (await invite(cloud.file, [id], expires))[0];
  const ask = async (body: unknown) => {
    const response = await fetch(`${cloud.url}/join`, { method: 'POST', body: JSON.stringify(body) });
    return { status: response.status, retryAfter: response.headers.get('retry-after'), ...(await response.json()) };
  };
  return { cloud, codeFor, ask };
}

describe('POST /join', () => {
  test('gives one token for a code, however many ask at once, and the file holds neither', async () => {
    const { cloud, codeFor, ask } = await bed();
    const code = await codeFor('Clamp');
    expect(readFileSync(cloud.file, 'utf8')).not.toMatch(new RegExp(code.replaceAll('-', '-?')));
    const answers = await Promise.all([1, 2, 3, 4].map(() => ask({ code })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 403, 403, 403]);
    const welcome = answers.find(({ status }) => status === 200);
    expect(welcome).toMatchObject({ id: 'Clamp', cseId: '/in-cse', cseName: 'server' });
    await clientOf(cloud.url, 'Clamp', bearer(welcome.token)).make('-', 'ae', AE);
    const text = readFileSync(cloud.file, 'utf8');
    expect(text).not.toContain(welcome.token);
    // Version 0.1.0 refuses any other key.
    expect(Object.keys(JSON.parse(text))).toEqual(['tokens', 'revokedCertificates']);
  });

  test('reads a code as people type it, and refuses one that has expired or was replaced', async () => {
    const { codeFor, ask } = await bed();
    const [replaced, current] = [await codeFor('Ca'), await codeFor('Ca')];
    const expired = await codeFor('Cb', new Date(Date.now() - 1));
    for (const code of [replaced, expired])
      expect(await ask({ code })).toMatchObject({ status: 403, error: expect.stringContaining('used or expired') });
    const typed = current.toLowerCase().replaceAll('-', ' ').replaceAll('0', 'o').replaceAll('1', 'l');
    expect(await ask({ code: typed })).toMatchObject({ status: 200, id: 'Ca' });
  });

  test('a sender that brings its token can ask again after a lost answer', async () => {
    const { cloud, codeFor, ask } = await bed();
    const request = { code: await codeFor('Clamp'), token: newToken() };
    const first = await ask(request);
    expect(first).toMatchObject({ status: 200, token: request.token });
    expect(await ask(request)).toEqual(first);
    expect((await ask({ ...request, token: newToken() })).status).toBe(403);
    expect(readCredentials(cloud.file).tokens.filter(({ id }) => id === 'Clamp')).toHaveLength(1);
  });

  test('a request that does not fit leaves the code valid', async () => {
    const { cloud, codeFor, ask } = await bed();
    const code = await codeFor('/home-1');
    const misfits = [{ kind: 'AE' }, { id: '/home-2' }, { token: 'secret' }, { kind: 7 }, { code: 7 }];
    const others = [{ more: 'x'.repeat(3000) }, { token: cloud.admin.token }];
    const statuses = [];
    for (const misfit of [...misfits, ...others]) statuses.push((await ask({ code, ...misfit })).status);
    expect(statuses).toEqual([409, 409, 400, 400, 400, 400, 403]);
    writeFileSync(cloud.file, `${readFileSync(cloud.file, 'utf8')}!`);
    expect((await ask({ code })).status).toBe(503);
    writeFileSync(cloud.file, readFileSync(cloud.file, 'utf8').slice(0, -1));
    expect(await ask({ code, kind: 'CSE', id: '/home-1' })).toMatchObject({ status: 200, id: '/home-1' });
  });

  test('an address has ten guesses, also in parallel, and then learns nothing even from the right code', async () => {
    const { cloud, codeFor, ask } = await bed();
    const code = await codeFor('Clamp');
    const guesses = await Promise.all(Array.from({ length: 15 }, (_, n) => ask({ code: String(n).padStart(20, 'A') })));
    expect(guesses.filter(({ status }) => status === 403)).toHaveLength(10);
    expect(await ask({ code })).toMatchObject({ status: 429, retryAfter: '60' });
    expect(readCredentials(cloud.file).invitations).toHaveLength(1);
    expect((await cloud.admin.get('-')).rsc).toBe(2000);
  });
});

test('nobody is invited to an ID that has a holder, or that is none', async () => {
  const { cloud, codeFor } = await bed();
  await expect(invite(cloud.file, ['Cnew', 'CAdmin'], inAnHour())).rejects.toThrow('CAdmin has a token already');
  for (const id of ['anna', 'C', '/', '/a/Cb', 'C../x']) await expect(codeFor(id)).rejects.toThrow('cannot invite');
  expect(readCredentials(cloud.file).invitations).toEqual([]);
});

test('a credentials file of version 0.1.0 keeps its entries when someone joins', async () => {
  const released = {
    tokens: [{ id: '/home-1', sha256: 'ab'.repeat(32), created: '2026-01-02T03:04:05.000Z' }],
    revokedCertificates: [Array(32).fill('0F').join(':')],
  };
  const credentials = credentialsFile();
  writeFileSync(credentials, JSON.stringify(released));
  const { codeFor, ask } = await bed({ credentials });
  expect((await ask({ code: await codeFor('Clamp') })).status).toBe(200);
  const now = JSON.parse(readFileSync(credentials, 'utf8'));
  expect({ ...now, tokens: now.tokens.slice(0, 1) }).toEqual(released);
});

test("an MN-CSE takes its ID and its registrar's from the code, and needs the code no more", async () => {
  const { cloud, codeFor } = await bed({ cseId: '/cloud', cseName: 'base' });
  const data = scratchFolder();
  const options = { data, store: join(data, 'home.db'), port: 0, behindNat: true, logLevel: 'silent' } as const;
  const code = `${cloud.url}#${await codeFor('/home-1')}`;

  // A folder that cannot hold the token must not use the code up.
  const blocked = join(data, 'file');
  writeFileSync(blocked, '');
  await expect(startCse({ ...options, data: blocked, join: code })).rejects.toThrow('cannot keep a token');

  for (const way of [{ join: code }, { join: code }, { registrar: cloud.url }]) {
    const home = await startCse({ ...options, ...way });
    onTestFinished(() => home.stop());
    const health = async () => (await fetch(`${home.url}/health`)).json();
    await expect.poll(health).toMatchObject({ cseId: '/home-1', registered: true });
    await home.stop();
  }
  const kept = join(data, 'cse-home-1.joined.json');
  expect(readdirSync(data).filter((name) => name.includes('join'))).toEqual(['cse-home-1.joined.json']);
  expect(statSync(kept).mode & 0o777).toBe(process.platform === 'win32' ? 0o666 : 0o600);
  writeFileSync(kept, '{"token": onem2m_secret');
  await expect(startCse({ ...options, join: code, cseId: '/home-1' })).rejects.toThrow(/^(?!.*secret).*not valid JSON/);
});

describe('deregistering', () => {
  const order = (file: string, id: string, revoked = new Date().toISOString()) =>
    changeCredentials(file, ({ deregistrations }) => deregistrations.push({ id, revoked }));

  test('an order that came while the CSE was stopped is carried out before it serves', async () => {
    const store = join(scratchFolder(), 'cse.db');
    const first = await securedCse({ store });
    await (await first.holder('Cgone')).make('-', 'ae', { ...AE, rn: 'gone' });
    await (await first.holder('Cnew')).make('-', 'ae', { ...AE, rn: 'new' });
    await first.stop();
    await order(first.file, 'Cgone');
    // This one was meant for an earlier holder of the ID.
    await order(first.file, 'Cnew', '2020-01-01T00:00:00Z');
    const { admin } = await securedCse({ store, credentials: first.file });
    expect([(await admin.get('-/gone')).rsc, (await admin.get('-/new')).rsc]).toEqual([4004, 2000]);
    expect(readCredentials(first.file).deregistrations).toEqual([]);
  });
});
