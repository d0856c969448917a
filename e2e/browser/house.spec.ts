// The phone's page in `onem2m demo --house`. Commands go through both CSEs, and are checked in the home's.
import { readFileSync } from 'node:fs';
import { chromium, type Locator, type Page } from '@playwright/test';
import { DEMO_PORTS, type RunningDemo, startDemo } from '../support/running-demo.js';
import { Sandbox, startApp } from '../support/index.js';
import { expect, expectAccessible, send, test } from './fixtures.js';

let sandbox: Sandbox;
let house: RunningDemo;

// Without animations, no click waits for a sheet to come to rest.
test.use({ reducedMotion: 'reduce', locale: 'en-GB', timezoneId: 'America/New_York', hasTouch: true });
test.beforeAll(async () => void (house = await startDemo((sandbox = new Sandbox()), { house: true })));
test.afterAll(() => sandbox?.close());
test.beforeEach(({ page }) => page.goto(house.at(DEMO_PORTS.phone).url));

const button = (within: Page | Locator, name: string | RegExp) => within.getByRole('button', { name, exact: true });
const switchOf = (within: Page | Locator, name: string) => within.getByRole('switch', { name, exact: true });
const slider = (within: Page | Locator, name: string) => within.getByRole('slider', { name, exact: true });
const tile = (page: Page, name: string) => button(page, new RegExp(`^${name} `));
const sheet = (page: Page, name: string) => page.getByRole('dialog', { name, exact: true });

const atHome = (path: string) => `${house.at(DEMO_PORTS.mnCse).url}/home_gateway/${path}`;
/** Sets a simulated device's module in the home's CSE, as another application would. */
const set = async (module: string, body: object) =>
  expect((await send('PUT', atHome(`simulator_ae/${module}`), 'Cgateway_ae', body)).rsc).toBe(2004);
const stored = (module: string) =>
  expect.poll(async () => (await send('GET', atHome(`simulator_ae/${module}`), 'Cgateway_ae')).resource, {
    intervals: [30],
  });

test('dimming sends few commands, keeps the thumb under the finger, and ends on the last value', async ({ page }) => {
  const dimmer = slider(page, 'Brightness of Bedside lamp');
  await expect(dimmer).toHaveValue('30');
  // The first command is held back, as on a slow network.
  const sent: number[] = [];
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/api/module', async (route) => {
    sent.push(route.request().postDataJSON().values.brightness);
    await released;
    await route.continue();
  });
  await dimmer.hover();
  const { x, y, width, height } = (await dimmer.boundingBox())!;
  await page.mouse.down();
  await page.mouse.move(x + 0.8 * width, y + height / 2, { steps: 15 });
  const last = await dimmer.inputValue();
  expect(Number(last)).toBeGreaterThan(75);
  release();
  await stored('bedside_lamp/brightness').toMatchObject({ brigs: Number(last) });
  await stored('bedside_lamp/binarySwitch').toMatchObject({ state: true });
  expect(sent).toEqual([expect.any(Number), Number(last)]);

  await set('bedside_lamp/brightness', { 'cod:brigs': { brigs: 10 } });
  await expect(tile(page, 'Bedside lamp')).toContainText('10%');
  expect(await dimmer.inputValue()).toBe(last);
  await page.mouse.up();
  await expect(dimmer).toHaveValue('10');
});

test('a finger that scrolls from a slider sets nothing, and a tap does', async ({ page, context }) => {
  const sent: string[] = [];
  page.on('request', (request) => request.method() === 'PUT' && sent.push(request.postData()!));
  const dimmer = slider(page, 'Brightness of Ceiling light');
  await dimmer.evaluate((input) => input.scrollIntoView({ block: 'center' }));
  const { x, y } = (await dimmer.boundingBox())!;
  const screen = await context.newCDPSession(page);
  await screen.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x: x + 20, y: y + 10 }] });
  await screen.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: [{ x: x + 22, y: y + 60 }] });
  await screen.send('Input.dispatchTouchEvent', { type: 'touchCancel', touchPoints: [] });
  await dimmer.tap();
  await stored('ceiling_light/brightness').toMatchObject({ brigs: expect.closeTo(50, -1) });
  expect(sent).toHaveLength(1);
});

