import { defineConfig } from 'vitest/config';

/** A step of its own, because installs are slow and would starve the other tests. */
export default defineConfig({
  test: {
    include: ['e2e/package/*.check.ts'],
    testTimeout: 400_000,
    hookTimeout: 400_000,
    maxConcurrency: 3,
    reporters: ['verbose'],
  },
});
