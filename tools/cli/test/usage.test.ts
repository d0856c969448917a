import { expect, test } from 'vitest';
import { testCse } from '#cse/test/support/cse.js';
import { freePort } from '#testing/ports.js';
import { onem2m } from './support.js';

test('usage shows what each registration holds beside its quotas', async () => {
  const cse = await testCse({ quota: ['bytes=1MB', 'Clamp:resources=1000'] });
  const lamp = await cse.register('lamp');
  await lamp.make((await lamp.make('Clamp', 'cnt')).ri, 'cin', { con: 'x'.repeat(250_000) });
  const { stdout } = await onem2m(['usage', '--cse', cse.url]);
  expect(stdout).toMatch(/^ID +BYTES +RESOURCES .*\n\/in-cse\/Clamp +25[01](\.\d)? kB of 1 MB +3 of 1,000 +0 +0\n$/);
});

test('usage says so when no CSE answers', async () => {
  const { code, stderr } = await onem2m(['usage', '--cse', `http://127.0.0.1:${await freePort()}`]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('check that a CSE runs there')]);
});
