import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { receiver } from '#testing/receiver.js';
import { usePostgres } from '#testing/use-postgres.js';
import { policy, scratchFolder, testCse, testCseBelow } from '../support/cse.js';
import { home, LAMP, MOTION, when, writing } from './home.js';

const postgres = usePostgres();

describe.each([
  { kind: 'SQLite', store: async () => join(scratchFolder(), 'cse.db') },
  { kind: 'lowdb', store: async () => join(scratchFolder(), 'cse.json') },
  { kind: 'PostgreSQL', store: () => postgres.newStore() },
])('on $kind', ({ store }) => {
  test('motion turns the lamp on, and off a minute after the last motion, across a restart', async () => {
    const options = { store: await store() };
    const { cse, app, clock, sense, contents, settled, result } = await home(options);
    const on = await app.make(MOTION, 'actr', { ...when('yes'), ...writing('ON') });
    await app.make(MOTION, 'actr', { ...when('yes'), ...writing('OFF', LAMP, { oet: '60000' }) });
    for (const con of ['no', 'yes']) await sense(con);
    await settled();
    expect(await result(on)).toMatchObject({ rsc: 2001, rqi: 'rule', pc: { 'm2m:cin': { con: 'ON' } } });
    clock.skip(40_000);
    await sense('yes');
    clock.skip(40_000);
    await settled();
    expect(await contents()).toEqual(['ON', 'ON']);

    await cse.stop();
    clock.skip(21_000);
    const again = (await testCse(options, { clock })).as('Capp');
    await expect.poll(() => contents(LAMP, again)).toEqual(['ON', 'ON', 'OFF']);
    await again.make(MOTION, 'cin', { con: 'yes' });
    await expect.poll(() => contents(LAMP, again)).toEqual(['ON', 'ON', 'OFF', 'ON']);
  });
});

test('a timed action follows its zone into summer time, and reports a run that an outage made too late', async () => {
  const { app, skipTo, settled, contents, result } = await home();
  skipTo('2055-03-27T12:00Z');
  const rule = await app.make('Capp', 'actr', writing('OFF'));
  await app.make(rule.ri, 'sch', { lbl: ['time-zone:Europe/Berlin'], se: { sce: ['0 0 23 * * * *'] } });
  const seen = [];
  for (const time of ['03-27T21:59', '03-27T22:00', '03-28T20:59', '03-28T21:00', '03-30T06:00']) {
    skipTo(`2055-${time}:01Z`);
    await settled();
    seen.push((await contents()).length);
  }
  expect(seen).toEqual([0, 1, 1, 2, 2]);
  expect(await result(rule)).toMatchObject({ rsc: 4008, pc: { 'm2m:dbg': expect.stringContaining('20550329T21') } });
});

test("a schedule limits when an action's criteria count", async () => {
  const { app, skipTo, sense, settled, contents } = await home();
  const rule = await app.make(MOTION, 'actr', { ...when('yes'), ...writing('ON') });
  await app.make(rule.ri, 'sch', { se: { sce: ['* * 22-23,0-5 * * * *'] } });
  for (const [hour, count] of [
    ['12', 0],
    ['22', 1],
  ]) {
    skipTo(`2055-01-01T${hour}:00Z`);
    await sense('yes');
    await settled();
    expect(await contents()).toHaveLength(count as number);
  }
});

test.each([
  [{ evm: 0 }, 0],
  [{ evm: 1 }, 1],
  [{ evm: 2, ecp: 60_000 }, 2],
  [{ evm: 3, ecp: 3 }, 3],
  [{ evm: 3 }, 4],
])('with %j, four changes within 100 s give %i runs', async (mode, runs) => {
  const { app, clock, sense, settled, contents } = await home();
  await app.make(MOTION, 'actr', { evc: { sbjt: 'cni', optr: 3, thld: 0 }, ...writing('ON'), ...mode });
  for (let i = 0; i < 4; i++) {
    await sense(i);
    await settled();
    clock.skip(25_000);
  }
  expect(await contents()).toHaveLength(runs);
});

test('numbers in text compare as numbers, and actions go in order of priority', async () => {
  const { app, sense, settled, contents } = await home();
  for (const apy of [3, 1, 2]) await app.make(MOTION, 'actr', { ...when(18, 4), ...writing(`p${apy}`), apy });
  for (const con of ['100', 'broken', '9.5']) await sense(con);
  await settled();
  expect(await contents()).toEqual(['p1', 'p2', 'p3']);
});

test('one sufficient dependency lets an action run, or all of the others; one that is gone does not hold', async () => {
  const { app, sense, settled, contents } = await home();
  const rule = await app.make(MOTION, 'actr', { ...when('yes'), ...writing('ON') });
  const dep = [];
  for (const rn of ['dark', 'home', 'party']) {
    await app.make('Capp', 'cnt', { rn });
    const evc = { sbjt: 'con', optr: 1, thld: true };
    dep.push((await app.make(rule.ri, 'depr', { sfc: rn === 'party', rri: `-/app/${rn}/la`, evc })).ri);
  }
  await app.update(rule.ri, 'actr', { dep });
  const runsAfter = async (facts: object) => {
    for (const [rn, con] of Object.entries(facts)) await app.make(`-/app/${rn}`, 'cin', { con });
    await sense('yes');
    await settled();
    return (await contents()).length;
  };
  expect(await runsAfter({ dark: true })).toBe(0);
  expect(await runsAfter({ party: true })).toBe(1);
  expect(await runsAfter({ party: false, home: true })).toBe(2);
  await app.delete(dep[0]);
  expect(await runsAfter({})).toBe(2);
});

