import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { MessageLog, sizeOf } from '#console';
import { need } from '#testing/needs.js';
import { toCurl, whyNoCurl } from '../web/traffic/curl.js';
import { formerEntities, withoutRepeats } from '../web/traffic/declutter.js';
import { lanesOf, rowsOf, withoutTwins } from '../web/traffic/layout.js';
import { toMermaid } from '../web/traffic/mermaid.js';
import { piecesOf } from '../web/traffic/syntax.js';
import { seriesOf } from '../web/tree/series.js';

const request = { method: 'POST', url: 'http://127.0.0.1/', headers: [] };
const message = (id: unknown, more = {}): any => ({
  ...{ id: String(id), seenBy: '/b', from: '/a', to: '/b', kind: 'request', verb: 'create', target: 'x', summary: '' },
  ...{ rsc: 2001, binding: 'http', started: 0, durationMs: 1, periodic: false, verbatim: true, request, ...more },
});
const joined = (body: string, indent: boolean) =>
  piecesOf(body, indent)
    .map(({ text }) => text)
    .join('');

test('the log keeps the first and the newest messages, and polling pushes neither out', () => {
  const log = new MessageLog();
  for (let i = 0; i < 5000; i++) log.add(message(i));
  for (let i = 0; i < 5000; i++) log.add(message(`poll ${i}`, { periodic: true }));
  const ids = log.all().map(({ id }) => id);
  expect(ids).toHaveLength(3000);
  expect(ids).toEqual(expect.arrayContaining(['0', '599', '3000', '4999', 'poll 4999']));
  expect(log.merge([message(0), message('new')]).map(({ id }) => id)).toEqual(['new']);
});

test('the log is bounded in bytes too', () => {
  const log = new MessageLog();
  const large = { ...request, body: 'x'.repeat(30_000) };
  for (let i = 0; i < 2000; i++) log.add(message(i, { request: large, periodic: i % 2 === 0 }));
  expect(log.all().reduce((sum, each) => sum + sizeOf(each), 0)).toBeLessThanOrEqual(8 * 1024 * 1024);
});

test('what two CSEs both saw is drawn once, unless the sender got no answer', () => {
  const answered = message('out', { seenBy: '/a', response: { status: 201, headers: [] } });
  const ids = (...messages: any[]) => withoutTwins(messages).map(({ id }) => id);
  expect(ids(message('in'), answered)).toEqual(['in']);
  expect(ids(answered)).toEqual(['out']);
  expect(ids(message('in'), message('lost', { seenBy: '/a' }))).toEqual(['in', 'lost']);
});

test.each([
  ['quotes', Buffer.from(`@'"$(exit 1)\`!\n\\ é`), false],
  ['control characters', Buffer.from('a\r\n\tb%s\u001b1'), false],
  ['bytes', Buffer.from([0xa1, 0, 0xff, 0x27, 0x2d]), true],
])('a curl line repeats a body of %s exactly, with the token from the environment', async (_, bytes, binary) => {
  need('posix', 'curl');
  let received: any;
  const server = createServer(async (incoming, response) => {
    received = { url: incoming.url, headers: incoming.headers, body: await buffer(incoming) };
    response.end();
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as any).port}/a/../b?lbl=[1-2]&x='`;
  const headers = [
    ['Authorization', 'Bearer [hidden]'],
    ['Cookie', '[hidden]'],
    ['Content-Length', '1'],
    ['X-M2M-Origin', ''],
  ] as const;
  const command = toCurl({ method: 'POST', url, headers, body: bytes.toString(binary ? 'base64' : 'utf8'), binary });
  await promisify(execFile)('sh', ['-c', command], { env: { PATH: process.env.PATH, ONEM2M_TOKEN: 'mine' } });
  expect(received).toMatchObject({
    url: "/a/../b?lbl=[1-2]&x='",
    body: bytes,
    headers: { authorization: 'Bearer mine', 'x-m2m-origin': '' },
  });
  expect(received.headers).not.toHaveProperty('cookie');
});

test('there is no curl line for what it could not repeat', () => {
  expect(whyNoCurl({ ...request, cutFrom: 50_000 })).toMatch(/Only the start/);
  expect(whyNoCurl({ ...request, url: 'mqtt://127.0.0.1' })).toMatch(/does not speak HTTP/);
});

