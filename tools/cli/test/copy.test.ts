import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type RunningCse, startTestCse } from 'onem2m-kit/cse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { temporaryFolder } from '#ae/test/fixtures.js';
import { parseIsoDate, pastTime } from '../src/client/dates.js';
import { planImport } from '../src/copy/plan.js';
import { onem2m } from './support.js';

let source: RunningCse, target: RunningCse;
async function ask({ url }: RunningCse, path: string, ty?: number, content?: object): Promise<any> {
  const headers = { 'X-M2M-Origin': 'Cme', 'X-M2M-RI': 'r', 'X-M2M-RVI': '3', Accept: 'application/json' };
  const post = { method: 'POST', headers: { ...headers, 'Content-Type': `application/json;ty=${ty}` } };
  const response = await fetch(`${url}/${path}`, ty ? { ...post, body: JSON.stringify(content) } : { headers });
  const body = Object.values((await response.json()) as object)[0];
  if (ty) expect(response.status, JSON.stringify(body)).toBe(201);
  return response.ok ? body : undefined;
}
const run = ({ url }: RunningCse, ...args: string[]) => onem2m([...args, '--cse', url, '--origin', 'Cme']);

const BOX = 'server/me/box';
beforeAll(async () => {
  [source, target] = await Promise.all([startTestCse(), startTestCse({ console: true })]);
  await ask(source, 'server', 2, { 'm2m:ae': { rn: 'me', api: 'Ntest', rr: false, srv: ['3'] } });
  const rules = { acr: [{ acor: ['Cme'], acop: 63 }] };
  const policy = await ask(source, 'server/me', 1, { 'm2m:acp': { rn: 'rules', pv: rules, pvs: rules } });
  const box = await ask(source, 'server/me', 3, { 'm2m:cnt': { rn: 'box', acpi: [policy.ri], mni: 9 } });
  for (const [index, con] of ['-3.5', '=1+1', 'Küche, "warm"\n', { a: 1 }].entries()) {
    await ask(source, BOX, 4, { 'm2m:cin': { rn: `v${index}`, con } });
  }
  await ask(source, 'server/me', 3, { 'm2m:cnt': { rn: 'other' } });
  await ask(source, 'server/me', 9, { 'm2m:grp': { rn: 'all', mnm: 5, mid: [box.ri, '/in-cse/server/me/other'] } });
  await ask(source, BOX, 23, { 'm2m:sub': { rn: 'news', nu: ['Cme'] } });
});
afterAll(() => Promise.all([source.stop(), target.stop()]));

test('an AE moves to another CSE with its links, a second import mends, and both CSVs are the same', async () => {
  const file = join(temporaryFolder(), 'me.json');
  expect(await run(source, 'export', 'server/me', file)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Exported 10 '),
  });
  expect((await run(target, 'import', 'server', file, '--json')).stdout).toBe(
    '{"created":10,"updated":0,"unchanged":0}\n',
  );
  const [policy, box, other, group] = await Promise.all(
    ['rules', 'box', 'other', 'all'].map((name) => ask(target, `server/me/${name}`)),
  );
  expect(box).toMatchObject({ acpi: [policy.ri], mni: 9, cni: 4 });
  expect(group.mid).toEqual([box.ri, other.ri]);

  writeFileSync(file, readFileSync(file, 'utf8').replace('"mni":9', '"mni":8'));
  expect((await run(target, 'import', 'server', file, '--json')).stdout).toBe(
    '{"created":0,"updated":1,"unchanged":9}\n',
  );

  const { stdout } = await run(target, 'history', BOX, '--csv', '--since', '1h');
  expect(stdout.replace(/\d{4}-\d\d-\d\dT[\d:.]{12}Z/g, 'T')).toBe(
    `\uFEFFcreated,generated,name,content\r\nT,,v0,-3.5\r\nT,,v1,'=1+1\r\nT,,v2,"Küche, ""warm""\n"\r\nT,,v3,"{""a"":1}"\r\n`,
  );
  const download = await fetch(`${target.url}/_console/api/history.csv?address=${BOX}`);
  expect(Buffer.from(await download.arrayBuffer()).toString()).toBe(stdout);
}, 60_000);

