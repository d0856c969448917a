import { defineConfig } from '@playwright/test';
import { findChromium } from './tools/build/system.mjs';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '**/*.spec.ts',
  // Generous, so that a busy machine is no failure: tests wait on conditions and end when those hold.
  timeout: 90_000,
  expect: { timeout: 20_000 },
  workers: 1,
  forbidOnly: true,
  reporter: [['list'], ['./e2e/browser/left-out.ts']],
  use: {
    viewport: { width: 390, height: 844 },
    screenshot: 'only-on-failure',
    launchOptions: { executablePath: findChromium(), args: ['--disable-background-networking'] },
  },
});
