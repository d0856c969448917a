import { setTimeout as sleep } from 'node:timers/promises';
import { metricOf, openPhone, shows } from './observe.js';
import { until } from './processes.js';
import type { Suite } from './suite.js';

/** For the gateway to install the new house's rules, and everybody's first check. */
const SETTLE_SECONDS = 15;

/** The six processes of the demo, with the phone's page open and nothing happening. Then the simulated house too. */
export const idle: Suite = async (bench, { idleSeconds }) => {
  const cloud = await bench.onem2m('in-cse', '--store', 'in.json');
  const home = await bench.gateway(cloud.url, '--store', 'mn.json');
  await bench.run('../../cli/src/main.js', ['gateway-ae', '--cse', home.url], /registered and set up/);
  for (const light of ['light-ae1', 'light-ae2']) await bench.onem2m(light, '--cse', home.url);
  const page = await openPhone((await bench.onem2m('smartphone-ae', '--cse', cloud.url)).url, 2);

  const served = (): Promise<number[]> =>
    Promise.all([cloud, home].map(({ url }) => metricOf(url, 'onem2m_requests_total')));
  const rows: string[][] = [];
  const measure = async (title: string): Promise<void> => {
    const before = await served();
    await sleep(idleSeconds * 1000);
    const rates = (await served()).map((count, index) => ((count - (before[index] ?? 0)) * 60) / idleSeconds);
    rows.push([title, ...[...rates, rates.reduce((sum, rate) => sum + rate)].map((rate) => rate.toFixed(1))]);
    if (!shows(page, 2, 'OFF')) throw new Error('the phone has lost its lights');
  };
  // The applications look more often just after they start.
  await measure('Just after the start');
  await measure('After that');

  const args = ['simulator', '--port', '0', '--cse', home.url];
  await bench.run('../../cli/src/main.js', args, /registered and set up/);
  const showsHouse = (): boolean => page.view?.homes[0]?.scenes.length === 2 && page.view.homes[0].devices.length > 10;
  await until('the phone to show the house', showsHouse);
  await sleep(Math.min(idleSeconds, SETTLE_SECONDS) * 1000);
  await measure('With the simulated house');
  if (!showsHouse()) throw new Error('the phone has lost the house');
  return [[`Requests a minute, over ${idleSeconds} s each`, 'IN-CSE', 'MN-CSE', 'Both'], ...rows];
};
