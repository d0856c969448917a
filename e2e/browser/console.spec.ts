import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from '@playwright/test';
import { isForbidden, lackOf } from '#build/system.mjs';
import { addToken } from '#runtime';
import { DEMO_PORTS } from '../support/running-demo.js';
import { tap } from '../support/index.js';
import { copied, DESK, expect, expectAccessible, send, test } from './fixtures.js';

test.use(DESK);

const MARKUP = `<img src=x onerror="document.title='run'"> it's $(exit 1); #1 &amp; é`;
const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name });
function pasted(command: string, env = {}) {
  const lack = lackOf('posix') ?? lackOf('curl');
  test.skip(lack !== undefined && !isForbidden(lack), lack?.reason);
  return execFileSync('sh', ['-c', command], {
    encoding: 'utf8',
    stdio: 'pipe',
    env: { PATH: process.env.PATH, ...env },
  });
}
let cse: string;
let probe: string;

/** A container of its own for a test, with these contents. */
async function container(rn: string, ...contents: unknown[]) {
  expect((await send('POST', probe, 'Cprobe', { 'm2m:cnt': { rn } }, 3)).rsc).toBe(2001);
  for (const con of contents) await send('POST', `${probe}/${rn}`, 'Cprobe', { 'm2m:cin': { con } }, 4);
  return `${probe}/${rn}`;
}

test.beforeAll(async ({ home }) => {
  cse = home.at(DEMO_PORTS.mnCse).url;
  probe = `${cse}/home_gateway/probe`;
  await send(
    'POST',
    `${cse}/home_gateway`,
    'Cprobe',
    { 'm2m:ae': { rn: 'probe', api: 'Nprobe', rr: false, srv: ['3'] } },
    2,
  );
});
test.afterAll(() => send('DELETE', probe, 'Cprobe'));

test('a message opens to its HTTP, markup stays text, and its curl line works when pasted', async ({ page }) => {
  const url = await container('notes');
  await page.goto(`${cse}/_console`);
  await page.getByLabel('Entity').selectOption({ label: 'Cprobe' });
  await send('POST', url, 'Cprobe', { 'm2m:cin': { con: MARKUP } }, 4, { Cookie: 'id=hush-hush', 'X-Note': "o'clock" });
  await button(page, /CREATE contentInstance <img src=x/).click();
  const message = page.getByRole('region', { name: 'Message' });
  await expect(message).toContainText('POST /home_gateway/probe/notes HTTP/1.1');
  await expect(message).toContainText("X-Note: o'clock");
  await expect(message).toContainText(JSON.stringify(MARKUP));
  await expect(message).not.toContainText('hush-hush');
  await expect(message.getByTitle('content', { exact: true }).first()).toHaveText('con');
  await expect(page.locator('main img')).toHaveCount(0);
  await expectAccessible(page);

  const command = await copied(page, 'Copy as curl');
  expect(command).not.toContain('hush-hush');
  expect(pasted(command)).toContain('X-M2M-RSC: 2001');
  expect((await send('GET', url, 'Cprobe')).resource.cni).toBe(2);
  expect((await send('GET', `${url}/la`, 'Cprobe')).resource.con).toBe(MARKUP);

  await message.press('Escape');
  await page.getByLabel('Entity').selectOption({ label: 'Clight_ae2' });
  await button(page, /CREATE container light/).click();
  await expect(message).toContainText('<m2m:cnt');
  await expect(message.getByTitle('accessControlPolicyIDs').first()).toHaveText('acpi');
});

