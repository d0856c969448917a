import { describe, expect, test } from 'vitest';
import { skippingClock } from '../support/clock.js';
import { policy, testCse, testCseBelow } from '../support/cse.js';
import { deadUrl, receiver } from '#testing/receiver.js';
import { bed, contentOf, contents, untilSent } from './bed.js';

describe('criteria and content', () => {
  test('nct 2 shows what an update named, changed or removed, and nct 3 an address', async () => {
    const { app, box, inbox, subscribe } = await bed();
    const other = await receiver();
    await app.update(box, 'cnt', { mni: 5, lbl: ['a'] });
    await subscribe({ enc: { net: [1] }, nct: 2 });
    await subscribe({ enc: { net: [1] }, nct: 3, nu: [other.url] });
    await app.update(box, 'cnt', { mni: 5, lbl: null });
    const modified = (await inbox.take(1))[0].sgn.nev.rep['m2m:cnt'];
    expect(modified).toEqual({ mni: 5, lbl: null, st: 2, lt: expect.any(String) });
    expect((await other.take(1))[0].sgn.nev.rep).toEqual({ 'm2m:uri': `/in-cse/${box}` });
  });

  test('atr narrows updates and chty narrows children', async () => {
    const { app, box, inbox, subscribe, write } = await bed();
    await subscribe({ enc: { net: [1, 3], atr: ['lbl'], chty: [4] } });
    await app.update(box, 'cnt', { mni: 9 });
    await app.make(box, 'cnt');
    await app.update(box, 'cnt', { lbl: ['x'] });
    await write('a');
    expect((await inbox.take(2)).map(({ sgn }) => sgn.nev)).toMatchObject([
      { net: 1, rep: { 'm2m:cnt': { lbl: ['x'] } } },
      { net: 3, rep: { 'm2m:cin': { con: 'a' } } },
    ]);
  });

  test.each([
    [{ sza: 2, stb: 3 }, ['cccc']],
    [{ sza: 2, stb: 3, fo: 2 }, ['bb', 'cccc', 'd']],
    [{ sza: 2, stb: 3, fo: 3 }, ['bb', 'd']],
    [{ sza: 2, stb: 3, szb: 9, fo: 3 }, ['a']],
    [{ cra: '20000101T000000', szb: 2 }, ['a', 'd']],
  ])('the conditions %j pick %j', async (conditions, picked) => {
    const { cse, inbox, subscribe, write } = await bed();
    await subscribe({ enc: { net: [3], ...conditions } });
    await write('a', 'bb', 'cccc', 'd');
    await untilSent(cse.url);
    expect(contents(inbox.received)).toEqual(picked);
  });

  test('a subscription that could not do what it says is refused, with the cause', async () => {
    const { app, box } = await bed();
    for (const [attributes, rsc, cause] of [
      [{ enc: { net: [3] }, nct: 2 }, 4000, 'use 1 or 3'],
      [{ enc: { net: [1], om: [{ ops: 2 }] } }, 4000, 'not both'],
      [{ enc: { om: [{}] } }, 4000, 'enc.om'],
      [{ enc: { net: [3], chty: [2] } }, 4000, 'chty'],
      [{ enc: { atr: ['labels'] } }, 4000, 'labels'],
      [{ enc: { net: [8], md: { num: 1, dur: 'PT1S' } } }, 4000, 'timeSeries'],
      [{ enc: { net: [1, 7] } }, 4000, 'only event'],
      [{ enc: { net: [7] }, exc: 1 }, 4000, 'exc'],
      [{ enc: { net: [7] }, nu: [await deadUrl()] }, 4000, 'resource ID'],
      [{ bn: { num: 1001 } }, 4000, '1000'],
      [{ enc: { net: [6] } }, 5001, 'net 6'],
      [{ rl: { mnn: 0, tww: 'PT1S' } }, 4000, 'rl'],
    ] as const) {
      const reply = await app.create(box, 'sub', { nu: ['Capp'], ...attributes });
      expect([reply.rsc, reply.value], JSON.stringify(attributes)).toEqual([rsc, expect.stringContaining(cause)]);
    }
  });
});

