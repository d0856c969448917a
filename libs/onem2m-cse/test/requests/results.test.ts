// What a request gives back: rcn, partial retrieve, conditions and paging.
import { expect, test } from 'vitest';
import { policy, testCse } from '../support/cse.js';

async function house(options = {}) {
  const cse = await testCse(options);
  const app = await cse.register('app');
  await app.make('Capp', 'cnt', { rn: 'floor', lbl: ['kind:floor'] });
  await app.make('-/app/floor', 'cnt', { rn: 'room', lbl: ['kind:room', 'warm'] });
  await app.make('-/app/floor/room', 'cin', { rn: 'first', con: 'a' });
  await app.make('-/app/floor/room', 'cin', { rn: 'second', con: 'b' });
  await app.make('Capp', 'cnt', { rn: 'shed' });
  const found = async (query: string) => {
    const reply = await app.get(`Capp?fu=1&${query}`);
    expect(reply.rsc, reply.text).toBe(2000);
    return reply.value.map((address: string) => address.split('/').at(-1));
  };
  return { cse, app, found };
}

test('peer bug 13: rcn 4 and 8 nest every level', async () => {
  const { app } = await house();
  const below = [{ rn: 'floor', 'm2m:cnt': [{ rn: 'room', 'm2m:cin': [{ con: 'a' }, { con: 'b' }] }] }, { rn: 'shed' }];
  expect((await app.get('Capp?rcn=4')).value).toMatchObject({ rn: 'app', 'm2m:cnt': below });
  const children = (await app.get('Capp?rcn=8')).value;
  expect(Object.keys(children)).toEqual(['m2m:cnt']);
  expect(children).toMatchObject({ 'm2m:cnt': below });
  const xml = await app.get('Capp?rcn=4', { Accept: 'application/xml' });
  expect(xml.text).toMatch(/<m2m:cnt rn="room">.*<m2m:cin rn="second">.*<\/m2m:cin><\/m2m:cnt><\/m2m:cnt>/);
});

test('peer bug 13: rcn 5, rcn 6 and lvl are acted on, not ignored', async () => {
  const { app } = await house();
  const references = ['floor', 'shed'].map((nm) => ({ nm, typ: 3, val: `server/app/${nm}` }));
  expect((await app.get('Capp?rcn=5&lvl=1')).value).toMatchObject({ rn: 'app', ch: references });
  expect((await app.get('Capp?rcn=6&lvl=1')).body).toEqual({ 'm2m:rrl': { rrf: references } });
  expect((await app.get('Capp?rcn=6&fu=1&lvl=1')).body).toEqual({ 'm2m:rrl': { rrf: references } });
  expect((await app.get('Capp?rcn=6&lvl=2')).value.rrf).toHaveLength(3);
});

test('nested children are those that the originator may read', async () => {
  const { cse, app } = await house();
  const { ri } = await app.make('Capp', 'acp', policy(['Cguest', 'Capp'], 63, 'Capp'));
  for (const shared of ['floor', 'floor/room']) await app.update(`-/app/${shared}`, 'cnt', { acpi: [ri] });
  await app.make('-/app/floor', 'cnt', { rn: 'private' });
  expect((await cse.as('Cguest').get('-/app/floor?rcn=4')).value['m2m:cnt']).toMatchObject([{ rn: 'room' }]);
});

test('peer bug 13: a result that is cut short says so, and its pages make the whole', async () => {
  const { app } = await house({ maxPageSize: 2 });
  for (const query of ['fu=1', 'rcn=6', 'rcn=8', 'fu=1&lim=9']) {
    const first = await app.get(`Capp?${query}`);
    expect([first.headers.get('x-m2m-cts'), first.headers.get('x-m2m-cto')], query).toEqual(['1', '3']);
  }
  const pages = await Promise.all([1, 3, 5].map((ofst) => app.get(`Capp?fu=1&ofst=${ofst}`)));
  expect(pages.flatMap(({ value }) => value).map((each) => each.split('/').at(-1))).toEqual([
    'floor',
    'room',
    'first',
    'second',
    'shed',
  ]);
  expect([pages[2].headers.get('x-m2m-cts'), pages[2].headers.get('x-m2m-cto')]).toEqual(['2', null]);
});

