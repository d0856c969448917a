// docs/first-device.md as printed, on free ports. Links stand in for the two installs, which e2e/package tests.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from '@playwright/test';
import { isForbidden, lackOf } from '#build/system.mjs';
import { homesOf } from '#testing/phone.js';
import { Workshop } from '../package/workshop.js';
import { freePort, Sandbox } from '../support/index.js';
import { DEMO_PORTS, startDemo } from '../support/running-demo.js';
import { browserTest as test } from './fixtures.js';

const blocksOf = (text: string) => [...text.matchAll(/```\w+\n([^]+?)```/g)].map(([, code]) => code);

/** Every folder of the workshop then finds this clone's packages and its `onem2m`. */
function linkPackages(workshop: Workshop) {
  const modules = workshop.folder('node_modules');
  symlinkSync(resolve('.'), join(modules, 'onem2m-kit'));
  symlinkSync(resolve('node_modules/esbuild'), join(modules, 'esbuild'));
  const bin = workshop.folder('node_modules/.bin');
  symlinkSync(resolve('dist/tools/cli/src/main.js'), join(bin, 'onem2m'));
}

test('the first guide gives a sensor, a dimmer and a page that work', async ({ page }) => {
  const lack = lackOf('posix');
  test.skip(lack !== undefined && !isForbidden(lack), lack?.reason);
  test.slow();
  const [sandbox, workshop] = [new Sandbox(), new Workshop()];
  try {
    const port = await freePort();
    const guide = readFileSync('docs/first-device.md', 'utf8').replaceAll('9300', String(port));
    const home = await startDemo(sandbox, { cors: /^npm start -- --cors (\S+)\n$/.exec(blocksOf(guide)[0])![1] });
    const cse = home.at(8081).url;
    const [, create, device, html, script, start, commands, ...untested] = blocksOf(
      guide.replace(/http:\/\/127\.0\.0\.1:(808\d)\b/g, (_, standard) => home.at(+standard).url),
    );
    expect(untested).toEqual([]);

    linkPackages(workshop);
    await workshop.run(workshop.folder('clone'), create.replace('npm install\n', ''));
    const room = join(workshop.root, 'room');
    for (const [file, text] of Object.entries({
      'src/main.ts': device,
      'web/index.html': html,
      'web/main.ts': script,
    })) {
      expect(guide).toContain(`\`${file}\``);
      writeFileSync(join(room, file), text);
    }
    const run = () => workshop.start(room, start, { ONEM2M_CSE: cse });
    let job = run();
    const lampAt = (level: number) => job.until(`${level}%`, () => job.output().includes(`The lamp is at ${level}%`));
    await lampAt(100);

    await page.goto(`http://127.0.0.1:${port}`);
    await expect(page.getByRole('status')).toHaveText(/^\d+$/);
    await expect(page.getByLabel('Brightness')).toHaveValue('100');
    await page.getByLabel('Brightness').fill('30');
    await lampAt(30);

    const onPhone = async () =>
      (await homesOf(home.at(DEMO_PORTS.phone)))[0].devices.find((each: any) => each.name === 'room');
    await expect.poll(async () => (await onPhone())?.modules.map((each: any) => each.values.brightness)).toContain(30);

    await job.stop();
    job = run();
    await lampAt(30);

    expect(await workshop.run(room, commands)).toMatch(/^\d{4}-\d\d-\d\dT.*,\d+\r?$/m);
    await lampAt(75);
    await expect(page.getByLabel('Brightness')).toHaveValue('75');
  } finally {
    await Promise.all([workshop.close(), sandbox.close()]);
  }
});
