// A page that an application serves, calling a CSE from a real browser.
import { expect } from '@playwright/test';
import { freePort, Sandbox } from '../support/index.js';
import { browserTest as test } from './fixtures.js';

/** Runs in the page. */
async function attempt(url: string) {
  const headers = { 'X-M2M-Origin': 'CAdmin', 'X-M2M-RI': '1', 'X-M2M-RVI': '3' };
  const http = await fetch(`${url}/server`, { headers }).then(
    (response) => response.headers.get('X-M2M-RSC'),
    () => 'blocked',
  );
  const ws = await new Promise((resolve) => {
    const socket = new WebSocket(url.replace('http', 'ws'), 'oneM2M.json');
    socket.onopen = () => resolve('open');
    socket.onerror = () => resolve('blocked');
  }).catch(() => 'blocked');
  return [http, ws];
}

test("an application's page calls the CSE only with --allow-connect", async ({ page }) => {
  const sandbox = new Sandbox();
  try {
    const port = await freePort();
    const { url } = await sandbox.start('in-cse', { admin: 'CAdmin', cors: `http://127.0.0.1:${port}` });
    const light = await sandbox.start('light-ae1', { cse: url, port });
    await page.goto(`${light.url}/health`);
    expect(await page.evaluate(attempt, url)).toEqual(['blocked', 'blocked']);
    await light.stop();
    await light.start({ 'allow-connect': url });
    await page.goto(`${light.url}/health`);
    expect(await page.evaluate(attempt, url)).toEqual(['2000', 'open']);
  } finally {
    await sandbox.close();
  }
});