test('the tree creates, edits and deletes through forms, and follows changes made elsewhere', async ({ page }) => {
  await page.goto(`${cse}/_console/#resources/home_gateway/probe`);
  const resource = page.getByRole('region', { name: 'Resource' });
  const form = page.getByRole('dialog');
  const submit = (name: string) => form.getByRole('button', { name, exact: true }).click();

  await button(page, 'New child').click();
  await form.getByLabel('resourceName').fill('made');
  await form.getByLabel('maxNrOfInstances').fill('many');
  await expect(form.getByLabel('Send as')).toHaveValue('/mn-cse/Cprobe');
  await submit('Create');
  await expect(form.getByRole('alert')).toContainText(/4\d{3}.*mni/);
  await expectAccessible(page);
  await form.getByLabel('maxNrOfInstances').fill('7');
  await submit('Create');
  await expect(resource.getByRole('heading', { name: 'made' })).toBeVisible();
  expect((await send('GET', `${probe}/made`, 'Cprobe')).resource.mni).toBe(7);

  await button(page, 'Edit').click();
  await form.getByLabel('labels').fill('a <b>');
  await form.getByLabel('maxNrOfInstances').fill('');
  await form.getByLabel('Send as').fill('Clight_ae1');
  await submit('Save');
  await expect(form).toContainText('links no policy, so only /mn-cse/Cprobe may use it');
  await form.getByLabel('Send as').fill('Cprobe');
  await submit('Save');
  await expect(resource).toContainText('<b>');
  const edited = (await send('GET', `${probe}/made`, 'Cprobe')).resource;
  expect([edited.lbl, edited.mni]).toEqual([['a', '<b>'], undefined]);

  await send('POST', `${probe}/made`, 'Cprobe', { 'm2m:cin': { rn: 'odd', con: MARKUP } }, 4);
  await page.getByRole('link', { name: /odd/ }).click();
  await expect(resource).toContainText(MARKUP);
  await expect(page.locator('main img')).toHaveCount(0);
  await button(page, 'Delete').click();
  await submit('Delete');
  await expect(page.getByRole('link', { name: /odd/ })).toHaveCount(0);
  expect((await send('GET', `${probe}/made/odd`, 'Cprobe')).rsc).toBe(4004);
});

test('a policy is built from nested forms', async ({ page }) => {
  await page.goto(`${cse}/_console/#resources/home_gateway/probe`);
  await button(page, 'New child').click();
  await page.getByLabel('Type', { exact: true }).selectOption('m2m:acp');
  await page.getByLabel('resourceName').fill('rules');
  for (const name of [/^privileges/, /^selfPrivileges/]) {
    const group = page.getByRole('group', { name });
    await group.getByRole('button', { name: 'Add accessControlRule' }).click();
    await group.getByLabel('accessControlOriginators').fill('Cprobe Cother');
    await group.getByLabel('retrieve').check();
    await group.getByLabel('delete').check();
  }
  await page.getByRole('button', { name: 'Create', exact: true }).click();
  await expect(page.getByRole('region', { name: 'Resource' })).toContainText('10 retrieve, delete');
  expect((await send('GET', `${probe}/rules`, 'Cprobe')).resource.pv).toEqual({
    acr: [{ acor: ['Cprobe', 'Cother'], acop: 10 }],
  });
});

