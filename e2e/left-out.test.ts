import { execFile } from 'node:child_process';
import { expect, test } from 'vitest';

/** Runs a file that has tests for each kind of store, on a machine without PostgreSQL. */
function withoutPostgres(CI: string) {
  const args = [
    'node_modules/vitest/vitest.mjs',
    'run',
    'libs/onem2m-store/test/formats.test.ts',
    '-t',
    'migration fails',
  ];
  const env = { ...process.env, CI, NO_COLOR: '1', TESTS_WITHOUT: 'postgresql' };
  return new Promise<{ failed: boolean; output: string }>((done) =>
    execFile(process.execPath, args, { env }, (error, out, err) => done({ failed: !!error, output: out + err })),
  );
}

test('a test whose server is missing is listed with the reason, and the others run', async () => {
  const { failed, output } = await withoutPostgres('');
  expect(output).toMatch(/LEFT OUT: .*postgresql\n.*formats.test.ts > .*PostgreSQL.* when a migration fails\n/);
  expect(output).toContain('2 passed');
  expect(failed).toBe(false);
});

test('in CI it fails', async () => {
  expect(await withoutPostgres('true')).toEqual({ failed: true, output: expect.stringContaining('cannot run') });
});
