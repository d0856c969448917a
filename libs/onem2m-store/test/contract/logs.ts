import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import type { Reader, StoredResource } from '../../src/store.js';
import { instancesIn } from '../../src/walk.js';
import { base, child, childIds, ids, insert } from '../support.js';
import { seeded, type NewLocation } from './subject.js';

const ae = child(base, 'ae', 2);
const box = child(ae, 'box');
const other = child(ae, 'other');
export const log = { parentId: 'box', type: 4 };

const instance = (name: string, time = 0, more = {}) =>
  child(box, name, 4, { ct: formatTimestamp(time), cs: 1, ...more });

export const changes = fc.array(
  fc.oneof(
    // The clock rises as a rule, and is now and then set back.
    {
      weight: 3,
      arbitrary: fc.record({ add: fc.array(fc.integer({ min: -3, max: 6 }), { minLength: 5, maxLength: 30 }) }),
    },
    fc.record({ remove: fc.array(fc.nat(), { maxLength: 12 }) }),
    fc.record({ trim: fc.record({ count: fc.nat(20), bytes: fc.nat(60) }) }),
  ),
  { minLength: 4, maxLength: 12 },
);
const bound = fc.option(fc.nat(), { nil: undefined, freq: 2 });
const ranges = fc.array(fc.tuple(bound, bound, bound, bound), { minLength: 4, maxLength: 4 });

async function compare(reader: Reader, model: any[], picks: (number | undefined)[][]) {
  const positions = await reader.positions(log, Infinity);
  expect(await reader.instancesAt(positions.map((position) => ({ ...log, position })))).toEqual(model);
  const times = model.map(({ state }) => state.created);
  for (const picked of model.length > 0 ? picks : []) {
    const [after, before, createdFrom, createdBefore] = picked.map((pick, index) =>
      pick === undefined ? undefined : (index < 2 ? positions : times)[pick % model.length],
    );
    const range = { ...log, after, before, createdFrom, createdBefore };
    const inRange = positions.filter(
      (position, n) =>
        !(position <= after! || position >= before! || times[n] < createdFrom || times[n] >= createdBefore),
    );
    expect([
      await reader.countInstances(range),
      await reader.positions(range, 7),
      await reader.positions(range, 7, true),
    ]).toEqual([inRange.length, inRange.slice(0, 7), inRange.toReversed().slice(0, 7)]);
  }
}

export function logModelContract(
  newSubject: (...resources: StoredResource[]) => ReturnType<typeof seeded>,
  numRuns: number,
) {
  test('seeks in a log as in a plain list, through removals, trims and a clock that goes back', async () => {
    const property = fc.asyncProperty(changes, ranges, async (steps: any[], picks) => {
      const subject = await newSubject(ae, box, other);
      let model: any[] = [];
      let [time, made] = [1e6, 0];
      for (const { add = [], remove = [], trim } of steps) {
        const added = add.map((lapse: number) => {
          time += lapse;
          return { ...instance(`n${made++}`, time, { cs: made % 5 }), state: { created: time } };
        });
        const removed = model.filter((_, n) => remove.some((pick: number) => pick % model.length === n));
        model = [...model.filter((each) => !removed.includes(each)), ...added];
        const expected = { count: 0, bytes: 0 };
        while (trim && model.length > 0 && (expected.count < trim.count || expected.bytes < trim.bytes)) {
          expected.count++;
          expected.bytes += model.shift().attributes.cs;
        }
        await subject.store.transact(async (transaction) => {
          for (const each of removed) await transaction.remove(each);
          for (const each of added) {
            await transaction.insert(each);
            await transaction.insert(child(other, `beside ${each.attributes.ri}`, 4));
          }
          if (trim) expect(await transaction.trim(log, trim)).toEqual(expected);
        });
        await subject.store.read((reader) => compare(reader, model, picks));
      }
      await (await subject.reopen()).read((reader) => compare(reader, model, picks));
      await subject.store.close();
    });
    await fc.assert(property, { numRuns });
  });
}

