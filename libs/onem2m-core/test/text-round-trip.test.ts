import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codecs, type Content, OneM2MError } from '#core';
import { failureOf } from './failure.js';

const runs = { seed: 25, numRuns: 1000 };
const { json, xml } = codecs;

/** XML 1.0, production 2. */
function isXmlCharacter(code: number) {
  if (code < 0x20) return code === 9 || code === 10 || code === 13;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || code >= 0x10000;
}

const syntax = ['&', '<', '>', '"', "'", ';', '&amp;', '&lt;', '&#13;', '&#x41;', '&nbsp;', ']]>', '<![CDATA[', '<!--'];
const lookalikes = ['<b>x</b>', '{"a":1}', '007', '1e3', 'true', 'null', '$&', '\\'];
const spaces = [' ', '\t', '\n', '\r', '\r\n', '\u0085', '\u00a0', '\u2028', '\ufeff'];
const character = fc.integer({ min: 0, max: 0x10ffff }).filter(isXmlCharacter).map(String.fromCodePoint);
const ascii = fc.string({ minLength: 1, maxLength: 3 });
const text = fc.string({ unit: fc.oneof(fc.constantFrom(...syntax, ...lookalikes, ...spaces), character, ascii) });
const token = text.filter((value) => /^[^ \t\r\n]+$/.test(value));

const bytes = (body: string | Uint8Array) => Buffer.from(body);
function throughXml(content: Content, request = false) {
  const asXml = xml.encode(json.decode(bytes(json.encode(content))));
  return json.decode(bytes(json.encode(xml.decode(bytes(asXml), { request }))));
}

describe('any text survives JSON to XML and back', () => {
  const places: Record<string, (value: string) => Content> = {
    content: (con) => ({ 'm2m:cin': { con } }),
    'a string attribute': (apn) => ({ 'm2m:ae': { apn } }),
    'an error message': (message) => ({ 'm2m:dbg': message }),
    'an XML attribute': (nm) => ({ 'm2m:rrl': { rrf: [{ nm, typ: 3, val: 'a/b' }] } }),
    'a notification': (con) => ({ 'm2m:sgn': { nev: { rep: { 'm2m:cin': { con } }, net: 3 } } }),
    'a group response': (con) => ({ 'm2m:agr': { 'm2m:rsp': [{ rsc: 2000, pc: { 'm2m:cin': { con } } }] } }),
    'an attribute that the model lacks': (extra) => ({ 'm2m:cnt': { extra } }),
  };
  test.each(Object.entries(places))('in %s', (_, place) => {
    fc.assert(
      fc.property(text, (value) => void expect(throughXml(place(value))).toEqual(place(value))),
      runs,
    );
  });

  test('in the content and labels of a request', () => {
    fc.assert(
      fc.property(text, fc.array(token, { minLength: 1, maxLength: 4 }), (con, lbl) => {
        expect(throughXml({ 'm2m:cin': { lbl, con } }, true)).toEqual({ 'm2m:cin': { lbl, con } });
      }),
      runs,
    );
  });
});

describe('what XML cannot carry is refused, never changed', () => {
  const forbidden = fc
    .oneof(fc.integer({ min: 0, max: 0x1f }), fc.integer({ min: 0xd800, max: 0xdfff }), fc.constantFrom(0xfffe, 0xffff))
    .filter((code) => !isXmlCharacter(code));

  test('a character outside XML 1.0 gives 5207 and its code point, and JSON carries it', () => {
    fc.assert(
      fc.property(text, forbidden, text, (before, code, after) => {
        const content = { 'm2m:cin': { con: before + String.fromCharCode(code) + after } };
        const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
        expect(failureOf(() => xml.encode(content))).toEqual({ status: 5207, message: expect.stringContaining(name) });
        expect(json.decode(bytes(json.encode(content)))).toEqual(content);
      }),
      runs,
    );
  });

  test.each(['living room', '', 'a\nb'])('the list item %j, which would not come back as one item', (label) => {
    const failure = failureOf(() => xml.encode({ 'm2m:cnt': { lbl: ['first', label] } }));
    expect(failure).toEqual({ status: 5207, message: expect.stringContaining(JSON.stringify(label)) });
  });

  test.each(['a b', '1st', 'a><b', 'xml:lang', 'xmlns:m2m'])('the member name %j', (name) => {
    const failure = failureOf(() => xml.encode({ 'm2m:cnt': { [name]: 'x' } }));
    expect(failure).toEqual({ status: 5207, message: expect.stringContaining(name) });
  });
});

test.each(['json', 'xml'] as const)('a damaged %s body is read or refused, and never crashes the codec', (format) => {
  const whole = bytes(codecs[format].encode({ 'm2m:sub': { rn: 'sub', enc: { net: [1, 3] }, nu: ['Cé', 'Cb'] } }));
  const position = fc.nat(whole.length - 1);
  fc.assert(
    fc.property(position, position, fc.uint8Array({ maxLength: 3 }), (from, to, noise) => {
      const damaged = Buffer.concat([whole.subarray(0, from), noise, whole.subarray(to)]);
      try {
        expect(codecs[format].decode(damaged)).toBeTypeOf('object');
      } catch (error) {
        expect(error).toBeInstanceOf(OneM2MError);
      }
    }),
    runs,
  );
});
