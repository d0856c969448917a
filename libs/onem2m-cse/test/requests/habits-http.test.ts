// What real clients and receivers do at the level of HTTP.
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { plain, raw } from '../support/secured.js';
import { ADMIN, testCse } from '../support/cse.js';

const JSON_CIN = '{"m2m:cin":{"con":"café €"}}';
const xmlCin = (prefix = 'm2m', declaration = '') =>
  `${declaration}<${prefix}:cin xmlns:${prefix}="http://www.onem2m.org/xml/protocols"><con>café €</con></${prefix}:cin>`;
const windows1252 = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');

async function box(options = {}) {
  const cse = await testCse(options);
  await cse.admin.make('-', 'cnt', { rn: 'box' });
  const post = (type: string, body: string | Uint8Array) =>
    cse.admin.send('POST', 'server/box', body, { 'Content-Type': type, Accept: 'application/json' });
  return { ...cse, post };
}

test('any spelling of Content-Type is the clean form', async () => {
  const { post } = await box();
  for (const type of [
    'application/vnd.onem2m-res+json;ty=4',
    'application/json; ty=4',
    'application/json;charset=utf-8;ty=4',
    'application/json ; ty=4; charset="UTF-8"',
    'Application/JSON;TY=4',
  ])
    expect((await post(type, JSON_CIN)).value.con, type).toBe('café €');
  expect((await post('text/plain;ty=4', JSON_CIN)).rsc).toBe(4015);
});

test('a client that closes its side after a retrieve, as nc does, gets the answer', async () => {
  const { url } = await box();
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.end(`GET /server/box HTTP/1.1\r\nHost: x\r\nX-M2M-Origin: ${ADMIN}\r\nX-M2M-RI: 1\r\n\r\n`);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200 [^]*"rn":"box"/);
});

test('Content-Type on GET and DELETE, and ty on PUT, are ignored', async () => {
  const { admin } = await box();
  const headers = { 'Content-Type': 'application/json;ty=4' };
  expect((await admin.get('server/box', headers)).rsc).toBe(2000);
  expect((await admin.update('server/box', 'cnt', { mni: 3 }, headers)).rsc).toBe(2004);
  expect((await admin.delete('server/box', { 'Content-Type': 'text/plain' })).rsc).toBe(2002);
});

test("no Accept, */* and a browser's list get the request's own format, else JSON", async () => {
  const { url } = await box();
  const browser = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';
  for (const accept of [{}, { Accept: '*/*' }, { Accept: browser }]) {
    const headers = { 'X-M2M-Origin': ADMIN, ...accept };
    const posted = await plain(
      `${url}/server/box`,
      { method: 'POST', headers: { ...headers, 'Content-Type': 'application/xml;ty=4' } },
      xmlCin(),
    );
    const got = await plain(`${url}/server/box`, { headers });
    expect([posted, got].map((reply) => reply.headers['content-type'])).toEqual([
      'application/xml',
      'application/json',
    ]);
  }
  const weighted = { 'X-M2M-Origin': ADMIN, Accept: 'application/json;q=0.2, application/xml' };
  expect((await plain(`${url}/server/box`, { headers: weighted })).headers['content-type']).toBe('application/xml');
});

test('a byte-order mark, UTF-16 and a declared legacy charset are the same as UTF-8', async () => {
  const { post } = await box();
  for (const [type, body] of [
    ['json', Buffer.from(`\ufeff${JSON_CIN}`)],
    ['json', Buffer.from(`\ufeff${JSON_CIN}`, 'utf16le')],
    ['json', Buffer.from(JSON_CIN, 'utf16le').swap16()],
    ['json;charset=windows-1252', windows1252(JSON_CIN)],
    ['xml', Buffer.from(`\ufeff${xmlCin()}`, 'utf16le')],
    ['xml', windows1252(xmlCin('m2m', '<?xml version="1.0" encoding="windows-1252"?>'))],
  ] as const)
    expect((await post(`application/${type};ty=4`, body)).value.con, type).toBe('café €');
});

test('undeclared invalid bytes get 4000 that names the encoding', async () => {
  const { post } = await box();
  expect(await post('application/json;ty=4', windows1252(JSON_CIN))).toMatchObject({
    rsc: 4000,
    value: expect.stringContaining('not valid UTF-8'),
  });
});

test('XML may give the oneM2M namespace another prefix', async () => {
  expect((await (await box()).post('application/xml;ty=4', xmlCin('om2m'))).value.con).toBe('café €');
});