test("Mermaid gets users' text as text", () => {
  const messages = [message(1, { from: 'a;b', summary: '<b>#1;\n%% x', rsc: 4000 })];
  expect(toMermaid(lanesOf(messages, []), rowsOf(messages), { resources: [], messages: {}, statuses: {} })).toBe(
    `sequenceDiagram
  participant P1 as b
  participant P2 as a#59;b
  P2->>P1: CREATE #60;b#62;#35;1#59; #37;#37; x · x
  P1--xP2: 4000 no answer · 1.0 ms
`,
  );
});

test('a body that is not indented shows exactly as sent, however broken', () => {
  const unit = fc.constantFrom(...'{}[]<>/":,\\ \nab!?');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 30 }), (body) => void expect(joined(body, false)).toBe(body)),
    { numRuns: 2000 },
  );
});

test('JSON and XML are indented without a change to their values', () => {
  fc.assert(
    fc.property(
      fc.jsonValue(),
      (value) => void expect(joined(JSON.stringify([value]), true)).toBe(JSON.stringify([value], null, 2)),
    ),
  );
  expect(joined('<?xml version="1.0"?><a n="1"><b> </b><c/><d><e>x</e></d></a>', true)).toBe(
    '<?xml version="1.0"?>\n<a n="1">\n  <b> </b>\n  <c/>\n  <d>\n    <e>x</e>\n  </d>\n</a>',
  );
});

test('a history is steps for states, a line for numbers, and nothing for free text', () => {
  const of = (...values: string[]) => seriesOf(values.map((value, time) => [time, value]));
  expect(of('ON', 'ON', 'junk')).toMatchObject({
    shape: 'steps',
    marks: [
      [0, 'OFF'],
      [1, 'ON'],
    ],
    points: [{ level: 1 }, { level: 1 }],
  });
  expect(of('0.1', '0.42', '')?.marks.map(([, label]) => label)).toEqual(['0.1', '0.2', '0.3', '0.4', '0.5']);
  expect(of('5')).toMatchObject({ shape: 'line', points: [{ level: 5 }] });
  expect(of(...'abcdefg')).toBeUndefined();
});

test('a body with a hidden secret has no curl line, which would store the placeholder', () => {
  const why = (body: string, binary = false) =>
    whyNoCurl({ method: 'PUT', url: 'http://127.0.0.1/x', headers: [], body, binary });
  expect([why('{"pwd":"[hidden]"}'), why(btoa('\xa1[hidden]'), true)]).toEqual(
    Array(2).fill(expect.stringContaining('hidden')),
  );
  expect(why('{"con":"ON"}')).toBeUndefined();
});

test("a visiting CSE goes beside a CSE on its own, and does not push a whole home's lanes aside", () => {
  const lane = (id: string) => ({ id, name: id, role: '' });
  const order = (...known: string[]) =>
    lanesOf([{ from: '/visitor', to: '/in-cse' } as any], known.map(lane)).map(({ id }) => id);
  expect(order('/in-cse')).toEqual(['/visitor', '/in-cse']);
  expect(order('/in-cse', '/mn-cse')).toEqual(['/in-cse', '/mn-cse', '/visitor']);
});

test('a deleted entity has no lane until it registers again, and a quiet one only while there is room', () => {
  const at = (started: number, from: string, more = {}) =>
    message(started, { from, to: '/cse', started, durationMs: 1, rsc: 2000, ...more });
  const former = (...messages: any[]) => [...formerEntities(messages, [{ id: '/cse' } as any])];
  const life = [
    at(1000, 'Ca'),
    at(2000, 'Cadmin', { departed: ['Ca'] }),
    at(2500, 'Ca'),
    at(9000, 'Ca', { rsc: 4103 }),
  ];
  expect(former(...life)).toEqual(['Ca']);
  expect(former(...life, at(2600, 'Ca', { verb: 'create', ty: 2 }))).toEqual([]);
  expect(former(at(1000, 'Cquiet'), at(500_000, 'Cb'))).toEqual([]);
  expect(former(at(1000, 'Cquiet'), ...[...'bcde'].map((name) => at(500_000, `C${name}`)))).toEqual(['Cquiet']);
});

test('of a series of readings only the newest is shown', () => {
  const series = [1, 3, 2].map((started) => message(started, { started, verb: 'create', rsc: 2001, periodic: true }));
  const others = [message('poll', { verb: 'retrieve', periodic: true }), message('news', { periodic: false })];
  expect(withoutRepeats([...series, ...others], () => false).map(({ id }) => id)).toEqual(['3', 'news']);
});
