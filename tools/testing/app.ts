import { basename, dirname } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Flags } from './process.js';
import { Sandbox } from './sandbox.js';

/** Starts apps as real processes, on free ports and in a temporary folder. All of it ends with the test. */
export function appBed(testFolder: string, common: Flags = {}) {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  return {
    /** The app that the test belongs to, so that a copy of an app's folder tests the copy. */
    app: (flags: Flags = {}) => sandbox.start(basename(dirname(testFolder)), { ...common, ...flags }),
    /** Another app. List it in the project's `implicitDependencies`, so that Nx builds it first. */
    other: (name: string) => sandbox.start(name, common),
  };
}
