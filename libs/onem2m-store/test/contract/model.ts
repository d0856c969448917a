import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Reader, StoredResource, Transaction } from '../../src/store.js';
import { base, changed, child } from '../support.js';
import { seeded, type NewLocation } from './subject.js';

export const steps = fc.record({
  action: fc.constantFrom('insert', 'insert', 'insert', 'replace', 'remove'),
  pick: fc.nat(),
  name: fc.constantFrom('a', 'b', 'c'),
  type: fc.constantFrom(3, 4),
  labels: fc.subarray(['x', 'y']),
});
type Step = typeof steps extends fc.Arbitrary<infer T> ? T : never;

const batches = fc.array(fc.record({ steps: fc.array(steps, { maxLength: 5 }), fails: fc.boolean() }), {
  maxLength: 5,
});

const isBelow = (top: StoredResource, { path }: StoredResource): boolean =>
  top.path ? path.startsWith(`${top.path}/`) : path !== '';

/** Takes one step in the store and in the model, which is a plain list in order of creation. */
export async function take(transaction: Transaction, model: StoredResource[], step: Step): Promise<StoredResource[]> {
  const target = model[step.pick % model.length];
  if (step.action === 'replace') {
    const next = changed(target, { lbl: step.labels });
    await transaction.replace(next);
    return model.map((resource) => (resource === target ? next : resource));
  }
  if (step.action === 'remove' && target.path) {
    await transaction.remove(target);
    return model.filter((resource) => resource !== target && !isBelow(target, resource));
  }
  if (target.attributes.ty === 4) return model;
  const made = child(target, step.name, step.type, { ri: `${target.attributes.ri}.${step.name}`, lbl: step.labels });
  if (await transaction.at(made.path)) return model;
  await transaction.insert(made);
  return [...model, made];
}

export async function compare(reader: Reader, model: StoredResource[]): Promise<void> {
  for (const top of model) {
    const id = top.attributes.ri;
    const children = (type: number): StoredResource[] =>
      model.filter(({ attributes }) => attributes.pi === id && attributes.ty === type);
    expect([
      await reader.at(top.path),
      await reader.children(id, { type: 3 }),
      await reader.children(id, { type: 4, limit: 1, newestFirst: true }),
      (await reader.descendants({ below: top, labels: ['x'], limit: 999 })).resources,
    ]).toEqual([
      top,
      children(3),
      children(4).slice(-1),
      model.filter((resource) => isBelow(top, resource) && resource.attributes.lbl?.includes('x')),
    ]);
  }
  const paged = [];
  let after: number | undefined;
  do {
    const page = await reader.descendants({ below: base, after, limit: 3 });
    paged.push(...page.resources);
    after = page.next;
  } while (after !== undefined);
  expect(paged).toEqual(model.slice(1).filter(({ attributes }) => attributes.ty !== 4));
}

export function modelContract(newLocation: NewLocation, numRuns = 30): void {
  test('answers like a plain list through random commits, rollbacks and a restart', async () => {
    const rollBack = new Error('roll back');
    const histories = fc.array(batches, { minLength: 3, maxLength: 6 });
    const property = fc.asyncProperty(histories, async (history) => {
      const subject = await seeded(newLocation);
      // Work may run again and in another order, so each model is kept under a number that commits with it.
      const models = [[base]];
      const modelIn = async (reader: Reader) => models[(await reader.queued<number>('models', 999)).at(-1)?.item ?? 0];
      for (const batch of history) {
        const running = batch.map(({ steps, fails }) =>
          subject.store.transact(async (transaction) => {
            let draft = await modelIn(transaction);
            for (const step of steps) draft = await take(transaction, draft, step);
            // Also fills the caches with what may be rolled back.
            await compare(transaction, draft);
            if (fails) throw rollBack;
            await transaction.enqueue('models', models.push(draft) - 1);
          }),
        );
        await Promise.all(running.map((result) => result.catch((error) => expect(error).toBe(rollBack))));
        await subject.store.read(async (reader) => compare(reader, await modelIn(reader)));
      }
      await (
        await subject.reopen()
      ).read(async (reader) => {
        expect(await reader.queueLength('models')).toBe(history.flat().filter(({ fails }) => !fails).length);
        await compare(reader, await modelIn(reader));
      });
      await subject.store.close();
    });
    await fc.assert(property, { numRuns });
  });
}
