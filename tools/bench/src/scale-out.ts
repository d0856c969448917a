/** Four processes against one on PostgreSQL, with the delay of a network in between. */
import { type Load, loadOf, percentile, rateOf } from './load.js';
import { type Suite, whole } from './suite.js';
import { Tenant } from './tenant.js';

const PROCESSES = 4;
const TENANTS = 128;
const DELAY_MS = 5;
/** For each process. */
const CONNECTIONS = [4, 32];

/** Which of the tenants write through a process. */
const SPREADS: Record<string, (tenant: number, process: number) => boolean> = {
  'Each AE keeps to one process': (tenant, process) => tenant % PROCESSES === process,
  'Any AE at any process': () => true,
  'One AE at all processes': (tenant) => tenant === 0,
};

export const scaleOut: Suite = async (bench, { postgres, seconds, rounds }) => {
  const heading = [
    `Creates per second, ${DELAY_MS} ms from PostgreSQL`,
    'Connections to each',
    'One process',
    'Four',
    'Times',
  ];
  if (!postgres) return [heading, ['Not measured: give --postgres']];
  const store = new URL(postgres);
  const flags = [store.hostname, store.port || '5432', String(DELAY_MS)];
  store.host = `127.0.0.1:${(await bench.run('./delay-proxy.js', flags, /listening at (\d+)/)).url}`;
  const cses = await Promise.all(
    Array.from({ length: PROCESSES }, () => bench.onem2m('in-cse', '--store', store.href)),
  );
  const subject = { label: 'PostgreSQL', url: cses[0]?.url ?? '', base: 'server' };
  const tenants = await Promise.all(Array.from({ length: TENANTS }, () => Tenant.register(subject)));
  const creations = await Promise.all(
    tenants.map(async (tenant) => tenant.creation(await tenant.container('log'), 'm2m:cin', { con: 'ON' })),
  );

  const total = async (loads: readonly Load[], connections: number): Promise<number> => {
    const rates = await Promise.all(loads.map((load) => rateOf(load, seconds, bench.folder, connections)));
    return rates.reduce((sum, rate) => sum + rate, 0);
  };
  const rows: string[][] = [];
  for (const [title, writesAt] of Object.entries(SPREADS)) {
    const loads = cses.map(({ url }, process) => {
      const own = creations.filter((_, tenant) => writesAt(tenant, process));
      // Every wrk draws the same random numbers, so each gets the list in an order of its own.
      const shuffled = own.map((request) => ({ request, key: Math.random() })).sort((a, b) => a.key - b.key);
      return loadOf(
        url,
        shuffled.map(({ request }) => request),
      );
    });
    for (const connections of CONNECTIONS) {
      await total(loads, connections);
      const samples: [one: number, four: number][] = [];
      while (samples.length < rounds)
        samples.push([await total(loads.slice(0, 1), connections), await total(loads, connections)]);
      const [one = NaN, four = NaN] = [0, 1].map((side) =>
        percentile(
          samples.map((pair) => pair[side] ?? NaN),
          0.5,
        ),
      );
      rows.push([title, String(connections), whole(one), whole(four), (four / one).toFixed(1)]);
    }
  }
  await Promise.all(tenants.map((tenant) => tenant.leave()));
  return [heading, ...rows];
};
