import type { Reporter, TestCase, TestResult } from '@playwright/test/reporter';

/** Ends a run with the name of each test that the machine could not run, and the reason. */
export default class LeftOut implements Reporter {
  private readonly names: string[] = [];
  private readonly reasons = new Set<string>();

  onTestEnd(test: TestCase, { status, annotations }: TestResult): void {
    if (status !== 'skipped') return;
    this.names.push(test.titlePath().filter(Boolean).join(' > '));
    for (const { type, description } of annotations) if (type === 'skip' && description) this.reasons.add(description);
  }

  onEnd(): void {
    if (this.reasons.size > 0) console.log([`LEFT OUT: ${[...this.reasons].join('; ')}`, ...this.names].join('\n  '));
  }
}
