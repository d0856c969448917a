import type { Reporter, TestModule } from 'vitest/node';

const FORMATS = ['json', 'xml'];
const CLAUSE = /^((?:\d+|A)(?:\.\d+)+) /;

function verdict(states: string[] = []): string {
  const passed = states.filter((state) => state === 'passed').length;
  if (states.includes('failed')) return `FAIL ${passed}/${states.length}`;
  return passed === 0 ? 'not run' : `${passed === states.length ? 'pass' : 'part'} ${passed}/${states.length}`;
}

/** Prints clause by format for the tests in this folder whose name starts with a clause and whose suite's ends in a format. */
export class ClauseTable implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const rows = new Map<string, Record<string, string[]>>();
    for (const module of modules.filter(({ moduleId }) => moduleId.includes('/e2e/guide/'))) {
      for (const test of module.children.allTests()) {
        const clause = CLAUSE.exec(test.name)?.[1];
        const format = FORMATS.find((name) => test.parent.type === 'suite' && test.parent.name.endsWith(name));
        if (!clause || !format) continue;
        const row = rows.get(clause) ?? {};
        (row[format] ??= []).push(test.result().state);
        rows.set(clause, row);
      }
    }
    if (rows.size === 0) return;
    const lines = [...rows]
      .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
      .map(([clause, row]) => [clause, ...FORMATS.map((format) => verdict(row[format]))]);
    const table = [['TR-0025', ...FORMATS.map((format) => format.toUpperCase())], ...lines];
    console.log(`${table.map((cells) => ` ${cells.map((cell) => cell.padEnd(12)).join('')}`.trimEnd()).join('\n')}\n`);
  }
}
