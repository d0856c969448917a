// Seeded, so a failure repeats. FUZZ_SEED and FUZZ_SCALE search further.
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import {
  codecs,
  OneM2MError,
  parseAddress,
  parseDeadline,
  parseTimestamp,
  pathToAddress,
  readQuery,
  standardModel,
} from '#core';
import { plain, raw } from '../support/secured.js';
import { ADMIN, testCse } from '../support/cse.js';

const runs = (count: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 25),
  numRuns: count * Number(process.env.FUZZ_SCALE ?? 1),
});
const of = <T>(...values: T[]) => fc.constantFrom(...values);
const words = (text: string) => of(...text.split(' '));
const joined = (part: fc.Arbitrary<string>, by = '', maxLength = 6) =>
  fc.array(part, { maxLength }).map((parts) => parts.join(by));

const hostile = words('__proto__ constructor prototype toString valueOf hasOwnProperty length');
const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  hostile,
  of('\ud800', '\0', '%', '%ff', '%00', '1e999'),
);
const address = joined(
  fc.oneof({ weight: 6, arbitrary: words('/ / / - ~ _ . .. # server in-cse box la ol fopt pcu grp * %2F') }, anyText),
);
const time = fc.oneof(
  joined(words('2030 0000 9999 02 13 31 T 235960 000000 , . - P PT 1 99999999999999999999 Y M D H S Z')),
  words('20300101T000000 99991231T235959 00000101T000000 -1 0 PT1S'),
  anyText,
);
const scalarText = fc.oneof(
  fc.integer({ min: -1, max: 12 }).map(String),
  words('true server/box box 99999999999999999999'),
  time,
);
const query = joined(
  fc
    .tuple(
      fc.oneof(
        words(
          'fu ty rcn lim lvl ofst lbl lbq cra crb ms us sts stb exa exb sza szb cty fo drt arp atrl rn con rt rp rty',
        ),
        hostile,
      ),
      scalarText,
    )
    .map(([name, value]) => `${name}=${value}`),
  '&',
  3,
);

const ROOTS = ['acp', 'ae', 'cnt', 'cin', 'grp', 'sub', 'csr', 'pch', 'nod', 'ts', 'tsi'].map((name) => `m2m:${name}`);
const declared = ROOTS.flatMap((root) => standardModel.resource(root) ?? []);
const value = fc.oneof(
  scalarText,
  fc.integer({ min: -1, max: 70 }),
  fc.array(fc.oneof(scalarText, address), { maxLength: 2 }),
  fc.jsonValue({ maxDepth: 2 }),
  fc.dictionary(fc.oneof(hostile, words('acr acor acop net atr num dur')), fc.jsonValue({ maxDepth: 2 }), {
    maxKeys: 2,
  }),
);
const VALID = {
  'm2m:cin': { con: 'x' },
  'm2m:ae': { api: 'Nx', rr: false, srv: ['3'] },
  'm2m:grp': { mnm: 5, mid: ['server/box'] },
  'm2m:sub': { nu: [ADMIN] },
  'm2m:acp': { pv: {}, pvs: { acr: [{ acor: [ADMIN], acop: 63 }] } },
};
const resource = of(...declared).chain(({ root, ty, fields }) =>
  fc
    .dictionary(fc.oneof({ weight: 9, arbitrary: of(...Object.keys(fields)) }, hostile), value, { maxKeys: 2 })
    .map((attributes) => ({ ty, content: { [root]: { ...VALID[root], ...attributes } } })),
);

function encoded(content: any, format: 'json' | 'xml') {
  try {
    return String(codecs[format].encode(content));
  } catch (error) {
    if (!(error instanceof OneM2MError)) throw error;
    return '<m2m:cin/>';
  }
}
const damage = fc.tuple(
  fc.nat(),
  fc.nat(4),
  fc.oneof(anyText, words('< > " { ] & &#0; <!DOCTYPE <![CDATA[ <__proto__> xmlns="x"')),
);
const damaged = (text: string, [at, cut, added]: [number, number, string]) =>
  text.slice(0, at % (text.length + 1)) + added + text.slice((at % (text.length + 1)) + cut);

function refusesCleanly(read: () => unknown) {
  let status: unknown = 2000;
  try {
    read();
  } catch (error) {
    status = error instanceof OneM2MError ? error.status : error;
  }
  expect([2000, 4000, 4015, 5001]).toContain(status);
}

const prototypes = () =>
  [Object, Object.prototype, Array.prototype, Function.prototype].map((each) => Reflect.ownKeys(each));
const untouched = prototypes();
afterEach(() => expect(prototypes()).toEqual(untouched));

test('addresses', () => {
  fc.assert(
    fc.property(address, (text) => refusesCleanly(() => parseAddress(text))),
    runs(1000),
  );
  fc.assert(
    fc.property(address, (text) => refusesCleanly(() => parseAddress(pathToAddress(`/${text}`)))),
    runs(1000),
  );
});

