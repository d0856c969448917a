import { OneM2MError, Status } from 'onem2m-kit/ae';
import { describe, expect, test } from 'vitest';
import { readyApp, testBed } from './fixtures.js';
import { fakeServer } from '#testing/receiver.js';

describe.each(['json', 'xml'] as const)('in %s', (format) => {
  test('creates, retrieves, updates, discovers and deletes', async () => {
    const { ae } = await readyApp({ format });
    expect([ae.id, ae.address, ae.cse.csi]).toEqual(['Capp', 'base/app', '/any']);
    const created = await ae.create('m2m:cnt', ae.address, { rn: 'box', lbl: ['a'], mni: 3 });
    const con = ' <b>&amp; "é" 💡 ';
    await ae.create('m2m:cin', 'base/app/box', { con });
    expect(await ae.retrieve('m2m:cin', '-/app/box/la')).toMatchObject({ con, pi: created.ri });
    expect(await ae.update('m2m:cnt', created.ri, { lbl: ['b'], mni: null })).not.toHaveProperty('mni');

    expect(await ae.discover('-', { lbl: ['b'] })).toEqual(['base/app/box']);
    expect(await ae.discover('/any/-', { lbl: ['b'] }, { unstructured: true })).toEqual([`/any/${created.ri}`]);
    expect(await ae.discover('-', { lbl: ['a'] })).toEqual([]);
    await ae.delete(created.ri);
    expect(await ae.find('m2m:cnt', 'base/app/box')).toBeUndefined();
  });

  test("gives each member's result or error through a group", async () => {
    const { ae } = await readyApp({ format });
    const kept = await ae.create('m2m:cnt', ae.address, {});
    const tiny = await ae.create('m2m:cnt', ae.address, { mbs: 1 });
    const { ri } = await ae.create('m2m:grp', ae.address, { mnm: 2, mid: [kept.ri, tiny.ri] });
    const written = await ae.createInGroup('m2m:cin', ri, { con: 'ON' });
    expect(written).toMatchObject([{ resource: { con: 'ON' } }, { error: { status: Status.notAcceptable } }]);
    expect(written[1].address).toContain(tiny.ri);
    const read = await ae.retrieveFromGroup('m2m:cin', ri, 'la');
    expect(read).toMatchObject([{ resource: { pi: kept.ri } }, { error: { status: Status.notFound } }]);
  });

  test("rejects with the CSE's status and reason", async () => {
    const { ae } = await readyApp({ format });
    const error = await ae.create('m2m:cnt', ae.address, { mni: -1 }).catch((error) => error);
    expect(error).toBeInstanceOf(OneM2MError);
    expect(error).toMatchObject({ status: Status.badRequest, message: expect.stringContaining('mni') });
    await expect(ae.retrieve('m2m:cnt', ae.address)).rejects.toThrow('answered with m2m:ae, not m2m:cnt');
  });
});

test('neither repeats a request nor follows a redirect', async () => {
  const seen: string[] = [];
  const cse = await fakeServer((request, response) => {
    if (request.url !== '/-') seen.push(request.url!);
    if (request.url === '/cut') request.socket.destroy();
    else response.writeHead(request.url === '/moved' ? 307 : 503, { Location: '/elsewhere' }).end();
  });
  const { ae } = await (await testBed()).startApp({}, undefined, { cse });
  await expect(ae.update('m2m:cnt', 'busy', {})).rejects.toBeInstanceOf(OneM2MError);
  await expect(ae.update('m2m:cnt', 'moved', {})).rejects.toBeInstanceOf(OneM2MError);
  await expect(ae.delete('cut')).rejects.toMatchObject({ status: Status.requestTimeout });
  expect(seen).toEqual(['/busy', '/moved', '/cut']);
});

test('says so when the request cannot have arrived', async () => {
  const { ae } = await (await testBed()).startApp();
  await expect(ae.delete('x')).rejects.toMatchObject({ status: Status.targetNotReachable });
});

test('fetches every page of a discovery, under the path of the URL', async () => {
  const url = await fakeServer((request, response) => {
    const isFirst = !request.url!.includes('ofst=2');
    response.writeHead(request.url!.startsWith('/prefix/~/far/-?') ? 200 : 404, {
      'Content-Type': 'application/json',
      ...(isFirst && { 'X-M2M-CTS': 1, 'X-M2M-CTO': 2 }),
    });
    response.end(JSON.stringify({ 'm2m:uril': isFirst ? ['cb/a', '/far/cb/b'] : 'cb/c cb/d' }));
  });
  const { ae } = await (await testBed()).startApp({}, undefined, { cse: `${url}/prefix/` });
  expect(await ae.discover('/far/-')).toEqual(['/far/cb/a', '/far/cb/b', '/far/cb/c', '/far/cb/d']);
  expect(await ae.discover('/far/-', { lim: 2 })).toHaveLength(2);
});
