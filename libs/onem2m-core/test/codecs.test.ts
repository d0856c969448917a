import { describe, expect, test } from 'vitest';
import { codecs, type Content, formatOf } from '#core';
import { failureOf } from './failure.js';

const { json, xml } = codecs;
const NS = 'xmlns:m2m="http://www.onem2m.org/xml/protocols"';
const PROLOG = '<?xml version="1.0" encoding="UTF-8"?>';
const instance = (inner: string) => `<m2m:cin ${NS}>${inner}</m2m:cin>`;

describe('the two forms of a body (TS-0004 8.3, 8.4)', () => {
  const pairs: [string, Content, string][] = [
    [
      'attributes in schema order, with rn as an XML attribute',
      { 'm2m:ae': { rr: true, poa: ['http://127.0.0.1:1', 'http://127.0.0.1:2'], api: 'Na', ty: 2, rn: 'lamp' } },
      `<m2m:ae ${NS} rn="lamp"><ty>2</ty><api>Na</api><poa>http://127.0.0.1:1 http://127.0.0.1:2</poa><rr>true</rr></m2m:ae>`,
    ],
    [
      'one rule with one originator stays a list in a list',
      { 'm2m:acp': { pv: { acr: [{ acor: ['Ca'], acop: 63 }] } } },
      `<m2m:acp ${NS}><pv><acr><acor>Ca</acor><acop>63</acop></acr></pv></m2m:acp>`,
    ],
    [
      'event types repeat their element',
      { 'm2m:sub': { enc: { net: [1, 3] }, nu: ['Ca'] } },
      `<m2m:sub ${NS}><enc><net>1</net><net>3</net></enc><nu>Ca</nu></m2m:sub>`,
    ],
    ['digits in a text stay text', { 'm2m:cin': { con: '007' } }, instance('<con>007</con>')],
    ['a list of addresses', { 'm2m:uril': ['/a/b', '/a/c'] }, `<m2m:uril ${NS}>/a/b /a/c</m2m:uril>`],
    ['an empty list of addresses', { 'm2m:uril': [] }, `<m2m:uril ${NS}></m2m:uril>`],
    [
      'a single nested child stays a list',
      { 'm2m:cnt': { cni: 1, 'm2m:cin': [{ rn: 'one', con: 'ON' }] } },
      `<m2m:cnt ${NS}><cni>1</cni><m2m:cin rn="one"><con>ON</con></m2m:cin></m2m:cnt>`,
    ],
    [
      'child references',
      { 'm2m:cnt': { ch: [{ nm: 'one', typ: 4, val: 'a/one' }] } },
      `<m2m:cnt ${NS}><ch nm="one" typ="4">a/one</ch></m2m:cnt>`,
    ],
    [
      'a group response with a failed member',
      { 'm2m:agr': { 'm2m:rsp': [{ rsc: 4004, pc: { 'm2m:dbg': 'gone' } }] } },
      `<m2m:agr ${NS}><m2m:rsp><rsc>4004</rsc><pc><m2m:dbg>gone</m2m:dbg></pc></m2m:rsp></m2m:agr>`,
    ],
  ];
  test.each(pairs)('%s', (_, content, markup) => {
    expect(xml.encode(content)).toBe(PROLOG + markup);
    expect(xml.decode(markup)).toEqual(content);
    expect(json.decode(json.encode(content))).toEqual(content);
  });

  test('structured content travels in XML as JSON text', () => {
    expect(xml.decode(xml.encode({ 'm2m:cin': { con: { on: true } } }))).toEqual({ 'm2m:cin': { con: '{"on":true}' } });
  });
});

