// node tools/build/icons.mjs draws the phone's home-screen icons from its icon.svg.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findChromium } from './system.mjs';

const web = join(import.meta.dirname, '../../apps/smartphone-ae/web');
const svg = readFileSync(join(web, 'icon.svg'), 'utf8');
const [, ground] = /<rect[^>]* fill="([^"]+)"/.exec(svg);

const browser = await chromium.launch({ executablePath: findChromium() });
for (const size of [192, 512]) {
  const page = await browser.newPage({ viewport: { width: size, height: size } });
  // A phone cuts its own shape out of the square, and keeps at least the middle 80 %.
  await page.setContent(`<body style="margin: 10vw; overflow: hidden; background: ${ground}">${svg}`);
  await page.screenshot({ path: join(web, `icon-${size}.png`) });
}
await browser.close();
