import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'coap';
import { generate, parse } from 'coap-packet';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { findCoapClient } from '#build/system.mjs';
import { ADMIN, scratchFolder, testCse } from '#cse/test/support/cse.js';
import { receiver } from '#testing/receiver.js';
import { instance, primitive, run, urlOf } from '#cse/test/bindings/support.js';
import { transportTo } from '#ae/test/over-bindings.js';
import { need } from '#testing/needs.js';

async function udpSocket() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  return socket;
}

let messageId = 0;

/** A confirmable message. A number is one byte, or two. */
function datagram(code: string, path: string, options: Record<string, string | number>, payload = '', more = {}) {
  const named = [...path.split('/').map((segment) => ['Uri-Path', segment] as const), ...Object.entries(options)];
  const all = named.map(([name, value]) => ({
    name,
    value:
      typeof value === 'number' ? Buffer.from(value < 256 ? [value] : [value >> 8, value % 256]) : Buffer.from(value),
  }));
  return generate({
    confirmable: true,
    code,
    messageId: ++messageId,
    token: Buffer.from([messageId % 256]),
    options: all,
    payload: Buffer.from(payload),
    ...more,
  });
}

const WHO = { 279: ADMIN, 283: 'r', 271: '3' };
const CREATE = { ...WHO, 267: 4, 'Content-Format': 50 };
const BODY = '{"m2m:cin":{"con":"twenty-two bytes long!"}}';

async function bed(options = {}) {
  const cse = await testCse({ coapPort: 0, ...options });
  await cse.admin.make('server', 'cnt', { rn: 'box' });
  const url = urlOf(cse, 'coap');
  const socket = await udpSocket();
  const heard: any[] = [];
  socket.on('message', (bytes) => {
    const packet = parse(bytes);
    heard.push({
      ...packet,
      text: String(packet.payload),
      at: Object.fromEntries(packet.options.map(({ name, value }) => [name, value])),
    });
  });
  const send = (bytes: Uint8Array) => socket.send(bytes, Number(new URL(url).port), '127.0.0.1');
  const next = async () => (heard.length > 0 || (await once(socket, 'message')), heard.shift());
  const count = async () => (await cse.admin.get('server/box')).value.cni;
  return { cse, url, send, next, heard, count, ask: (bytes: Uint8Array) => (send(bytes), next()) };
}

test("libcoap's client creates, retrieves and discovers, in small blocks both ways", async () => {
  need('libcoap');
  const { url, count } = await bed();
  const program = findCoapClient()!;
  // Without RQI the answer has no oneM2M options, which this client would have to refuse.
  const coap = (...words: string[]) => run(program, '-O', `279,${ADMIN}`, '-B', '20', '-O', '271,3', ...words);
  const [input, output] = ['in', 'out'].map((name) => join(scratchFolder(), name));
  const con = 'ü'.repeat(2500);
  writeFileSync(input, JSON.stringify({ 'm2m:cin': { con } }));
  await coap('-m', 'post', '-O', '267,0x04', '-t', '50', '-b', '128', '-f', input, '-o', output, `${url}/server/box`);
  expect([JSON.parse(readFileSync(output, 'utf8'))['m2m:cin'].con, await count()]).toEqual([con, 1]);
  await coap('-b', '64', '-A', '41', '-o', output, `${url}/~/in-cse/server/box/la`);
  expect(readFileSync(output, 'utf8')).toContain(`<con>${con}</con>`);
  expect(await coap('-N', `${url}/server?fu=1&ty=3`)).toContain('{"m2m:uril":["server/box"]}');
  expect(await coap('-m', 'delete', `${url}/server/none`)).toContain('4.04');
});

