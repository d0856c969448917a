import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readQuery, type RequestPrimitive, writeQuery } from '#core';
import { failureOf } from './failure.js';

const retrieve = { op: 2, to: 'home_gateway' } as const;
function read(query: string) {
  const request: RequestPrimitive = { ...retrieve };
  readQuery(query, request);
  return request;
}

test.each([
  ['', {}],
  ['fu=1&ty=3&drt=2', { drt: 2, fc: { fu: 1, ty: [3] } }],
  ['ty=3+9&ty=2%2023', { fc: { ty: [3, 9, 2, 23] } }],
  ['lbl=a%2Bb+007', { fc: { lbl: ['a+b', '007'] } }],
  ['cra=20150925T045938%2C5', { fc: { cra: '20150925T045938,5' } }],
  ['cr=Ca&p.rn=x', { fc: { atr: [{ nm: 'cr', val: 'Ca' }], patr: [{ nm: 'rn', val: 'x' }] } }],
  ['constructor=1', { fc: { atr: [{ nm: 'constructor', val: '1' }] } }],
  ['rt=1&rcn=0', { rt: { rtv: 1 }, rcn: 0 }],
  ['atrl=con+ct', { pc: { 'm2m:atrl': ['con', 'ct'] } }],
  ['lim=many', { fc: { lim: 'many' } }],
])('reads %j (TS-0009 6.2.2.2)', (query, parameters) => {
  expect(read(query)).toEqual({ ...retrieve, ...parameters });
});

test.each([
  ['lbl=%E9', 4000, '%E9'],
  ['cfq=x', 5001, 'cfq'],
])('refuses %s', (query, status, cause) => {
  expect(failureOf(() => read(query))).toEqual({ status, message: expect.stringContaining(cause) });
});

test('any label and attribute value survive a query', () => {
  const text = fc.string({ unit: fc.oneof(fc.constantFrom(...'&=+%#?/ '), fc.string({ unit: 'binary' })) });
  const label = text.map((value) => value.replace(/[ \t\r\n]/g, '')).filter(Boolean);
  fc.assert(
    fc.property(fc.array(label, { minLength: 1, maxLength: 3 }), text, (lbl, val) => {
      const request = { ...retrieve, rcn: 6, fc: { lbl, atr: [{ nm: 'con', val }] } };
      expect(read(writeQuery(request).join('&'))).toEqual(request);
    }),
    { seed: 25, numRuns: 300 },
  );
});
