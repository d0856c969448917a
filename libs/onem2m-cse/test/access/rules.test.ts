// The parts of an access control rule, each refusal beside its allowed twin.
import { expect, test } from 'vitest';
import { skippingClock } from '../support/clock.js';
import { policy, type TestCse, testCse } from '../support/cse.js';

async function guarded(cse: TestCse, acor: string[], acop: number, rule = {}) {
  const { ri } = await cse.admin.make('-', 'acp', policy(acor, acop, undefined, rule));
  return (await cse.admin.make('-', 'cnt', { acpi: [ri], lbl: ['box'] })).ri as string;
}

test.each([
  ['Clamp*', 'Clamp7', 'Cfan'],
  ['Clamp*', '/in-cse/Clamp7', '/mn/Clamp7'],
  ['*', 'Cany', '/mn/Cany'],
  ['/mn*', '/mn-7', '/mn-7/Cx'],
  ['/*/Cphone', '/mn/Cphone', '//other.invalid/mn/Cphone'],
  ['//*/mn/C*', '//other.invalid/mn/Cx', '//other.invalid/in/Cx'],
  ['//Other.invalid', '//other.invalid/mn/Cx', '/mn/Cx'],
  ['//onem2m-kit.invalid', '/mn/Cx', '//other.invalid/mn/Cx'],
])('acor %s admits %s and not %s', async (entry, admitted, refused) => {
  const cse = await testCse();
  const box = await guarded(cse, [entry], 2);
  expect([(await cse.as(admitted).get(box)).rsc, (await cse.as(refused).get(box)).rsc]).toEqual([2000, 4103]);
});

test('a group in acor admits its present members, and not the creators of other members', async () => {
  const cse = await testCse();
  const [member, other] = [await cse.register('member'), await cse.register('other')];
  const owned = await other.make('Cother', 'cnt');
  const group = await cse.admin.make('-', 'grp', { mnm: 5, mid: ['server/member', owned.ri] });
  const box = await guarded(cse, [group.ri], 2);
  expect([(await member.get(box)).rsc, (await other.get(box)).rsc]).toEqual([2000, 4103]);
  await cse.admin.update(group.ri, 'grp', { mid: ['Cother'] });
  expect([(await member.get(box)).rsc, (await other.get(box)).rsc]).toEqual([4103, 2000]);
});

test('a time window opens and closes', async () => {
  const clock = skippingClock();
  const cse = await testCse({}, { clock });
  const nextYear = new Date().getUTCFullYear() + 1;
  const box = await guarded(cse, ['Cguest'], 2, { acco: [{ actw: [`* * 8-16/2 * 6,7 * ${nextYear}`] }] });
  const at = async (hour: number) => {
    clock.skip(Date.UTC(nextYear, 5, 1, hour, 30) - clock.now());
    return cse.as('Cguest').get(box);
  };
  expect((await at(7)).value).toMatch(/other times/);
  expect([(await at(8)).rsc, (await at(9)).rsc, (await at(16)).rsc, (await at(18)).rsc]).toEqual([
    2000, 4103, 2000, 4103,
  ]);
});

test('an address range is compared with where the request came from', async () => {
  const cse = await testCse();
  const from = async (acip: object) =>
    (await cse.as('Cguest').get(await guarded(cse, ['all'], 2, { acco: [{ acip }] }))).rsc;
  expect(await from({ ipv4: ['127.0.0.0/8'] })).toBe(2000);
  expect(await from({ ipv4: ['127.0.0.2'], ipv6: ['::1'] })).toBe(4103);
});

test.each([
  [{ acco: [{ actw: ['* * 25 * * * *'] }] }, 4000],
  [{ acco: [{ actw: ['* * * * *'] }] }, 4000],
  [{ acco: [{ acip: { ipv4: ['127.0.0.1/33'] } }] }, 4000],
  [{ acco: [{ acip: { ipv6: ['127.0.0.1'] } }] }, 4000],
  [{ acco: [{ aclr: { accc: ['DE'] } }] }, 5001],
])('the rule %j gets %i', async (rule, rsc) => {
  const { admin } = await testCse();
  expect((await admin.create('-', 'acp', policy(['all'], 2, undefined, rule))).rsc).toBe(rsc);
});

test('a rule that asks for authentication gives nothing without credentials', async () => {
  const cse = await testCse();
  const guest = cse.as('Cguest');
  expect((await guest.get(await guarded(cse, ['Cguest'], 2, { acaf: true }))).value).toMatch(/needs a credential/);
  expect((await guest.get(await guarded(cse, ['Cguest'], 2, { acaf: false }))).rsc).toBe(2000);
});

test('object details name the types that a rule covers', async () => {
  const cse = await testCse();
  const guest = cse.as('Cguest');
  const box = await guarded(cse, ['Cguest'], 3, { acod: [{ ty: 3, chty: [4] }] });
  expect([(await guest.create(box, 'cin', { con: 1 })).rsc, (await guest.create(box, 'cnt')).rsc]).toEqual([
    2001, 4103,
  ]);
  expect([(await guest.get(box)).rsc, (await guest.get(`${box}/la`)).rsc]).toEqual([2000, 4103]);
});

test('a rule on attributes gives those attributes by no other road', async () => {
  const cse = await testCse();
  const guest = cse.as('Cguest');
  const box = await guarded(cse, ['Cguest'], 63, { aca: ['lbl'] });
  expect((await guest.get(`${box}?atrl=lbl`)).value).toEqual({ lbl: ['box'] });
  expect((await guest.update(box, 'cnt', { lbl: ['mine'] })).value).toEqual({ lbl: ['mine'] });
  expect((await guest.create(box, 'cnt', { lbl: ['new'] })).value).toEqual({ lbl: ['new'] });
  const refused = [
    guest.get(box),
    guest.get(`${box}?atrl=cni`),
    guest.get(`${box}?atrl=lbl&cni=0`),
    guest.update(box, 'cnt', { mni: 1 }),
    guest.update(`${box}?cni=0`, 'cnt', { lbl: ['probe'] }),
    guest.create(box, 'cnt', { mni: 1 }),
    guest.delete(box),
  ];
  expect((await Promise.all(refused)).map(({ rsc }) => rsc)).toEqual(refused.map(() => 4103));
  expect((await guest.get('-?fu=1&lbl=mine')).value).toEqual([]);
});

test("without a policy a resource is its custodian's, and naming one takes the right to change policies", async () => {
  const cse = await testCse();
  const app = await cse.register('app');
  const { ri } = await app.make('Capp', 'cnt', { cstn: 'Ckeeper' });
  expect([(await cse.as('Ckeeper').get(ri)).rsc, (await app.get(ri)).rsc]).toEqual([2000, 4103]);
  expect((await cse.as('Ckeeper').update(ri, 'cnt', { cstn: null })).rsc).toBe(2004);
  expect((await app.get(ri)).rsc).toBe(2000);
  expect((await app.update(await guarded(cse, ['Capp'], 63), 'cnt', { cstn: 'Capp' })).rsc).toBe(4103);
});
