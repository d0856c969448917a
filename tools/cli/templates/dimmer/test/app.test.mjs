import { test } from 'node:test';
import { Label } from 'onem2m-kit/home-lighting';
import { testBed, until } from './support.mjs';

test('the lamp follows the switch and the brightness that a phone writes', async (t) => {
  const bed = await testBed(t);
  const [phone] = await Promise.all([
    bed.client([Label.phone]),
    bed.app('--name', 'dimmer'),
    bed.demoApp('gateway-ae'),
  ]);

  await until('the dimmer to join', () => phone.update('cod:brigs', '-/dimmer/lamp/brightness', { brigs: 40 }));
  await until('its switch', () => phone.update('cod:binSh', '-/dimmer/lamp/binarySwitch', { state: true }));
  await until('the lamp to be at 40 %', () => bed.output.includes('the lamp is at 40 %'));
});