test('a delete shows what it took, or takes nothing when that does not fit', async () => {
  const { app } = await house({ maxPageSize: 2 });
  expect((await app.delete('-/app/floor?rcn=4')).rsc).toBe(5207);
  expect((await app.delete('-/app/floor/room?rcn=8&ty=4')).rsc).toBe(4000);
  expect((await app.delete('-/app/floor/room?rcn=8')).value['m2m:cin']).toHaveLength(2);
  expect((await app.delete('-/app/floor?rcn=1')).value.rn).toBe('floor');
  expect((await app.delete('-/app/shed')).text).toBe('');
});

test('a later page repeats the parents of its resources, unless the filter leaves them out', async () => {
  const { app } = await house();
  const page = await app.get('Capp?rcn=8&lim=1&ofst=4');
  const room = { rn: 'room', 'm2m:cin': [{ rn: 'second' }] };
  expect(page.value).toMatchObject({ 'm2m:cnt': [{ rn: 'floor', 'm2m:cnt': [room] }] });
  expect(page.headers.get('x-m2m-cto')).toBe('5');
  expect((await app.get('Capp?rcn=8&ty=4&ofst=2')).value).toMatchObject({ 'm2m:cin': [{ rn: 'second' }] });
});

test.each([
  ['rcn=4&lvl=1', null],
  ['rcn=5&lvl=1', null],
  ['rcn=6&lim=1', '1'],
  ['rcn=8&lim=1', '1'],
])('a delete with %s takes the whole tree, and shows that much of it', async (query, cut) => {
  const { app, found } = await house();
  const { rsc, text, headers } = await app.delete(`-/app/floor?${query}`);
  expect([rsc, text.includes('"room"'), text.includes('first'), headers.get('x-m2m-cts')]).toEqual([
    2002,
    true,
    false,
    cut,
  ]);
  expect(await found('lim=9')).toEqual(['shed']);
});

test('rcn 9 gives what the CSE set or changed', async () => {
  const { app } = await house();
  const created = (await app.create('Capp?rcn=9', 'cnt', { rn: 'new', mni: 3 })).value;
  expect(Object.keys(created).sort()).toEqual(['cbs', 'cni', 'ct', 'et', 'lt', 'pi', 'ri', 'st', 'ty']);
  const { lt: _, ...changed } = (await app.update('-/app/floor/room?rcn=9', 'cnt', { mni: 1, lbl: null })).value;
  expect(changed).toEqual({ st: 3, cni: 1, cbs: 1 });
});

test.each([
  ['GET', 'rcn=0', 4000],
  ['GET', 'rcn=9', 4000],
  ['GET', 'rcn=7', 4000],
  ['GET', 'rcn=10', 4000],
  ['GET', 'fu=1&rcn=4', 4000],
  ['GET', 'fu=3', 5001],
  ['GET', 'lim=3', 4000],
  ['GET', 'atrl=rn&rcn=4', 4000],
  ['GET', 'atrl=con', 4000],
  ['GET', 'fu=1&lbq=a%20LIKE%20b', 4000],
  ['GET', 'fu=1&cfq=x', 5001],
  ['DELETE', 'rcn=2', 4000],
  ['DELETE', 'fu=1', 4000],
])('%s with %s gets %i', async (method, query, rsc) => {
  const { app } = await house();
  expect((await app.send(method, `-/app/shed?${query}`)).rsc).toBe(rsc);
  expect((await app.get('-/app/shed')).rsc).toBe(2000);
});

test('a partial retrieve takes a list or a fragment', async () => {
  const { app } = await house();
  expect((await app.get('-/app/floor/room?atrl=rn+cni+mni')).value).toEqual({ rn: 'room', cni: 2 });
  expect((await app.get('-/app/floor/room/la%23con')).body).toEqual({ 'm2m:cin': { con: 'b' } });
});

test('a conditional request acts only on a target that matches', async () => {
  const { app } = await house();
  const updates = await Promise.all(
    ['a', 'b', 'c'].map((label) => app.update('-/app/shed?sts=1', 'cnt', { lbl: [label] })),
  );
  expect(updates.map(({ rsc }) => rsc).sort()).toEqual([2004, 4004, 4004]);
  expect((await app.get('-/app/shed?stb=1')).rsc).toBe(2000);
  expect((await app.get('-/app/shed?stb=2')).rsc).toBe(4004);
  expect((await app.delete('-/app/shed?lbl=other')).rsc).toBe(4004);
  expect((await app.create('-/app/shed?lbl=a', 'cnt')).rsc).toBe(4000);
  expect((await app.delete('-/app/shed?lbl=a+b+c')).rsc).toBe(2002);
});

