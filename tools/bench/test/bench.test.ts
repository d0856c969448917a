// The figures are not judged here, only that each suite still runs and that a failing server is no result.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { loadOf, ratesOf } from '../src/load.js';
import { receiver } from '#testing/receiver.js';
import { scratchFolder } from '#cse/test/support/cse.js';
import { need } from '#testing/needs.js';

test('the suites that need no long load print their tables', { timeout: 180_000 }, async () => {
  need('linux', 'wrk');
  const flags =
    '--only notifications,phone,homes,idle,history,wait --idle-seconds 1 --seconds 1 --rounds 1 --size 1'.split(' ');
  const { stdout } = await promisify(execFile)(process.execPath, ['dist/tools/bench/src/main.js', ...flags]);
  expect(stdout).toMatch(
    /\| SQLite \| [\d.]+ ms .* yes [^]*\| 2 taps \| [\d.]+ ms[^]*After that[^]*Homes on SQLite \| 1 \| 10/,
  );
  expect(stdout).toMatch(/\| The newest 100 \| [\d.]+ ms[^]*\| Deleting the AE \| [\d.]+ ms/);
  expect(stdout).not.toContain('NaN');
});

test('a load that is refused gives no rate', async () => {
  need('wrk');
  const refusing = await receiver(() => 4103);
  const loads = new Map([['refused', loadOf(refusing.url, { op: 2, to: 'x' })]]);
  await expect(ratesOf(loads, { seconds: 1, rounds: 1 }, scratchFolder())).rejects.toThrow(/Non-2xx/);
});
