import { expect, test } from 'vitest';
import { seeded, type NewLocation } from './subject.js';

export function queueContract(newLocation: NewLocation): void {
  test('keeps any JSON value in order, and dequeues through a position', async () => {
    const items = [null, 0, '', false, [1], { a: 'b' }];
    const subject = await seeded(newLocation);
    await Promise.all(items.map((item) => subject.store.transact((t) => t.enqueue('out/a', item))));
    await subject.store.transact((t) => Promise.all([t.enqueue('out/b', 1), t.enqueue('poll/a', 1)]));
    const store = await subject.reopen();
    const entries = await store.read((reader) => reader.queued('out/a', 99));
    expect(entries.map(({ item }) => item)).toEqual(items);

    await store.transact((t) => Promise.all([t.dequeue('out/a', entries[1].position), t.dequeue('out/b')]));
    await store.read(async (reader) => {
      expect(await reader.queued('out/a', 2)).toEqual(entries.slice(2, 4));
      expect(await reader.queued('out/a', 9, entries[3].position)).toEqual(entries.slice(4));
      expect([await reader.queueLength('out/a'), await reader.queueLength('out/b')]).toEqual([4, 0]);
      expect(await reader.queues('out/')).toEqual(['out/a']);
    });
  });

  test('ends a list of entries with the one that reaches the bound in bytes', async () => {
    const { store } = await seeded(newLocation);
    await store.transact((t) => Promise.all([1, 2, 3, 4].map(() => t.enqueue('queue', 'x'.repeat(98)))));
    await store.transact(async (transaction) => {
      const lengths = [];
      for (const bytes of [0, 100, 101, 9999]) lengths.push((await transaction.queued('queue', 9, 0, bytes)).length);
      expect(lengths).toEqual([1, 1, 2, 4]);
      await transaction.queued('queue', 9, 0, 1);
      expect(await transaction.queueLength('queue')).toBe(4);
      await transaction.dequeue('queue');
    });
  });

  test('never uses a position again, even after emptying and a restart', async () => {
    const subject = await seeded(newLocation);
    const passThrough = (): Promise<number> =>
      subject.store.transact(async (transaction) => {
        await transaction.enqueue('queue', 1);
        const [{ position }] = await transaction.queued('queue', 1);
        await transaction.dequeue('queue');
        return position;
      });
    const before = await passThrough();
    await subject.reopen();
    expect(await passThrough()).toBeGreaterThan(before);
  });
}
