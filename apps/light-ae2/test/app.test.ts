import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { appBed } from '#testing/app.js';
import { rawClient } from '#testing/raw-client.js';

test('a light that was away catches up, and then follows again', async () => {
  const cse = await startTestCse({ admin: 'Cadmin' });
  onTestFinished(() => cse.stop());
  const write = (con: string) =>
    rawClient(cse, 'Cadmin')('/server/lamp/light', { ty: 4, body: { 'm2m:cin': { con } } });
  const bed = appBed(import.meta.dirname, { cse: cse.url });
  const [light] = await Promise.all([bed.app({ name: 'lamp' }), bed.other('gateway-ae')]);
  await light.untilHealth((health) => health.ready);

  await light.stop();
  await write('ON');
  await light.start();
  await expect.poll(() => light.health()).toMatchObject({ ready: true, light: 'ON' });
  await write('OFF');
  await expect.poll(() => light.health()).toMatchObject({ light: 'OFF' });
});