test('filters on parents, children and label expressions, joined by fo and followed by arp', async () => {
  const { found } = await house();
  const expected = {
    'ty=4&lbl=warm': [],
    'ty=4&lbl=warm&fo=2': ['room', 'first', 'second'],
    'ty=3&lbl=warm&fo=3': ['floor', 'shed'],
    'clbl=warm': ['floor'],
    'chty=4': ['room'],
    'c.con=b': ['room'],
    'palb=warm': ['first', 'second'],
    'pty=2': ['floor', 'shed'],
    'p.rn=flo*': ['room'],
    'chty=4&pty=2&fo=2': ['floor', 'room', 'shed'],
    'lbq=kind': ['floor', 'room'],
    'ty=3&lbq=NT%20kind': ['shed'],
    'lbq=kind%20NE%20room': ['floor'],
    'lbq=kind%20IN%20(room,%20hall)': ['room'],
    'lbq=kind:floor;warm': ['floor', 'room'],
    'ty=3&arp=la': ['second'],
    'ty=4&arp=..': ['room'],
    'lbl=kind:floor&arp=../shed': ['shed'],
    'ty=3&arp=../../../../..': [],
  };
  for (const [query, names] of Object.entries(expected)) expect(await found(query), query).toEqual(names);
});

test('no filter widens a search beyond its subtree, or to what is hidden', async () => {
  const { cse, app } = await house();
  for (const query of ['fo=2&ty=3&lbl=x', 'rn=*', 'lbq=NT%20x', 'ty=3&fo=3']) {
    expect((await app.get(`-/app/shed?fu=1&${query}`)).value, query).toEqual([]);
  }
  const { ri } = await app.make('Capp', 'acp', policy(['Cguest'], 32, 'Capp'));
  await app.update('-/app/floor', 'cnt', { acpi: [ri] });
  const guest = cse.as('Cguest');
  expect((await guest.get('Capp?fu=1')).value).toEqual(['server/app/floor']);
  for (const query of ['clbl=warm', 'p.rn=app', 'arp=room'])
    expect((await guest.get(`Capp?fu=1&${query}`)).value).toEqual([]);
});

test('large instances come in pages of a bounded size', async () => {
  const { admin } = await testCse();
  const { ri } = await admin.make('-', 'cnt');
  await Promise.all(Array.from({ length: 11 }, () => admin.make(ri, 'cin', { con: 'x'.repeat(1_000_000) })));
  const first = await admin.get(`${ri}?rcn=8`);
  expect([first.value['m2m:cin'].length, first.headers.get('x-m2m-cto')]).toEqual([9, '10']);
  expect((await admin.get(`${ri}?rcn=8&ofst=10`)).value['m2m:cin']).toHaveLength(2);
  expect((await admin.get(`${ri}?fu=1`)).value).toHaveLength(11);
});

test('a discovery refuses a list of attributes, which it could not act on', async () => {
  const { admin } = await testCse();
  for (const to of ['-?fu=1&atrl=rn', '-%23rn?fu=1']) expect((await admin.get(to)).rsc, to).toBe(4000);
});

test('null does not remove an attribute that must be there', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'sub', { nu: ['Capp'], nct: 3 });
  for (const name of ['nct', 'nu']) {
    const { rsc, value } = await app.update(ri, 'sub', { [name]: null });
    expect([rsc, value]).toEqual([4000, expect.stringContaining('null cannot remove')]);
  }
  expect((await app.update(ri, 'sub', { et: null, lbl: null })).value).toMatchObject({ nct: 3, et: '99991231T235959' });
});

test('a page ends at 8 MiB whichever attributes hold them', async () => {
  const { admin } = await testCse();
  const { ri } = await admin.make('-', 'cnt');
  const or = `http://127.0.0.1/${'x'.repeat(1_000_000)}`;
  for (let i = 0; i < 10; i++) await admin.make(ri, 'cnt', { or });
  const { value, headers } = await admin.get(`${ri}?rcn=8`);
  expect([value['m2m:cnt'].length, headers.get('x-m2m-cts'), headers.get('x-m2m-cto')]).toEqual([9, '1', '10']);
});