test('the forms make and edit a node, a mgmtObj, a flexContainer and a timeSeries', async ({ page, sandbox }) => {
  const own = await sandbox.start('in-cse', { console: true, admin: 'CAdmin', store: sandbox.path('forms.json') });
  const form = page.getByRole('dialog');
  const fill = async (values: Record<string, string>, submit: string) => {
    for (const [name, value] of Object.entries(values)) {
      const input = form.getByLabel(new RegExp(`^${name} `));
      await ((await input.evaluate((each) => each.tagName)) === 'SELECT'
        ? input.selectOption(value)
        : input.fill(value));
    }
    await form.getByRole('button', { name: submit, exact: true }).click();
    await expect.poll(() => form.allTextContents()).toEqual([]);
  };
  const open = async (path: string, action: string) => {
    await page.goto(`${own.url}/_console/#resources/server${path}`);
    await expect(page.getByRole('heading', { level: 2, name: path.split('/').at(-1) || 'server' })).toBeVisible();
    await button(page, action).click();
  };
  const cases: [string, string, Record<string, string>, object][] = [
    ['', 'm2m:nod', { resourceName: 'device', nodeID: 'urn:1' }, { ni: 'urn:1' }],
    [
      '/device',
      'm2m:bat',
      { resourceName: 'cell', batteryLevel: '80', batteryStatus: '1' },
      { mgd: 1006, btl: 80, bts: 1 },
    ],
    ['', 'm2m:ajap', { resourceName: 'flex', containerDefinition: 'org.example.app', direction: '1' }, { dir: 1 }],
    ['', 'm2m:ts', { resourceName: 'series' }, { cni: 0 }],
    [
      '/series',
      'm2m:tsi',
      { resourceName: 'point', dataGenerationTime: '20250101T120000', content: '21' },
      { con: '21' },
    ],
  ];
  for (const [parent, root, values, expected] of cases) {
    await open(parent, 'New child');
    await form.getByLabel('Type', { exact: true }).selectOption(root);
    const kinds = await form.locator('#kind option').allTextContents();
    expect(kinds).toEqual([...new Set(kinds)]);
    await fill(values, 'Create');
    const made = await send('GET', `${own.url}/server${parent}/${values.resourceName}`, 'CAdmin');
    expect(made.resource).toMatchObject(expected);
  }
  await expect(page.getByRole('img', { name: /21$/ })).toBeVisible();
  await open('/device/cell', 'Edit');
  await fill({ batteryLevel: '5' }, 'Save');
  expect((await send('GET', `${own.url}/server/device/cell`, 'CAdmin')).resource.btl).toBe(5);
  await own.stop();
});

test("a container's history is a line for numbers and steps for a light, and older instances load on demand", async ({
  page,
  home,
}) => {
  await container('degrees', 18, '19.5', 21, 22, 20, 19, 17, 16);
  await page.goto(`${cse}/_console/#resources/home_gateway/probe/degrees`);
  await expect(page.getByRole('img', { name: 'A line through 8 values, ending at 16' })).toBeVisible();
  await expect(page.locator('.type-cin')).toHaveCount(5);
  await expectAccessible(page);
  await button(page, '3 older').click();
  await expect(page.locator('.type-cin')).toHaveCount(8);

  const downloadedLines = async () => {
    const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Download CSV').click()]);
    expect(file.suggestedFilename()).toBe('degrees.csv');
    return (await (await file.createReadStream()).toArray()).join('').trim().split('\r\n');
  };
  expect((await downloadedLines()).map((line) => line.split(',')[3]).join()).toBe('content,18,19.5,21,22,20,19,17,16');
  await page.getByLabel('Until').fill('2020-01-01T00:00');
  await expect(page.getByText('No instance was created in this range.')).toBeVisible();
  expect(await downloadedLines()).toEqual(['created,generated,name,content']);
  await page.getByLabel('Until').fill('');

  await page.getByLabel('Address or resource ID').fill('Clight_ae1/light');
  await button(page, 'Open').click();
  for (const state of ['ON', 'OFF'] as const) {
    await tap(home.at(DEMO_PORTS.phone), 'light_ae1', state);
    await expect(page.getByRole('img', { name: new RegExp(`^Steps .* ${state}$`) })).toBeVisible();
  }
});

test('"Why not?" explains a stuck notification, a refusal and a neighbour', async ({ page }) => {
  const receiver = createServer((_, response) =>
    response.writeHead(200, { 'X-M2M-RSC': 2000, Connection: 'close' }).end(),
  );
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const target = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hook`;
  const url = await container('watched');
  expect(
    (await send('POST', url, 'Cprobe', { 'm2m:sub': { rn: 'stuck', nu: [target], enc: { net: [3] } } }, 23)).rsc,
  ).toBe(2001);
  await once(receiver.close(), 'close');
  for (const con of [1, 2]) await send('POST', url, 'Cprobe', { 'm2m:cin': { con } }, 4);
  expect((await send('DELETE', `${cse}/home_gateway/light_ae1/light`, 'Cprobe')).rsc).toBe(4103);

  await page.goto(`${cse}/_console/#why`);
  const stuck = page.locator('details', { hasText: 'watched/stuck' });
  await expect(stuck).toContainText('failing, 2 waiting');
  await expect(stuck.getByRole('row').nth(1)).toContainText(new RegExp(`${target}.*5103.*ECONNREFUSED`));
  const refused = page.locator('details', { hasText: '/mn-cse/Cprobe may not delete' });
  await expect(refused).toContainText('Consulted pv of home_gateway/gateway_acp');
  await expect(refused).toContainText('does not name /mn-cse/Cprobe');
  await expect(refused).toContainText('{"acor":["/mn-cse/Cprobe"],"acop":8}');
  await expect(page.getByRole('region', { name: /other CSEs/ }).locator('.verdict')).toHaveText('reachable');
  await expectAccessible(page);

  await page.getByRole('link', { name: 'Traffic' }).click();
  await page.getByLabel('Failures only').check();
  await expect(button(page, /mn-cse to Cprobe: 4103/).last()).toBeVisible();
  await expect(page.locator('.row.answer:not(.failed)')).toHaveCount(0);
});

