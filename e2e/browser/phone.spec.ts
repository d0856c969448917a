import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.js';

const switchOf = (page: Page, name: string) => page.getByRole('switch', { name });

for (const format of ['json', 'xml'] as const) {
  test.describe(format, () => {
    test.use({ format });

    test('7.3.2 and 7.3.3: the phone switches one lamp, then all', async ({ page, context, home }) => {
      const bulbs = [await context.newPage(), await context.newPage()];
      await Promise.all([page.goto(home.phone.url), ...bulbs.map((bulb, i) => bulb.goto(home.lights[i].url))]);
      const lampsShow = async (...states: string[]) => {
        for (const [i, state] of states.entries()) {
          await home.lights[i].untilHealth((health) => health.light === state);
          await expect(bulbs[i].locator('#state')).toHaveText(state, { ignoreCase: true });
        }
      };
      await expect(page.getByRole('switch')).toHaveCount(3);
      await switchOf(page, 'light_ae2').click();
      await lampsShow('OFF', 'ON');
      await expect(switchOf(page, 'All lights')).toContainText('1 of 2 on');
      await switchOf(page, 'All lights').click();
      await lampsShow('ON', 'ON');
      await expect(switchOf(page, 'All lights')).toHaveAttribute('aria-busy', 'false');
      await switchOf(page, 'All lights').click();
      await lampsShow('OFF', 'OFF');
    });

    test("7.3.1: a wall switch's change reaches the phone", async ({ page, context, home }) => {
      const bulb = await context.newPage();
      await Promise.all([page.goto(home.phone.url), bulb.goto(home.lights[0].url)]);
      await expect(switchOf(page, 'light_ae1')).not.toBeChecked();
      await switchOf(bulb, 'Wall switch').click();
      await expect(switchOf(page, 'light_ae1')).toBeChecked();
      await expect(switchOf(page, 'light_ae2')).not.toBeChecked();
    });
  });
}

test('the phone works by keyboard, in light and dark', async ({ page, home }) => {
  await page.goto(home.phone.url);
  await expect(page.getByRole('switch')).toHaveCount(3);
  await switchOf(page, 'All lights').focus();
  await page.keyboard.press('Tab');
  await expect(switchOf(page, 'light_ae1')).toBeFocused();
  await page.keyboard.press('Space');
  await home.lights[0].untilHealth((health) => health.light === 'ON');

  const inkIn = async (colorScheme: 'light' | 'dark') => {
    await page.emulateMedia({ colorScheme });
    return page.evaluate('getComputedStyle(document.body).color');
  };
  expect(await inkIn('light')).not.toBe(await inkIn('dark'));
});

test('the phone says when the home cannot be reached, and recovers', async ({ page, home }) => {
  await page.goto(home.phone.url);
  await expect(switchOf(page, 'light_ae1')).toBeEnabled();
  await home.mnCse.kill();
  await expect(page.getByRole('alert')).toContainText('cannot be reached');
  await expect(switchOf(page, 'light_ae1')).toBeDisabled();
  await home.mnCse.start();
  await expect(page.getByRole('alert')).toHaveCount(0);
  await switchOf(page, 'light_ae1').click();
  await home.lights[0].untilHealth((health) => health.light === 'ON');
});

test('the phone names the member that failed a group command', async ({ page, home }) => {
  await page.goto(home.phone.url);
  await expect(switchOf(page, 'All lights')).toBeEnabled();
  // A container too small for "ON" refuses the command.
  const shrunk = await fetch(`${home.mnCse.url}/home_gateway/light_ae2/light`, {
    method: 'PUT',
    headers: { 'X-M2M-Origin': 'CAdmin', 'Content-Type': 'application/json' },
    body: JSON.stringify({ 'm2m:cnt': { mbs: 1 } }),
  });
  expect(shrunk.status).toBe(200);
  await switchOf(page, 'All lights').click();
  await expect(page.getByRole('alert')).toContainText(/2 did not switch on/);
  await home.lights[0].untilHealth((health) => health.light === 'ON');
});