test('habit: options 256, 257 and 265 from before Release 3 are accepted, and answered in that numbering', async () => {
  const { ask } = await bed();
  const old = await ask(datagram('POST', 'server/box', { 256: ADMIN, 257: 'old', 267: 4, 'Content-Format': 50 }, BODY));
  expect([old.code, old.at[265].readUInt16BE(), String(old.at[257]), old.at[307], old.at[283]]).toEqual([
    '2.01',
    2001,
    'old',
    undefined,
    undefined,
  ]);
  const current = await ask(datagram('POST', 'server/box', CREATE, BODY));
  expect([current.at[307].readUInt16BE(), String(current.at[283]), current.at[265]]).toEqual([2001, 'r', undefined]);
  const location = current.options
    .filter(({ name }: any) => name === 'Location-Path')
    .map(({ value }: any) => String(value));
  expect(location).toEqual(['~', 'in-cse', JSON.parse(current.text)['m2m:cin'].ri]);
});

test('a duplicate is run once and acknowledged again', async () => {
  const { send, ask, count } = await bed();
  const create = datagram('POST', 'server/box', CREATE, BODY);
  send(create);
  const first = await ask(create);
  expect([first.ack, (await ask(create)).text, await count()]).toEqual([true, first.text, 1]);
});

test('a slow request is acknowledged first, and answered in a confirmable message', async () => {
  const { send, ask, next } = await bed();
  let release!: (rsc: number) => void;
  const slow = await receiver(() => new Promise((resolve) => (release = resolve)));
  const create = datagram(
    'POST',
    'server/box',
    { ...CREATE, 267: 23 },
    JSON.stringify({ 'm2m:sub': { nu: [slow.url] } }),
  );
  send(create);
  expect([await next(), await ask(create)]).toMatchObject([
    { code: '0.00', ack: true },
    { code: '0.00', ack: true },
  ]);
  await expect.poll(() => slow.received).toHaveLength(1);
  release(2000);
  expect(await next()).toMatchObject({ code: '2.01', confirmable: true, token: parse(create).token });
});

test('blocks out of turn, or past the limit, are refused and store nothing', async () => {
  const { ask, count } = await bed({ maxBody: 1024 });
  const block = async (value: number, payload: string, more = {}) =>
    ask(datagram('POST', 'server/box', { ...CREATE, Block1: value, ...more }, payload));
  expect((await block(0x18, BODY.slice(16, 32))).code).toBe('4.08');
  expect((await block(0x0e, 'x'.repeat(1024))).code).toBe('2.31');
  const refusal = await block(0x1e, 'x'.repeat(1024));
  expect([refusal.code, refusal.at.Size1.readUInt16BE()]).toEqual(['4.13', 1024]);
  expect((await ask(datagram('POST', 'server/box', { ...CREATE, Block2: 0x10 }, BODY))).code).toBe('4.08');
  expect(await count()).toBe(0);
  expect([(await block(0x09, BODY.slice(0, 32))).code, (await block(0x11, BODY.slice(32))).code]).toEqual([
    '2.31',
    '2.01',
  ]);
});

test('what is not understood gets its own code', async () => {
  const { ask } = await bed();
  const codeOf = async (...message: Parameters<typeof datagram>) => (await ask(datagram(...message))).code;
  expect(await codeOf('GET', 'server', { ...WHO, 9999: 'x' })).toBe('4.02');
  expect(await codeOf('GET', 'server', { ...WHO, 9998: 'x' })).toBe('2.05');
  expect(await codeOf('GET', 'server', { ...WHO, 335: 'x' })).toBe('5.01');
  expect(await codeOf('GET', 'server', { ...WHO, Accept: 40 })).toBe('4.06');
  expect(await codeOf('PATCH', 'server', WHO)).toBe('4.05');
  expect(await codeOf('POST', 'server/box', { ...WHO, 267: 4 }, BODY)).toBe('4.15');
  expect(await ask(Buffer.from([0x40, 0, 1, 2]))).toMatchObject({ reset: true, messageId: 258 });
  expect(await ask(datagram('DELETE', 'server/boxes', {}).subarray(0, -2))).toMatchObject({ reset: true });
});