test("an action has its author's present rights, and lends them to nobody who edits it", async () => {
  const { cse, app, sense, settled, result } = await home();
  const other = await cse.register('other');
  const shared = await other.make('Cother', 'acp', policy(['Capp', 'Cother'], 63, 'Cother'));
  const box = await other.make('Cother', 'cnt', { acpi: [shared.ri] });
  const open = await app.make('Capp', 'acp', policy(['Capp', 'Cother'], 63, 'Capp'));
  const rule = await app.make(MOTION, 'actr', { ...when('yes'), ...writing('ON', box.ri), acpi: [open.ri] });
  const watch = await app.make('Capp', 'actr', { ...when('secret', 1, box.ri), ...writing('seen') });
  expect((await other.update(rule.ri, 'actr', { orc: LAMP })).text).toMatch(/send apv with fr Cother/);
  expect((await other.create(rule.ri, 'depr', { sfc: true, rri: LAMP, evc: when(1).evc })).text).toMatch(
    /may retrieve/,
  );

  await other.update(shared.ri, 'acp', { pv: policy(['Cother'], 63).pv });
  await sense('yes');
  await other.make(box.ri, 'cin', { con: 'secret' });
  await settled();
  expect((await result(rule)).rsc).toBe(4103);
  expect(await result(watch)).toBeUndefined();
  await other.delete(box.ri);
  expect((await result(watch)).pc['m2m:dbg']).toMatch(/subject was deleted/);
});

test('a loop through a group and another CSE stops after one turn, and says so', async () => {
  const { cse, app, sense, result, contents } = await home({ allowAll: true });
  const below = (await testCseBelow(cse, 'mn', { allowAll: true })).admin;
  const far = `/mn/${(await below.make('-', 'cnt')).ri}`;
  const group = await app.make('Capp', 'grp', { mnm: 1, mid: [far] });
  const first = await app.make(MOTION, 'actr', { ...when('go'), ...writing('go', `${group.ri}/fopt`) });
  const back = writing('go', '/in-cse/server/app/motion', { fr: 'CAdmin' });
  await below.make(far, 'actr', { ...when('go', 1, far), ...back });
  await sense('go');
  await expect.poll(async () => (await result(first))?.pc['m2m:dbg']).toMatch(/loop was stopped.*1 other action/);
  expect(await contents(MOTION)).toEqual(['go', 'go']);
});

test('an action written in XML compares by type, and its subscribers hear of each result', async () => {
  const { app, sense } = await home();
  const inbox = await receiver();
  const body = `<m2m:actr xmlns:m2m="http://www.onem2m.org/xml/protocols" rn="rule">
    <evc><sbjt>cni</sbjt><optr>5</optr><thld>1</thld></evc><evm>1</evm><orc>${LAMP}</orc>
    <apv><op>3</op><to>${LAMP}</to><fr>Capp</fr><pc><m2m:cnt><mni>7</mni></m2m:cnt></pc></apv></m2m:actr>`;
  expect((await app.send('POST', MOTION, body, { 'Content-Type': 'application/xml;ty=65' })).rsc).toBe(2001);
  await app.make(`${MOTION}/rule`, 'sub', { nu: [inbox.url] });
  await sense('x');
  expect((await inbox.take(1))[0].sgn.nev.rep['m2m:actr'].air.rsc).toBe(2004);
  const { text } = await app.get(`${MOTION}/rule`, { Accept: 'application/xml' });
  expect(text).toMatch(/<air><rsc>2004<\/rsc><pc><m2m:cnt rn="lamp">.*<mni>7<\/mni>/);
});

test('an action that could not do what it says is refused, as is one too many', async () => {
  const { app } = await home({ maxActions: 1 });
  const good = { ...when('yes'), ...writing('ON') };
  for (const [fault, message] of [
    [{ sri: '-/app/none' }, /sri must be a resource/],
    [{ sri: '-', evc: { sbjt: 'rn', optr: 1, thld: 'x' } }, /right to create a subscription/],
    [{ evc: undefined }, /sri needs evc/],
    [{ evc: { sbjt: 'cni', optr: 1, thld: 1 } }, /evc.sbjt must be/],
    [{ evc: { sbjt: 'cs', optr: 1, thld: 'many' } }, /evc.thld/],
    [{ evc: { sbjt: 'lbl', optr: 3, thld: ['a'] } }, /no order/],
    [{ evm: 1, ecp: 2 }, /ecp is/],
    [{ orc: MOTION }, /set both/],
    [{ dep: [LAMP] }, /dep holds/],
    [writing('ON', LAMP, { fr: 'CAdmin' }), /fr Capp/],
    [writing('ON', LAMP, { rt: { rtv: 1 } }), /takes no rt/],
    [writing('ON', LAMP, { ty: undefined }), /needs ty/],
  ] as const) {
    const { rsc, text } = await app.create(MOTION, 'actr', { ...good, ...fault });
    expect([rsc, text]).toEqual([4000, expect.stringMatching(message)]);
  }
  await app.make(MOTION, 'actr', good);
  expect((await app.create(LAMP, 'actr', good)).text).toMatch(/--max-actions/);
  await app.delete(MOTION);
  await app.make(LAMP, 'actr', writing('ON'));
});

test("one originator's runs are spaced out under --max-rate, so that none is refused", async () => {
  const { app, clock, sense, contents } = await home({ maxRate: 10 });
  for (let count = 0; count < 15; count++) {
    clock.skip(1000);
    await app.make(MOTION, 'actr', { ...when('yes'), ...writing('ON') });
  }
  await sense('yes');
  const written = async () => (clock.skip(200), (await contents()).length);
  await expect.poll(written).toBe(15);
});
