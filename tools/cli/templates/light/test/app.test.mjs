import { test } from 'node:test';
import { Label } from 'onem2m-kit/home-lighting';
import { getJson, testBed, until } from './support.mjs';

test('the lamp follows what a phone writes', async (t) => {
  const bed = await testBed(t);
  const [light, phone] = await Promise.all([
    bed.app('--name', 'lamp'),
    bed.client([Label.phone]),
    bed.demoApp('gateway-ae'),
  ]);
  await until('the light to join the home', async () => (await getJson(`${light}/health`)).ready);

  for (const con of ['ON', 'OFF']) {
    await until('the gateway to admit the phone', () => phone.create('m2m:cin', '-/lamp/light', { con }));
    await until(`the lamp to be ${con}`, async () => (await getJson(`${light}/health`)).light === con);
  }
});