test('curly quotes get 4000 with their position', async () => {
  const reply = await (await box()).post('application/json;ty=4', '{"m2m:cin":{“con”:"x"}}');
  expect([reply.rsc, reply.value]).toEqual([4000, expect.stringContaining('curly quote at position 12')]);
});

const head = (length: number, end = '\r\n\r\n') =>
  `POST /server/box HTTP/1.1\r\nHost: cse.example\r\nX-M2M-Origin: ${ADMIN}\r\nContent-Type: application/json;ty=4\r\nContent-Length: ${length}${end}`;
const LENGTH = Buffer.byteLength(JSON_CIN);

test('a body cut short because Content-Length counted characters gets 4000 with that cause', async () => {
  expect(await raw((await box()).url, head(JSON_CIN.length) + JSON_CIN)).toMatch(/X-M2M-RSC: 4000.*cut short/s);
});

test('the status line has its reason phrase, and headers their spelling and no charset', async () => {
  const answer = await raw((await box()).url, head(LENGTH) + JSON_CIN);
  expect(answer).toMatch(/^HTTP\/1.1 201 Created\r\n/);
  for (const line of ['X-M2M-RSC: 2001\r\n', 'X-M2M-RI: ', 'Content-Type: application/json\r\n', 'Content-Length: '])
    expect(answer).toContain(`\r\n${line}`);
});

test('stray bytes after a whole request do not cost it its answer', async () => {
  expect(await raw((await box()).url, `${head(LENGTH)}${JSON_CIN}}\r\n`)).toMatch(/^HTTP\/1.1 201 /);
});

test('a header block that ends CR LF LF is served with --lenient-http, and else told of that flag', async () => {
  const request = head(LENGTH, '\r\n\n') + JSON_CIN;
  expect(await raw((await box()).url, request)).toMatch(/^HTTP\/1.1 400 Bad Request.*X-M2M-RSC: 4000.*--lenient-http/s);
  const lenient = await box({ lenientHttp: true });
  expect(await raw(lenient.url, request)).toMatch(/^HTTP\/1.1 201 Created/);
  expect((await lenient.admin.get('server/box/la')).value.con).toBe('café €');
});

/** Sends two instances to a receiver on a bare socket, and returns the first two notifications that it got. */
async function notifiedTwice(answer: (socket: Socket) => void) {
  const got: string[] = [];
  const server = createServer((socket) => {
    let text = '';
    socket
      .on('error', () => undefined)
      .on('data', (chunk) => {
        if (!(text += chunk).endsWith('}}')) return;
        if (!text.includes('vrq')) got.push(text);
        text = '';
        answer(socket);
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { admin } = await box();
  await admin.make('server/box', 'sub', {
    nu: [`http://127.0.0.1:${(server.address() as any).port}`],
    enc: { net: [3] },
  });
  for (const con of ['first', 'second']) await admin.make('server/box', 'cin', { con });
  await expect.poll(() => got.length).toBeGreaterThanOrEqual(2);
  return got.slice(0, 2);
}

test.each([
  ['200 without X-M2M-RSC', 'HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n'],
  ['201 with 2001 and HTML', 'HTTP/1.1 201 Created\r\nX-M2M-RSC: 2001\r\nContent-Type: text/html\r\n\r\n<p>ok'],
  ['a status line and nothing more', 'HTTP/1.1 200 OK\r\n'],
  ['lines that end in LF', 'HTTP/1.1 200 OK\nContent-Type: text/html\n\nok'],
  ['less than its Content-Length', 'HTTP/1.1 200 OK\r\nContent-Length: 50\r\n\r\nok'],
])('a receiver that answers %s and closes has the notification', async (_habit, answer) => {
  const got = await notifiedTwice((socket) => socket.end(answer));
  expect(got).toEqual([expect.stringContaining('first'), expect.stringContaining('second')]);
});

test('a receiver that closes without a word is sent the notification again', async () => {
  let answers = 0;
  const got = await notifiedTwice((socket) => socket.end(answers++ === 1 ? '' : 'HTTP/1.1 200 OK\r\n'));
  expect(got).toEqual([expect.stringContaining('first'), expect.stringContaining('first')]);
});

test('a receiver is sent Content-Length, no charset, and headers in their spelling', async () => {
  const [text] = await notifiedTwice((socket) => socket.end('HTTP/1.1 200 OK\r\n\r\n'));
  for (const line of [
    'X-M2M-RI: ',
    'X-M2M-Origin: /in-cse\r\n',
    'Content-Type: application/json\r\n',
    'Content-Length: ',
  ])
    expect(text).toContain(`\r\n${line}`);
});
