import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { appBed } from '#testing/app.js';
import { rawClient } from '#testing/raw-client.js';

test("the home registers with the cloud, and takes the gateway's policy before that has registered", async () => {
  const cloud = await startTestCse({ admin: 'Cadmin' });
  onTestFinished(() => cloud.stop());
  const home = await appBed(import.meta.dirname).app({ registrar: cloud.url });
  await home.untilHealth((health) => health.registered);
  expect((await rawClient(cloud, 'Cadmin')('/server?fu=1&ty=16')).body['m2m:uril']).toHaveLength(1);

  const rules = { acr: [{ acor: ['Cgateway_ae'], acop: 63 }] };
  const policy = { ty: 1, body: { 'm2m:acp': { pv: rules, pvs: rules } } };
  expect((await rawClient(home, 'Cgateway_ae')('/home_gateway', policy)).rsc).toBe(2001);
  expect((await rawClient(home, 'Cstranger')('/home_gateway', policy)).rsc).toBe(4103);
});