test('colour and colour temperature are set by keyboard, and a failure is told in words', async ({ page }) => {
  await tile(page, 'Floor lamp').press('Enter');
  const lamp = sheet(page, 'Floor lamp');
  await expect(lamp.getByRole('heading', { name: 'Floor lamp' })).toBeFocused();
  await button(lamp, 'Blue').press('Space');
  await stored('floor_lamp/colour').toMatchObject({ red: 38, green: 111, blue: 255 });
  await expect(slider(lamp, 'Hue')).toHaveAttribute('aria-valuetext', 'Blue, 220°');

  await page.route('**/api/module', (route) => route.abort(), { times: 1 });
  await button(lamp, 'Red').press('Space');
  await expect(lamp.getByRole('alert')).toContainText('Floor lamp did not change');
  await expect(button(lamp, 'Blue')).toHaveAttribute('aria-pressed', 'true');
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await expect(tile(page, 'Floor lamp')).toBeFocused();

  await tile(page, 'Counter light').press('Enter');
  await slider(page, 'Colour temperature').press('ArrowLeft');
  await stored('counter_light/slcReportInfo').toMatchObject({ colTe: 3950 });
});

test('a room is made, filled, switched, renamed and deleted', async ({ page }) => {
  await button(page, 'New room').click();
  await page.keyboard.type('Study <b>');
  await page.getByRole('checkbox', { name: 'Counter light' }).check();
  await button(page, 'Save').click();

  await expect(page.getByRole('dialog')).toHaveCount(0);
  await tile(page, 'Ceiling light').click();
  await button(page, 'Name and room').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('Desk lamp');
  await page.getByRole('combobox').selectOption('Study <b>');
  await button(page, 'Save').click();
  await expect(sheet(page, 'Desk lamp')).toContainText('Study <b>');
  await expect(button(page, 'Name and room')).toBeFocused();
  await page.keyboard.press('Escape');
  // Its tile has moved to another room.
  await expect(tile(page, 'Desk lamp')).toBeFocused();

  await switchOf(page, 'Lights in Study <b>').click();
  await stored('ceiling_light/binarySwitch').toMatchObject({ state: false });
  await stored('counter_light/binarySwitch').toMatchObject({ state: false });
  await stored('floor_lamp/binarySwitch').toMatchObject({ state: true });

  await button(page, 'Edit Study <b>').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('Office');
  await button(page, 'Save').click();
  await button(page, 'Edit Office').click();
  await button(page, 'Delete room').click();
  await expectAccessible(page);
  await button(page, 'Delete').click();
  await expect(page.getByRole('heading', { name: 'Office' })).toHaveCount(0);
  await expect(page.getByRole('heading', { level: 1 })).toBeFocused();
  await expect(page.locator('.room', { hasText: 'Other devices' })).toContainText('Desk lamp');
});

