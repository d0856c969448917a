// A test says what it needs from the machine. Where that is missing, it is left out and listed, or in CI it fails.
import { describe, test, TestRunner } from 'vitest';
import { isForbidden, lackOf, type Need } from '#build/system.mjs';

/** Ends the running test unless the machine has all of these. Not for concurrent tests, which cannot be told apart. */
export function need(...needs: Need[]): void {
  for (const lack of needs.flatMap((name) => lackOf(name) ?? [])) {
    const running = TestRunner.getCurrentTest();
    if (isForbidden(lack) || !running) throw new Error(`This test cannot run: ${lack.reason}`);
    running.context.skip(lack.reason);
  }
}

/** For a group whose set-up has the need. Where it is missing, the group is listed as one test. */
export function describeNeeding(needs: Need | Need[], title: string, define: () => void): void {
  const names = [needs].flat();
  if (names.some(lackOf)) test(title, () => need(...names));
  else describe(title, define);
}
