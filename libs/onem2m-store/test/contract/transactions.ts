import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { base, changed, child, childIds, insert } from '../support.js';
import { seeded, type NewLocation } from './subject.js';

export function transactionContract(newLocation: NewLocation): void {
  test('rolls a failed transaction back alone, and passes on what it threw', async () => {
    const subject = await seeded(newLocation);
    const { store } = subject;
    const thrown = { not: 'an Error' };
    const results = await Promise.allSettled([
      insert(store, child(base, 'a')),
      store.transact(async (transaction) => {
        await transaction.insert(child(base, 'b'));
        throw thrown;
      }),
      insert(store, child(base, 'c', 3, { noJson: 1n })),
      insert(store, child(base, 'd')),
    ]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected', 'fulfilled']);
    expect((results[1] as PromiseRejectedResult).reason).toBe(thrown);
    expect((await childIds(store)).sort()).toEqual(['a', 'd']);
    expect((await childIds(await subject.reopen())).sort()).toEqual(['a', 'd']);
  });

  test('loses no update among concurrent transactions', async () => {
    const { store } = await seeded(newLocation, child(base, 'counter', 3, { st: 0 }));
    const writer = async (): Promise<void> => {
      for (let round = 0; round < 10; round++) {
        await store.transact(async (transaction) => {
          const counter = (await transaction.get('counter'))!;
          await transaction.replace(changed(counter, { st: counter.attributes.st! + 1 }));
        });
      }
    };
    await Promise.all(Array.from({ length: 20 }, writer));
    expect((await store.read((reader) => reader.get('counter')))?.attributes.st).toBe(200);
  });

  test('shows a reader nothing uncommitted', async () => {
    const { store } = await seeded(newLocation);
    let seen: Promise<string[]> | undefined;
    const attempt = store.transact(async (transaction) => {
      await transaction.insert(child(base, 'draft'));
      seen = childIds(store);
      await nextTurn();
      throw new Error('changed my mind');
    });
    await expect(attempt).rejects.toThrow('changed my mind');
    expect(await seen).toEqual([]);
  });

  test('publishes after the commit, and only then', async () => {
    const { store } = await seeded(newLocation);
    const heard: [string, Promise<string[]>][] = [];
    store.subscribe('topic', (message) => heard.push([message, childIds(store)]));
    store.subscribe('topic', () => heard.push(['unsubscribed', childIds(store)]))();
    const publish = (topic: string, message: string, name: string): Promise<void> =>
      store.transact((transaction) => {
        transaction.publish(topic, message);
        return transaction.insert(child(base, name));
      });
    await publish('other', 'elsewhere', 'a');
    await expect(publish('topic', 'rolled back', 'a')).rejects.toThrow();
    await publish('topic', 'committed', 'b');
    await store.transact(async (transaction) => transaction.publish('topic', 'without a write'));
    await expect.poll(() => heard.map(([message]) => message)).toEqual(['committed', 'without a write']);
    expect(await heard[0][1]).toEqual(['a', 'b']);
  });

  test('gives a claim to one holder at a time', async () => {
    const { store } = await seeded(newLocation);
    const first = await store.claim('job');
    expect([first?.held, await store.claim('job'), (await store.claim('other'))?.held]).toEqual([
      true,
      undefined,
      true,
    ]);
    await first!.release();
    const second = await store.claim('job');
    await first!.release();
    expect([first?.held, second?.held]).toEqual([false, true]);
    await store.close();
    expect(second?.held).toBe(false);
  });

  test('refuses a transaction that is used after its end', async () => {
    const { store } = await seeded(newLocation);
    const [leaked] = await store.transact(async (transaction) => [transaction]);
    await expect(leaked.insert(child(base, 'late'))).rejects.toThrow('has ended');
  });

  test('finishes begun transactions on close, and then refuses work', async () => {
    const subject = await seeded(newLocation);
    const { store } = subject;
    await store.check();
    await Promise.all([insert(store, child(base, 'last')), store.close()]);
    await expect(store.check()).rejects.toThrow('closed');
    await expect(insert(store, child(base, 'late'))).rejects.toThrow('closed');
    expect(await childIds(await subject.reopen())).toEqual(['last']);
  });
}
