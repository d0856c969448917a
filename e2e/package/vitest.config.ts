import { defineConfig } from 'vitest/config';
import workspace from '../../vitest.config.js';

/** A step of its own, because installs are slow and would starve the other tests. */
export default defineConfig({
  resolve: workspace.resolve,
  test: {
    include: ['e2e/package/*.check.ts'],
    testTimeout: 400_000,
    hookTimeout: 400_000,
    maxConcurrency: 3,
    reporters: ['verbose', './tools/testing/left-out.ts'],
  },
});
