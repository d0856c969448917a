import { expect, test } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { AE } from '#cse/test/support/secured.js';
import { usePostgres } from '#testing/use-postgres.js';
import { startCse, testSandbox } from './support.js';

const postgres = usePostgres();

test('two processes on PostgreSQL keep one quota between them, counting what was there before', async () => {
  const [sandbox, store] = [testSandbox(), await postgres.newStore()];
  const before = await startCse(sandbox, store);
  await before.as('Capp').make('server', 'ae', AE);
  for (const rn of ['a', 'b']) await before.as('Capp').make('Capp', 'cnt', { rn });
  await before.as('Capp').make('Capp/a', 'cin', { con: 'old' });
  await before.process.stop();

  const start = () => sandbox.start('in-cse', { store, quota: 'resources=24' });
  const apps = (await Promise.all([start(), start()])).map(({ url }) => clientOf(url, 'Capp'));
  const created = async (containers: string[]) => {
    const writes = Array.from({ length: 40 }, (_, n) => apps[n % 2].create(containers[n % 2], 'cin', { con: n }));
    const statuses = (await Promise.all(writes)).map(({ rsc }) => rsc);
    expect(new Set(statuses)).toEqual(new Set([2001, 5207]));
    return statuses.filter((rsc) => rsc === 2001).length;
  };
  expect(await created(['Capp/a', 'Capp/b'])).toBe(20);
  const { cni } = (await apps[0].get('Capp/a')).value;
  await apps[1].delete('Capp/a');
  expect(await created(['Capp/b', 'Capp/b'])).toBe(cni + 1);
});