test('damaged datagrams never stop the server, nor get a 5.00', async () => {
  const { send, heard } = await bed();
  const whole = [
    datagram('POST', 'server/box', CREATE, BODY),
    datagram('GET', 'server', { ...WHO, Block2: 0x10, 'Uri-Query': 'fu=1' }),
  ];
  const damage = fc.tuple(
    fc.constantFrom(...whole),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
    fc.nat(120),
  );
  const samples = fc.sample(damage, { seed: 11, numRuns: 1000 });
  for (const [index, [source, changes, length]] of samples.entries()) {
    const bytes = Buffer.from(source.subarray(0, length + 4));
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    bytes.writeUInt16BE(1000 + index, 2);
    send(bytes);
    if (index % 50 < 49) continue;
    const probe = datagram('GET', 'server', WHO);
    send(probe);
    await expect.poll(() => heard.find((reply) => reply.messageId === messageId)?.code, { interval: 2 }).toBe('2.05');
  }
  expect(heard.length).toBeGreaterThan(500);
  expect(heard.filter(({ code }) => code === '5.00')).toEqual([]);
});

test('the client repeats a message whose answer was lost, and the create happens once', async () => {
  const { url, count } = await bed();
  const relay = await udpSocket();
  const port = Number(new URL(url).port);
  let [client, answers] = [0, 0];
  relay.on('message', (bytes, from) => {
    if (from.port !== port) client = from.port;
    if (from.port !== port || ++answers > 1) relay.send(bytes, from.port === port ? client : port, '127.0.0.1');
  });
  const send = await transportTo(`coap://127.0.0.1:${relay.address().port}`);
  expect([(await send(instance('ON'))).rsc, answers > 1, await count()]).toEqual([2001, true, 1]);
  const many = await Promise.all(Array.from({ length: 100 }, () => send(primitive(2, 'server/box/la'))));
  expect(new Set(many.map(({ rsc }) => rsc))).toEqual(new Set([2000]));
});

test('a server that is not ours takes a long notification, and need not know oneM2M', async () => {
  const { cse } = await bed();
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const received: string[] = [];
  const server = createServer(
    (request, response) => (received.push(`${request.url} ${request.payload}`), response.end()),
  ).listen(socket);
  onTestFinished(() => (server.close(), void socket.close()));
  await cse.admin.make('server/box', 'sub', {
    nu: [`coap://127.0.0.1:${socket.address().port}/in/box?a=b`],
    enc: { net: [3] },
  });
  await cse.admin.make('server/box', 'cin', { con: 'x'.repeat(3000) });
  await expect.poll(() => received[1]).toMatch(/^\/in\/box\?a=b \{"m2m:sgn".*x{3000}.*\}$/);
});

test('abandoned downloads are forgotten past 32 MiB, but not one that goes on, nor the answer to a create', async () => {
  const { cse, ask } = await bed();
  await cse.admin.make('server/box', 'cin', { con: 'x'.repeat(1_000_000) });
  const ran: unknown[] = [];
  cse.cse.observers.add(({ request }) => ran.push(request.rqi));
  const block = (rqi: string, number: number, path = 'server/box/la', more = {}) =>
    ask(datagram('GET', path, { ...WHO, 283: rqi, Block2: number * 16 + 6, ...more }));
  await ask(datagram('POST', 'server', { ...CREATE, 267: 3, Block2: 0 }, '{"m2m:cnt":{}}'));
  const first = await block('abandoned', 0);
  // Each of these differs from the one before by its label.
  const whole = (rqi: string, number: number) => block(rqi, number, 'server/box', { 'Uri-Query': 'rcn=4' });
  await whole('steady', 0);
  for (let count = 1; count <= 34; count++) {
    await cse.admin.update('server/box', 'cnt', { lbl: [String(count)] });
    await whole(`other ${count}`, 0);
    await whole('steady', count);
  }
  expect((await block('abandoned', 1)).at.ETag).toEqual(first.at.ETag);
  expect(ran.filter((rqi) => rqi === 'abandoned' || rqi === 'steady')).toEqual(['abandoned', 'steady', 'abandoned']);
  expect((await ask(datagram('POST', 'server', { ...CREATE, 267: 3, Block2: 0x10 }))).code).toBe('2.01');
});

