import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Application, setting, startApp } from 'onem2m-kit/ae';
import { expect, test } from 'vitest';
import { readyApp, temporaryFolder, testBed } from './fixtures.js';

function post(url: string, body: unknown, type = 'application/json') {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  return fetch(url, {
    method: 'POST',
    headers: { 'Content-Type': type, 'X-M2M-RI': 'r1', 'X-M2M-Origin': '/any' },
    body: text,
  });
}

test('takes notifications in every shape, and refuses the rest by cause', async () => {
  const seen: unknown[] = [];
  let ri = '';
  const { app } = await readyApp({}, async (ae) => {
    ({ ri } = await ae.subscribe(ae.address, { rn: 'sub' }, ({ nev }) => seen.push(nev?.net)));
  });
  const event = (sur: string, net: number) => ({ sur, nev: { net } });
  const xml = `<m2m:sgn xmlns:m2m="http://www.onem2m.org/xml/protocols"><nev><net>4</net></nev><sur>${ri}</sur></m2m:sgn>`;
  const cases: [body: unknown, rsc: number, type?: string][] = [
    [{ 'm2m:sgn': event(`/any/${ri}`, 1) }, 2000],
    [{ 'm2m:agn': { 'm2m:sgn': [event('/any/base/app/sub', 2), event(`//sp/any/${ri}`, 3)] } }, 2000],
    [xml, 2000, 'application/xml'],
    [{ 'm2m:sgn': { vrq: true, sur: '/any/new' } }, 2000],
    [{ 'm2m:sgn': event('/any/unknown', 5) }, 4004],
    [{ 'm2m:sgn': { nev: { net: 5 } } }, 4000],
    [{ 'm2m:cin': {} }, 4000],
    ['{"m2m:sgn":', 4000],
    ['ON', 4015, 'text/plain'],
    [{ 'm2m:cin': {} }, 4005, 'application/json;ty=4'],
  ];
  for (const [body, rsc, type] of cases) {
    // Some CSEs append the AE-ID to the point of access.
    const { headers, ok } = await post(`${app.url}/Capp`, body, type);
    expect([headers.get('x-m2m-rsc'), headers.get('x-m2m-ri'), ok]).toEqual([String(rsc), 'r1', rsc === 2000]);
  }
  expect(seen).toEqual([1, 2, 3, 4]);
});

test('serves pages, routes, live values and health', async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'web/deep'), { recursive: true });
  writeFileSync(join(folder, 'web/index.html'), '<p>hello');
  writeFileSync(join(folder, 'web/deep/a b.css'), 'p{}');
  writeFileSync(join(folder, 'private.txt'), 'no');
  let value: unknown = 'one\ntwo';
  const start = ({ web }: Application) => {
    web.page(pathToFileURL(join(folder, 'web')));
    web.health(async () => ({ value }));
    const publish = web.live('/events', () => value);
    web.router.post('/value', async (context) => {
      ({ value } = await web.readJson(context));
      publish();
      context.status = 204;
    });
    web.router.get('/bug', () => Promise.reject(new Error('internal detail')));
  };
  const app = await (await testBed()).startApp({ start });

  const page = await fetch(`${app.url}/`);
  expect([page.headers.get('content-type'), await page.text()]).toEqual(['text/html; charset=utf-8', '<p>hello']);
  expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  expect(await (await fetch(`${app.url}/deep/a b.css`)).text()).toBe('p{}');
  expect((await fetch(`${app.url}/..%2Fprivate.txt`)).status).toBe(404);
  const bug = await fetch(`${app.url}/bug`);
  expect([bug.status, await bug.text()]).toEqual([500, expect.not.stringContaining('internal detail')]);

  const events = await fetch(`${app.url}/events`);
  expect((await post(`${app.url}/value`, { value: 1 }, 'text/plain')).status).toBe(415);
  expect((await post(`${app.url}/value`, '{')).status).toBe(400);
  for (const each of [2, 2, 3]) await post(`${app.url}/value`, { value: each });
  expect(await (await fetch(`${app.url}/health`)).json()).toMatchObject({ value: 3 });
  await app.stop();
  expect((await events.text()).match(/^data: .*/gm)).toEqual(['data: "one\\ntwo"', 'data: 2', 'data: 3']);
});

test('keeps state between runs', async () => {
  const home = await testBed();
  const first = await (await home.startApp()).ae.openState({ count: 0, other: 'a' });
  await Promise.all([1, 2, 3].map((count) => first.save({ count })));
  const second = await (await home.startApp()).ae.openState({ count: 0, other: 'b', added: true });
  expect(second.data).toEqual({ count: 3, other: 'a', added: true });
});

test.each([
  ['{"format": 2, "state": {}}', 'newer format 2'],
  ['{"format": 1, "sta', 'move it away'],
  ['[]', "not an application's state"],
])('refuses the state file %s and leaves it alone', async (text, message) => {
  const data = temporaryFolder();
  writeFileSync(join(data, 'app.state.json'), text);
  const starting = (await testBed()).startApp({ start: (ae) => ae.openState({}) }, undefined, { data });
  await expect(starting).rejects.toThrow(message);
  expect(readFileSync(join(data, 'app.state.json'), 'utf8')).toBe(text);
});

test("checks settings, the application's own included", async () => {
  const { url: cse } = await testBed();
  const definition = { name: 'app', appId: 'Ntest', cse, settings: { interval: setting.integer('Seconds', 10) } };
  const app = await startApp(definition, undefined, { logLevel: 'silent' });
  await app.stop();
  expect(app.ae.settings.interval).toBe(10);
  await expect(startApp(definition, undefined, { interval: -1 })).rejects.toThrow('interval must be a whole number');
  await expect(startApp(definition, undefined, { name: 'a/b' })).rejects.toThrow('name must be a letter or digit');
  await expect(startApp(definition, undefined, { cse: 'ftp://127.0.0.1' })).rejects.toThrow('use one of http, https');
  await expect(startApp({ ...definition, name: 'my light' })).rejects.toThrow('name must be a letter or digit');
  await expect(startApp({ ...definition, settings: { port: setting.toggle('') } })).rejects.toThrow('--port');
});