test('on a phone, the diagram and "Why not?" fit, a sensor takes few arrows, and a deleted AE has no lane', async ({
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await page.goto(`${cse}/_console`);
  const lanes = page.locator('.lanes b');
  await send(
    'POST',
    `${cse}/home_gateway`,
    'Cbrief',
    { 'm2m:ae': { rn: 'brief', api: 'Nbrief', rr: false, srv: ['3'] } },
    2,
  );
  await expect(lanes.filter({ hasText: 'Cbrief' })).toHaveCount(1);
  await send('DELETE', `${cse}/home_gateway/brief`, 'Cbrief');
  await expect(lanes.filter({ hasText: 'Cbrief' })).toHaveCount(0);
  await container('sensor', ...Array.from({ length: 30 }, (_, reading) => `reading ${reading}`));
  await expect(button(page, /CREATE contentInstance reading 29/)).toBeVisible();
  await expect(button(page, /CREATE contentInstance reading/)).toHaveCount(6);

  const overflow = (selector: string) => page.locator(selector).evaluate((each) => each.scrollWidth - each.clientWidth);
  expect([await overflow('html'), await overflow('.diagram')]).toEqual([0, 0]);
  await send('DELETE', `${cse}/home_gateway/light_ae1/light`, 'Cprobe');
  await page.getByRole('link', { name: 'Why not?' }).click();
  await expect(page.getByText('The missing rule').first()).toBeVisible();
  expect([await overflow('html'), await overflow('.why')]).toEqual([0, 0]);
});

test("a CSE with credentials asks for the admin's token, and shows it nowhere", async ({ page, sandbox }) => {
  const credentials = sandbox.path('credentials.json');
  const token = await addToken(credentials, 'CAdmin');
  const flags = { console: true, admin: 'CAdmin', credentials, store: sandbox.path('guarded.json') };
  const guarded = await sandbox.start('in-cse', flags);
  await send('GET', `${guarded.url}/server`, 'CAdmin', undefined, undefined, { Authorization: `Bearer ${token}` });
  await page.goto(`${guarded.url}/_console/`);
  await page.getByLabel("The admin's token").fill('wrong');
  await button(page, 'Open').click();
  await expect(page.getByRole('alert')).toBeVisible();
  await page.getByLabel("The admin's token").fill(token);
  await button(page, 'Open').click();
  await button(page, /CAdmin to in-cse: RETRIEVE/).click();
  await expect(page.getByRole('region', { name: 'Message' })).toContainText('Authorization: [hidden]');
  const command = await copied(page, 'Copy as curl');
  expect(command + (await page.content())).not.toContain(token);
  expect(pasted(command, { ONEM2M_TOKEN: token })).toContain('X-M2M-RSC: 2000');
  await guarded.stop();
});

test('the usage view lists what each registration holds', async ({ page }) => {
  await container('counted', 'x'.repeat(5000));
  await page.goto(`${cse}/_console/#usage`);
  await expect(page.getByRole('row', { name: /\/Cprobe / })).toContainText(/\d [kM]B/);
  await expectAccessible(page);
});
