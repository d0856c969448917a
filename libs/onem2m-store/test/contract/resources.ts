import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import type { ChildQuery, DescendantQuery, StoredResource } from '../../src/store.js';
import { base, changed, child, childIds, ids, insert } from '../support.js';
import { seeded, type NewLocation } from './subject.js';

// As LIKE patterns or as plain prefixes, these names would match one another.
const ae = child(base, 'a_e', 2, { lbl: ['home'] });
const twin = child(base, 'abe', 2);
const longer = child(base, 'a_e2', 2);
const light = child(ae, 'light', 3, { lbl: ['home', 'lamp', 'lamp'] });
const on = child(light, 'on', 4, { lbl: ['lamp'] });
const watch = child(light, 'watch', 23);
const off = child(light, 'off', 4);
const home = [ae, twin, longer, light, child(twin, 'door'), child(longer, 'fan'), on, watch, off];
const tree = home.filter(({ attributes }) => attributes.ty !== 4);

export function resourceContract(newLocation: NewLocation): void {
  test('keeps every field of a resource across a restart', async () => {
    const full = { ...child(base, 'full', 4, { con: { a: [1.5, null] } }), dueAt: 2 ** 45, state: { seen: true } };
    const store = await (await seeded(newLocation, full)).reopen();
    const found = await store.read((r) => Promise.all([r.get('full'), r.at('full'), r.at(''), r.get('x'), r.at('x')]));
    expect(found).toStrictEqual([full, full, base, undefined, undefined]);
  });

  test.each<[ChildQuery, string[]]>([
    [{}, ['on', 'watch', 'off']],
    [{ limit: 2, newestFirst: true }, ['off', 'watch']],
    [{ type: 4 }, ['on', 'off']],
    [{ type: 4, limit: 1 }, ['on']],
    [{ type: 4, limit: 1, newestFirst: true }, ['off']],
    [{ type: 4, limit: 0 }, []],
    [{ type: 9 }, []],
  ])('lists the children for %j', async (query, expected) => {
    const { store } = await seeded(newLocation, ...home);
    expect(ids(await store.read((reader) => reader.children('light', query)))).toEqual(expected);
  });

  test.each<[string, Partial<DescendantQuery>, string[]]>([
    ['everything but instances', {}, ids(tree)],
    ['one subtree', { below: ae }, ['light', 'watch']],
    ['types', { types: [23, 3] }, ['light', 'door', 'fan', 'watch']],
    ['any of several labels', { labels: ['lamp', 'home'] }, ['a_e', 'light', 'on']],
    ['label and type', { labels: ['lamp'], types: [4] }, ['on']],
    ['children only', { maxDepth: 1 }, ['a_e', 'abe', 'a_e2']],
    ['two levels', { maxDepth: 2, labels: ['lamp'] }, ['light']],
    ['no type', { types: [] }, []],
    ['no label', { labels: [] }, []],
    ['a root that is gone', { below: child(base, 'gone') }, []],
  ])('finds descendants: %s', async (_name, query, expected) => {
    const { store } = await seeded(newLocation, ...home);
    const page = await store.read((reader) => reader.descendants({ below: base, limit: 9, ...query }));
    expect([ids(page.resources), page.next]).toEqual([expected, undefined]);
  });

  test('goes on with the next page though the last resource of a page was removed', async () => {
    const { store } = await seeded(newLocation, ...home);
    const query = { below: base, limit: 5 };
    const { next } = await store.read((reader) => reader.descendants(query));
    await store.transact((transaction) =>
      Promise.all([transaction.remove(twin), transaction.remove(longer), transaction.remove(watch)]),
    );
    await insert(store, child(light, 'new'));
    const page = await store.read((reader) => reader.descendants({ ...query, after: next }));
    expect(page).toEqual({ resources: [child(light, 'new')], positions: [expect.any(Number)] });
  });

  test('removes a subtree of any size, and nothing beside it', async () => {
    const many = Array.from({ length: 2500 }, (_, n) => ({ ...child(light, `n${n}`, 4, { lbl: ['x'] }), dueAt: 1 }));
    const { store } = await seeded(newLocation, ...home, ...many);
    await store.transact((transaction) => transaction.remove(ae));
    await store.read(async (reader) => {
      const { resources } = await reader.descendants({ below: base, limit: 99 });
      expect(ids(resources)).toEqual(['abe', 'a_e2', 'door', 'fan']);
      expect([await reader.get('n2499'), await reader.at(on.path)]).toEqual([undefined, undefined]);
      expect(await reader.due(1, 1)).toEqual([]);
    });
    await insert(store, ae, light);
    expect(await childIds(store, 'light')).toEqual([]);
  });

  test.each(['a_e', 'a%', 'a\\', 'a', 'a.', 'a*'])(
    'removing %j spares the descendants of siblings that it matches as a pattern',
    async (name) => {
      const trees = ['a_e', 'a%', 'a\\', 'a', 'a.', 'a*', 'abe', 'A_E', 'a0'].map((each) => {
        const top = child(base, each, 2);
        return [top, child(top, 'inner', 3, { ri: `${each} inner` })];
      });
      const subject = await seeded(newLocation, ...trees.flat());
      await subject.store.transact((transaction) => transaction.remove(child(base, name, 2)));
      const { resources } = await (await subject.reopen()).read((r) => r.descendants({ below: base, limit: 99 }));
      expect(resources).toEqual(trees.filter(([top]) => top.path !== name).flat());
    },
  );

  test('keeps a long history in order while its oldest are evicted', async () => {
    const { store } = await seeded(newLocation, ae, light);
    const end = (newestFirst: boolean) => ({ type: 4, limit: 1, newestFirst });
    const ends = await Promise.all(
      Array.from({ length: 600 }, () =>
        store.transact(async (transaction) => {
          const n = await transaction.queueLength('made');
          await transaction.enqueue('made', n);
          await transaction.insert(child(light, `n${n}`, 4));
          const [oldest] = await transaction.children('light', end(false));
          if (n >= 200) await transaction.remove(oldest);
          return ids([oldest, ...(await transaction.children('light', end(true)))]);
        }),
      ),
    );
    expect(ends.toSorted()).toEqual(ends.map((_, n) => [`n${Math.max(n - 200, 0)}`, `n${n}`]).sort());
    expect(await store.read((reader) => reader.children('light', { type: 4 }))).toHaveLength(200);
  });

  test('lists what is due, earliest first, and follows a replace', async () => {
    const due = (name: string, dueAt?: number): StoredResource => ({ ...child(base, name), dueAt });
    const { store } = await seeded(newLocation, due('c', 30), due('a', 10), due('b', 20), due('never'));
    expect(ids(await store.read((reader) => reader.due(20, 9)))).toEqual(['a', 'b']);
    await store.transact((t) => Promise.all([t.replace(due('a')), t.replace(due('never', 0))]));
    expect(ids(await store.read((reader) => reader.due(99, 2)))).toEqual(['never', 'b']);
  });

  test.each<[string, 'insert' | 'replace', StoredResource]>([
    ['a taken ID', 'insert', child(base, 'other', 3, { ri: 'light' })],
    ['a taken path', 'insert', changed(light, { ri: 'other' })],
    ['an orphan', 'insert', child(child(base, 'gone'), 'orphan')],
    ['a replacement for nothing', 'replace', child(base, 'gone')],
    ['a move', 'replace', child(twin, 'light')],
    ['a change of type', 'replace', changed(light, { ty: 4 })],
  ])('refuses %s, and stores nothing', async (_name, method, resource) => {
    const { store } = await seeded(newLocation, ...home);
    const attempt = store.transact(async (transaction) => {
      await transaction.insert(child(base, 'first'));
      await transaction[method](resource).catch(() => undefined);
    });
    await expect(attempt).rejects.toThrow(`Cannot ${method}`);
    expect(await store.read((reader) => reader.descendants({ below: base, limit: 99 }))).toMatchObject({
      resources: tree,
    });
  });

  test('keeps any string apart from any other, as ID, name, label, queue and content', async () => {
    const texts = ['__proto__', 'constructor', '\ud83d', '\ud83e', '\ude00', '😀', '\ufffd', '\\d83d', '\u{10ffff}'];
    texts.push('a', 'a\0', 'a\0b', 'A', '%', "'; --", '1', '01', '#', 'é', 'e\u0301');
    // Longer than an index entry of PostgreSQL, even when compressed.
    const long = randomBytes(4000).toString('hex');
    texts.push(long, `${long}1`, `${long}2`);
    const resources = texts.map((text) => child(base, text, 3, { lbl: [text], con: { [text]: text } }));
    const subject = await seeded(newLocation, ...resources);
    await subject.store.transact((t) => Promise.all(texts.map((text) => t.enqueue(text, text))));
    const store = await subject.reopen();
    await store.read(async (reader) => {
      for (const [index, text] of texts.entries()) {
        expect(await (index % 2 ? reader.get(text) : reader.at(text))).toEqual(resources[index]);
        expect(ids((await reader.descendants({ below: base, labels: [text], limit: 9 })).resources)).toEqual([text]);
        expect(await reader.queued(text, 9)).toMatchObject([{ item: text }]);
        expect(await reader.queues(text)).toEqual(texts.filter((name) => name.startsWith(text)));
      }
    });
  });
}
