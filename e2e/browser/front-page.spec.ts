import type { Page } from '@playwright/test';
import { rawClient } from '#testing/raw-client.js';
import { DEMO_PORTS } from '../support/running-demo.js';
import { tap } from '../support/index.js';
import { copied, DESK, expect, expectAccessible, test } from './fixtures.js';

test.use(DESK);

const button = (page: Page, name: string) => page.getByRole('button', { name });
const requests = (page: Page, selector = '') =>
  page.locator(`.row${selector}:not(.answer)`).evaluateAll((rows) => rows.map((row) => row.getAttribute('aria-label')));

test.beforeEach(async ({ page, home }) => {
  await tap(home.at(DEMO_PORTS.phone), 'all', 'OFF');
  await page.goto(home.at(DEMO_PORTS.frontPage).url);
});

test('one tap shows the phone, both CSEs and both lights, and exports as Mermaid', async ({ page }) => {
  // Other tests share the demo, and add lanes of their own after these.
  await expect(page.locator('.lanes b')).toContainText([
    'smartphone_ae',
    'in-cse',
    'mn-cse',
    'gateway_ae',
    'light_ae1',
    'light_ae2',
  ]);
  await button(page, '7.3.3').click();
  await page.frameLocator('iframe').getByRole('switch', { name: 'All lights' }).click();
  await expect(page.getByRole('region', { name: 'Lights' }).getByRole('switch', { checked: true })).toHaveCount(2);
  await expect
    .poll(async () => (await requests(page, '.lit')).sort())
    .toEqual([
      'in-cse to mn-cse: CREATE contentInstance ON · containers_grp/fopt',
      'mn-cse to light_ae1: NOTIFY contentInstance ON',
      'mn-cse to light_ae2: NOTIFY contentInstance ON',
      'mn-cse to mn-cse: CREATE contentInstance ON · light_ae1/light · 2001 created',
      'mn-cse to mn-cse: CREATE contentInstance ON · light_ae2/light · 2001 created',
      'smartphone_ae to in-cse: CREATE contentInstance ON · containers_grp/fopt',
    ]);
  await expect(page.locator('.row.lit.member')).toHaveCount(2);
  await expectAccessible(page);

  await page.getByLabel('Only this step').check();
  const lines = (await copied(page, 'Copy as Mermaid')).trim().split('\n  ');
  expect(lines.slice(0, 8)).toEqual([
    'sequenceDiagram',
    ...['smartphone_ae', 'in-cse', 'mn-cse', 'light_ae1', 'light_ae2'].map(
      (name, i) => `participant P${i + 1} as ${name}`,
    ),
    'P1->>P2: CREATE contentInstance ON · containers_grp/fopt',
    'P2->>P3: CREATE contentInstance ON · containers_grp/fopt',
  ]);
  expect(lines).toContain('P3-)P5: NOTIFY contentInstance ON');
  expect(lines).toContainEqual(expect.stringMatching(/^P2-->>P1: 2000 OK 2 answers · [\d.]+ m?s$/));
  expect(lines).toHaveLength(16);
});

test('each step of 7.2.1 to 7.3.3 highlights its real messages, from the first registration on', async ({
  page,
  home,
}) => {
  await tap(home.at(DEMO_PORTS.phone), 'light_ae2', 'ON');
  await page.getByRole('region', { name: 'Lights' }).getByRole('switch', { name: 'light_ae1' }).click();
  await button(page, 'Start').click();
  await page.getByLabel('Only this step').check();
  for (const expected of [
    /^mn-cse to in-cse: CREATE remoteCSE/,
    /^smartphone_ae to in-cse: CREATE AE smartphone_ae/,
    /^mn-cse to in-cse: DISCOVER AE/,
    /^gateway_ae to mn-cse: CREATE accessControlPolicy gateway_acp/,
    /^gateway_ae to mn-cse: CREATE group containers_grp/,
    /^light_ae2 to mn-cse: CREATE container light/,
    /^light_ae1 to mn-cse: CREATE subscription/,
    /^gateway_ae to mn-cse: UPDATE .*mid/,
    /^in-cse to mn-cse: DISCOVER container/,
    /^smartphone_ae to in-cse: RETRIEVE · fopt\/la/,
    /^mn-cse to light_ae1: NOTIFY contentInstance ON/,
    /^mn-cse to light_ae2: NOTIFY contentInstance ON/,
    /^mn-cse to light_ae1: NOTIFY contentInstance OFF/,
  ]) {
    await expect.poll(() => requests(page, '.lit')).toContainEqual(expect.stringMatching(expected));
    await page.getByRole('button', { name: /Next|Finish/ }).press('Enter');
  }
  await expect(button(page, 'Start')).toBeVisible();
});

test('the diagram pauses, hides what is periodic, and filters by entity', async ({ page, home }) => {
  await expect.poll(() => requests(page)).toContain('mn-cse to light_ae1: NOTIFY contentInstance OFF');
  await button(page, 'Pause').click();
  await button(page, 'Clear').click();
  await tap(home.at(DEMO_PORTS.phone), 'light_ae1', 'ON');
  await expect(page.getByRole('region', { name: 'Lights' }).getByRole('switch', { name: 'light_ae1' })).toBeChecked();
  expect(await requests(page)).toEqual([]);
  await button(page, 'Resume').click();
  await page.getByLabel('Entity').selectOption({ label: 'light_ae1' });
  await expect.poll(() => requests(page)).toContain('mn-cse to light_ae1: NOTIFY contentInstance ON');
  await expect(page.locator('.lanes b')).toHaveText(['mn-cse', 'light_ae1']);

  await page.getByLabel('Entity').selectOption({ label: 'gateway_ae' });
  // An idle home repeats nothing, so this polls in the gateway's name.
  const gateway = rawClient(home.at(DEMO_PORTS.mnCse), 'Cgateway_ae');
  for (let turn = 0; turn < 3; turn++) await gateway('/home_gateway?fu=1&ty=3');
  await expect(page.getByText(/\d+ periodic hidden/)).toBeVisible();
  const discoveries = async () => (await copied(page, 'Copy as Mermaid')).split('DISCOVER container').length;
  const news = await discoveries();
  await page.getByLabel('Hide periodic').uncheck();
  await expect.poll(discoveries).toBeGreaterThan(news);
});
