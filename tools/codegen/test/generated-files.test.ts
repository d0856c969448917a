import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { generate, generators } from '../src/generated-files.js';

test.each(Object.keys(generators))('%s is current (else run `npm run generate`)', async (path) => {
  expect(await readFile(path, 'utf8')).toBe(await generate(path));
});
