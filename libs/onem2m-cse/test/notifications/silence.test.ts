// Receivers that are up, and answer only some notifications.
import { expect, test } from 'vitest';
import { bed, contentOf, untilDropped, untilSent } from './bed.js';

const answersInstances = ({ sgn }: any) => (contentOf(sgn) === undefined ? undefined : 2000);
const ALL_EVENTS = { nu: ['Capp'], enc: { net: [1, 2, 3, 4] } };

test('an era target that is silent on an update gets the instance behind it', async () => {
  const { cse, app, box, inbox, write } = await bed(answersInstances, { requestTimeout: 200 });
  await cse.era('Capp').make(box, 'sub', ALL_EVENTS);
  await app.update(box, 'cnt', { lbl: ['new'] });
  await inbox.take(1);
  await write('on');
  await untilDropped(cse.url, 'ignored', 1);
  await untilSent(cse.url);
  expect(contentOf(inbox.received.at(-1)?.sgn)).toBe('on');
});

test.each([
  { rvi: '3', pn: undefined },
  { rvi: undefined, pn: 2 },
])('with release $rvi and pn $pn, the unanswered notification is tried again instead', async ({ rvi, pn }) => {
  const { app, box, inbox, write } = await bed(answersInstances, { requestTimeout: 100 });
  await app.create(box, 'sub', { ...ALL_EVENTS, pn }, { 'X-M2M-RVI': rvi });
  await app.update(box, 'cnt', { lbl: ['new'] });
  await write('on');
  expect((await inbox.take(3)).map(({ sgn }) => contentOf(sgn)).filter(Boolean)).toEqual([]);
});

test.each([undefined, 5000])('what waits behind a notification that gets %s does not expire untried', async (rsc) => {
  const answer = (received: any) => answersInstances(received) ?? rsc;
  const { cse, app, box, inbox, write } = await bed(answer, { requestTimeout: 200, notificationRetry: 1 });
  await app.make(box, 'sub', ALL_EVENTS);
  await app.update(box, 'cnt', { lbl: ['new'] });
  await write('a', 'b');
  await untilSent(cse.url);
  await untilDropped(cse.url, 'expired', 1);
  expect(inbox.received.map(({ sgn }) => contentOf(sgn)).filter(Boolean)).toEqual(['a', 'b']);
});
