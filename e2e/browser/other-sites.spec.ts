// What a real browser lets another site's page do with a CSE.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect } from '@playwright/test';
import { Sandbox } from '../support/index.js';
import { browserTest as test, send } from './fixtures.js';

/** Runs in the page. */
async function attempt([url, rn]: string[]) {
  const headers = {
    'X-M2M-Origin': 'CAdmin',
    'X-M2M-RI': '1',
    'X-M2M-RVI': '3',
    'Content-Type': 'application/json;ty=3',
  };
  const http = await fetch(`${url}/server`, {
    method: 'POST',
    headers,
    body: JSON.stringify({ 'm2m:cnt': { rn } }),
  }).then(
    (response) => response.headers.get('X-M2M-RSC'),
    () => 'blocked',
  );
  const socket = new WebSocket(url.replace('http', 'ws'), 'oneM2M.json');
  const ws = await new Promise((resolve) => {
    socket.onopen = () => resolve('open');
    socket.onerror = () => resolve('blocked');
  });
  const inConsole = await fetch(`${url}/_console/api/about`).then(
    ({ ok }) => (ok ? 'open' : 'blocked'),
    () => 'blocked',
  );
  return [http, ws, inConsole];
}

test('only the page that --cors names may call the CSE, and not its console', async ({ page }) => {
  const site = createServer((_, response) => response.writeHead(200, { 'Content-Type': 'text/html' }).end('<p>A site'));
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const { port } = site.address() as AddressInfo;
  const sandbox = new Sandbox();
  try {
    const friend = `http://127.0.0.1:${port}`;
    const { url } = await sandbox.start('in-cse', { console: true, admin: 'CAdmin', cors: friend });
    // Chromium itself resolves every name below localhost to loopback, as a rebinding site's DNS would.
    const rebound = url.replace('127.0.0.1', 'other.localhost');
    const from = async (place: string, target: string, rn: string) => {
      await page.goto(place);
      return page.evaluate(attempt, [target, rn]);
    };
    expect(await from(friend, url, 'friend')).toEqual(['2001', 'open', 'blocked']);
    expect(await from(`http://localhost:${port}`, url, 'stranger')).toEqual(['blocked', 'blocked', 'blocked']);
    expect(await from(`${rebound}/health`, rebound, 'rebound')).toEqual(['4103', 'blocked', 'blocked']);
    expect((await send('GET', `${url}/server?fu=1&ty=3`, 'CAdmin')).resource).toEqual(['server/friend']);
  } finally {
    site.closeAllConnections();
    site.close();
    await sandbox.close();
  }
});
