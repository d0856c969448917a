import { expect, test } from 'vitest';
import { formatTimestamp } from '#core';
import { skippingClock } from '../support/clock.js';
import { testCse } from '../support/cse.js';

const HOUR = 3600_000;

test('each filter of TR-0025 7.2.3 selects what it names', async () => {
  const clock = skippingClock();
  const app = await (await testCse({}, { clock })).register('app');
  await app.make('Capp', 'cnt', { rn: 'old', lbl: ['red'], cr: null });
  await app.make('Capp', 'cnt', { rn: 'touched', lbl: ['blue'], et: formatTimestamp(clock.now() + 9 * HOUR) });
  const between = formatTimestamp(clock.now() + HOUR);
  clock.skip(2 * HOUR);
  await app.make('Capp', 'grp', { rn: 'new', mid: [], mnm: 1 });
  await app.update('-/app/touched', 'cnt', { mni: 1 });
  const later = formatTimestamp(clock.now() + 20 * HOUR);

  const expected = {
    [`crb=${between}`]: 'old touched',
    [`cra=${between}`]: 'new',
    [`ms=${between}`]: 'touched new',
    [`us=${between}`]: 'old',
    [`exa=${later}`]: 'old new',
    [`exb=${later}`]: 'touched',
    'lbl=red': 'old',
    'lbl=red+blue': 'old touched',
    'cr=Capp': 'old',
    'ty=9': 'new',
    'ty=3&ty=9': 'old touched new',
    'ty=3&lbl=blue': 'touched',
    'rn=*ch*': 'touched',
    'lim=1': 'old',
  };
  for (const [query, names] of Object.entries(expected)) {
    const addresses = names.split(' ').map((name) => `server/app/${name}`);
    expect((await app.get(`Capp?fu=1&${query}`)).value, query).toEqual(addresses);
  }
});

test('drt=2 gives resource IDs', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'cnt');
  expect((await app.get('Capp?fu=1&drt=2')).value).toEqual([ri]);
});
