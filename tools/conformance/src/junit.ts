import type { Result } from './foreign-run.js';

/** Also replaces the characters that XML 1.0 cannot hold at all. */
function escape(text: string): string {
  return text
    .toWellFormed()
    .replace(/[^\P{Cc}\n\t]|[\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
}

function testCase(suite: string, { clause, title, seconds, differences, blocked }: Result): string {
  const start = `  <testcase classname="${escape(suite)}" name="${escape(`${clause} ${title}`)}" time="${seconds.toFixed(3)}"`;
  const lines = differences.map(({ where, expected, actual }) =>
    escape(`${where}: expected ${expected}, actual ${actual}`),
  );
  if (lines.length === 0) return `${start}/>`;
  const element = blocked ? 'skipped' : 'failure';
  return `${start}>\n    <${element} message="${lines[0]}">${lines.join('\n')}</${element}>\n  </testcase>`;
}

/** The results as JUnit XML, which CI systems read. */
export function junit(suite: string, results: readonly Result[]): string {
  const skipped = results.filter(({ blocked }) => blocked).length;
  const failures = results.filter(({ differences }) => differences.length > 0).length - skipped;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite name="${escape(suite)}" tests="${results.length}" failures="${failures}" errors="0" skipped="${skipped}">`,
    ...results.map((result) => testCase(suite, result)),
    '</testsuite>\n',
  ].join('\n');
}
