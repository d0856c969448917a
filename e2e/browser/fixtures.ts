import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { isForbidden, lackOfBrowser } from '#build/system.mjs';
import { type RunningDemo, startDemo } from '../support/running-demo.js';
import { Sandbox } from '../support/index.js';

const lack = await lackOfBrowser();

/** Where there is no browser, a test that asks for one is left out, or in CI fails. */
export const browserTest = lack
  ? base.extend({
      // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
      context: ({}) => {
        base.skip(!isForbidden(lack), lack.reason);
        throw new Error(`This test cannot run: ${lack.reason}`);
      },
    })
  : base;

/** The tests share one demo, so each leaves it in working order and assumes no state of the lights. */
export const test = browserTest.extend<{ calm: void }, { sandbox: Sandbox; home: RunningDemo }>({
  sandbox: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const sandbox = new Sandbox();
      await use(sandbox);
      await sandbox.close();
    },
    { scope: 'worker' },
  ],
  home: [async ({ sandbox }, use) => use(await startDemo(sandbox)), { scope: 'worker' }],
  /** No page may throw, break its content security policy, or ask anything of another machine. */
  calm: [
    async ({ context }, use) => {
      const trouble: string[] = [];
      context.on('weberror', (error) => trouble.push(error.error().message));
      context.on('console', (line) => /Content Security Policy/.test(line.text()) && trouble.push(line.text()));
      context.on(
        'request',
        (request) => new URL(request.url()).hostname !== '127.0.0.1' && trouble.push(request.url()),
      );
      await use();
      expect(trouble).toEqual([]);
    },
    { auto: true },
  ],
});

/** Runs axe in light, and its contrast rule again in dark. Frames are checked as pages of their own. */
export async function expectAccessible(page: Page) {
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.evaluate(
      'document.getAnimations().forEach((each) => each.effect.getTiming().iterations < 9 && each.finish())',
    );
    const axe = new AxeBuilder({ page })
      .setLegacyMode()
      .options({ iframes: false, preload: false, resultTypes: ['violations'] });
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
    expect(
      violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => [colorScheme, id, html, failureSummary]),
      ),
    ).toEqual([]);
  }
  await page.emulateMedia({ colorScheme: 'light' });
}

/** A oneM2M request of Release 3, in JSON. */
export async function send(method: string, url: string, origin: string, body?: object, ty?: number, headers = {}) {
  const response = await fetch(url, {
    method,
    headers: {
      'X-M2M-Origin': origin,
      'X-M2M-RI': crypto.randomUUID(),
      'X-M2M-RVI': '3',
      'Content-Type': `application/json${ty ? `;ty=${ty}` : ''}`,
      ...headers,
    },
    body: body && JSON.stringify(body),
  });
  const content: any = await response.json().catch(() => ({}));
  return { rsc: Number(response.headers.get('x-m2m-rsc')), resource: Object.values<any>(content)[0] };
}

export async function copied(page: Page, button: string): Promise<string> {
  await page.getByRole('button', { name: button }).click();
  await expect(page.getByText('Copied', { exact: true }).first()).toBeVisible();
  return page.evaluate('navigator.clipboard.readText()');
}

export const DESK = { viewport: { width: 1440, height: 900 }, permissions: ['clipboard-read', 'clipboard-write'] };

export { expect };
