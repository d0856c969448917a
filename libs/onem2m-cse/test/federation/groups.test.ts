import { expect, test } from 'vitest';
import { skippingClock } from '../support/clock.js';
import { policy, type Reply, testCse, testCseBelow } from '../support/cse.js';
import { deadUrl, receiver } from '#testing/receiver.js';

const statuses = (reply: Reply) => reply.value['m2m:rsp'].map(({ rsc }) => rsc);

/** Two CSEs, each with a policy under which the cloud's AE `app` may do anything. */
async function twoCses() {
  const cloud = await testCse();
  const home = await testCseBelow(cloud);
  const app = await cloud.register('app');
  const acpi = [(await home.admin.make('-', 'acp', policy(['/in-cse/Capp'], 63))).ri];
  return { cloud, home, app, acpi };
}

test('fopt reaches every member, and paths below it reach their children', async () => {
  const app = await (await testCse()).register('app');
  const members = [(await app.make('Capp', 'cnt')).ri, (await app.make('Capp', 'cnt')).ri];
  const group = await app.make('Capp', 'grp', { mt: 3, mnm: 5, mid: [...members, members[0]] });
  expect(group).toMatchObject({ mid: members, cnm: 2, mtv: true });
  const created = await app.create(`${group.ri}/fopt`, 'cin', { con: 'ON' });
  expect([created.rsc, ...created.value['m2m:rsp'].map(({ rsc }) => rsc)]).toEqual([2000, 2001, 2001]);
  expect((await app.get(`${group.ri}/fopt/la`)).value['m2m:rsp']).toMatchObject(
    members.map((ri) => ({ rsc: 2000, to: 'Capp', fr: `/in-cse/${ri}/la`, pc: { 'm2m:cin': { con: 'ON', pi: ri } } })),
  );
});

test('macp opens fopt, and each member still asks its own policy', async () => {
  const cse = await testCse();
  const acp = await cse.admin.make('-', 'acp', policy(['Cguest'], 2));
  const mid = [(await cse.admin.make('-', 'cnt', { acpi: [acp.ri] })).ri, (await cse.admin.make('-', 'cnt')).ri];
  const { ri } = await cse.admin.make('-', 'grp', { mnm: 2, mid });
  const guest = cse.as('Cguest');
  expect((await guest.get(`${ri}/fopt`)).rsc).toBe(4103);
  await cse.admin.update(ri, 'grp', { macp: [acp.ri] });
  expect((await guest.get(`${ri}/fopt`)).value['m2m:rsp'].map(({ rsc }) => rsc)).toEqual([2000, 4103]);
  expect((await guest.get(ri)).rsc).toBe(4103);
});

test('csy decides what a member of the wrong type does, and mnm bounds the list', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'cnt');
  const group = { mt: 3, mnm: 2, mid: [ri, 'Capp'] };
  expect(await app.make('Capp', 'grp', group)).toMatchObject({ mid: [ri], mt: 3, csy: 1 });
  expect((await app.create('Capp', 'grp', { ...group, csy: 2 })).rsc).toBe(4110);
  expect(await app.make('Capp', 'grp', { ...group, csy: 3 })).toMatchObject({ cnm: 2, mt: 0 });
  expect((await app.create('Capp', 'grp', { ...group, mt: 0, mnm: 1 })).rsc).toBe(6010);
  expect((await app.get(`${(await app.make('Capp', 'grp', { mnm: 1, mid: [] })).ri}/fopt`)).rsc).toBe(4109);
});

test('two spellings of a resource are one member, and the CSE has a limit of its own', async () => {
  const app = await (await testCse({ maxGroupSize: 2 })).register('app');
  const { ri } = await app.make('Capp', 'cnt', { rn: 'box' });
  expect((await app.make('Capp', 'grp', { mnm: 1, mid: [ri, 'server/app/box'] })).mid).toEqual([ri]);
  const reply = await app.create('Capp', 'grp', { mnm: 9, mid: ['a', 'b', 'c'] });
  expect([reply.rsc, reply.value]).toEqual([6010, expect.stringContaining('--max-group-size')]);
  expect((await app.create('Capp', 'grp', { mnm: 9, mid: [], mt: 999 })).rsc).toBe(4000);
  expect((await app.create('Capp', 'grp', { mnm: 9, mid: ['g/fopt/x'] })).rsc).toBe(4000);
});

