import assert from 'node:assert/strict';
import { test } from 'node:test';
import { getJson, testBed, until } from './support.mjs';

test('the phone serves its page, finds a light and switches it', async (t) => {
  const bed = await testBed(t);
  const [phone, light] = await Promise.all([bed.app(), bed.demoApp('light-ae1'), bed.demoApp('gateway-ae')]);
  assert.equal((await fetch(`${phone}/main.js`)).status, 200);
  await until('the light to join the home', async () => (await getJson(`${light}/health`)).ready);

  const { id } = await until('the light', async () => (await getJson(`${phone}/api/homes`)).homes[0].lights[0]);
  const response = await fetch(`${phone}/api/state`, {
    method: 'PUT',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ target: id, state: 'ON' }),
  });
  assert.equal(response.status, 200);
  await until('the lamp to be ON', async () => (await getJson(`${light}/health`)).light === 'ON');
});
