export const GENERATED = '<!-- Written by `npm run generate`. Edit tools/codegen, not this file. -->';

export function code(text: string | number): string {
  return `\`${text}\``;
}

/** Without padding, so that one long cell does not widen every row. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return ['<!-- prettier-ignore -->', ...[head, head.map(() => '---'), ...rows].map(line)].join('\n');
}
