import { Decoder, Encoder } from 'cbor-x';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as core from '#core';

const { cbor } = core.codecs;
const limits = { maxBody: 10_000, maxDepth: 16, maxAnswerDepth: 32 };
const seeded = { seed: 2025, numRuns: 500 };
const hex = (text: string) => Buffer.from(text, 'hex');
const body = fc
  .dictionary(fc.string(), fc.jsonValue({ maxDepth: 4, stringUnit: 'grapheme' }))
  .map((value) => JSON.parse(JSON.stringify(value)));

/** Only a `OneM2MError` reaches the sender with its cause. */
function survives(read: () => unknown) {
  try {
    const { error } = (read() ?? {}) as any;
    if (error instanceof Error) throw error;
    return true;
  } catch (error) {
    if (error instanceof core.OneM2MError) return true;
    throw error;
  }
}

const damaged = (source: fc.Arbitrary<Uint8Array>) =>
  fc.tuple(source, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 })).map(([whole, changes]) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    return bytes;
  });

const word = fc.stringMatching(/^[\w&=%?é.-]{1,8}$/);
const request = fc.record(
  {
    op: fc.constant(2),
    to: fc
      .tuple(fc.constantFrom('', '/', '//sp/'), fc.stringMatching(/^[a-z]{1,5}(\/[a-z é]{1,5}){0,2}$/))
      .map((parts) => parts.join('')),
    fr: word,
    rqi: word,
    rvi: fc.constantFrom('3', '2a'),
    rcn: fc.nat(12),
    ec: fc.integer({ min: 1, max: 300 }),
    gid: word,
    rqet: fc.constant('20300131T235959'),
    rt: fc.record({ rtv: fc.integer({ min: 1, max: 5 }) }),
    fc: fc.record({
      fu: fc.constant(1),
      lbl: fc.array(word, { minLength: 1 }),
      ty: fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 }),
    }),
  },
  { requiredKeys: ['op', 'to'] },
) as fc.Arbitrary<core.RequestPrimitive>;

describe('CBOR', () => {
  test('agrees with another implementation both ways', () => {
    const options = { useRecords: false, int64AsNumber: true, mapsAsObjects: true };
    const property = fc.property(body, (value) => {
      expect(cbor.decode(cbor.encode(value))).toEqual(value);
      expect(cbor.decode(new Encoder(options).encode(value))).toEqual(value);
      if (!JSON.stringify(value).includes('__proto__'))
        expect(new Decoder(options).decode(cbor.encode(value) as Uint8Array)).toEqual(value);
    });
    fc.assert(property, seeded);
  });

  test.each([
    ['byte strings for names and texts, as in TS-0004 8.5.2', 'a142726e426869', { rn: 'hi' }],
    ['lengths that are left open', 'bf61619f017f61686169ffffff', { a: [1, 'hi'] }],
    ['a byte string that is cut within a character', 'a161615f41c341bcff', { a: 'ü' }],
    ['short floats, and the mark of CBOR', 'd9d9f7a1616182f9c100fa3fc00000', { a: [-2.5, 1.5] }],
    ['long integers', 'a16161821b00000001000000003b0000000100000000', { a: [2 ** 32, -(2 ** 32) - 1] }],
  ])('reads %s', (_name, bytes, value) => {
    expect(cbor.decode(hex(bytes))).toEqual(value);
    expect(cbor.decode(cbor.encode(value))).toEqual(value);
  });

  test.each([
    ['a161619bffffffffffffffff', 'cut short'],
    ['a16161d81c80', 'tag 28'],
    ['a1616141ff', 'Base64'],
    ['a10101', 'a key must be a text'],
    ['a16161f97e00', 'out of range'],
    ['a000', 'more follows'],
    ['7b7d', 'looks like JSON'],
    [`a16161${'81'.repeat(100)}00`, 'limit of 64 levels'],
  ])('refuses %s, saying %s', (bytes, reason) => expect(() => cbor.decode(hex(bytes))).toThrow(reason));

  test('names the fault in any bytes', () => {
    const bytes = fc.oneof(fc.uint8Array(), damaged(body.map((value) => cbor.encode(value) as Uint8Array)));
    fc.assert(
      fc.property(bytes, (each) => void expect(survives(() => void cbor.decode(each))).toBe(true)),
      seeded,
    );
  });
});

describe.each(core.formats)('a primitive in %s', (format) => {
  const written = (each: core.RequestPrimitive) => Buffer.from(core.writeRequest(each, format).bytes);

  test('comes back as it was written', () => {
    const property = fc.property(request, (each) => {
      fc.pre(!each.to.includes('?'));
      expect(core.sniffFormat(written(each))).toBe(format);
      expect((core.readPrimitive(written(each), format, limits) as any).request).toEqual(each);
    });
    fc.assert(property, { ...seeded, numRuns: 200 });
  });

  test('is refused with its cause when damaged', () => {
    const property = fc.property(damaged(request.map(written)), (bytes) => {
      expect(survives(() => core.readPrimitive(bytes, format, limits))).toBe(true);
    });
    fc.assert(property, seeded);
  });

  test('is told from an answer by its own members, whatever its content says', () => {
    const con = '{"op": 1, "rsc": 2000}';
    const asked = { op: 1, to: 'a', rqi: 'r', pc: { 'm2m:cin': { con, lbl: ['x'] } } } as const;
    expect(core.readPrimitive(written(asked), format, limits)).toMatchObject({ request: asked });
    const relayed = written({ op: 5, to: 'a', rqi: 'r', pc: { 'm2m:rsp': { rsc: 2000, rqi: 'q' } } });
    expect(core.readPrimitive(relayed.subarray(0, -1), format, limits)).toMatchObject({
      rqi: 'r',
      error: { status: 4000 },
    });
    const answer = Buffer.from(
      core.writeResponse({ rsc: 2000, rqi: 'r', pc: { 'm2m:cin': { con: 'ON' } } }, { format }).bytes,
    );
    expect(core.readPrimitive(answer.subarray(0, -1), format, limits)).toMatchObject({ rsc: 5000, rqi: 'r' });
  });

  test('keeps its rqi when it is too large to read', () => {
    const bytes = written({
      op: 1,
      to: 'a',
      rqi: 'a-request-with-a-long-identifier',
      pc: { 'm2m:cin': { con: 'x'.repeat(20_000) } },
    });
    expect(core.readPrimitive(bytes, format, limits, 'request')).toMatchObject({
      rqi: 'a-request-with-a-long-identifier',
      error: { status: 4000 },
    });
  });
});