export function logContract(newLocation: NewLocation): void {
  logModelContract((...resources) => seeded(newLocation, ...resources), 5);

  test('finds an instance by ID and by path, with or without a name of its own', async () => {
    const [plain, named] = [instance('plain'), instance('named', 0, { ri: 'id' })];
    const store = await (await seeded(newLocation, ae, box, other, plain, named)).reopen();
    const paths = ['ae/other/plain', 'ae/box/id', 'ae/box/plain', 'ae/box/named'];
    expect(await store.read((r) => Promise.all(paths.map((path) => r.at(path))))).toEqual([
      undefined,
      undefined,
      plain,
      named,
    ]);
    expect(await store.read((r) => Promise.all([r.get('id'), r.get('named')]))).toEqual([named, undefined]);
    const taken = [
      child(box, 'plain', 3, { ri: 'x' }),
      instance('named'),
      instance('x', 0, { ri: 'other' }),
      child(ae, 'id'),
    ];
    for (const each of [...taken, child(plain, 'below')])
      await expect(insert(store, each)).rejects.toThrow('Cannot insert');
  });

  test('gives resources and instances their positions in one order of creation', async () => {
    const { store } = await seeded(newLocation, ae, box, instance('a'), other, instance('b'));
    await store.read(async (reader) => {
      const [a, b] = await reader.positions(log, 9);
      const order = (await reader.descendants({ below: ae, limit: 9 })).positions.toSpliced(1, 0, a).concat(b);
      expect([order.length, order]).toEqual([4, order.toSorted((x, y) => x - y)]);
    });
  });

  test('hides at once what a long trim takes, however it is asked for, unless that is rolled back', async () => {
    const many = Array.from({ length: 3000 }, (_, n) => ({
      ...instance(`n${n}`, n, { ri: `id${n}`, lbl: ['x'] }),
      dueAt: n < 2990 ? undefined : n,
      state: { time: n + 0.5 },
    }));
    const subject = await seeded(newLocation, ae, box, ...many);
    const undone = subject.store.transact(async (transaction) => {
      await transaction.trim(log, { count: 2999, bytes: 0 });
      await transaction.remove(ae);
      throw new Error('roll back');
    });
    await expect(undone).rejects.toThrow('roll back');
    const again = instance('n2997', 0, { ri: 'id2996' });
    const look = async (reader: Reader) => {
      const left = ['id2998', 'id2999'];
      expect(ids(await reader.children('box'))).toEqual([...left, 'id2996']);
      expect([await reader.get('id2997'), await reader.at('ae/box/n2996')]).toEqual([undefined, undefined]);
      expect([await reader.get('id2996'), await reader.at('ae/box/n2997')]).toEqual([again, again]);
      expect(ids(await reader.due(9999, 5))).toEqual(left);
      expect(await reader.generationTimes(log, 0, 2999.5)).toEqual([2998.5, 2999.5]);
      const labelled = [];
      for (let after: number | undefined = 0; after !== undefined;) {
        const page = await reader.descendants({ below: base, labels: ['x'], after, limit: 1000 });
        labelled.push(...ids(page.resources));
        after = page.next;
      }
      expect(labelled).toEqual(left);
    };
    await subject.store.transact(async (transaction) => {
      expect(await transaction.trim(log, { count: 0, bytes: 2998 })).toEqual({ count: 2998, bytes: 2998 });
      await transaction.insert(again);
      await look(transaction);
    });
    await (await subject.reopen()).read(look);
  });

  test('frees the IDs and paths of a large tree within the transaction that removes it', async () => {
    const many = Array.from({ length: 1000 }, (_, n) => instance(`n${n}`));
    const subject = await seeded(newLocation, ae, box, ...many, other);
    await subject.store.transact(async (transaction) => {
      await transaction.remove(ae);
      expect([await transaction.children('base'), await transaction.get('n999')]).toEqual([[], undefined]);
      for (const each of [ae, box, other, many[999]]) await transaction.insert(each);
    });
    const store = await subject.reopen();
    expect([await childIds(store, 'ae'), await childIds(store, 'box')]).toEqual([['box', 'other'], ['n999']]);
  });

  test('ends every kind of page at about a megabyte', async () => {
    const large = [1, 2, 3, 4].map((n) => ({
      ...instance(`n${n}`, n, { con: 'x'.repeat(6e5), lbl: ['x'] }),
      dueAt: n,
    }));
    const store = await (await seeded(newLocation, ae, box, ...large)).reopen();
    await store.read(async (reader) => {
      const places = (await reader.positions(log, 9)).map((position) => ({ ...log, position }));
      const page = await reader.descendants({ below: base, labels: ['x'], limit: 9 });
      const lists = [await reader.instancesAt(places), await reader.due(9, 9), page.resources];
      expect([...lists.map(({ length }) => length), page.next]).toEqual([2, 2, 2, places[1].position]);
      const all = [];
      for await (const { resource } of instancesIn(reader, log, true)) all.push(resource);
      expect(ids(all)).toEqual(['n4', 'n3', 'n2', 'n1']);
    });
  });
}
