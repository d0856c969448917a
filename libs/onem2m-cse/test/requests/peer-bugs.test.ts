// Faults that other CSEs have had, where no test of a feature is named after them. Bugs 1 and 3, a default admin
// and a certificate not tied to its originator, are in credentials.test.ts; 6 is in store/failing-store.test.ts.
import { expect, test } from 'vitest';
import { policy, testCse } from '../support/cse.js';

async function withContainer(attributes = {}) {
  const cse = await testCse();
  const app = await cse.register('app');
  return { cse, app, box: (await app.make('Capp', 'cnt', attributes)).ri };
}

test("peer bug 2: a client cannot choose cr, and so cannot hand out a creator's rights", async () => {
  const { cse, app, box } = await withContainer({ cr: null });
  expect((await app.get(box)).value.cr).toBe('Capp');
  expect((await app.create('Capp', 'cnt', { cr: 'Cfriend' })).rsc).toBe(4000);
  expect((await cse.era('Capp').update(box, 'cnt', { cr: 'Cfriend' })).rsc).toBe(4000);
  expect((await cse.as('Cfriend').get(box)).rsc).toBe(4103);
});

test('peer bug 4: a delete does not reach a sibling whose name its own would match as a pattern', async () => {
  const { app } = await withContainer();
  for (const rn of ['a_b', 'a-b', 'aXb', 'A_B', 'a_b2'])
    await app.make((await app.make('Capp', 'cnt', { rn })).ri, 'cin', { con: rn });
  await app.delete('Capp/a_b');
  const left = (await app.get('Capp?rcn=8&ty=4')).value['m2m:cin'];
  expect(left.map(({ con }: any) => con)).toEqual(['a-b', 'aXb', 'A_B', 'a_b2']);
});

test("peer bug 5: a bad filter is refused, and does not lift discovery's subtree", async () => {
  const { app, box } = await withContainer();
  for (const filter of ['ty=x', 'lvl=0', 'cra=yesterday', 'szb=-1', "ty=3'%20OR%201=1", 'nothing=1']) {
    expect((await app.get(`${box}?fu=1&${filter}`)).rsc, filter).toBe(4000);
  }
});

test('peer bug 7: a delete answers only when the whole tree is gone, and no reader sees half of it', async () => {
  const { cse, app, box } = await withContainer();
  await Promise.all(Array.from({ length: 50 }, () => app.make(box, 'cin', { con: 'x' })));
  const count = async () => (await cse.admin.get('Capp?fu=1')).value.length;
  const [early, , late] = await Promise.all([
    count(),
    app
      .delete(box)
      .then(count)
      .then((after) => expect(after).toBe(0)),
    count(),
  ]);
  expect([early % 51, late % 51]).toEqual([0, 0]);
});

test('peer bug 8: concurrent instances each get their own st, and the oldest are the ones evicted', async () => {
  const { app, box } = await withContainer({ mni: 5 });
  const made = await Promise.all(Array.from({ length: 40 }, () => app.make(box, 'cin', { con: 'x' })));
  expect(new Set(made.map(({ st }) => st)).size).toBe(40);
  expect((await app.get(`${box}?rcn=8`)).value['m2m:cin'].map(({ st }: any) => st)).toEqual([36, 37, 38, 39, 40]);
});

test('peer bug 9: the losers of a race for a name get 4105', async () => {
  const { app } = await withContainer();
  const replies = await Promise.all(
    Array.from({ length: 6 }, () => app.create('Capp', 'acp', { rn: 'one', ...policy(['all'], 2) })),
  );
  expect(replies.map(({ rsc }) => rsc).sort()).toEqual([2001, 4105, 4105, 4105, 4105, 4105]);
});

test('peer bug 10: cs counts bytes, and text beyond ASCII is kept', async () => {
  const { app, box } = await withContainer();
  await app.make(box, 'cin', { con: 'é€💡' });
  expect((await app.get(`${box}/la`)).value).toMatchObject({ con: 'é€💡', cs: 9 });
});
