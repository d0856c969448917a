/** A tenant with a long history, for the suites that read it and the one that disturbs a neighbour with it. */
import { join } from 'node:path';
import { formatTimestamp } from '#core';
import { openStore, type StoredResource } from '#store';
import type { Bench, Running } from './processes.js';
import type { Plan } from './suite.js';
import { freshName, type Subject, Tenant } from './tenant.js';

export const INSTANCES = 1_000_000;
export const LARGE_INSTANCES = 500;
const BYTES_PER_COMMIT = 2 ** 21;

export interface Archive {
  readonly subject: Subject;
  readonly store: string;
  readonly cse: Running;
  readonly tenant: Tenant;
  /** The address of a container of `count` readings, one a second until now, and that of one of instances of 1 MB. */
  readonly readings: string;
  readonly large: string;
  readonly count: number;
  /** The `ct` of a reading. */
  readonly timeOf: (index: number) => string;
}

/** Writes to the store itself, since requests cannot date an instance back. */
async function fill(
  location: string,
  path: string,
  count: number,
  con: string,
  timeOf: Archive['timeOf'],
): Promise<void> {
  const store = await openStore(location);
  const prefix = `cin-${freshName()}`;
  const perCommit = Math.ceil(BYTES_PER_COMMIT / (con.length + 500));
  try {
    for (let done = 0; done < count; done += perCommit) {
      await store.transact(async (transaction) => {
        const container = (await transaction.at(path)) as StoredResource;
        const { ri: pi, et } = container.attributes;
        const cni = Math.min(done + perCommit, count);
        for (let index = done; index < cni; index++) {
          const [ri, ct] = [prefix + String(index).padStart(9, '0'), timeOf(index)];
          const attributes = { rn: ri, ty: 4, ri, pi, ct, lt: ct, con, et, st: index + 1, cs: con.length };
          await transaction.insert({ root: 'm2m:cin', path: `${path}/${ri}`, owner: container.owner, attributes });
        }
        const attributes = { ...container.attributes, mni: count, st: cni, cni, cbs: cni * con.length };
        await transaction.replace({ ...container, attributes });
      });
    }
  } finally {
    await store.close();
  }
}

async function archiveIn(bench: Bench, label: string, store: string, size: number): Promise<Archive> {
  const first = await bench.onem2m('in-cse', '--store', store);
  const subject = { label, url: first.url, base: 'server' };
  const tenant = await Tenant.register(subject);
  const [readings, large] = [await tenant.container('readings'), await tenant.container('large')];
  await first.stop();
  const count = Math.ceil(INSTANCES * size);
  const start = Date.now() - count * 1000;
  const timeOf = (index: number): string => formatTimestamp(start + index * 1000);
  const pathOf = (address: string): string => address.slice(subject.base.length + 1);
  await fill(store, pathOf(readings), count, '21.5', timeOf);
  await fill(store, pathOf(large), Math.ceil(LARGE_INSTANCES * size), 'x'.repeat(1e6), timeOf);
  const cse = await bench.onem2m('in-cse', '--store', store, '--port', new URL(first.url).port);
  return { subject, store, cse, tenant, readings, large, count, timeOf };
}

/** Measures on each store of the plan in turn, and gives a table with a column for each. */
export async function onArchives(
  bench: Bench,
  { postgres, size }: Plan,
  heading: string,
  measure: (archive: Archive) => Promise<[title: string, figure: string][]>,
): Promise<string[][]> {
  const stores = Object.entries({
    SQLite: join(bench.folder, 'archive.db'),
    ...(postgres && { PostgreSQL: postgres }),
  });
  const table = [[heading]];
  for (const [label, store] of stores) {
    const archive = await archiveIn(bench, label, store, size);
    table[0]?.push(label);
    for (const [row, [title, figure]] of (await measure(archive)).entries()) (table[row + 1] ??= [title]).push(figure);
    await archive.cse.stop();
  }
  return table;
}
