/** Content as people read it: long names, and the meanings of numbers. */
import { type Content, fieldOf, isRecord, standardModel, Status, type ValueType } from '#core';

const MESSAGE_NAMES = new Map([
  ['m2m:agr', 'aggregatedResponse'],
  ['m2m:sgn', 'notification'],
  ['m2m:uril', 'addresses'],
  ['m2m:uri', 'address'],
  ['m2m:rrl', 'children'],
  ['m2m:dbg', 'reason'],
]);

export function statusText(status: number): string {
  const name = Object.entries(Status).find(([, code]) => code === status)?.[0];
  return name ? `${status} ${name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}` : String(status);
}

export function typeName(root: string): string {
  return standardModel.resource(root)?.long ?? MESSAGE_NAMES.get(root) ?? root;
}

/** Text is quoted where it could be mistaken for something else. */
export function scalar(value: unknown): string {
  const plain = typeof value === 'string' && /^[^\s"]([^\p{Cc}]*\S)?$/u.test(value);
  return plain ? value : (JSON.stringify(value) ?? '');
}

function explained(name: string, value: unknown, type?: ValueType): string {
  if (typeof value !== 'number') return scalar(value);
  if (name === 'rsc') return statusText(value);
  const ofType = standardModel.ofType(value);
  if (['ty', 'mt', 'typ'].includes(name) && ofType.length === 1) return `${value} (${ofType[0]?.long})`;
  const meaning = type?.kind === 'integer' ? type.values?.[value] : undefined;
  return meaning ? `${value} (${meaning})` : String(value);
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

function members(value: Record<string, unknown>, type?: ValueType): string[] {
  const rows = Object.entries(value).map(([name, member]) => {
    const field = type?.kind === 'struct' ? fieldOf(type, name) : undefined;
    return { name, member, label: field?.long ?? typeName(name), type: field?.type ?? standardModel.root(name) };
  });
  const width = Math.min(28, Math.max(0, ...rows.map(({ label }) => label.length)));
  return rows.flatMap(({ name, member, label, type: memberType }) => {
    const row = (text: string): string[] => [`${label.padEnd(width)}  ${text}`];
    // A user's own data has no long names, whatever its keys look like.
    if (memberType?.kind === 'any') return row(scalar(member));
    const itemType = memberType && 'of' in memberType ? memberType.of : memberType;
    const items: unknown[] = Array.isArray(member) ? member : [member];
    if (items.length === 0) return row('(none)');
    if (items.every(isRecord)) return items.flatMap((item) => [label, ...indented(members(item, itemType))]);
    return row(items.map((item) => explained(name, item, itemType)).join(', '));
  });
}

export function readable(content: Content): string[] {
  return members(content);
}
