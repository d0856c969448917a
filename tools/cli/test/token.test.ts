import { execFile } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bearer } from '#cse/test/support/secured.js';
import { scratchFolder, testCse } from '#cse/test/support/cse.js';

function tokenCommand(file: string) {
  return (...args: string[]) =>
    new Promise<{ code: unknown; out: string; err: string }>((resolve) =>
      execFile(
        process.execPath,
        ['dist/tools/cli/src/main.js', 'token', ...args, '--credentials', file],
        (error, out, err) => resolve({ code: error?.code ?? 0, out: out.trim(), err }),
      ),
    );
}

test('add, list and revoke, while a CSE runs on the file', async () => {
  const file = join(scratchFolder(), 'new/credentials.json');
  const token = tokenCommand(file);
  const [first, second] = (await Promise.all([token('add', 'CAdmin'), token('add', 'CAdmin')])).map(({ out }) => out);
  expect(readFileSync(file, 'utf8')).not.toContain(first);
  // Windows has no modes for owner and others.
  expect(statSync(file).mode & 0o777).toBe(process.platform === 'win32' ? 0o666 : 0o600);
  const { admin } = await testCse({ credentials: file });
  const statuses = async () =>
    (await Promise.all([first, second].map((each) => admin.get('-', bearer(each!))))).map(({ rsc }) => rsc).sort();
  expect(await statuses()).toEqual([2000, 2000]);

  const { out } = await token('list');
  expect(out).toMatch(/^CAdmin {2}\w{8} {2}\S+\nCAdmin {2}\w{8} {2}\S+$/);
  await token('revoke', out.split(/ +/)[1]!);
  expect(await statuses()).toEqual([2000, 4107]);
  expect((await token('revoke', 'CAdmin')).out).toBe('Revoked 1 token of CAdmin');
  expect(await statuses()).toEqual([4107, 4107]);
  expect(await token('revoke', 'CAdmin')).toMatchObject({ code: 1, err: expect.stringContaining('token list') });
});

test('a bad ID or a broken file changes nothing', async () => {
  const file = join(scratchFolder(), 'credentials.json');
  const broken = '{"tokens": [onem2m_pasted';
  writeFileSync(file, broken);
  const [badId, badFile] = await Promise.all([tokenCommand(file)('add', 'a b'), tokenCommand(file)('add', 'Cx')]);
  expect(badId).toMatchObject({ code: 1, err: expect.stringContaining('is no ID') });
  expect(badFile).toMatchObject({ code: 1, out: '', err: expect.stringMatching(/^(?!.*pasted).*not valid JSON/) });
  expect([readFileSync(file, 'utf8'), existsSync(`${file}.lock`)]).toEqual([broken, false]);
});
