import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { readSettings } from '#runtime';
import { planHome } from '#cli/src/demo/plan.js';
import { demoSettings } from '#cli/src/demo/settings.js';
import { summary } from '#cli/src/demo/summary.js';
import { Sandbox } from '#testing/sandbox.js';

test("a CSE by itself and the demo each name the other's store, and the flag that opens it", async () => {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const demoSays = (...flags: string[]) => {
    const program = { name: 'demo', description: '', settings: demoSettings };
    const settings = readSettings(program, ['--data', sandbox.path('data'), ...flags], {});
    return summary(planHome(settings), settings, []).join('\n');
  };
  mkdirSync(sandbox.path('data'));
  expect(demoSays()).not.toContain('-store');

  const cse = await sandbox.start('in-cse');
  expect(cse.output).not.toContain('--store');
  expect(demoSays()).toContain(`add --in-store ${sandbox.path('data/in-cse.db')}\n`);
  expect(demoSays('--in-store', 'mine.db')).not.toContain('-store');

  writeFileSync(sandbox.path('data/in-cse.json'), '{}');
  await cse.restart();
  await cse.untilLine(/add --store data\/in-cse\.json/);
});
