// Notifications that could be lost, or held up for good, where two features meet.
import { expect, test } from 'vitest';
import { policy } from '../support/cse.js';
import { bed, contentOf, untilDropped } from './bed.js';

test('a deleted child is told of even though the policy that showed it went with it', async () => {
  const { cse, inbox } = await bed();
  const lamp = await cse.register('lamp');
  const { ri } = await lamp.make('Clamp', 'acp', policy(['Capp'], 2, 'Clamp'));
  await lamp.update('Clamp', 'ae', { acpi: [ri] });
  await cse.admin.update('-/default_acp', 'acp', { pv: { acr: [{ acor: ['Capp'], acop: 3 }] } });
  await cse.as('Capp').make('-', 'sub', { nu: ['Capp'], enc: { net: [4] } });
  await lamp.delete('Clamp');
  expect((await inbox.take(1))[0].sgn.nev.rep['m2m:ae'].aei).toBe('Clamp');
});

test('a batch goes early rather than outgrow the largest body', async () => {
  const { inbox, subscribe, write, app } = await bed(undefined, { maxBody: 10_000 });
  const { ri } = await subscribe({ bn: { num: 100, dur: 'PT1H' } });
  const written = [...'abcdef'].map((letter) => letter.repeat(2000));
  await write(...written);
  await app.delete(ri);
  const batches = await inbox.take(3);
  expect(batches.flatMap(({ body }) => body['m2m:agn']['m2m:sgn'].map(contentOf))).toEqual(written);
  expect(Math.max(...batches.map(({ text }) => text.length))).toBeLessThan(10_000);
});

test('what a poller in XML cannot be given is dropped and counted, and does not hold up what follows', async () => {
  const { cse, app, subscribe, write } = await bed();
  await app.update('Capp', 'ae', { rr: false });
  await app.make('Capp', 'pch', { rn: 'line' });
  await subscribe({ pn: 2 });
  await write('\u0001', 'next');
  expect((await app.get('Capp/line/pcu', { Accept: 'application/xml' })).text).toContain('<con>next</con>');
  await untilDropped(cse.url, 'refused', 1);
});