test('la and ol count as instances, and fopt as the members behind it', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'cnt');
  const ends = await app.make('Capp', 'grp', { mt: 4, mnm: 5, mid: [`${ri}/la`, `${ri}/ol`, ri] });
  expect(ends.mid).toEqual([`${ri}/la`, `${ri}/ol`]);
  expect((await app.make('Capp', 'grp', { mt: 20002, mnm: 5, mid: ends.mid })).mid).toEqual([`${ri}/la`]);
  const outer = await app.make('Capp', 'grp', { mt: 4, mnm: 5, mid: [ends.ri, `${ends.ri}/fopt`] });
  expect(outer.mid).toEqual([`${ends.ri}/fopt`]);
  for (const con of ['old', 'new']) await app.make(ri, 'cin', { con });
  const answers = (await app.get(`${outer.ri}/fopt`)).value['m2m:rsp'];
  expect(answers.map(({ pc }) => pc['m2m:cin'].con)).toEqual(['new', 'old']);
});

test('spty admits one specialization', async () => {
  const { admin } = await testCse();
  const node = await admin.make('-', 'nod', { ni: 'node' });
  const memory = await admin.make(node.ri, 'mem', { mgd: 1003, mma: 1, mmt: 2 });
  const battery = await admin.make(node.ri, 'bat', { mgd: 1006, btl: 50, bts: 1 });
  const group = { mt: 13, spty: 1006, mnm: 5, mid: [memory.ri, battery.ri] };
  expect((await admin.make('-', 'grp', group)).mid).toEqual([battery.ri]);
  expect((await admin.create('-', 'grp', { ...group, mt: 3 })).rsc).toBe(4000);
});

test('a deleted member leaves its groups, also when it goes with its parent', async () => {
  const cse = await testCse();
  const { admin } = cse;
  const [kept, single, parent] = [
    await admin.make('-', 'cnt'),
    await admin.make('-', 'cnt'),
    await admin.make('-', 'cnt'),
  ];
  const child = await admin.make(parent.ri, 'cnt');
  const { ri } = await admin.make('-', 'grp', { mnm: 5, mid: [kept.ri, single.ri, `${child.ri}/la`] });
  await admin.delete(single.ri);
  await admin.delete(parent.ri);
  expect((await admin.get(ri)).value).toMatchObject({ mid: [kept.ri], cnm: 1 });
  await admin.delete(ri);
  expect(await cse.cse.store.read((store) => store.queues('groups-of'))).toEqual([]);
});

test('in a diamond and in a loop each member is served once, and a gid is remembered for a while', async () => {
  const clock = skippingClock();
  const cse = await testCse({}, { clock });
  const app = await cse.register('app');
  const { ri } = await app.make('Capp', 'cnt', { rn: 'box' });
  const group = (rn: string, ...mid: string[]) => app.make('Capp', 'grp', { rn, mnm: 5, mid });
  await group('bottom', ri, 'Capp/top/fopt');
  await group('left', 'Capp/bottom/fopt', 'server/app/box');
  await group('right', 'Capp/bottom/fopt');
  await group('top', 'Capp/left/fopt', 'Capp/right/fopt', 'Capp/top/fopt');
  const write = (headers = {}) => app.create('Capp/top/fopt', 'cin', { con: 'x' }, headers);
  expect(statuses(await write())).toEqual([2001]);
  expect(statuses(await write({ 'X-M2M-GID': 'g' }))).toEqual([2001]);
  expect((await write({ 'X-M2M-GID': 'g' })).rsc).toBe(4104);
  expect((await app.get(ri)).value.cni).toBe(2);
  clock.skip(120_000);
  await expect.poll(() => cse.cse.store.read((store) => store.queues('group-request'))).toEqual([]);
});

