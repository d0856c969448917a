import type { Page } from '@playwright/test';
import { DEMO_PORTS, type RunningDemo } from '../support/running-demo.js';
import { Sandbox, startHome, tap } from '../support/index.js';
import { expect, expectAccessible, send, test } from './fixtures.js';

const switchOf = (page: Page, name: string) => page.getByRole('switch', { name });
const lightsOf = (home: RunningDemo) => [home.at(DEMO_PORTS.light1), home.at(DEMO_PORTS.light2)];

async function expectLamps(lights: { url: string }[], ...states: string[]) {
  const read = async ({ url }: { url: string }) => ((await (await fetch(`${url}/health`)).json()) as any).light;
  await expect.poll(() => Promise.all(lights.map(read)), { intervals: [30] }).toEqual(states);
}

async function switchOneThenAll(page: Page, lights: { url: string }[]) {
  await expect(page.getByRole('switch')).toHaveCount(3);
  await switchOf(page, 'light_ae2').click();
  await expectLamps(lights, 'OFF', 'ON');
  await expect(switchOf(page, 'All lights')).toContainText('1 of 2 on');
  await switchOf(page, 'All lights').click();
  await expectLamps(lights, 'ON', 'ON');
  await expect(switchOf(page, 'All lights')).toHaveAttribute('aria-busy', 'false');
  await switchOf(page, 'All lights').click();
  await expectLamps(lights, 'OFF', 'OFF');
}

test.describe('in the demo', () => {
  test.beforeEach(async ({ page, home }) => {
    await tap(home.at(DEMO_PORTS.phone), 'all', 'OFF');
    await expectLamps(lightsOf(home), 'OFF', 'OFF');
    await page.goto(home.at(DEMO_PORTS.phone).url);
  });

  test('7.3.2 and 7.3.3: the phone switches one lamp, then all', async ({ page, home }) => {
    await switchOneThenAll(page, lightsOf(home));
  });

  test("7.3.1: a wall switch's change reaches the phone, from a JSON and an XML light", async ({
    page,
    browser,
    home,
  }) => {
    // A window of its own, since a tab in the background draws only once a second.
    const window = await browser.newContext();
    const bulb = await window.newPage();
    for (const [index, light] of lightsOf(home).entries()) {
      await bulb.goto(light.url);
      await expect(switchOf(page, `light_ae${index + 1}`)).not.toBeChecked();
      await switchOf(bulb, 'Wall switch').click();
      await expect(bulb.locator('#state')).toHaveText('On');
      await expect(switchOf(page, `light_ae${index + 1}`)).toBeChecked();
    }
    await expectAccessible(bulb);
    await window.close();
  });

  test('the phone works by keyboard, and is accessible in light and dark', async ({ page, home }) => {
    await expect(page.getByRole('switch')).toHaveCount(3);
    await switchOf(page, 'All lights').focus();
    await page.keyboard.press('Tab');
    await expect(switchOf(page, 'light_ae1')).toBeFocused();
    await page.keyboard.press('Space');
    await expectLamps(lightsOf(home), 'ON', 'OFF');
    await expectAccessible(page);

    const ink = () => page.evaluate('getComputedStyle(document.body).color');
    const inLight = await ink();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await ink()).not.toBe(inLight);
  });

  test('the phone names the member that failed a group command', async ({ page, home }) => {
    const container = `${home.at(DEMO_PORTS.mnCse).url}/home_gateway/light_ae2/light`;
    const limit = (mbs: number | null) => send('PUT', container, 'Clight_ae2', { 'm2m:cnt': { mbs } });
    await expect(switchOf(page, 'All lights')).toBeEnabled();
    // A container too small for "ON" refuses the command.
    expect((await limit(1)).rsc).toBe(2004);
    await switchOf(page, 'All lights').click();
    await expect(page.getByRole('alert')).toContainText(/2 did not switch on/);
    await expectLamps(lightsOf(home), 'ON', 'OFF');
    expect((await limit(null)).rsc).toBe(2004);
  });
});

test('in XML, the phone switches the lamps, says when the home cannot be reached, and recovers', async ({ page }) => {
  const sandbox = new Sandbox();
  try {
    const home = await startHome(sandbox, { apps: { format: 'xml' } });
    await page.goto(home.phone.url);
    await switchOneThenAll(page, home.lights);
    await home.mnCse.kill();
    await expect(page.getByRole('alert')).toContainText('cannot be reached');
    await expect(switchOf(page, 'light_ae1')).toBeDisabled();
    await home.mnCse.start();
    await expect(page.getByRole('alert')).toHaveCount(0);
    await switchOf(page, 'light_ae1').click();
    await expectLamps(home.lights, 'ON', 'OFF');
  } finally {
    await sandbox.close();
  }
});
