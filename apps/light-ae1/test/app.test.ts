import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { appBed } from '#testing/app.js';
import { rawClient } from '#testing/raw-client.js';

test('the lamp follows what is written to its container', async () => {
  const cse = await startTestCse({ admin: 'Cadmin' });
  onTestFinished(() => cse.stop());
  const bed = appBed(import.meta.dirname, { cse: cse.url });
  const [light] = await Promise.all([bed.app({ name: 'lamp' }), bed.other('gateway-ae')]);
  await light.untilHealth((health) => health.ready);

  for (const con of ['ON', 'OFF']) {
    await rawClient(cse, 'Cadmin')('/server/lamp/light', { ty: 4, body: { 'm2m:cin': { con } } });
    await expect.poll(() => light.health()).toMatchObject({ light: con });
  }
});
