import { join } from 'node:path';
import { decode, encode } from 'cbor-x';
import { expect, test } from 'vitest';
import { addToken, changeCredentials, redact } from '#runtime';
import { UNWATCHED_EXCHANGES } from '../src/console/traffic/recorder.js';
import { watch } from './support/console.js';
import { ADMIN, clientOf, scratchFolder, testCse, testCseBelow } from './support/cse.js';
import { receiver } from '#testing/receiver.js';

async function change({ url }: { url: string }, request: object, headers = {}): Promise<any> {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json', ...headers } };
  const response = await fetch(`${url}/_console/api/change`, { ...init, body: JSON.stringify(request) });
  return { status: response.status, ...((await response.json()) as object) };
}

test('without --console there is no console, and the answer says how to get it', async () => {
  const { url } = await testCse();
  for (const path of ['', '/', '/api/events']) {
    const response = await fetch(`${url}/_console${path}`);
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('--console')]);
  }
});

test('records its first exchanges, then only while somebody watches', async () => {
  const home = await testCse({ console: true });
  const { cse } = home;
  const withoutConsole = (await testCse()).cse.observers.size;
  const ask = () => cse.handle({ op: 2, to: '-', fr: ADMIN, rqi: 'r', rvi: '3' }, { binding: 'test', format: 'json' });
  const useUpAllowance = () => Promise.all(Array.from({ length: UNWATCHED_EXCHANGES }, ask));
  await home.register('first');
  await useUpAllowance();
  expect(cse.observers.size).toBe(withoutConsole);
  await home.register('unseen');

  const traffic = watch(home);
  await traffic.find({ from: '/in-cse/Cfirst', to: '/in-cse', summary: 'AE first', rsc: 2001 });
  await useUpAllowance();
  expect(cse.observers.size).toBe(withoutConsole + 1);
  expect(traffic.messages.map(({ summary }) => summary)).not.toContain('AE unseen');

  traffic.stop();
  await expect.poll(async () => (await useUpAllowance(), cse.observers.size)).toBe(withoutConsole);
});

test('keeps the HTTP as sent, also of a request that cannot be read, and only the start of a large body', async () => {
  const home = await testCse({ console: true });
  const traffic = watch(home);
  const post = (body: string) => home.admin.send('POST', '-', body, { 'Content-Type': 'application/json;ty=3' });
  await post('{ "m2m:cnt" :  {oops');
  expect(await traffic.find({ rsc: 4000 })).toMatchObject({
    verbatim: true,
    request: { method: 'POST', url: `${home.url}/-`, body: '{ "m2m:cnt" :  {oops' },
    response: { status: 400, headers: expect.arrayContaining([['X-M2M-RSC', '4000']]) },
  });
  await post(`{"m2m:cnt":{}}${' '.repeat(100_000)}`);
  const { request } = await traffic.find({ rsc: 2001 });
  expect([request.body.length, request.cutFrom]).toEqual([32 * 1024, 100_014]);
});

test('names the entity at each end of a forward and a notification, and tells polling from news', async () => {
  const cloud = await testCse({ console: true });
  const home = await testCseBelow(cloud, 'mn', { console: true });
  const [above, below] = [watch(cloud), watch(home)];
  const { url } = await receiver();
  const lamp = await home.register('lamp', { poa: [url] });
  await lamp.make('Clamp', 'sub', { nu: [`${url}/hook`, 'Clamp'], enc: { net: [3] } });
  const { ri } = await lamp.make('Clamp', 'cnt');
  const told = () => below.messages.filter(({ verb, subject }) => verb === 'notify' && subject === ri);
  await expect.poll(() => told().map(({ to }) => to)).toEqual(['/mn/Clamp', '/mn/Clamp']);

  const phone = await cloud.register('phone');
  for (const rqi of ['one', 'two']) await phone.get('/mn/-', { 'X-M2M-RI': rqi });
  expect(await above.find({ rqi: 'one', from: '/in-cse/Cphone' })).toMatchObject({ kind: 'request', periodic: false });
  expect(await above.find({ rqi: 'one', to: '/mn' })).toMatchObject({ kind: 'forward' });
  expect(await below.find({ rqi: 'two' })).toMatchObject({ from: '/in-cse', kind: 'forward', periodic: true });
});