test('a scene is saved, applied and deleted', async ({ page }) => {
  await set('floor_lamp/binarySwitch', { 'cod:binSh': { state: true } });
  await set('floor_lamp/brightness', { 'cod:brigs': { brigs: 42 } });
  await expect(tile(page, 'Floor lamp')).toContainText('On · 42%');
  await page.getByRole('link', { name: 'Scenes' }).click();
  await button(page, 'New scene').click();
  await page.keyboard.type('Reading');
  await button(page, 'Choose none').click();
  await button(page, 'Save').click();
  await expect(page.getByRole('alert')).toContainText('choose at least one device');
  await page.getByRole('checkbox', { name: 'Floor lamp' }).check();
  await button(page, 'Save').click();
  const scene = button(page, 'Reading 1 device in Living room');
  await expect(scene).toHaveAttribute('aria-current', 'true');

  await set('floor_lamp/brightness', { 'cod:brigs': { brigs: 90 } });
  await set('floor_lamp/binarySwitch', { 'cod:binSh': { state: false } });
  await expect(scene).toHaveAttribute('aria-current', 'false');
  await scene.click();
  await stored('floor_lamp/brightness').toMatchObject({ brigs: 42 });
  await stored('floor_lamp/binarySwitch').toMatchObject({ state: true });
  await expect(scene).toHaveAttribute('aria-current', 'true');
  await expectAccessible(page);

  await button(page, 'Edit Reading').click();
  await button(page, 'Delete scene').click();
  await button(page, 'Delete').click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await expect(scene).toHaveCount(0);
});

test('readings have a plot in words too, an unknown module shows plainly, and an offline device says so', async ({
  page,
}) => {
  await tile(page, 'Garden climate').click();
  await expect(page.getByRole('img', { name: 'Temperature over the last day' })).toBeVisible();
  await expect(page.getByText(/^Simulated data\. Low [\d.]+\s°C at [\d:]+, high [\d.]+\s°C at/)).toBeVisible();
  await page.getByText('Show as a table').first().click();
  expect(await page.getByRole('row').count()).toBeGreaterThan(20);
  await expectAccessible(page);
  await page.keyboard.press('Escape');

  await tile(page, 'Cooker hood').click();
  await expect(sheet(page, 'Cooker hood')).toContainText(/Filter info.*Filter lifetime\s*62/);
  await page.keyboard.press('Escape');

  await expect(tile(page, 'Pond pump')).toContainText('Offline');
  await expect(switchOf(page, 'Pond pump')).toBeDisabled();
});

test('a rule is made by filling in a sentence, acts in the home, and is edited, paused and deleted', async ({
  page,
}) => {
  const blank = (name: string) => page.getByRole('dialog').getByLabel(name, { exact: true });
  const moveDoor = () =>
    page.request.post(`${house.at(DEMO_PORTS.frontPage).url}/api/devices/front_door`, { data: { action: 'open' } });
  await page.getByRole('link', { name: 'Rules' }).click();
  await expect(switchOf(page, 'When Hall sees motion, turn Hall on for 1 minute')).toBeChecked();
  await button(page, 'New rule').click();
  await blank('When: room or device').selectOption('Front door');
  await blank('What to switch').selectOption('Coffee machine');
  await blank('For how long').selectOption('while that lasts');
  await switchOf(page, 'Only if').click();
  await blank('Only if: degrees').fill('40.5');
  await expectAccessible(page);
  await button(page, 'Save').click();
  const made = tile(page, 'When Front door is open, turn Coffee machine on while that lasts');
  await expect(made).toContainText('Only if Bedroom is below 40.5 degrees Has not run yet');
  await moveDoor();
  await stored('coffee_machine/binarySwitch').toMatchObject({ state: true });
  await expect(made).toContainText('Last ran at');
  await moveDoor();
  await stored('coffee_machine/binarySwitch').toMatchObject({ state: false });

  await made.click();
  await blank('When something happens, or at a time').selectOption('At');
  await blank('Time').fill('06:45');
  await blank('Days').selectOption('on weekdays');
  await blank('What to switch').selectOption('Pond pump');
  await button(page, 'Save').click();
  const sentence = 'At 06:45 on weekdays, turn Pond pump on';
  await switchOf(page, sentence).click();
  await expect(tile(page, sentence)).toContainText(/Paused.*Pond pump is offline/);
  await expect(button(page, 'Time zone: America/New York')).toBeVisible();
  await tile(page, sentence).click();
  await button(page, 'Delete rule').click();
  await button(page, 'Delete').click();
  await expect(page.getByRole('listitem')).toHaveCount(2);
});