describe('reading XML', () => {
  test.each([
    ['another prefix', '<o:cin xmlns:o="http://www.onem2m.org/xml/protocols"><con>ON</con></o:cin>'],
    ['a default namespace', '<cin xmlns="http://www.onem2m.org/xml/protocols"><con>ON</con></cin>'],
    ['indentation and comments', `\n${PROLOG}\n${instance('\n  <!-- state -->\n  <con>ON</con>\n')}\n`],
    ['CDATA and character references', instance('<con><![CDATA[O]]>&#78;</con>')],
  ])('takes %s', (_, markup) => {
    expect(xml.decode(markup)).toEqual({ 'm2m:cin': { con: 'ON' } });
  });

  test('keeps markup inside content as written', () => {
    const con = '<obj><bool name="on" val="true"/> a &amp; b</obj>';
    expect(xml.decode(instance(`<con>${con}</con>`))).toEqual({ 'm2m:cin': { con } });
  });

  test('an empty element removes an attribute in a request, and is an empty value in a response', () => {
    const markup = `<m2m:cnt ${NS}><lbl/></m2m:cnt>`;
    expect(xml.decode(markup, { request: true })).toEqual({ 'm2m:cnt': { lbl: null } });
    expect(xml.decode(markup)).toEqual({ 'm2m:cnt': { lbl: [] } });
  });

  test('__proto__ is a name like any other', () => {
    const content = xml.decode(instance('<__proto__><con>ON</con></__proto__>'))['m2m:cin'] as Content;
    expect(Object.keys(content)).toEqual(['__proto__']);
    expect(content.con).toBeUndefined();
  });
});

describe('encodings', () => {
  const body = '{"m2m:cin":{"con":"café"}}';
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${body}`), undefined],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${body}`, 'utf16le'), undefined],
    ['UTF-16BE without one', Buffer.from(body, 'utf16le').swap16(), undefined],
    ['declared Latin-1', Buffer.from(body, 'latin1'), 'iso-8859-1'],
  ])('%s', (_, bytes, charset) => {
    expect(json.decode(bytes, { charset })).toEqual({ 'm2m:cin': { con: 'café' } });
  });

  test("the XML declaration's encoding", () => {
    const bytes = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${instance('<con>café</con>')}`, 'latin1');
    expect(xml.decode(bytes)).toEqual({ 'm2m:cin': { con: 'café' } });
  });

  test('undeclared Latin-1 and an unknown charset are refused', () => {
    const bytes = Buffer.from(body, 'latin1');
    expect(failureOf(() => json.decode(bytes))).toMatchObject({
      status: 4000,
      message: expect.stringContaining('not valid UTF-8'),
    });
    expect(failureOf(() => json.decode(bytes, { charset: 'runes' })).status).toBe(4015);
  });
});

test.each([
  ['json', '{"m2m:cin":{"con":"ON"', 'cut short'],
  ['json', '{“m2m:cin”:{}}', 'curly quote'],
  ['json', '<m2m:cin/>', 'looks like XML'],
  ['json', '["ON"]', 'must be an object'],
  ['json', '{"m2m:cin":{"con":1e999}}', 'out of range'],
  ['json', `{"a":${'['.repeat(100)}${']'.repeat(100)}}`, 'nested deeper'],
  ['xml', instance('<con>ON</cnf>'), 'not well-formed'],
  ['xml', `<m2m:cin ${NS}><con>ON`, 'cut short'],
  ['xml', '{"m2m:cin":{}}', 'looks like JSON'],
  ['xml', `<!DOCTYPE cin [<!ENTITY a "ON">]>${instance('<con>&a;</con>')}`, 'DOCTYPE'],
  ['xml', instance('<con>ON</con><con>OFF</con>'), 'con twice'],
  ['xml', instance('ON'), 'elements, not text'],
  ['xml', instance('<con>ON</con>').repeat(2), 'not well-formed'],
  ['xml', '<a>'.repeat(100), 'nested deeper'],
] as const)('bad %s number %# gives 4000 and its cause', (format, body, cause) => {
  expect(failureOf(() => codecs[format].decode(body))).toEqual({
    status: 4000,
    message: expect.stringContaining(cause),
  });
});

test.each([
  ['application/json', 'json'],
  ['application/vnd.onem2m-res+xml', 'xml'],
  ['Application/VND.onem2m-ntfy+JSON', 'json'],
  ['text/plain', undefined],
  ['application/constructor', undefined],
])('the media type %s is %s', (mediaType, format) => {
  expect(formatOf(mediaType)).toBe(format);
});