test("with credentials it needs the admin's, and no trace holds a secret", async () => {
  const credentials = join(scratchFolder(), 'credentials.json');
  const tokens = [await addToken(credentials, ADMIN), await addToken(credentials, 'Cother')];
  const [admin, other] = tokens.map((token) => ({ Authorization: `Bearer ${token}` }));
  const home = await testCse({ console: true, credentials });
  for (const route of ['about', 'events', 'why', 'resource', 'children', 'history']) {
    const status = async (headers = {}) => (await fetch(`${home.url}/_console/api/${route}`, { headers })).status;
    expect([await status(), await status(other)]).toEqual([401, 403]);
  }
  const create = { op: 1, to: '-', fr: ADMIN, ty: 3, pc: { 'm2m:cnt': {} } };
  expect((await change(home, create, other)).status).toBe(403);
  expect((await change(home, create, admin)).response.rsc).toBe(2001);

  const traffic = watch(home, admin);
  const body = { rn: 'last', lbl: ['http://me:hush1@127.0.0.1/?token=hush2'] };
  await clientOf(home.url, ADMIN, { ...admin, 'X-Api-Key': 'hush3' }).make('-', 'cnt', body);
  await traffic.find({ summary: 'container last' });
  expect(JSON.stringify(traffic.messages)).not.toMatch(new RegExp(['hush', ...tokens].join('|')));

  const secrets = { 'm2m:cin': { con: { pwd: 'hush4', crse: 'hush5', at: 'mqtt://me:hush6@127.0.0.1', level: 1 } } };
  const encoded = { cbor: encode(secrets), json: Buffer.from(`\uFEFF${JSON.stringify(secrets)}`, 'utf16le') };
  for (const [format, bytes] of Object.entries(encoded)) {
    const headers = { ...admin, 'Content-Type': `application/${format};ty=4`, 'X-M2M-RI': format };
    await clientOf(home.url, ADMIN).send('POST', '-/last', bytes, headers);
    const message = await traffic.find({ rqi: format, rsc: 2001 });
    expect(JSON.stringify(message)).not.toContain('hush');
    for (const { body, binary } of [message.request, message.response]) {
      const { con } = (binary ? decode(Buffer.from(body, 'base64')) : JSON.parse(body))['m2m:cin'];
      expect(con).toEqual({ pwd: '[hidden]', crse: '[hidden]', at: 'mqtt://[hidden]@127.0.0.1', level: 1 });
    }
  }
});

test("an open console goes dark when the admin's token is revoked", async () => {
  const credentials = join(scratchFolder(), 'credentials.json');
  const headers = { Authorization: `Bearer ${await addToken(credentials, ADMIN)}` };
  const home = await testCse({ console: true, credentials });
  const stream = await fetch(`${home.url}/_console/api/events`, { headers });
  await changeCredentials(credentials, (file) => (file.tokens = []));
  await home.admin.get('-');
  await expect(stream.text()).rejects.toThrow('terminated');
});

test.each([
  ['{"tkns":["a","b"],"con":"ON"}', '{"tkns":"[hidden]","con":"ON"}'],
  ['<tkns>a b</tkns><con>ON</con>', '<tkns>[hidden]</tkns><con>ON</con>'],
  ['mqtt://me:p@ss@host/a@b?x=1&access_token=t&y=2', 'mqtt://[hidden]@host/a@b?x=1&access_token=[hidden]&y=2'],
])('redacts %s', (text, expected) => expect(redact(text)).toBe(expected));

test('--console makes no admin: a change has the rights of the originator that it names', async () => {
  const home = await testCse({ console: true, admin: undefined });
  await home.register('lamp');
  const remove = (fr: string, headers = {}) => change(home, { op: 4, to: 'Clamp', fr }, headers);
  expect(await remove('/in-cse')).toMatchObject({ status: 400, error: expect.stringContaining('--admin') });
  expect(await remove('Cother')).toMatchObject({ response: { rsc: 4103 }, refusal: { keeper: '/in-cse/Clamp' } });
  expect((await remove('Clamp', { Origin: 'http://elsewhere.invalid' })).status).toBe(403);
  expect((await remove('Clamp', { 'Content-Type': 'text/plain' })).status).toBe(400);
  expect((await remove('Clamp')).response.rsc).toBe(2002);
});
