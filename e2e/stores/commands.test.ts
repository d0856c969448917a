import { expect, test } from 'vitest';
import { until } from '../support/index.js';
import { usePostgres } from '#testing/use-postgres.js';
import { logIn, missingFrom } from './contents.js';
import { keepWriting, KINDS, newStore, onem2m, startCse, testSandbox } from './support.js';

const postgres = usePostgres();

test.each(KINDS)(
  '%s: backup copies a store that is being written, and migrate waits for its CSE to stop',
  async (kind) => {
    const sandbox = testSandbox();
    const store = await newStore(kind, sandbox, postgres);
    const backup = await newStore(kind === 'lowdb' ? kind : 'SQLite', sandbox, postgres, 'backup');
    const target = await newStore(KINDS[(KINDS.indexOf(kind) + 2) % 3], sandbox, postgres, 'target');
    const cse = await startCse(sandbox, store);
    await cse.admin.make('server', 'cnt', { rn: 'log' });
    const { acknowledged, refusals, stop } = keepWriting([cse.admin], 5);
    await until('some writes', () => acknowledged.length > 20);

    const before = [...acknowledged];
    expect(await onem2m('backup', store, backup)).toEqual({
      code: 0,
      output: expect.stringMatching(/^Copied \d+ resources/),
    });
    await stop();
    expect([missingFrom(await logIn(backup), before), [...refusals]]).toEqual([[], []]);

    const early = await onem2m('migrate', store, target);
    expect(early).toEqual({ code: 1, output: expect.stringMatching(/^onem2m migrate: .* Stop every CSE .*\n$/) });
    expect(early.output).not.toContain(postgres.password);
    await cse.process.stop();
    expect(await onem2m('migrate', store, target)).toMatchObject({ code: 0 });
    expect((await logIn(target)).sort()).toEqual(acknowledged.sort());
  },
);

test('a wrong call gets the usage, and no echo of a password', async () => {
  expect(await onem2m('backup', postgres.url())).toEqual({
    code: 1,
    output: 'onem2m backup: give two stores and no flags: onem2m backup FROM TO\n',
  });
});
