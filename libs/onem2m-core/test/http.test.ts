import { describe, expect, test } from 'vitest';
import {
  type HttpRequest,
  type HttpResponse,
  requestFromHttp,
  type RequestPrimitive,
  requestToHttp,
  responseFormat,
  responseFromHttp,
  responseToHttp,
} from '#core';
import { failureOf } from './failure.js';

/** A message as Node hands it to the other side. */
function received<Message extends HttpRequest | HttpResponse>(message: Message) {
  const headers = Object.entries(message.headers).map(([name, value]) => [name.toLowerCase(), value]);
  return { ...message, headers: Object.fromEntries(headers), body: Buffer.from(message.body ?? '') };
}

const sender = { fr: 'Clamp', rqi: 'one/1', rvi: '3' };
const on = { 'm2m:cin': { con: 'ON' } };

test('a create on the wire (TS-0009 6.2 to 6.5)', () => {
  expect(requestToHttp({ ...sender, op: 1, to: '/mn-cse/cnt1', ty: 4, rcn: 0, pc: on }, 'json')).toEqual({
    method: 'POST',
    path: '/~/mn-cse/cnt1?rcn=0',
    headers: {
      'X-M2M-Origin': 'Clamp',
      'X-M2M-RI': 'one/1',
      'X-M2M-RVI': '3',
      Accept: 'application/json',
      'Content-Type': 'application/json;ty=4',
    },
    body: '{"m2m:cin":{"con":"ON"}}',
  });
});

describe.each(['json', 'xml'] as const)('in %s', (format) => {
  test.each<[string, RequestPrimitive]>([
    ['POST', { op: 1, to: 'a/b', ty: 4, pc: on, gid: 'g1', rqet: '500' }],
    ['GET', { op: 2, to: '/mn-cse/a', drt: 2, fc: { fu: 1, ty: [3, 9] } }],
    ['PUT', { op: 3, to: '//example.invalid/mn-cse/a', pc: { 'm2m:cnt': { lbl: null, mni: 5 } } }],
    ['DELETE', { op: 4, to: 'a', rt: { rtv: 2, nu: ['Ca', 'Cb'] } }],
    ['POST', { op: 5, to: 'Clamp', pc: { 'm2m:sgn': { nev: { rep: on, net: 3 }, sur: '/mn-cse/sub1' } } }],
  ])('request %# travels as %s and arrives whole', (method, request) => {
    const message = requestToHttp({ ...sender, ...request }, format);
    expect(message.method).toBe(method);
    expect(requestFromHttp(received(message))).toEqual({ ...sender, ...request });
  });

  test('a response arrives whole', () => {
    const response = { rsc: 2001, rqi: '1', location: '/mn-cse/cin1', cnst: 1, cnot: 11, pc: on };
    expect(responseFromHttp(received(responseToHttp(response, format)))).toEqual(response);
  });
});

test('status codes map as in TS-0009 table 6.3.2-1', () => {
  const table = { 2000: 200, 2001: 201, 2002: 200, 4000: 400, 4004: 404, 4005: 405, 4015: 415, 4103: 403, 4105: 409 };
  for (const [rsc, status] of Object.entries({ ...table, 5000: 500, 5001: 501, 5103: 404, 5207: 406 })) {
    expect(responseToHttp({ rsc: Number(rsc) }, 'json')).toEqual({ status, headers: { 'X-M2M-RSC': rsc } });
  }
});

test('content that XML cannot carry fails a retrieve, and leaves a create its success', () => {
  const pc = { 'm2m:cin': { con: '\0' } };
  expect(responseToHttp({ rsc: 2000, pc }, 'xml')).toMatchObject({
    status: 406,
    body: expect.stringContaining('U+0000'),
  });
  expect(responseFromHttp(received(responseToHttp({ rsc: 2001, pc }, 'xml')))).toEqual({ rsc: 2001, pc });
});

test("a plain web server's answer gets a status from its HTTP one", () => {
  const page = { headers: { 'content-type': 'text/html' }, body: Buffer.from('<p>hello') };
  expect([204, 404, 502].map((status) => responseFromHttp({ ...page, status }))).toEqual([
    { rsc: 2000 },
    { rsc: 4004 },
    { rsc: 5000 },
  ]);
});

test.each([
  [undefined, 'xml', 'xml'],
  ['*/*', 'xml', 'xml'],
  ['application/xml', 'json', 'xml'],
  ['application/xml;q=0.5, application/json', 'xml', 'json'],
  ['application/json, application/xml', 'xml', 'xml'],
  ['text/html,application/xml;q=0.9,*/*;q=0.8', 'json', 'json'],
] as const)('Accept %s on a request in %s is answered in %s', (accept, own, format) => {
  expect(responseFormat(accept, own)).toBe(format);
});

const post = { method: 'POST', path: '/a', headers: { 'content-type': 'text/plain;ty=4' }, body: Buffer.from('ON') };
test.each([
  ['text/plain', 4015, () => requestFromHttp(post)],
  ['PATCH', 4005, () => requestFromHttp({ ...post, method: 'PATCH' })],
  ['percent-escape', 4000, () => requestFromHttp({ ...post, path: '/a%zz' })],
  ['image/png', 5207, () => responseFormat('image/png')],
  ['HTTP header', 4000, () => requestToHttp({ op: 2, to: 'a', fr: 'Ca\r\nX-Other: 1' }, 'json')],
])('refuses with a message naming %s', (cause, status, action) => {
  expect(failureOf(action)).toEqual({ status, message: expect.stringContaining(cause) });
});
