import assert from 'node:assert/strict';
import { test } from 'node:test';
import { testBed, until } from './support.mjs';

test('the sensor keeps reporting a number, which others may read but not write', async (t) => {
  const bed = await testBed(t);
  const [reader] = await Promise.all([bed.client(), bed.app('--name', 'probe', '--interval', '1')]);

  await until('two readings', async () => (await reader.retrieve('m2m:cnt', '-/probe/readings')).cni >= 2);
  const { con } = await reader.retrieve('m2m:cin', '-/probe/readings/la');
  assert.match(con, /^-?\d+(\.\d+)?$/);
  await assert.rejects(reader.create('m2m:cin', '-/probe/readings', { con: '0' }), { status: 4103 });
});