describe('events that change nothing', () => {
  test("net 5 tells of a reader's retrieve that found no instance, and not of a stranger's", async () => {
    const { cse, app, box, inbox, subscribe } = await bed();
    await subscribe({ enc: { net: [5] } });
    await cse.as('Cstranger').get(`${box}/la`);
    expect((await app.get(`${box}/la`)).rsc).toBe(4004);
    expect((await app.get(`${box}/nothing`)).rsc).toBe(4004);
    await untilSent(cse.url);
    expect(inbox.received.map(({ sgn }) => sgn.nev.net)).toEqual([5, 5]);
  });

  test('in Release 4, om with org names one operation by its number', async () => {
    const { app, box, inbox } = await bed();
    const attributes = { nu: ['Capp'], enc: { om: [{ ops: 4, org: 'Capp' }] } };
    expect((await app.create(box, 'sub', attributes)).rsc).toBe(4000);
    expect((await app.create(box, 'sub', attributes, { 'X-M2M-RVI': '4' })).rsc).toBe(2001);
    await app.update(box, 'cnt', { mni: 3 });
    await app.delete(box);
    expect((await inbox.take(1)).map(({ sgn }) => sgn.nev.om)).toEqual([{ ops: 4, org: 'Capp' }]);
  });

  test('eeno tells who caused the event', async () => {
    const { cse, box, inbox, subscribe } = await bed();
    await subscribe({ eeno: true });
    await cse.admin.make(box, 'cin', { con: 'x' });
    expect((await inbox.take(1))[0].sgn.cr).toBe('CAdmin');
  });

  test('om reports the operations that it names, refused ones and the last delete included', async () => {
    const { cse, app, box, inbox, subscribe } = await bed();
    await subscribe({ enc: { om: [{ ops: 4 | 8 }, { or: '/in-cse/Cstranger' }] } });
    await app.get(box);
    expect((await cse.as('Cstranger').get(box)).rsc).toBe(4103);
    await app.update(box, 'cnt', { mni: 3 });
    await app.delete(box);
    expect((await inbox.take(3)).map(({ sgn }) => sgn.nev.om)).toEqual([
      { ops: 2, or: 'Cstranger' },
      { ops: 4, or: 'Capp' },
      { ops: 8, or: 'Capp' },
    ]);
  });
});

describe('a blocking update', () => {
  test('is stored only if the subscriber agrees', async () => {
    const { app, box, inbox, subscribe } = await bed(({ text }) => (text.includes('bad') ? 4005 : 2000));
    await subscribe({ enc: { net: [7], atr: ['lbl'] } });
    expect((await app.create(box, 'sub', { nu: ['Capp'], enc: { net: [7] } })).rsc).toBe(4124);
    expect((await app.update(box, 'cnt', { lbl: ['good'] })).rsc).toBe(2004);
    expect((await app.update(box, 'cnt', { lbl: ['bad'] })).rsc).toBe(4127);
    expect(inbox.received[0].sgn.nev).toEqual({ net: 7, rep: { 'm2m:cnt': { lbl: ['good'] } } });
    await inbox.close();
    expect((await app.update(box, 'cnt', { lbl: ['unheard'] })).rsc).toBe(5107);
    expect((await app.update(box, 'cnt', { mni: 4 })).value).toMatchObject({ lbl: ['good'], mni: 4 });
  });

  test('holds the next one back until it is stored', async () => {
    const statesSeen: number[] = [];
    const { app, box, subscribe } = await bed(async () => (statesSeen.push((await app.get(box)).value.st), 2000));
    await subscribe({ enc: { net: [7] } });
    await Promise.all([1, 2, 3].map((mni) => app.update(box, 'cnt', { mni })));
    expect(statesSeen).toEqual([0, 1, 2]);
  });
});

