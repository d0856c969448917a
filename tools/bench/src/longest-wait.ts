import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { type Content, Operation, type RequestPrimitive } from '#core';
import { type Archive, INSTANCES, LARGE_INSTANCES, onArchives } from './archive.js';
import type { Bench } from './processes.js';
import { millis, type Plan, type Suite, whole } from './suite.js';
import { Tenant } from './tenant.js';

/** For how long the work that a request leaves behind is watched at full size. Giving back the space takes less. */
const AFTERMATH_MS = 20_000;
const PAUSE_MS = 2;
const YEAR = 365 * 86_400;

/** The slowest of the requests that are sent one after another while the event lasts. */
async function slowestDuring(event: Promise<unknown>, request: () => Promise<unknown>): Promise<number> {
  let isOver = false;
  const end = (): void => void (isOver = true);
  void event.then(end, end);
  let slowest = 0;
  do {
    const start = performance.now();
    await request();
    slowest = Math.max(slowest, performance.now() - start);
    await sleep(PAUSE_MS);
  } while (!isOver);
  return slowest;
}

async function measure(bench: Bench, plan: Plan, archive: Archive): Promise<[string, string][]> {
  const { subject, store, cse, tenant, readings, large, count } = archive;
  const neighbour = await Tenant.register(subject);
  const own = await neighbour.container('own');
  const read = (): Promise<unknown> => neighbour.ask({ op: Operation.retrieve, to: `${own}/la` });
  const write = (): Promise<unknown> => neighbour.write(own, 'ON');
  for (let turn = 0; turn < 200 * Math.min(plan.size, 1); turn++) await write().then(read);

  const get = (to: string, more: Partial<RequestPrimitive>): Promise<unknown> =>
    tenant.askUnread({ op: Operation.retrieve, to, ...more });
  const aftermath = (): Promise<void> => sleep(AFTERMATH_MS * plan.size);
  const limit = (attributes: Content): Promise<void> =>
    tenant.ask({ op: Operation.update, to: readings, pc: { 'm2m:cnt': attributes } }).then(aftermath);
  const backup = join(bench.folder, 'backup.db');
  const command = fileURLToPath(new URL('../../cli/src/main.js', import.meta.url));
  const events: Record<string, () => Promise<unknown>> = {
    Nothing: () => sleep(plan.seconds * 1000),
    'A search that reads every instance': () => get(readings, { fc: { fu: 1, atr: [{ nm: 'con', val: 'absent' }] } }),
    'The largest page, with `rcn=4`': () => get(readings, { rcn: 4 }),
    [`Discovering ${whole(LARGE_INSTANCES * plan.size)} instances of 1 MB`]: () => get(large, { fc: { fu: 1 } }),
    'The largest page of those': () => get(large, { rcn: 4 }),
    'A backup': () => promisify(execFile)(process.execPath, [command, 'backup', store, backup]),
    'Halving `mni`': () => limit({ mni: Math.ceil(count / 2) }),
    'Lowering `mia`': () => limit({ mia: YEAR }),
    'Deleting the AE': () => tenant.leave().then(aftermath),
  };
  const rows: [string, string][] = [];
  for (const [title, start] of Object.entries(events)) {
    const event = start();
    const waits = await Promise.all([read, write].map((request) => slowestDuring(event, request)));
    await event;
    rows.push([title, waits.map(millis).join(', ')]);
  }
  await neighbour.leave();
  await rm(backup);
  return [...rows, ['Peak memory', `${whole(await cse.peakMegabytes())} MB`]];
}

export const longestWait: Suite = (bench, plan) =>
  onArchives(bench, plan, `Beside ${whole(INSTANCES * plan.size)} instances: slowest read, slowest write`, (archive) =>
    measure(bench, plan, archive),
  );
