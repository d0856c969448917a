/** A history as rows and as CSV, the same for the console's download and for `onem2m history`. */
import { anyFlexContainer, type Content, parseTimestamp, standardModel, toText } from '#core';

/** The resource that keeps the instances. */
export interface Holder {
  readonly root: string;
  readonly attributes: object;
}

const COMMON = new Set(Object.keys({ ...anyFlexContainer.fields, ...standardModel.resource('m2m:fci')?.fields }));
const HEADINGS = new Map([
  ['ct', 'created'],
  ['dgt', 'generated'],
  ['rn', 'name'],
  ['con', 'content'],
]);
const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Without it, Excel takes UTF-8 for the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';
const CHUNK_LENGTH = 32_768;

function columnsOf({ root, attributes }: Holder, first: Content = {}): string[] {
  if (root === 'm2m:cnt' || root === 'm2m:ts') return [...HEADINGS.keys()];
  const names = Object.keys({ ...standardModel.resource(root)?.fields, ...attributes, ...first });
  return ['ct', 'rn', ...names.filter((name) => !COMMON.has(name))];
}

function cellOf(name: string, value: unknown): string {
  const time = (name === 'ct' || name === 'dgt') && typeof value === 'string' ? parseTimestamp(value) : undefined;
  return time !== undefined ? new Date(time).toISOString() : value === undefined ? '' : toText(value);
}

/** The headings come first, even when there is no instance. */
export async function* historyRows(holder: Holder, instances: AsyncIterable<Content>): AsyncGenerator<string[]> {
  const headings = (names: string[]): string[] => names.map((name) => HEADINGS.get(name) ?? name);
  let columns: string[] | undefined;
  for await (const instance of instances) {
    if (!columns) yield headings((columns = columnsOf(holder, instance)));
    yield columns.map((name) => cellOf(name, instance[name]));
  }
  if (!columns) yield headings(columnsOf(holder));
}

/** RFC 4180. An apostrophe keeps a spreadsheet from running text as a formula. */
function csvField(cell: string): string {
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function* csvOf(rows: AsyncIterable<readonly string[]>): AsyncGenerator<string> {
  let chunk = BYTE_ORDER_MARK;
  for await (const row of rows) {
    chunk += `${row.map(csvField).join(',')}\r\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
