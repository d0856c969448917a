import { describe, expect, test } from 'vitest';
import { codecs, type Encode, formats, piecesOf, responseToCoap, responseToHttp, writeResponse } from '#core';
import { writeInSlices } from '../src/bindings/write-in-slices.js';

const many = <T>(length: number, make: (n: number) => T) => Array.from({ length }, (_, n) => make(n));
const instance = (n: number) => ({ rn: `r"${n}`, ty: 4, lbl: ['a', 'b'], et: undefined, con: `<ü${n}>&amp;\r😀` });
const page = (length: number) => ({ 'm2m:cnt': { rn: 'box', cni: length, 'm2m:cin': many(length, instance) } });
const light = (n: number) => ({ rn: `l${n}`, 'cod:binSh': [{ rn: 'power', powSe: true, tags: [1, 2] }] });
const unwritable = { 'm2m:cnt': { 'm2m:cin': [...many(300, instance), { con: '\u0001' }] } };

const contents = {
  'a page of instances': page(300),
  'nested children': {
    'm2m:ae': { lbl: many(900, String), 'm2m:cnt': [{}, page(300)['m2m:cnt'], {}, page(90)['m2m:cnt']], rn: 'last' },
  },
  'other namespaces': { 'cod:devLt': { rn: 'all', 'cod:devLt': [{ 'cod:devLt': many(200, light) }, light(0)] } },
  addresses: { 'm2m:uril': many(2000, (n) => `a&b/${n}`) },
  references: { 'm2m:rrl': { rrf: many(500, (n) => ({ nm: `n${n}`, typ: 4, val: `box/${n}` })) } },
  'a group’s answers': { 'm2m:agr': { 'm2m:rsp': many(4, (n) => ({ rsc: 2000, rqi: `${n}`, pc: page(90) })) } },
};

describe.each(formats)('in %s', (format) => {
  test.each(Object.entries(contents))('the pieces of %s are small, and add up to the whole', (_, content) => {
    const pieces = [...piecesOf(content, format)].map((piece) => Buffer.from(piece));
    const whole = Buffer.from(codecs[format].encode(content));
    expect(Buffer.concat(pieces).toString('latin1')).toBe(whole.toString('latin1'));
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(whole.length / 3);
  });

  test.each([
    [2000, page(100)],
    [2000, { 'm2m:cin': { con: { values: many(500, Number) } } }],
    [2000, unwritable],
    [2002, unwritable],
  ])('each binding writes a large answer %d as it would at once', async (rsc, pc) => {
    const response = { rsc, rqi: 'r', pc };
    const accept = Uint8Array.of({ json: 50, xml: 41, cbor: 60 }[format]);
    const request = { code: '0.01', options: [[17, accept]] as any, payload: new Uint8Array() };
    const comparable = (written: unknown) =>
      JSON.stringify(written, function (name, value) {
        return this[name] instanceof Uint8Array ? [Buffer.from(this[name]).toString('hex')] : value;
      });
    for (const write of [
      (encode?: Encode) => responseToHttp(response, format, undefined, encode),
      (encode?: Encode) => writeResponse(response, { format }, undefined, encode),
      (encode?: Encode) => responseToCoap(response, request, undefined, encode),
    ]) {
      expect(comparable(await writeInSlices<unknown>(response, write))).toBe(comparable(write()));
    }
    const overHttp = (encode?: Encode) => responseToHttp(response, format, undefined, encode);
    const { body } = await writeInSlices(response, overHttp, true);
    expect(Buffer.from(body!).equals(Buffer.from(overHttp().body!))).toBe(true);
  });
});

test('other work gets its turn while a large answer is written', async () => {
  const response = { rsc: 2000, pc: page(5000) };
  const order: string[] = [];
  setImmediate(() => order.push('other'));
  await writeInSlices(response, (encode) => responseToHttp(response, 'xml', undefined, encode));
  expect([...order, 'written']).toEqual(['other', 'written']);
});