describe('verification', () => {
  test('asks each new target that is not the subscriber, and stores nothing if one declines', async () => {
    const { app, box, subscribe } = await bed();
    const [willing, unwilling] = [await receiver(), await receiver(() => 4103)];
    const { ri, cr } = await subscribe({ nu: [willing.url] });
    expect(cr).toBe('Capp');
    for (const url of [unwilling.url, await deadUrl(), 'Cnobody']) {
      expect((await app.create(box, 'sub', { rn: 'no', nu: [url] })).rsc).toBe(5204);
      expect((await app.update(ri, 'sub', { nu: [willing.url, url] })).rsc).toBe(5204);
    }
    expect((await app.get(`${box}/no`)).rsc).toBe(4004);
    expect(willing.received.map(({ sgn }) => sgn)).toEqual([{ vrq: true, sur: `/in-cse/${ri}`, cr: 'Capp' }]);
  });

  test('nu and su cannot aim at an AE that the subscriber may not notify', async () => {
    const { cse, app, box } = await bed();
    const other = await receiver();
    await cse.register('other', { poa: [other.url] });
    expect((await app.create(box, 'sub', { nu: ['Cother'] })).rsc).toBe(5204);
    expect((await app.create(box, 'sub', { nu: ['Capp'], su: 'Cother' })).rsc).toBe(5204);
    expect(await app.create(box, 'sub', { nu: ['Capp'], su: 'ftp://127.0.0.1/' })).toMatchObject({
      rsc: 5204,
      value: expect.stringContaining('no binding here speaks "ftp"'),
    });
    expect(other.received).toEqual([]);
  });

  test('a target on another CSE is notified once its policy admits both the host and the creator', async () => {
    const cloud = await testCse();
    const home = await testCseBelow(cloud);
    const phone = await receiver();
    const acp = await cloud.admin.make('-', 'acp', policy(['Cphone'], 16));
    await cloud.register('phone', { poa: [phone.url], acpi: [acp.ri] });
    const lamp = await home.register('lamp');
    const { ri } = await lamp.make('Clamp', 'cnt');
    const subscribeWith = async (acor: string[]) => {
      await cloud.admin.update(acp.ri, 'acp', policy(acor, 16));
      return (await lamp.create(ri, 'sub', { nu: ['/in-cse/Cphone'], enc: { net: [3], chty: [4] } })).rsc;
    };
    expect(await subscribeWith(['/mn/Clamp'])).toBe(5204);
    expect(await subscribeWith(['/mn'])).toBe(5204);
    expect(await subscribeWith(['/mn', '/mn/Clamp'])).toBe(2001);
    await lamp.make(ri, 'cin', { con: 'ON' });
    expect(contents(await phone.take(1))).toEqual(['ON']);
  });
});

describe('a notification shows no more than its subscriber may read', () => {
  async function guestBed() {
    const cse = await testCse();
    const inbox = await receiver();
    const guest = await cse.register('guest', { poa: [inbox.url] });
    const acp = await cse.admin.make('-', 'acp', policy(['Cguest'], 3));
    const { ri } = await cse.admin.make('-', 'cnt', { acpi: [acp.ri] });
    await guest.make(ri, 'sub', { nu: ['Cguest'], enc: { net: [1, 3] } });
    return { cse, inbox, acp, ri };
  }

  test('not a private child, and nothing after its right is withdrawn', async () => {
    const { cse, inbox, acp, ri } = await guestBed();
    await cse.admin.make(ri, 'cnt', { rn: 'private' });
    await cse.admin.make(ri, 'cin', { con: 'open' });
    await cse.admin.update(acp.ri, 'acp', policy(['Cguest'], 1));
    await cse.admin.make(ri, 'cin', { con: 'secret' });
    await untilSent(cse.url);
    expect(contents(inbox.received)).toEqual(['open']);
  });

  test('only the attributes that its rule names', async () => {
    const { cse, inbox, acp, ri } = await guestBed();
    await cse.admin.update(acp.ri, 'acp', policy(['Cguest'], 2, undefined, { aca: ['lbl'] }));
    await cse.admin.update(ri, 'cnt', { lbl: ['x'], mni: 3 });
    expect((await inbox.take(1))[0].sgn.nev.rep).toEqual({ 'm2m:cnt': { lbl: ['x'] } });
  });
});

