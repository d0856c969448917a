import { test as base } from '@playwright/test';
import { type Home, Sandbox, startHome } from '../support/index.js';

/** Each test gets a home of six processes, whose applications all speak `format`. */
export const test = base.extend<{ format: 'json' | 'xml'; sandbox: Sandbox; home: Home }>({
  format: ['json', { option: true }],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async sandbox({}, use) {
    const sandbox = new Sandbox();
    await use(sandbox);
    await sandbox.close();
  },
  async home({ sandbox, format }, use) {
    await use(await startHome(sandbox, { cses: { admin: 'CAdmin' }, apps: { format } }));
  },
});

export { expect } from '@playwright/test';