test('import writes nothing when the last resource links to a missing policy', async () => {
  const resources = [
    { path: '', 'm2m:cnt': { rn: 'fresh' } },
    { path: 'inner', 'm2m:cnt': { acpi: ['server/me/gone'] } },
  ];
  const input = JSON.stringify({ onem2mExport: 1, address: 'server/x/fresh', resources });
  const ended = await onem2m(['import', 'server/me', '-', '--cse', source.url, '--origin', 'Cme'], { input });
  expect(ended).toMatchObject({ code: 1, stderr: expect.stringContaining('the policy server/me/gone is in neither') });
  expect(await ask(source, 'server/me/fresh')).toBeUndefined();
});

test.each([
  ['a', 'm2m:cnt', { mni: 'many' }, /a: mni .* must be a whole number/],
  ['a', 'm2m:tsi', {}, /m2m:ae cannot hold m2m:tsi/],
  ['a/b', 'm2m:cnt', {}, /its parent must come before it/],
  ['a', 'm2m:grp', { mnm: 1, mid: ['-/top/a'] }, /its links lead back to itself/],
])('a plan refuses %s as %s with %j', (path, root, attributes, message) => {
  const top = { path: '', root: 'm2m:ae', attributes: { rn: 'top', api: 'Nx', rr: false } };
  expect(() => planImport({ address: 'server/top', resources: [top, { path, root, attributes }] })).toThrow(message);
});

test('get filters by an ISO date, create fills in cnd, and history draws a table', async () => {
  const found = await run(source, 'get', BOX, 'createdAfter=2020-01-31', 'resourceName=v1', '--json');
  expect(JSON.parse(found.stdout)['m2m:cnt']['m2m:cin']).toMatchObject([{ con: '=1+1' }]);
  const made = await run(source, 'create', 'server/me', 'binarySwitch', 'powerState=true', '--json');
  expect(made.stdout).toMatch(/"cnd":"org\.onem2m\.[\w.]+binarySwitch"/i);
  expect((await run(source, 'history', BOX, '--newest', '2')).stdout).toMatch(
    /^created +name +content\n\S+Z {2}v3 +\{"a":1\}\n\S+Z {2}v2 +Küche, "warm"\\\S+\n$/,
  );
}, 60_000);

test("a flexContainer's history has a column for each attribute, and stays out of an export", async () => {
  const lamp = 'server/me/other/lamp';
  const made = await run(
    source,
    'create',
    'server/me/other',
    'binarySwitch',
    'rn=lamp',
    'powerState=true',
    'fcied=true',
    '--release',
    '4',
  );
  expect(made).toMatchObject({ code: 0 });
  expect((await run(source, 'history', lamp, '--csv')).stdout).toMatch(/^\uFEFFcreated,name,.*\r\n.*Z,[^,]+,.*true/);
  const { stdout: input } = await run(source, 'export', lamp);
  const ended = await onem2m(['import', 'server/me', '-', '--cse', source.url, '--origin', 'Cme'], { input });
  expect(ended).toMatchObject({ stderr: '', stdout: 'Created 1 resource, updated 0 and left 0 unchanged.\n' });
}, 60_000);

test('dates are read with their zone, and impossible ones are refused', () => {
  expect(parseIsoDate('2030-01-31T18:00+0130')).toBe(Date.UTC(2030, 0, 31, 16, 30));
  expect(parseIsoDate('2030-01-31')).toBe(new Date(2030, 0, 31).getTime());
  expect(parseIsoDate('2030-02-30')).toBeUndefined();
  expect(() => pastTime('--since', '01/02/2030')).toThrow(/--since must be a span/);
});
