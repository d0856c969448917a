import { expect, test } from 'vitest';
import { PresenceLabel } from '#core';
import { WatchWord } from '#runtime';
import { skippingClock } from '../support/clock.js';
import { policy, testCse, type TestCse } from '../support/cse.js';

const ask = async (cse: TestCse, id: string, word: string, ms = 30) =>
  (await cse.as(id).get(id, { 'X-M2M-VSI': word, 'X-M2M-RET': String(ms) })).headers.get('x-m2m-vsi');
const offline = async (cse: TestCse) => (await cse.admin.get(`-?fu=1&drt=2&lbl=${PresenceLabel.offline}`)).value;

/** A keeper of a policy, two AEs that watch and then link it, and one that only watches. */
async function home(cse: TestCse) {
  const keeper = await cse.register('keeper');
  const { ri } = await keeper.make('-', 'acp', { ...policy(['all'], 63, 'Ckeeper'), lbl: [PresenceLabel.wanted] });
  for (const name of ['aside', 'stays', 'goes']) {
    const client = await cse.register(name, { lbl: ['own'] });
    await ask(cse, `C${name}`, WatchWord.hello);
    if (name !== 'aside') await client.update(`C${name}`, 'ae', { acpi: [ri] });
  }
  return { keeper, acpi: [ri] };
}

test('an AE that stops watching is labelled until it is back, if its policy asks for that', async () => {
  const clock = skippingClock();
  const cse = await testCse({}, { clock });
  await home(cse);
  clock.skip(20_000);
  await ask(cse, 'Cstays', WatchWord.wait);
  clock.skip(11_000);
  await expect.poll(() => offline(cse)).toEqual(['Cgoes']);
  await ask(cse, 'Cgoes', WatchWord.hello);
  await expect.poll(async () => (await cse.admin.get('Cgoes')).value.lbl).toEqual(['own']);
});

test('an AE that is not back after a restart is labelled, and one that never watched is not', async () => {
  const before = await testCse();
  const { acpi } = await home(before);
  await before.register('plain', { acpi });
  await before.stop();
  const clock = skippingClock();
  const cse = await testCse({ store: before.settings.store }, { clock });
  await ask(cse, 'Cstays', WatchWord.hello);
  clock.skip(20_000);
  await expect.poll(() => offline(cse)).toEqual(['Cgoes']);
});

test("a module that links a policy alerts its keeper, and the end of another's subscription alerts no AE", async () => {
  const cse = await testCse();
  const { keeper, acpi } = await home(cse);
  await ask(cse, 'Ckeeper', WatchWord.hello);
  const { ri } = await cse
    .as('Cstays')
    .make('Cstays', 'cod:brigs', { cnd: 'org.onem2m.common.moduleclass.brightness', acpi });
  expect(await ask(cse, 'Ckeeper', WatchWord.wait)).toBe(WatchWord.check);
  await keeper.delete((await keeper.make(ri, 'sub', { nu: ['Ckeeper'] })).ri);
  expect(await ask(cse, 'Cstays', WatchWord.wait)).toBe(WatchWord.quiet);
});
