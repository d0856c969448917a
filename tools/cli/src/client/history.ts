/** `onem2m history`. */
import { csvOf, historyRows } from '#console';
import { type Content, isRecord, Operation } from '#core';
import { setting } from '#runtime';
import { harmless, printAll, writeOut } from '../command.js';
import { counted, withProgress } from '../progress.js';
import { ADDRESS, runClient } from './connection.js';
import { pastTime } from './dates.js';

const ROWS_MEASURED = 100;

/** The first rows set the widths, and a column that they leave empty moves to the end, where it takes no room. */
async function* tableOf(rows: AsyncIterable<string[]>): AsyncGenerator<string> {
  const first: string[][] = [];
  let line: ((row: string[]) => string) | undefined;
  const start = (): string => {
    const [headings = [], ...body] = first;
    const columns = headings.map((heading, index) => ({
      index,
      heading,
      width: Math.max(...first.map((row) => row[index]?.length ?? 0)),
      isEmpty: body.length > 0 && body.every((row) => !row[index]),
    }));
    const [shown, empty] = [columns.filter(({ isEmpty }) => !isEmpty), columns.filter(({ isEmpty }) => isEmpty)];
    line = (row) => {
      const late = row === headings ? [] : empty.filter(({ index }) => row[index]);
      const cells = shown.map(({ index, width }) => (row[index] ?? '').padEnd(width));
      return `${[...cells, ...late.map(({ index, heading }) => `${heading}=${row[index]}`)].join('  ').trimEnd()}\n`;
    };
    return first.map(line).join('');
  };
  for await (const raw of rows) {
    const row = raw.map(harmless);
    if (line) yield line(row);
    else if (first.push(row) > ROWS_MEASURED) yield start();
  }
  if (!line) yield start();
}

async function* jsonLinesOf(instances: AsyncIterable<Content>): AsyncGenerator<string> {
  for await (const instance of instances) yield `${JSON.stringify(instance)}\n`;
}

/** A file gets the text as it is, and only a terminal gets control characters spelled out. */
async function printCsv(chunks: AsyncIterable<string>): Promise<void> {
  if (process.stdout.isTTY) return printAll(chunks);
  for await (const chunk of chunks) if (!(await writeOut(chunk))) return;
}

await runClient(
  {
    name: 'history',
    description: 'Prints the instances of a container, a time series or a flexContainer, oldest first',
    operands: { '<ADDRESS>': ADDRESS },
    settings: {
      since: setting.text('TIME', 'From this time on: a span back from now, such as 24h, or an ISO date'),
      until: setting.text('TIME', 'Up to this time, which is left out'),
      newest: setting.integer('Only so many of the newest, newest first', undefined, { min: 1 }),
      csv: setting.toggle('Print CSV, for a spreadsheet'),
    },
    examples: [
      '/mn-cse/home_gateway/light_ae1/light --since 24h',
      '/mn-cse/home_gateway/light_ae1/light --since 2030-01-01 --until 2030-02-01 --csv > january.csv',
    ],
  },
  async ({ client, address }, settings) => {
    const { json, csv, newest } = settings;
    if (json && csv) throw new Error('give --json or --csv, not both');
    const [since, until] = [pastTime('--since', settings.since), pastTime('--until', settings.until)];
    if (since && until && since >= until) throw new Error('--since must be earlier than --until');
    let count = 0;
    async function* instances(): AsyncGenerator<Content> {
      for await (const instance of client.history(address, { since, until, newest })) {
        count++;
        yield instance;
      }
    }
    const printHistory = async (): Promise<void> => {
      if (json) return printAll(jsonLinesOf(instances()));
      const { pc = {} } = await client.request({ op: Operation.retrieve, to: address });
      const [[root = '', attributes] = []] = Object.entries(pc);
      const rows = historyRows({ root, attributes: isRecord(attributes) ? attributes : {} }, instances());
      return csv ? printCsv(csvOf(rows)) : printAll(tableOf(rows));
    };
    await withProgress(() => `Read ${counted(count, 'instance')}`, printHistory, true);
  },
);