test('a member refuses a repeated gid, blocking or not', async () => {
  const app = await (await testCse()).register('app');
  const { ri } = await app.make('Capp', 'cnt');
  const write = async (query: string, gid: string) =>
    (await app.create(ri + query, 'cin', { con: 'x' }, { 'X-M2M-GID': gid })).rsc;
  expect([await write('?rt=1', 'a'), await write('?rt=1', 'a'), await write('', 'a')]).toEqual([1001, 4104, 4104]);
  expect([await write('', 'b'), await write('?rt=1', 'b')]).toEqual([2001, 4104]);
  await expect.poll(async () => (await app.get(ri)).value.cni).toBe(2);
});

test("a group's response takes no more content past 8 MiB, and every write still happens", async () => {
  const app = await (await testCse()).register('app');
  const mid = await Promise.all(Array.from({ length: 20 }, async () => (await app.make('Capp', 'cnt')).ri));
  const { ri } = await app.make('Capp', 'grp', { mnm: 20, mid });
  const con = 'x'.repeat(1_000_000);
  const contents = ({ value }: Reply) => value['m2m:rsp'].filter(({ pc }) => pc['m2m:cin']?.con === con).length;

  const written = await app.create(`${ri}/fopt`, 'cin', { con });
  expect([statuses(written), contents(written)]).toEqual([Array(20).fill(2001), 9]);
  const read = await app.get(`${ri}/fopt/la`);
  expect([statuses(read), contents(read)]).toEqual([[...Array(9).fill(2000), ...Array(11).fill(5207)], 9]);
  expect(read.value['m2m:rsp'][19].pc['m2m:dbg']).toMatch(/8 MiB; ask this member itself/);
  expect((await app.get(`${mid[19]}/la`)).value.cs).toBe(con.length);
});

test('a loop and a diamond across two CSEs serve each member once', async () => {
  const { home, app, acpi } = await twoCses();
  const near = await app.make('Capp', 'cnt');
  const far = await home.admin.make('-', 'cnt', { acpi });
  const back = [far.ri, '/in-cse/Capp/all/fopt', `/in-cse/${near.ri}`];
  await home.admin.make('-', 'grp', { rn: 'down', acpi, mnm: 5, mid: back });
  await app.make('Capp', 'grp', { rn: 'all', mnm: 5, mid: [near.ri, '/mn/mn_base/down/fopt', `/mn/${far.ri}`] });
  expect(statuses(await app.create('Capp/all/fopt', 'cin', { con: 'x' }))).toEqual([2001, 2001]);
  expect([(await app.get(near.ri)).value.cni, (await home.admin.get(far.ri)).value.cni]).toEqual([1, 1]);
});

test("a home's group reaches a member in another home for an originator in the cloud", async () => {
  const { cloud, home, app, acpi } = await twoCses();
  const other = await testCseBelow(cloud, 'other');
  const open = await other.admin.make('-', 'acp', policy(['/in-cse/Capp'], 2));
  const far = await other.admin.make('-', 'cnt', { acpi: [open.ri] });
  const { ri } = await home.admin.make('-', 'grp', { acpi, mnm: 1, mid: [`/other/${far.ri}`] });
  expect(statuses(await app.get(`/mn/${ri}/fopt`))).toEqual([2000]);
});

test('members on another CSE are checked, and one that may not be read is refused', async () => {
  const { home, app, acpi } = await twoCses();
  const box = await home.admin.make('-', 'cnt', { acpi });
  const inner = await home.admin.make('-', 'grp', { acpi, mt: 3, mnm: 1, mid: [box.ri] });
  const good = [`/mn/${box.ri}`, `/mn/${inner.ri}/fopt`];
  const mid = [...good, `/mn/${inner.ri}`, '/mn/missing'];
  expect(await app.make('Capp', 'grp', { mt: 3, mnm: 5, mid })).toMatchObject({ mid: good, mtv: true });
  const secret = await home.admin.make('-', 'cnt');
  expect((await app.create('Capp', 'grp', { mt: 3, mnm: 5, mid: [`/mn/${secret.ri}`] })).rsc).toBe(5105);
});

