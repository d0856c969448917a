import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createNodes } from '../targets.mjs';

test.each([
  ['version 0.1.0 generated is compiled first', { serve: { options: { command: 'node main.js' } } }, ['compile']],
  ['has the edit loop compiles itself', undefined, undefined],
])('an app that %s', (_, targets, before) => {
  const workspaceRoot = mkdtempSync(join(tmpdir(), 'onem2m-targets-'));
  onTestFinished(() => rmSync(workspaceRoot, { recursive: true }));
  mkdirSync(join(workspaceRoot, 'apps/porch'), { recursive: true });
  writeFileSync(join(workspaceRoot, 'apps/porch/project.json'), JSON.stringify({ name: 'porch', targets }));
  const [[, { projects }]] = (createNodes as any)[1](['apps/porch/project.json'], {}, { workspaceRoot });
  expect(projects['apps/porch'].targets.serve.dependsOn?.map(({ target }: any) => target)).toEqual(before);
});
