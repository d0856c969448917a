import type { Reporter, TestModule } from 'vitest/node';

/** Ends a run with the name of each test that the machine could not run, under the reason. */
export default class LeftOut implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const byReason = new Map<string, string[]>();
    for (const module of modules) {
      for (const test of module.children.allTests('skipped')) {
        // One that a name filter passed over has no note.
        const { note } = test.result() as { note?: string };
        if (note) byReason.set(note, [...(byReason.get(note) ?? []), `${module.relativeModuleId} > ${test.fullName}`]);
      }
    }
    for (const [reason, names] of byReason) console.log([`LEFT OUT: ${reason}`, ...names].join('\n  '));
  }
}
