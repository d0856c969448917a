/** A resource's instances in a time range, for the plot and the download. The store's indexes find them. */
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { csvOf, type History, historyRows } from '#console';
import { badRequest, type Content, parseTimestamp, quote } from '#core';
import { type LogRange, PAGE_SIZE, type StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { logTypesOf } from '../tree/children.js';
import { ownCall, reading } from '../tree/context.js';
import { RESULT_BYTES, weightOf } from '../tree/weight.js';
import { brief } from './traffic/describe.js';
import { atResource, contentOf } from './tree.js';

export type TimeRange = Pick<LogRange, 'createdFrom' | 'createdBefore'>;

async function logAt(cse: Cse, address: string, times: TimeRange): Promise<[StoredResource, LogRange]> {
  const holder = await atResource(cse, address, (_, found) => Promise.resolve(found));
  const [type] = logTypesOf(cse, holder);
  if (type === undefined) throw badRequest(`${quote(address)} is ${holder.root}, which keeps no history`);
  return [holder, { parentId: holder.attributes.ri, type, ...times }];
}

/** Each page is a read of its own, so a slow download holds nothing in the store. */
async function* instancesOf(
  cse: Cse,
  log: LogRange,
  newestFirst: boolean,
  pageSize = PAGE_SIZE,
): AsyncGenerator<StoredResource> {
  for (let range = log; ;) {
    const [found, last] = await reading(ownCall(cse), async ({ store }) => {
      const positions = await store.positions(range, pageSize, newestFirst);
      const places = positions.map((position) => ({ parentId: log.parentId, type: log.type, position }));
      const page = places.length > 0 ? await store.instancesAt(places) : [];
      return [page, positions[page.length - 1]] as const;
    });
    if (last === undefined) return;
    for (const instance of found) if (instance) yield instance;
    range = { ...log, [newestFirst ? 'before' : 'after']: last };
    // A store in memory never waits, and other requests need their turn.
    await setImmediate();
  }
}

/** The newest in the range, and no more than a result may hold, however large the instances are. */
export async function historyOf(cse: Cse, address: string, limit: number, times: TimeRange): Promise<History> {
  const [, log] = await logAt(cse, address, times);
  const points: [number, string][] = [];
  let bytes = 0;
  for await (const instance of instancesOf(cse, log, true, Math.min(limit, PAGE_SIZE))) {
    const { dgt, ct } = instance.attributes as { dgt?: string; ct: string };
    points.push([parseTimestamp(dgt ?? ct) ?? 0, brief(contentOf(instance))]);
    bytes += weightOf(instance.attributes);
    if (points.length >= limit || bytes >= RESULT_BYTES) break;
  }
  return points.reverse().sort(([a], [b]) => a - b);
}

export async function historyCsv(cse: Cse, address: string, times: TimeRange): Promise<Readable> {
  const [holder, log] = await logAt(cse, address, times);
  async function* instances(): AsyncGenerator<Content> {
    for await (const { attributes } of instancesOf(cse, log, false)) yield { ...attributes };
  }
  return Readable.from(csvOf(historyRows(holder, instances())), { objectMode: false });
}
