import { writeFileSync } from 'node:fs';
import { freePort, startApp } from '../support/index.js';
import { expect, expectAccessible, test } from './fixtures.js';

test("a light's page says why its lamp fails, until it works again", async ({ page, sandbox }) => {
  const file = sandbox.path('<b>value');
  const absentCse = { url: `http://127.0.0.1:${await freePort()}` };
  const light = await startApp(sandbox, 'light-ae1', absentCse, { name: 'faulty', lamp: `file:${file}` });
  await page.goto(light.url);
  await expect(page.locator('#fault')).toContainText(`The lamp fails: ${file} does not exist`);
  await expectAccessible(page);
  writeFileSync(file, '0\n');
  await expect(page.locator('#fault')).toBeEmpty();
  writeFileSync(file, '1\n');
  await expect(page.locator('#state')).toHaveText('On');
  await light.stop();
});