test('downloads of the same content share one copy, so that none has to run again', async () => {
  const { cse, ask } = await bed();
  await cse.admin.make('server/box', 'cin', { con: 'x'.repeat(1_000_000) });
  let runs = 0;
  cse.cse.observers.add(() => runs++);
  for (const Block2 of [0x06, 0x16]) {
    for (let device = 0; device < 36; device++)
      await ask(datagram('GET', 'server/box/la', { ...WHO, 283: `device ${device}`, Block2 }));
  }
  expect(runs).toBe(36);
});

test('a block of the wrong length is left out, so that the right one can follow', async () => {
  const { ask } = await bed();
  const block = async (value: number, payload: string) =>
    (await ask(datagram('POST', 'server/box', { ...CREATE, Block1: value }, payload))).code;
  expect([
    await block(0x08, BODY.slice(0, 16)),
    await block(0x18, 'short'),
    await block(0x18, BODY.slice(16, 32)),
    await block(0x20, BODY.slice(32)),
  ]).toEqual(['2.31', '4.00', '2.31', '2.01']);
});

test('past 32 MiB of requests under way, the next is refused', async () => {
  const { send, ask } = await bed();
  const body = Buffer.from(JSON.stringify({ 'm2m:cin': { con: 'x'.repeat(60_000) } }));
  let reply: any;
  let count = 0;
  // They wait for their oet. The ping behind each keeps the socket's buffer from overflowing.
  do {
    const message = parse(datagram('POST', 'server/box', { ...CREATE, 299: '50000' }));
    send(generate({ ...message, confirmable: false, payload: body }, 65_000));
    reply = await ask(Buffer.from([0x40, 0, 0, 0]));
  } while (reply.reset && ++count < 600);
  expect([reply.code, reply.text]).toEqual(['4.06', expect.stringContaining('under way')]);
  expect(count).toBeGreaterThan(550);
});

const textsOf = ({ options }: any, wanted: string) =>
  options.filter(({ name }: any) => name === wanted).map(({ value }: any) => String(value));

test('a non-blocking request is answered with the path of its request resource (TS-0008 6.3.2, 6.3.3)', async () => {
  const { ask } = await bed();
  for (const rt of [1, 2]) {
    const accepted = await ask(datagram('POST', 'server/box', { ...WHO, 15: 'op=2', 'Uri-Query': `rt=${rt}` }));
    const path = textsOf(accepted, 'Location-Path').join('/');
    expect([accepted.code, path]).toEqual(['2.01', JSON.parse(accepted.text)['m2m:uri']]);
    expect((await ask(datagram('GET', path, WHO))).text).toContain('"m2m:req"');
  }
});

test('a retrieve sent as a POST gets 2.05, and nothing that a proxy could keep is fresh', async () => {
  const { ask } = await bed();
  const flexible = await ask(datagram('POST', 'server/box', { ...WHO, 15: 'op=2', 'Uri-Query': 'rt=4' }));
  const refused = await ask(datagram('DELETE', 'server/none', WHO));
  expect([flexible, refused].map(({ code, at }) => [code, at['Max-Age']?.length])).toEqual([
    ['2.05', 0],
    ['4.04', 0],
  ]);
});

test('the answer has the very Content-Format that Accept names (TS-0008 6.2.2.2)', async () => {
  const { ask } = await bed();
  for (const wanted of [10001, 10014, 10010]) {
    const { at } = await ask(datagram('GET', 'server/box', { ...WHO, Accept: wanted }));
    expect(at['Content-Format'].readUIntBE(0, at['Content-Format'].length)).toBe(wanted);
  }
});

