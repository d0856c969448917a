import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { ClauseTable } from './e2e/guide/clause-table.js';

const { paths } = JSON.parse(readFileSync('tsconfig.base.json', 'utf8')).compilerOptions;

export default defineConfig({
  resolve: {
    alias: Object.entries<string[]>(paths).map(([name, [file]]) => ({
      find: new RegExp(`^${name.replace('*', '(.*)')}$`),
      replacement: resolve(file).replace('*', () => '$1'),
    })),
  },
  test: {
    include: ['{apps,libs,tools}/*/test/**/*.test.ts', 'e2e/**/*.test.ts'],
    setupFiles: ['tools/testing/environment.ts'],
    // Generous, so that a busy machine is no failure: tests wait on conditions and end when those hold.
    testTimeout: 60_000,
    hookTimeout: 90_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    maxWorkers: 3,
    // Loading the CSE anew for each of a hundred files would take a minute.
    isolate: false,
    reporters: ['default', new ClauseTable(), './tools/testing/left-out.ts'],
  },
});
