import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type RawClient, type RawOptions, registerAe } from '#testing/raw-client.js';
import { Sandbox, startCses } from './support/index.js';

const sandbox = new Sandbox();
const clients: Record<string, RawClient> = {};
const routes = { directly: 'near', 'through the IN-CSE': 'far' };
const box = '/~/mn-cse/home_gateway/near/box';

beforeAll(async () => {
  const { inCse, mnCse } = await startCses(sandbox);
  const near = (clients.near = await registerAe(mnCse, 'home_gateway', 'near'));
  clients.far = await registerAe(inCse, 'server', 'far');
  const rules = { acr: [{ acor: ['Cnear', '/in-cse/Cfar'], acop: 63 }] };
  const policy = await near('/home_gateway/near', { ty: 1, body: { 'm2m:acp': { pv: rules, pvs: rules } } });
  await near('/home_gateway/near', { ty: 3, body: { 'm2m:cnt': { rn: 'box', acpi: [policy.body['m2m:acp'].ri] } } });
  await near(box, { ty: 4, body: { 'm2m:cin': { rn: 'taken', con: 'OFF' } } });
});
afterAll(() => sandbox.close());

const json = (ty: number | string, body: string | object) => ({ ty, body });
const xml = (ty: number, root: string, inner: string, { before = '', attributes = '' } = {}) => ({
  ty,
  type: 'application/xml',
  body: `${before}<m2m:${root} xmlns:m2m="http://www.onem2m.org/xml/protocols"${attributes}>${inner}</m2m:${root}>`,
});
const on = { 'm2m:cin': { con: 'ON' } };
const doctype = '<!DOCTYPE cin [<!ENTITY state "ON">]>';

const faults: [fault: string, request: RawOptions, http: number, rsc: number, cause: RegExp][] = [
  ['broken JSON', json(4, '{"m2m:cin": {"con": ON}}'), 400, 4000, /not valid JSON/],
  ['JSON that is cut short', json(4, '{"m2m:cin": {"con": "O'), 400, 4000, /cut short/],
  ['broken XML', xml(4, 'cin', '<con>ON</cnf>'), 400, 4000, /not well-formed XML/],
  ['a DOCTYPE', xml(4, 'cin', '<con>&state;</con>', { before: doctype }), 400, 4000, /DOCTYPE/],
  ['text for a number in JSON', json(3, { 'm2m:cnt': { mni: 'ten' } }), 400, 4000, /mni.*whole number.*ten/],
  ['text for a number in XML', xml(3, 'cnt', '<mni>ten</mni>'), 400, 4000, /mni.*whole number.*ten/],
  ['a body of another resource type', json(3, on), 400, 4000, /m2m:cnt/],
  ['a resource type that is no number', json('cin', on), 400, 4000, /ty.*cin/],
  ['a type that cannot be a child there', json(9, { 'm2m:grp': { mnm: 1, mid: [] } }), 403, 4108, /group/],
  ['an unknown attribute in JSON', json(4, { 'm2m:cin': { con: 'ON', colour: 1 } }), 400, 4000, /colour/],
  ['an unknown attribute in XML', xml(4, 'cin', '<con>ON</con><colour>1</colour>'), 400, 4000, /colour/],
  ['a long attribute name', json(4, { 'm2m:cin': { content: 'ON' } }), 400, 4000, /short name, con/],
  ['a missing attribute', json(4, { 'm2m:cin': {} }), 400, 4000, /needs con/],
  ['an attribute that the CSE sets', json(4, { 'm2m:cin': { con: 'ON', cs: 2 } }), 400, 4000, /cs.*CSE sets/],
  ['an attribute that is not implemented', json(4, { 'm2m:cin': { con: 'ON', conr: {} } }), 501, 5001, /conr/],
  ['a name with a slash', json(3, { 'm2m:cnt': { rn: 'a/b' } }), 400, 4000, /rn.*a\/b/],
  ['a duplicate name in JSON', json(4, { 'm2m:cin': { rn: 'taken', con: 'ON' } }), 409, 4105, /taken/],
  ['a duplicate name in XML', xml(3, 'cnt', '', { attributes: ' rn="taken"' }), 409, 4105, /taken/],
  ['another media type', { ty: 4, type: 'text/plain', body: 'ON' }, 415, 4015, /text\/plain/],
  ['an update that is half right', { method: 'PUT', body: { 'm2m:cnt': { lbl: ['a'], mni: -1 } } }, 400, 4000, /mni/],
];

describe.each(Object.entries(routes))('sent %s', (_, name) => {
  test.each(faults)('%s is refused with its cause, and stores nothing', async (_, request, status, rsc, cause) => {
    const stored = () => readFileSync(sandbox.path('mn-cse.json'), 'utf8');
    const before = stored();
    expect(before).toContain('taken');
    expect(await clients[name](box, request)).toEqual({
      status,
      rsc,
      body: { 'm2m:dbg': expect.stringMatching(cause) },
    });
    expect(stored()).toBe(before);
  });
});

describe.each(Object.entries(routes))('text stored as JSON and read %s', (_, name) => {
  const asXml = { headers: { Accept: 'application/xml' } };
  const store = (con: string) => clients.near(box, json(4, { 'm2m:cin': { con } }));

  test('comes as XML that stores the same text again', async () => {
    const con = ' <b>&amp;</b> ]]> "é" \r\n\t💡 ';
    await store(con);
    const markup = /<con>.*<\/con>/s.exec((await clients[name](`${box}/la`, asXml)).body)![0];
    expect((await clients[name](box, xml(4, 'cin', markup))).body).toMatchObject({ 'm2m:cin': { con } });
  });

  test('is refused as XML when XML cannot carry it', async () => {
    await store('bell \u0007');
    const refusal = { status: 406, rsc: 5207, body: expect.stringContaining('U+0007') };
    expect(await clients[name](`${box}/la`, asXml)).toEqual(refusal);
    expect((await clients[name](`${box}/la`)).body).toMatchObject({ 'm2m:cin': { con: 'bell \u0007' } });
  });
});