test('two values of an option that takes one get 4.02, and a request for a proxy 5.05', async () => {
  const { ask } = await bed();
  const withSecond = async (name: string, value: string) => {
    const message = parse(datagram('GET', 'server', WHO));
    return (await ask(generate({ ...message, options: [...message.options, { name, value: Buffer.from(value) }] })))
      .code;
  };
  expect([await withSecond('279', 'Cother'), await withSecond('279', ADMIN)]).toEqual(['4.02', '2.05']);
  expect(await withSecond('Proxy-Scheme', 'coap')).toBe('5.05');
});

test('long answers to requests with one rqi are not mixed up', async () => {
  const { url } = await bed();
  const send = await transportTo(url);
  const contents = [...'abcd'].map((letter) => letter.repeat(3000));
  const answers = await Promise.all(contents.map((con) => send(instance(con, { rqi: 'same' }))));
  expect(answers.map(({ pc }) => pc['m2m:cin'].con)).toEqual(contents);
});

test("the answer to an upload can be fetched with the upload's Request-Tag, or without", async () => {
  const { ask } = await bed();
  const post = async (options: object, payload = '') =>
    (await ask(datagram('POST', 'server/box', { ...CREATE, ...options }, payload))).code;
  await post({ 292: 'tag', Block1: 0x09 }, BODY.slice(0, 32));
  await post({ 292: 'tag', Block1: 0x11 }, BODY.slice(32));
  const rest = [{ 292: 'tag' }, {}, { 292: 'other' }].map((tag) => () => post({ ...tag, Block2: 0x11 }));
  expect([await rest[0](), await rest[1](), await rest[2]()]).toEqual(['2.01', '2.01', '4.08']);
});

/** A server that is a few lines of the test. `reply` sends the acknowledgement of the request, unless told otherwise. */
async function scripted(take: (request: any, reply: (message: object) => void, port: number) => void) {
  const socket = await udpSocket();
  socket.on('message', (bytes, { port }) => {
    const request = parse(bytes);
    const { messageId, token } = request;
    const at = Object.fromEntries(request.options.map(({ name, value }) => [name, value]));
    const reply = (message: object) =>
      socket.send(generate({ ack: true, messageId, token, ...message }), port, '127.0.0.1');
    if (!request.ack) take({ ...request, at }, reply, port);
  });
  return `coap://127.0.0.1:${socket.address().port}`;
}

const block1 = (value: number) => [{ name: 'Block1', value: Buffer.from([value]) }];

test('the client does not take a repeated answer for that to its next block (TS-0008 6.3.0)', async () => {
  const url = await scripted(({ at }, reply) => {
    const separate = { ack: false, confirmable: true };
    reply({ code: '0.00', token: undefined });
    reply({ ...separate, messageId: 1, code: '2.31', options: block1(0x0e) });
    if (at.Block1[0] === 0x16) reply({ ...separate, messageId: 2, code: '4.03' });
  });
  expect(await (await transportTo(url))(instance('x'.repeat(1500)))).toMatchObject({ rsc: 4103 });
});

test.each([600, 1500])('the client sends %i bytes in the smaller blocks that a 4.13 asks for', async (length) => {
  let body = '';
  const url = await scripted(({ at, payload }, reply) => {
    if (payload.length > 256) return reply({ code: '4.13', options: block1(0x04) });
    body += payload;
    reply({ code: at.Block1[0] & 8 ? '2.31' : '2.01', options: block1(at.Block1[0]) });
  });
  const request: any = instance('x'.repeat(length));
  expect([(await (await transportTo(url))(request)).rsc, body]).toEqual([2001, JSON.stringify(request.pc)]);
});

test('the client moves to another port long before its message IDs come round (RFC 7252 4.4)', async () => {
  const ports = new Set<number>();
  const url = await scripted((_request, reply, port) => (ports.add(port), reply({ code: '2.05' })));
  const send = await transportTo(url);
  let sent = 0;
  const sendMany = async () => {
    while (ports.size < 2 && sent++ < 10_000) await send({ op: 2, to: 'a' });
  };
  await Promise.all(Array.from({ length: 16 }, sendMany));
  expect(ports.size).toBe(2);
});
