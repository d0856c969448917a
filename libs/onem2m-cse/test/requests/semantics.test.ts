import { expect, test } from 'vitest';
import { receiver } from '#testing/receiver.js';
import { testCse, testCseBelow } from '../support/cse.js';

const PREFIX = 'PREFIX : <urn:home:> ';
const base64 = (text: string) => Buffer.from(text).toString('base64');
const turtle = (text: string) => ({ dcrp: 5, dsp: base64(PREFIX + text) });
const smf = (query: string) => `smf=${encodeURIComponent(PREFIX + query)}`;
const asking = (query: string) => `?sqi=true&rcn=10&${smf(query)}`;

test('descriptors are searched, queried and edited, each with the rights on it', async () => {
  const cse = await testCse();
  const [app, other] = [await cse.register('app'), await cse.register('other')];
  const secret = await other.make('Cother', 'smd', turtle(':safe :in :hall .'));
  const rooms = await app.make('Capp', 'smd', turtle(':hall :on :ground .'));
  for (const rn of ['lamp', 'fan']) await app.make('Capp', 'cnt', { rn });
  await app.make('-/app/lamp', 'smd', { ...turtle(':lamp :in :hall .'), rels: [rooms.ri] });
  const fan = await app.make('-/app/fan', 'smd', {
    dcrp: 7,
    dsp: base64('{"@id":"urn:home:fan","urn:home:in":{"@id":"urn:home:loft"}}'),
  });
  const found = async (...queries: string[]) => (await app.get(`-?fu=1&${queries.map(smf).join('&')}`)).value;
  expect(await found('SELECT * { ?x :in/:on :ground }')).toEqual(['server/app/lamp']);
  expect(await found('ASK { ?x :in :hall }', 'ASK { ?x :in :loft }')).toEqual(['server/app/lamp', 'server/app/fan']);

  const edited = await app.update(fan.ri, 'smd', {
    soe: `${PREFIX} DELETE { ?x :in :loft } INSERT { ?x :in :hall } WHERE { ?x :in :loft }`,
  });
  expect([edited.rsc, edited.value.soe]).toEqual([2004, undefined]);
  const inHall = `-${asking('SELECT ?x { ?x :in :hall } ORDER BY ?x')}`;
  const { bindings } = JSON.parse((await app.get(inHall)).value).results;
  expect(bindings.map(({ x }: any) => x.value)).toEqual(['urn:home:fan', 'urn:home:lamp']);
  const xml = { Accept: 'application/xml', 'Content-Type': 'application/xml' };
  expect((await app.get(inHall, xml)).text).toMatch(/<m2m:qres.*&lt;uri&gt;urn:home:fan/);

  expect((await app.get(`-?fu=1&${smf('SELEKT')}`)).rsc).toBe(4143);
  expect((await app.update(fan.ri, 'smd', { soe: 'nonsense' })).rsc).toBe(4143);
  for (const [fault, rsc] of [
    [turtle(':half :a'), 4000],
    [{ dsp: 'no base64' }, 4000],
    [{ dsp: base64('\ufeff<a:a> <a:b> "Küche" .') }, 2001],
    [{ dsp: Buffer.from('<a:a> <a:b> "Küche" .', 'latin1').toString('base64') }, 4000],
    [{ dcrp: 1 }, 4000],
    [{ rels: [secret.ri] }, 4000],
    [{ dcrp: 6 }, 5001],
    [{ vlde: true, or: 'urn:ontology' }, 5001],
  ] as const)
    expect((await app.create('Capp', 'smd', { ...turtle(''), ...fault })).rsc).toBe(rsc);
});

test('nothing is fetched, and a query reaches another CSE whole', async () => {
  const cse = await testCse({ allowAll: true });
  const { admin } = await testCseBelow(cse);
  const web = await receiver();
  const { ri } = await cse.admin.make('-', 'smd', turtle(':a :b "1 + 1" .'));
  expect((await admin.get(`/in-cse/server${asking('ASK { :a :b "1 + 1" }')}`)).value).toContain('"boolean":true');
  expect((await cse.admin.get(`-${asking(`SELECT * { SERVICE <${web.url}> { ?s ?p ?o } }`)}`)).rsc).toBe(4143);
  expect((await cse.admin.update(ri, 'smd', { soe: `LOAD <${web.url}>` })).rsc).toBe(5212);
  expect((await cse.admin.create('-', 'smd', { dcrp: 7, dsp: base64(`{"@context":"${web.url}"}`) })).rsc).toBe(4000);
  expect(web.received).toEqual([]);
});

async function withEndlessQuery(queryTimeout: number) {
  const cse = await testCse({ queryTimeout });
  const hog = await cse.register('hog');
  await hog.make('Chog', 'smd', turtle(`:a :b ${Array.from({ length: 200 }, (_, i) => i).join(',')} .`));
  const endless = () => hog.get(`Chog${asking('SELECT (COUNT(*) AS ?n) { :a :b ?a, ?b, ?c, ?d, ?e, ?f }')}`);
  return { cse, hog, endless };
}

test('an endless query is ended, and the next one is answered', async () => {
  const { hog, endless } = await withEndlessQuery(2000);
  expect((await endless()).rsc).toBe(4008);
  expect((await hog.get(`Chog${asking('ASK {}')}`)).rsc).toBe(2000);
}, 30_000);

test("one tenant's endless queries hold up neither another's nor the CSE's stop", async () => {
  const { cse, endless } = await withEndlessQuery(600_000);
  let ended = 0;
  const slow = [1, 2, 3].map(() => endless().finally(() => ended++));
  const other = await cse.register('other');
  expect([(await other.get(`Cother${asking('ASK {}')}`)).rsc, ended]).toEqual([2000, 0]);
  await Promise.allSettled([cse.stop(), ...slow]);
}, 30_000);
