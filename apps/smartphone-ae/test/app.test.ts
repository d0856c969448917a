import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { appBed } from '#testing/app.js';
import { homesOf, tap } from '#testing/phone.js';

test('the phone serves its page, finds a light and switches it', async () => {
  const cse = await startTestCse();
  onTestFinished(() => cse.stop());
  const bed = appBed(import.meta.dirname, { cse: cse.url });
  const [phone, light] = await Promise.all([bed.app(), bed.other('light-ae1'), bed.other('gateway-ae')]);
  expect((await fetch(`${phone.url}/main.js`)).status).toBe(200);
  await light.untilHealth((health) => health.ready);
  await phone.until('the light', async () => (await homesOf(phone))[0].lights.length === 1);

  expect(await tap(phone, 'light_ae1', 'ON')).toMatchObject({ status: 200 });
  await expect.poll(() => light.health()).toMatchObject({ light: 'ON' });
});
