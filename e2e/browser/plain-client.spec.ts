// The plain client, bundled as a user would, in a real browser.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect } from '@playwright/test';
import { build } from 'esbuild';
import { connect } from 'onem2m-kit/client';
import { addToken } from '#runtime';
import { Sandbox } from '../support/index.js';
import { browserTest as test } from './fixtures.js';

const PAGE = `import { connect } from 'onem2m-kit/client';
  window.show = async (options) => {
    window.cse = connect(options);
    await cse.watch('cod:brigs', '-/dimmer', ({ brigs }) => (document.title = brigs));
  };`;

/** Without a tsconfig the import resolves as in an installed package, and with ours as in this repository. */
async function bundle(tsconfig: object) {
  const stdin = { contents: PAGE, resolveDir: process.cwd() };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, write: false, ...tsconfig });
  expect(outputFiles[0].contents.length).toBeLessThan(150_000);
  return outputFiles[0].text;
}

test('a page writes and watches with a token that stays out of every URL', async ({ page }) => {
  await bundle({ tsconfig: 'tsconfig.base.json' });
  const script = await bundle({ tsconfigRaw: {} });
  const site = createServer((_request, response) => response.setHeader('Content-Type', 'text/html').end('<p>'));
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const sandbox = new Sandbox();
  try {
    const credentials = sandbox.path('credentials.json');
    const token = await addToken(credentials, 'CAdmin');
    const { url } = await sandbox.start('in-cse', { admin: 'CAdmin', credentials, cors: '*' });
    const options = { url, origin: 'CAdmin', token };
    const cse = connect(options);
    await cse.create('cod:brigs', '-', { rn: 'dimmer', brigs: 100 });
    const urls: string[] = [];
    page.on('request', (request) => urls.push(request.url()));
    page.on('websocket', (socket) => urls.push(socket.url()));
    await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}`);
    await page.addScriptTag({ content: script });

    const wrong = JSON.stringify({ ...options, token: 'wrong' });
    expect(await page.evaluate(`show(${wrong}).catch((error) => error.status)`)).toBe(4107);
    await page.evaluate(`show(${JSON.stringify(options)})`);
    await expect(page).toHaveTitle('100');
    await cse.update('cod:brigs', '-/dimmer', { brigs: 30 });
    await expect(page).toHaveTitle('30');
    await page.evaluate(`cse.update('cod:brigs', '-/dimmer', { brigs: 5 })`);
    await expect(page).toHaveTitle('5');
    expect(urls).toContain(`${url.replace('http', 'ws')}/`);
    expect(urls.join()).not.toContain(token);
  } finally {
    site.close().closeAllConnections();
    await sandbox.close();
  }
});