test('peer bug 12: members that cannot be reached stay, with mtv false until they are checked', async () => {
  const { cloud, home, app, acpi } = await twoCses();
  const box = `/mn/${(await home.admin.make('-', 'cnt', { acpi })).ri}`;
  const mid = [box, `/mn/${(await home.admin.make('-', 'grp', { acpi, mnm: 1, mid: [] })).ri}`];
  await home.stop();
  const groups = await Promise.all([1, 2, 3].map((csy) => app.make('Capp', 'grp', { mt: 3, mnm: 5, mid, csy })));
  for (const group of groups) expect(group).toMatchObject({ mid, cnm: 2, mtv: false });
  expect(await app.make('Capp', 'grp', { mt: 3, mnm: 5, mid: ['/unborn/x'] })).toMatchObject({ cnm: 1, mtv: false });

  await testCseBelow(cloud, 'mn', { store: home.settings.store });
  const now = (i: number) => app.get(groups[i].ri);
  await expect.poll(async () => (await now(0)).value).toMatchObject({ mid: [box], cnm: 1, mtv: true });
  await expect.poll(async () => (await now(1)).rsc).toBe(4004);
  await expect.poll(async () => (await now(2)).value).toMatchObject({ mid, mt: 0, mtv: true });
});

test('members that fail or never answer get their own status, and 5209 when none answers', async () => {
  const cse = await testCse();
  const peers = { silent: (await receiver(() => undefined)).url, down: await deadUrl() };
  for (const [id, url] of Object.entries(peers)) {
    await cse.as(`/${id}`).make('-', 'csr', { cb: `/${id}/base`, rr: true, srv: ['3'], poa: [url] });
  }
  const lost = ['/silent/x', '/down/x'];
  const some = await cse.admin.make('-', 'grp', { mnm: 5, mid: ['server', 'missing', ...lost] });
  const none = await cse.admin.make('-', 'grp', { mnm: 5, mid: lost });
  const [partial, empty] = await Promise.all(
    [some, none].map(({ ri }) => cse.admin.get(`${ri}/fopt`, { 'X-M2M-RST': '1500' })),
  );
  expect(statuses(partial)).toEqual([2000, 4004, 4008, 5103]);
  expect([empty.rsc, empty.value]).toEqual([5209, expect.stringContaining('/silent')]);
});

test('an instance that is evicted leaves its groups', async () => {
  const { admin } = await testCse();
  const box = await admin.make('-', 'cnt', { mni: 1 });
  const instance = await admin.make(box.ri, 'cin', { con: 'old' });
  const { ri } = await admin.make('-', 'grp', { mnm: 5, mid: [instance.ri, `${box.ri}/la`] });
  await admin.make(box.ri, 'cin', { con: 'new' });
  expect((await admin.get(ri)).value).toMatchObject({ mid: [`${box.ri}/la`], cnm: 1 });
});

test('groups that go with their parent leave the index, and the others stay in it', async () => {
  const { admin, cse, register } = await testCse();
  const { ri: member } = await admin.make('-', 'cnt');
  await register('app');
  for (let i = 0; i < 3; i++) await admin.make('Capp', 'grp', { mnm: 1, mid: [member] });
  const { ri } = await admin.make('-', 'grp', { mnm: 1, mid: [member] });
  await admin.delete('Capp');
  expect(await cse.store.read((reader) => reader.queueLength(`groups-of ${member}`))).toBe(1);
  await admin.delete(member);
  expect((await admin.get(ri)).value.mid).toEqual([]);
});
