import { test } from 'vitest';
import { follower } from '#ae/test/over-bindings.js';
import { EVERY_PORT, urlOf } from '#cse/test/bindings/support.js';
import { watch } from '#cse/test/support/console.js';
import { testCse, testCseBelow } from '#cse/test/support/cse.js';

test('the console shows MQTT, WebSocket, CoAP and polled traffic between the right lanes', async () => {
  const cloud = await testCse({ console: true, ...EVERY_PORT });
  const above = watch(cloud);
  for (const binding of ['mqtt', 'ws', 'coap']) {
    await follower(urlOf(cloud, binding), {}, binding);
    await cloud.admin.make(`server/${binding}/box`, 'cin', { con: 'ON' });
    await above.find({ binding, from: `/in-cse/C${binding}`, to: '/in-cse', summary: 'container box' });
    await above.find({ binding, kind: 'notification', to: `/in-cse/C${binding}`, summary: 'contentInstance ON' });
  }
  const below = watch(await testCseBelow(cloud, 'mn', { console: true, behindNat: true }));
  for (const to of ['/mn/-', '/mn/mn_base']) await cloud.admin.get(to);
  await above.find({ from: '/mn', to: '/in-cse', outcome: 'brings retrieve /mn/mn_base', periodic: false });
  await below.find({ binding: 'polling', from: '/in-cse', to: '/mn', kind: 'forward', rsc: 2000 });
});
