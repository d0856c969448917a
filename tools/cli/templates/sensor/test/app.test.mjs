import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Label } from 'onem2m-kit/home-lighting';
import { testBed, until } from './support.mjs';

test('the sensor keeps reporting a number, which others may read but not write', async (t) => {
  const bed = await testBed(t);
  const [reader] = await Promise.all([bed.client(), bed.app('--name', 'probe', '--interval', '1')]);

  await until('two readings', async () => (await reader.retrieve('m2m:cnt', '-/probe/readings')).cni >= 2);
  const { con } = await reader.retrieve('m2m:cin', '-/probe/readings/la');
  assert.match(con, /^-?\d+(\.\d+)?$/);
  await assert.rejects(reader.create('m2m:cin', '-/probe/readings', { con: '0' }), { status: 4103 });
});

test("in a home, the readings are under the gateway's policy", async (t) => {
  const bed = await testBed(t);
  const [phone] = await Promise.all([bed.client([Label.phone]), bed.demoApp('gateway-ae')]);
  await until('the home', () => phone.retrieve('m2m:grp', '-/gateway_ae/containers_grp'));
  await bed.app('--name', 'probe');

  const { acpi } = await until('the readings', () => phone.retrieve('m2m:cnt', '-/probe/readings'));
  assert.match(acpi.at(-1), /\/gateway_acp$/);
});