test('queries', () => {
  const read = (text: string) => {
    const request: any = { op: 2, to: '-' };
    refusesCleanly(() => readQuery(text, request));
    for (const made of [request, request.fc ?? {}]) expect(Object.getPrototypeOf(made)).toBe(Object.prototype);
  };
  fc.assert(fc.property(query, read), runs(1000));
});

test('times are a number or nothing', () => {
  const read = (text: string) =>
    refusesCleanly(() => [parseTimestamp(text), parseDeadline(text, 0)].forEach((each) => expect(each).not.toBeNaN()));
  fc.assert(fc.property(time, read), runs(1000));
});

test.each(['json', 'xml'] as const)('%s bodies', (format) => {
  const documents = fc
    .tuple(resource, damage)
    .map(([{ content }, how]) => Buffer.from(damaged(encoded(content, format), how)));
  const read = (bytes: Uint8Array) => refusesCleanly(() => codecs[format].decode(bytes, { request: true }));
  fc.assert(fc.property(fc.oneof({ weight: 4, arbitrary: documents }, fc.uint8Array()), read), runs(1000));
});

/** A CSE that can send nothing, whatever target the fuzzer makes up. */
async function sealedCse(options = {}) {
  const cse = await testCse({ denyTarget: ['0.0.0.0/0', '::/0'], requestTimeout: 100, ...options });
  Object.assign(cse.cse, { send: () => Promise.reject(new OneM2MError(5103, 'sealed')) });
  await cse.admin.make('-', 'cnt', { rn: 'box' });
  await cse.admin.make('-', 'grp', { rn: 'grp', mnm: 5, mid: ['server/box'] });
  return cse;
}

const inUrl = (text: string) =>
  Buffer.from(text)
    .toString('latin1')
    .replace(/[^!-~]/g, (c) => `%${c.charCodeAt(0).toString(16).padStart(2, '0')}`);

test('the HTTP entrance never answers 5000', { timeout: 240_000 }, async () => {
  const { url, admin } = await sealedCse();
  const rarely = <T>(arbitrary: fc.Arbitrary<T>) =>
    fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);
  const requests = fc.record({
    method: words('POST POST POST GET GET PUT PATCH'),
    to: fc.oneof(
      { weight: 5, arbitrary: words('server server server/box server/box server/grp server/grp/fopt server/box/la') },
      address,
    ),
    query: rarely(query),
    search: query,
    format: of<'json' | 'xml'>('json', 'json', 'xml'),
    accept: words('application/json application/xml */*'),
    rvi: of('', '3', '4'),
    header: rarely(fc.tuple(words('Origin RI RVI OT RST RET EC VSI GID NM RTU'), fc.oneof(scalarText, address))),
    resource,
    damage: rarely(damage),
  });
  const seen = new Set<number>();
  const send = fc.asyncProperty(requests, async (each) => {
    const headers = {
      'X-M2M-Origin': ADMIN,
      'X-M2M-RI': 'r',
      'X-M2M-RVI': each.rvi,
      Accept: each.accept,
      'Content-Type': `application/${each.format};ty=${each.resource.ty}`,
    };
    if (each.header) headers[`X-M2M-${each.header[0]}`] = inUrl(each.header[1]);
    const whole = encoded(each.resource.content, each.format);
    const body = each.method === 'GET' ? undefined : each.damage ? damaged(whole, each.damage) : whole;
    const path = inUrl(`/${each.to}?${each.method === 'GET' ? `fu=1&${each.search}` : (each.query ?? '')}`);
    const { rsc, text } = await plain(url, { method: each.method, path, headers }, body);
    seen.add(rsc);
    expect(rsc >= 1000 && rsc !== 5000 && !/\b5000<\/rsc|"rsc":5000/.test(text), text).toBe(true);
  });
  await fc.assert(send, runs(400));
  expect([...seen]).toEqual(expect.arrayContaining([2000, 2001, 4000, 4004]));
  expect((await admin.get('-?rcn=4')).rsc).toBe(2000);
});

test.each([false, true])('damaged HTTP is survived (lenient: %s)', { timeout: 240_000 }, async (lenientHttp) => {
  const { url } = await sealedCse({ lenientHttp, maxSendTime: 100 });
  const whole = `GET /server/box HTTP/1.1\r\nHost: x\r\nX-M2M-Origin: ${ADMIN}\r\nX-M2M-RI: a request identifier\r\nConnection: close\r\n\r\n`;
  const answers = fc.sample(damage, runs(100)).map((how) => damaged(whole, how));
  for (let at = 0; at < answers.length; at += 50) {
    for (const answer of await Promise.all(answers.slice(at, at + 50).map((text) => raw(url, text))))
      expect(answer).not.toMatch(/^HTTP\/1.1 500/);
  }
  expect((await fetch(`${url}/health`)).status).toBe(200);
});
