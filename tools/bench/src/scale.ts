import { join } from 'node:path';
import { isSuccess, Operation, reasonOf, type RequestPrimitive } from '#core';
import { allSettings, launch } from '#cse';
import { completeSettings } from '#runtime';
import { type Load, loadOf, percentile, ratesOf, repeat } from './load.js';
import { millis, percent, type Suite, whole } from './suite.js';
import { freshName, Tenant } from './tenant.js';

const INSTANCES_EACH = 100;
const ADMIN = 'Cbench_admin';

/** Each AE gets one full container. The requests go through the pipeline, in this process. */
async function fill(store: string, count: number): Promise<void> {
  const started = await launch(completeSettings(allSettings, { store, port: 0, logLevel: 'warn' }));
  const create = async (index: number, to: string, ty: number, pc: RequestPrimitive['pc']): Promise<void> => {
    const request = { op: Operation.create, to, fr: `Cae${index}`, rqi: 'b', rvi: '3', ty, pc };
    const response = await started.cse.handle(request, { binding: 'bench', format: 'json' });
    if (!isSuccess(response.rsc)) throw new Error(reasonOf(response));
  };
  try {
    await repeat(count, 500, async (index) => {
      await create(index, '-', 2, { 'm2m:ae': { rn: `ae${index}`, api: 'Nbench', rr: false, srv: ['3'] } });
      await create(index, `-/ae${index}`, 3, { 'm2m:cnt': { rn: 'data', mni: INSTANCES_EACH, lbl: [`tag${index}`] } });
    });
    await repeat(count * INSTANCES_EACH, 500, (turn) =>
      create(turn % count, `-/ae${turn % count}/data`, 4, { 'm2m:cin': { con: `reading ${turn}` } }),
    );
  } finally {
    await started.stop();
  }
}

const TITLES = {
  create: 'Create instance, per second',
  latest: 'Retrieve latest, per second',
  discover: 'Discover 16 containers, per second',
  spreadCreate: 'Create, spread over all AEs, per second',
  spreadLatest: 'Retrieve latest, spread over all AEs, per second',
};

export const scale: Suite = async (bench, plan) => {
  const counts = [1000, 10_000].map((count) => Math.ceil(count * plan.size));
  const loads = new Map<string, Load>();
  for (const count of counts) await fill(join(bench.folder, `${count}.db`), count);
  const sizes = [];
  for (const count of counts) {
    const cse = await bench.onem2m('in-cse', '--store', `${count}.db`, '--admin', ADMIN);
    const tenant = await Tenant.register({ label: 'SQLite', url: cse.url, base: 'server' });
    const everywhere = (make: (to: string) => RequestPrimitive): Load => {
      const requests = Array.from({ length: count }, (_, index) => ({
        ...make(`-/ae${index}/data`),
        fr: `Cae${index}`,
      }));
      return loadOf(cse.url, requests);
    };
    const spreadCreate = everywhere((to) => tenant.creation(to, 'm2m:cin', { con: 'ON' }));
    const spreadLatest = everywhere((to) => ({ op: Operation.retrieve, to: `${to}/la` }));
    for (const [name, load] of Object.entries({ ...(await tenant.workloads())('json'), spreadCreate, spreadLatest })) {
      loads.set(`${name} ${count}`, load);
    }
    sizes.push({ count, cse, tenant });
  }
  // Each workload's two sizes follow each other, so that they meet the machine in the same state.
  const paired = new Map([...loads].sort(([one], [other]) => one.localeCompare(other)));
  const rates = await ratesOf(paired, plan, bench.folder);

  const searchTime = async (tenant: Tenant, fc: RequestPrimitive['fc']): Promise<string> => {
    const times: number[] = [];
    await repeat(50, 1, async () => {
      // A write first, so that no cache holds the answer.
      await tenant.container(freshName());
      const start = performance.now();
      await tenant.ask({ op: Operation.retrieve, to: 'server', fr: ADMIN, fc: { fu: 1, ...fc } });
      times.push(performance.now() - start);
    });
    return millis(percentile(times, 0.5));
  };
  const columns: string[][] = [];
  for (const { cse, tenant } of sizes) {
    const searches = [await searchTime(tenant, { lbl: ['tag1'] }), await searchTime(tenant, { ty: [1] })];
    columns.push([...searches, `${whole(await cse.peakMegabytes())} MB`, millis(cse.startMs)]);
  }
  return [
    ['', ...counts.map((count) => `${whole(count)} AEs, ${whole(count * INSTANCES_EACH)} instances`), 'Kept'],
    ...Object.entries(TITLES).map(([name, title]) => {
      const [small, large] = counts.map((count) => rates.get(`${name} ${count}`));
      return [title, whole(small), whole(large), percent(large, small)];
    }),
    ...['Discover by label, whole CSE', 'Discover by type, whole CSE', 'Peak memory', 'Start'].map((title, row) => [
      title,
      ...columns.map((column) => column[row] ?? ''),
    ]),
  ];
};
