import { readFileSync, rmSync, statSync } from 'node:fs';
import { DEMO_PORTS, startDemo } from '../support/running-demo.js';
import { Sandbox, startApp } from '../support/index.js';
import { expect, expectAccessible, test } from './fixtures.js';

// As a person who has accepted the demo's CA.
test.use({ ignoreHTTPSErrors: true });

let own: Sandbox;
test.beforeEach(() => void (own = new Sandbox()));
test.afterEach(() => own?.close());

test('the pages of the secure demo work', async ({ page }) => {
  const { demo, at } = await startDemo(own, { secure: true, 'behind-nat': true });
  const tls = (port: number) => at(port).url.replace('http', 'https');
  await page.goto(at(DEMO_PORTS.frontPage).url);
  await page.frameLocator('iframe').getByRole('switch').last().click();
  await page.goto(tls(DEMO_PORTS.light2));
  await expect(page.getByRole('switch')).toBeChecked();

  await page.goto(`${tls(DEMO_PORTS.mnCse)}/_console/`);
  const field = page.getByLabel("The admin's token");
  await field.fill(readFileSync(own.path('data/secrets/mn-cse.admin.token'), 'utf8').trim());
  await field.press('Enter');
  await expect(page.getByText('light_ae2').filter({ visible: true }).first()).toBeVisible();
  await demo.stop();
});

// With --pair, a browser on loopback takes the path of one on another machine.
test('the phone opens through its pairing link, which works once and can be renewed', async ({ page, browser }) => {
  const cse = await own.start('in-cse', { store: own.path('cse.json') });
  const phone = await startApp(own, 'smartphone-ae', cse, { pair: true, 'log-level': 'trace' });
  const file = own.path('smartphone_ae.pairing.txt');
  const link = () => readFileSync(file, 'utf8').trim().split('\n').at(-1)!;
  const status = () => page.evaluate("fetch('/api/homes').then((response) => response.status)");
  const sent: string[] = [];
  page.on('request', (request) => sent.push(request.url().split('#')[0], JSON.stringify(request.headers())));

  await page.goto(phone.url);
  await expect(page.getByRole('status')).toContainText('Scan the QR code');
  await expectAccessible(page);
  expect(await status()).toBe(403);
  expect(statSync(file).mode & 0o077).toBe(0);

  const first = link();
  let output = phone.output;
  await phone.restart();
  expect(link()).toBe(first);
  await page.goto(first);
  await page.waitForURL(`${phone.url}/`);
  expect(await status()).toBe(200);
  expect(await page.evaluate('document.cookie')).toBe('');

  const stranger = await browser.newPage();
  await stranger.goto(first);
  await expect(stranger.getByRole('status')).toContainText('used or renewed');
  expect(stranger.url()).toBe(`${phone.url}/pair`);
  await stranger.close();

  output += phone.output;
  await phone.restart();
  expect(await status()).toBe(200);
  const second = link();
  rmSync(own.path('smartphone_ae.pairing.key'));
  await expect.poll(status).toBe(403);
  expect(link()).not.toBe(second);
  await page.goto(link());
  await page.waitForURL(`${phone.url}/`);
  expect(await status()).toBe(200);
  for (const each of [first, second]) expect(output + phone.output + sent.join()).not.toContain(each.split('#')[1]);
});

// Our CSE takes no such name, but another make's might pass one on.
test('the phone and the front page show names as text', async ({ page, home }) => {
  const name = '<img src=x id=planted>';
  const lights = [{ id: name, name, state: 'ON', grouped: true }];
  const modules = [{ id: name, name, type: name, values: { [name]: name } }];
  const devices = [{ id: name, name, ownName: name, type: name, room: name, online: true, modules }];
  const [rooms, scenes] = [[{ id: name, name }], [{ id: name, name, devices: [name] }]];
  const homes = [{ id: name, name, reachable: true, group: name, lights, devices, rooms, scenes }];
  const view = { revision: 1, status: 'connected', homes };
  const streams = {
    [DEMO_PORTS.phone]: `data: ${JSON.stringify(view)}\n\n`,
    [DEMO_PORTS.frontPage]: `event: lamps\ndata: ${JSON.stringify([{ name, state: 'ON' }])}\n\n`,
  };
  for (const [port, body] of Object.entries(streams)) {
    const { url } = home.at(Number(port));
    await page.route(`${url}/api/events`, (route) => route.fulfill({ contentType: 'text/event-stream', body }));
    await page.goto(url);
    await expect(page.locator('body')).toContainText(/<img src=x id=planted>/i);
    await expect(page.locator('#planted')).toHaveCount(0);
  }
});
