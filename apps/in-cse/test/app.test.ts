import { expect, test } from 'vitest';
import { appBed } from '#testing/app.js';
import { registerAe } from '#testing/raw-client.js';

test('an application registers with /in-cse, and what it stores outlives a crash', async () => {
  const cse = await appBed(import.meta.dirname).app();
  const phone = await registerAe(cse, 'server', 'phone');
  await phone('/server/phone', { ty: 3, body: { 'm2m:cnt': { rn: 'notes' } } });
  await phone('/server/phone/notes', { ty: 4, body: { 'm2m:cin': { con: 'kept' } } });

  await cse.restart('SIGKILL');
  expect((await phone('/~/in-cse/server/phone/notes/la')).body).toMatchObject({ 'm2m:cin': { con: 'kept' } });
});