describe('policies', () => {
  test('peer bug 13: exc ends a subscription after so many notifications, and su hears of it last', async () => {
    const { cse, app, inbox, subscribe, write } = await bed();
    const { ri } = await subscribe({ exc: 2, su: 'Capp' });
    await write('a');
    expect((await app.get(ri)).value.exc).toBe(1);
    await write('b', 'c');
    expect((await app.get(ri)).rsc).toBe(4004);
    await untilSent(cse.url);
    expect(contents(inbox.received)).toEqual(['a', 'b', undefined]);
    expect(inbox.received[2].sgn).toEqual({ sud: true, sur: `/in-cse/${ri}` });
  });

  const batches = (received: any[]) => received.map(({ body }) => body['m2m:agn']['m2m:sgn'].map(contentOf));

  test('a batch goes when it is full, when its time is up, and when the subscription ends', async () => {
    const clock = skippingClock();
    const { app, inbox, subscribe, write } = await bed(undefined, {}, { clock });
    const { ri, bn } = await subscribe({ bn: { num: 3 } });
    expect(bn).toEqual({ num: 3, dur: 'PT60S' });
    await write(1, 2, 3, 4, 5);
    clock.skip(60_000);
    await inbox.take(2);
    await write(6);
    await app.delete(ri);
    expect(batches(await inbox.take(3))).toEqual([[1, 2, 3], [4, 5], [6]]);
  });

  test('a batch outlives a restart, and with ln holds only its newest', async () => {
    const { cse, box, inbox, subscribe, write } = await bed();
    await subscribe({ bn: { num: 3 }, ln: true });
    await write(1, 2);
    await cse.stop();
    await (await testCse({ store: cse.settings.store })).as('Capp').make(box, 'cin', { con: 3 });
    expect(contents(await inbox.take(1))).toEqual([3]);
    expect(inbox.received[0].headers['x-m2m-ec']).toBe('4');
  });

  test('with ln, Release 4 gets an aggregate of one; and bn.num 0 waits for no other event', async () => {
    const { app, box, inbox, write } = await bed();
    const given = { nu: ['Capp'], enc: { net: [3] }, bn: { num: 0 }, ln: true };
    expect((await app.create(box, 'sub', given, { 'X-M2M-RVI': '4' })).rsc).toBe(2001);
    await write(1);
    expect(batches(await inbox.take(1))).toEqual([[1]]);
  });

  test('nse counts attempts, answers and events in nsi, until it is set again', async () => {
    let refusals = 1;
    const { app, subscribe, write } = await bed(() => (refusals-- > 0 ? 5000 : 2000));
    const { ri } = await subscribe({ nse: true });
    await write('a', 'b');
    await expect.poll(async () => (await app.get(ri)).value.nsi).toEqual([{ tg: 'Capp', rqs: 3, rsr: 3, noec: 2 }]);
    expect((await app.update(ri, 'sub', { nse: true })).value).not.toHaveProperty('nsi');
  });
});

describe('what real clients send', () => {
  test.each([
    ['nct 2 on child creation gets the whole instance', { enc: { net: 3 }, nct: 2 }],
    ['a container subscription with no enc hears of new instances', {}],
  ])('in the era, %s', async (_name, attributes) => {
    const { cse, app, box, inbox } = await bed();
    await cse.era('Capp').make(box, 'sub', { nu: 'Capp', ...attributes });
    const instance = await app.make(box, 'cin', { con: 'ON' });
    expect((await inbox.take(1))[0].sgn.nev.rep).toEqual({ 'm2m:cin': instance });
  });

  test('a subscriber that names itself, in any spelling, is not asked to verify', async () => {
    const { cse, box, inbox, subscribe } = await bed(() => 5000);
    const spellings = ['Capp', '/in-cse/Capp', `//${cse.cse.spId}/in-cse/Capp`, 'server/app', '/in-cse/server/app'];
    for (const nu of spellings) await subscribe({ nu: [nu], enc: { net: [1] } });
    await cse.era('Capp').make(box, 'sub', { nu: inbox.url });
    expect(inbox.received).toEqual([]);
  });

  test('nor is one at another CSE, by its ID or by its path there', async () => {
    const cloud = await testCse();
    const home = await testCseBelow(cloud);
    const inbox = await receiver(() => 5000);
    const phone = await cloud.register('phone', { poa: [inbox.url] });
    const acp = await home.admin.make('-', 'acp', policy(['/in-cse/Cphone'], 3));
    const { ri } = await home.admin.make('-', 'cnt', { acpi: [acp.ri] });
    for (const nu of ['/in-cse/Cphone', '/in-cse/server/phone']) await phone.make(`/mn/${ri}`, 'sub', { nu: [nu] });
    expect(inbox.received).toEqual([]);
  });

  test('--structured-sur names the subscription by its path', async () => {
    const { inbox, subscribe, write } = await bed(undefined, { structuredSur: true });
    await subscribe({ rn: 'watch' });
    await write('ON');
    expect((await inbox.take(1))[0].sgn.sur).toBe('/in-cse/server/app/box/watch');
  });

  test('peer bug 14: an instance created through fopt is notified', async () => {
    const { app, box, inbox, subscribe } = await bed();
    await subscribe();
    const group = await app.make('Capp', 'grp', { mid: [box], mnm: 5 });
    await app.create(`${group.ri}/fopt`, 'cin', { con: 'ON' });
    expect(contents(await inbox.take(1))).toEqual(['ON']);
  });
});
