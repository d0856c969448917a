import { Operation } from '#core';
import { loadOf, percentile, ratesOf, repeat } from './load.js';
import { millis, type Suite, whole } from './suite.js';
import { freshName, Tenant } from './tenant.js';

const ADMIN = 'Cbench_admin';

/** One IN-CSE with a thousand homes registered, and a phone that reads lights all over them. */
export const homes: Suite = async (bench, plan) => {
  const count = Math.ceil(1000 * plan.size);
  const cloud = await bench.onem2m('in-cse', '--store', plan.postgres ?? 'in.db', '--admin', ADMIN);
  const phone = await Tenant.register({ label: 'IN', url: cloud.url, base: 'server' });
  const run = freshName();
  const gateways = await bench.run('./gateways.js', [cloud.url, String(count), `/in-cse/${phone.id}`, run], /^all reg/);
  const reads = Array.from({ length: count }, (_, index) => ({
    op: Operation.retrieve,
    to: `/${run}-${index}/home/light/state/la`,
    fr: phone.id,
  }));
  const times: number[] = [];
  for (const read of reads) {
    const start = performance.now();
    await phone.ask(read);
    times.push(performance.now() - start);
  }
  const rates = await ratesOf(new Map([['reads', loadOf(cloud.url, reads)]]), plan, bench.folder);
  const memory = await cloud.peakMegabytes();
  await gateways.stop();
  await repeat(count, 32, (index) => phone.ask({ op: Operation.delete, to: `${run}-${index}`, fr: ADMIN }));
  await phone.leave();
  return [
    [`${whole(count)} homes on ${plan.postgres ? 'PostgreSQL' : 'SQLite'}`, ''],
    ['All started and registered', `${(gateways.startMs / 1000).toFixed(1)} s`],
    ['First read of each light, p50 and p99', `${millis(percentile(times, 0.5))}, ${millis(percentile(times, 0.99))}`],
    ['Forwarded reads over all homes, per second', whole(rates.get('reads'))],
    ['Peak memory of the IN-CSE', `${whole(memory)} MB`],
  ];
};