test('behind pairing, Chromium finds the page installable', async ({ launchOptions }) => {
  const phone = await startApp(sandbox, 'smartphone-ae', house.at(DEMO_PORTS.inCse), { name: 'paired', pair: true });
  // Nothing is installable in a private window, which is what a test's own page is, nor in the headless shell.
  const context = await chromium.launchPersistentContext(sandbox.path('profile'), {
    ...launchOptions,
    channel: 'chromium',
  });
  try {
    const [page] = context.pages();
    const chromiumItself = await context.newCDPSession(page);
    const objections = async () =>
      (await chromiumItself.send('Page.getInstallabilityErrors')).installabilityErrors.map(({ errorId }) => errorId);
    await page.goto(phone.url);
    expect(await objections()).toContain('no-manifest');
    await page.goto(readFileSync(sandbox.path('paired.pairing.txt'), 'utf8').trim().split('\n').at(-1)!);
    await page.waitForURL(`${phone.url}/`);
    expect(await objections()).toEqual([]);

    await context.clearCookies();
    await phone.restart();
    await expect(page.getByRole('alert')).toContainText('no longer paired');
  } finally {
    await context.close();
    await phone.stop();
  }
});

test('the front page shows the devices by room, and its buttons act on them', async ({ page }) => {
  await page.setViewportSize({ width: 1440, height: 900 });
  await page.goto(house.at(DEMO_PORTS.frontPage).url);
  const rooms = page.getByRole('region', { name: 'The house' });
  await expect(rooms.getByRole('listitem').filter({ hasText: 'Pond pump' })).toContainText('offline');
  await set('heater/binarySwitch', { 'cod:binSh': { state: true } });
  const heater = rooms.getByRole('listitem').filter({ hasText: 'Heater' });
  await expect(heater).toContainText('1200 W');
  await button(rooms, 'Switch Heater').click();
  await stored('heater/binarySwitch').toMatchObject({ state: false });
  await expect(heater).toContainText('off');
});

// Last, since it leaves the house crowded.
test('with over 100 devices, the page is accessible, finds one, and switches all off', async ({ page }) => {
  const acpi = ['home_gateway/gateway_acp'];
  const create = async (path: string, ty: number, body: object) =>
    expect((await send('POST', atHome(path).replace(/\/$/, ''), 'Ccrowd', body, ty)).rsc).toBe(2001);
  const ae = { rn: 'crowd', api: 'Ncrowd', rr: false, srv: ['3'], lbl: ['home-lighting:device'], acpi };
  await create('', 2, { 'm2m:ae': ae });
  await expect.poll(async () => (await send('GET', atHome('gateway_ae/containers_grp'), 'Ccrowd')).rsc).toBe(2000);
  const spots = Array.from({ length: 90 }, (_, index) => `spot_${index + 1}`);
  const cnd = (name: string) => `org.onem2m.common.${name}`;
  await Promise.all(
    spots.map(async (rn) => {
      await create('crowd', 28, { 'cod:devLt': { rn, cnd: cnd('device.deviceLight'), acpi } });
      const power = { rn: 'power', cnd: cnd('moduleclass.binarySwitch'), acpi, state: true };
      await create(`crowd/${rn}`, 28, { 'cod:binSh': power });
    }),
  );
  const lit = page.locator('[role=switch][aria-label^=Spot][aria-checked=true]');
  await expect(lit).toHaveCount(90);
  await expectAccessible(page);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);

  await page.getByRole('searchbox').fill('77 spot');
  await expect(page.getByRole('listitem')).toHaveText([/Spot 77/]);
  await button(page, 'All off').click();
  await expect(switchOf(page, 'All lights')).toHaveAttribute('aria-busy', 'false');
  await page.getByRole('searchbox').clear();
  await expect(switchOf(page, 'All lights')).toContainText('All off');
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect
    .poll(async () => (await send('GET', atHome('crowd/spot_90/power'), 'Ccrowd')).resource.state)
    .toBe(false);
});
