import { expect, test } from 'vitest';
import { changeCredentials } from '#runtime';
import { skippingClock } from '../support/clock.js';
import { AE, securedCse } from '../support/secured.js';
import { LAMP, writing } from './home.js';

test("a timed action is held to its author's quota, and stops with its token", async () => {
  const clock = skippingClock();
  const cse = await securedCse({ quota: ['bytes=20kb'] }, { clock });
  const app = await cse.holder('Capp');
  await app.make('-', 'ae', { ...AE, rn: 'app' });
  await app.make('Capp', 'cnt', { rn: 'lamp' });
  const { ri } = await app.make('Capp', 'actr', writing('x'.repeat(6000)));
  await app.make(ri, 'sch', { se: { sce: ['* * * * * * *'] } });
  const cause = async () => (clock.skip(1000), (await cse.admin.get(ri)).value.air?.pc?.['m2m:dbg'] ?? '');
  await expect.poll(cause).toMatch(/quota/);
  expect((await app.get(LAMP)).value.cni).toBeLessThan(3);

  await changeCredentials(cse.file, (file) => void (file.tokens = file.tokens.filter(({ id }) => id !== 'Capp')));
  await expect.poll(cause).toMatch(/token of .*Capp was revoked/);
});
