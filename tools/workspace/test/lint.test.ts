import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, onTestFinished, test } from 'vitest';
import { cseLayers } from '../lint/cse-layers.mjs';

/** The repository's own configuration, less the rules that need types, on text that stands in for a file. */
const eslint = new ESLint({ overrideConfig: ts.configs.disableTypeChecked as any });

async function complaints(rule: string, filePath: string, text: string, linter = eslint) {
  const [{ messages }] = await linter.lintText(text, { filePath });
  return messages.filter(({ ruleId, fatal }) => fatal || ruleId === rule).map(({ message }) => message);
}

test.each([
  ['tree/x.ts', "import '../pipeline/pipeline.js';", 'tree may not import pipeline, which is above'],
  ['tree/x.ts', "import type {} from '../pipeline/pipeline.js';", 'which is above'],
  ['tree/x.ts', "await import('../pipeline/pipeline.js');", 'which is above'],
  ['bindings/http/x.ts', "export * from '../../console/console.js';", 'which is in the same layer'],
  ['tree/x.ts', "import '../settings.js';", 'which is above'],
  ['tree/x.ts', "import type {} from '../start.js';", 'which is above'],
  ['unheard-of/x.ts', '', 'is in no layer'],
  ['tree/x.ts', "import type {} from '../cse.js'; import './changes.js'; import '#store';", undefined],
  ['pipeline/x.ts', "import '../tree/changes.js';", undefined],
  ['x.ts', "import './console/console.js';", undefined],
])('layers: in %s, %s', async (file, text, complaint) => {
  expect(await complaints('workspace/layers', `${cseLayers.root}/${file}`, text)).toEqual(
    complaint ? [expect.stringContaining(complaint)] : [],
  );
});

test('the layers are those that docs/architecture.md draws', () => {
  const picture = /^start\.ts.*\n([^]*?)^#store/m.exec(readFileSync('docs/architecture.md', 'utf8'))![1];
  const descriptionsAt = picture.indexOf('the ways in');
  const rows = picture.split('\n').map((line) => line.slice(0, descriptionsAt).match(/\S+/g));
  expect(rows.filter(Boolean)).toEqual(cseLayers.rows);
});

test.each([
  ["import './index.js';", 1],
  ["import { type Clock } from './index.js';", 1],
  ["export * from '#runtime';", 1],
  ["await import('./index.js');", 1],
  ["import type { Clock } from './index.js';", 0],
  ["export type * from './index.js';", 0],
  ["import '#core';", 0],
])('cycles: in a file that the index exports, %s', async (text, count) => {
  expect(await complaints('workspace/no-cycle', 'libs/onem2m-runtime/src/clock.ts', text)).toHaveLength(count);
});

test('a cycle through several files is named in full, in pages and scripts too', async () => {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'onem2m-lint-')));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const files = { 'a.ts': "import './web/b.js';", 'web/b.tsx': "import '../c.mjs';", 'c.mjs': "import './a.js';" };
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    writeFileSync(join(cwd, file), text);
  }
  const linter = new ESLint({ cwd, overrideConfigFile: join(process.cwd(), 'eslint.config.mjs') });
  expect(await complaints('workspace/no-cycle', 'a.ts', files['a.ts'], linter)).toEqual([
    expect.stringContaining(`a.ts -> ${join('web', 'b.tsx')} -> c.mjs -> a.ts`),
  ]);
});

test.each([
  ['libs/onem2m-ae/test/x.test.ts', "import '../../../e2e/support/home.js';"],
  ['tools/cli/src/x.ts', "import '#testing/ports.js';"],
])('%s may not %s', async (file, text) => {
  expect(await complaints('no-restricted-imports', file, text)).toHaveLength(1);
});
