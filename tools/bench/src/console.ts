import { type Load, shareOf } from './load.js';
import { percent, type Suite } from './suite.js';
import { Tenant } from './tenant.js';

export const unwatchedConsole: Suite = async (bench, plan) => {
  const latestAt = async (...flags: string[]): Promise<Load> => {
    const { url } = await bench.onem2m('in-cse', ...flags);
    const tenant = await Tenant.register({ label: 'SQLite', url, base: 'server' });
    return (await tenant.workloads())('json').latest;
  };
  const [on, off] = [await latestAt('--store', 'on.db', '--console'), await latestAt('--store', 'off.db')];
  return [
    ['With --console, unwatched', 'Of the rate without'],
    ['Retrieve latest', percent(await shareOf(on, off, plan, bench.folder), 1)],
  ];
};