test('an answer in XML may start with a comment', () => {
  const xml = `<?xml version="1.0"?><!-- <by hand> --><m2m:rsp xmlns:m2m="http://www.onem2m.org/xml/protocols"><rsc>2000</rsc><rqi>r</rqi></m2m:rsp>`;
  expect(core.readPrimitive(Buffer.from(xml), 'xml', limits)).toEqual({ rsc: 2000, rqi: 'r' });
});

test('CBOR with byte strings for texts keeps its rqi when it cannot be read', () => {
  expect(core.readPrimitive(hex('a343727169424131426f7002'), 'cbor', limits)).toMatchObject({ rqi: 'A1' });
});

test('parameters of any shape are refused with their cause, and can be answered', () => {
  const names = fc.constantFrom(
    'op',
    'to',
    'fr',
    'rqi',
    'rsc',
    'ty',
    'pc',
    'fc',
    'rt',
    'rty',
    'atr',
    'nu',
    'm2m:rqp',
    '__proto__',
  );
  const { shape } = fc.letrec((tie) => ({
    shape: fc.dictionary(names, fc.oneof({ maxDepth: 2 }, fc.jsonValue({ maxDepth: 1 }), tie('shape')), { maxKeys: 4 }),
  }));
  const property = fc.property(shape, (members) => {
    const read = () =>
      core.readPrimitive(
        Buffer.from(JSON.stringify({ op: 2, to: 'a?lbl=b', fc: members, ...members })),
        'json',
        limits,
      );
    expect(survives(read)).toBe(true);
  });
  fc.assert(property, { ...seeded, numRuns: 2000 });
});

describe('CoAP', () => {
  const url = new URL('coap://127.0.0.1');

  test('carries a request as it was', () => {
    const property = fc.property(request, (each) => {
      expect(core.requestFromCoap(core.requestToCoap(each, 'json', url), limits)).toEqual(each);
    });
    fc.assert(property, seeded);
    expect(() => core.requestToCoap({ op: 2, to: 'a', fc: { lbl: ['a+b'] } }, 'json', url)).toThrow(
      'cannot travel over CoAP',
    );
  });

  test("a URL's escapes are undone, also beyond ASCII (RFC 7252 6.4)", () => {
    const target = new URL('coap://127.0.0.1/küche/100%?ort=k%C3%BCche');
    const { options } = core.requestToCoap({ op: 5, to: '' }, 'json', target, true);
    const texts = options.slice(0, 3).map(([, value]) => Buffer.from(value).toString());
    expect(texts).toEqual(['küche', '100%', 'ort=küche']);
  });

  test('the path in an acceptance is the address of the request resource (TS-0008 6.3.3)', () => {
    const options = [core.coapOption(307, 1001), ...['~', 'cse', 'req1'].map((each) => core.coapOption(8, each))];
    expect(core.responseFromCoap({ code: '2.01', options, payload: new Uint8Array() }, limits)).toEqual({
      rsc: 1001,
      pc: { 'm2m:uri': '/cse/req1' },
    });
  });

  test('names the fault in any options', () => {
    const option = fc.tuple(
      fc.constantFrom(8, 11, 12, 15, 17, 256, 263, 265, 267, 279, 283, 307),
      fc.uint8Array({ maxLength: 12 }),
    );
    const message = fc.record({
      code: fc.constantFrom('0.01', '0.02', '0.07', '2.05'),
      options: fc.array(option),
      payload: fc.uint8Array(),
    });
    const property = fc.property(message, (each) => {
      expect([core.requestFromCoap, core.responseFromCoap].every((read) => survives(() => read(each, limits)))).toBe(
        true,
      );
    });
    fc.assert(property, seeded);
  });
});

test('IDs become levels of a topic, and a path becomes its prefix', () => {
  expect(['Cae', '/mn-cse/Cae', '//sp.example/mn-cse'].map(core.topicNameOf)).toEqual([
    'Cae',
    'mn-cse:Cae',
    ':sp.example:mn-cse',
  ]);
  const prefix = core.prefixOf(new URL('mqtt://127.0.0.1/a/b/Cae'), 'Cae');
  const topic = { kind: 'reg_req', originator: 'Cae', receiver: 'in-cse', format: 'cbor' } as const;
  expect(core.formatTopic(topic, prefix)).toBe('a/b/oneM2M/reg_req/Cae/in-cse/cbor');
  expect(core.parseTopic(core.formatTopic(topic, prefix), prefix)).toEqual(topic);
  for (const other of ['/oneM2M/req/a', '/oneM2M/req/a/b/yaml', '/oneM2M/req//b', 'x/oneM2M/req/a/b'])
    expect(core.parseTopic(other)).toBeUndefined();
});
