import { setTimeout as sleep } from 'node:timers/promises';
import { metricOf, openPhone, shows } from './observe.js';
import type { Suite } from './suite.js';

/** The six processes of the demo, with the phone's page open and nothing happening. */
export const idle: Suite = async (bench, { idleSeconds }) => {
  const cloud = await bench.onem2m('in-cse', '--store', 'in.json');
  const home = await bench.gateway(cloud.url, '--store', 'mn.json');
  await bench.run('../../cli/src/main.js', ['gateway-ae', '--cse', home.url], /registered and set up/);
  for (const light of ['light-ae1', 'light-ae2']) await bench.onem2m(light, '--cse', home.url);
  const page = await openPhone((await bench.onem2m('smartphone-ae', '--cse', cloud.url)).url, 2);

  const served = (): Promise<number[]> =>
    Promise.all([cloud, home].map(({ url }) => metricOf(url, 'onem2m_requests_total')));
  const rows = [];
  // The applications look more often just after they start.
  for (const title of ['Just after the start', 'After that']) {
    const before = await served();
    await sleep(idleSeconds * 1000);
    const rates = (await served()).map((count, index) => ((count - (before[index] ?? 0)) * 60) / idleSeconds);
    rows.push([title, ...[...rates, rates.reduce((sum, rate) => sum + rate)].map((rate) => rate.toFixed(1))]);
  }
  if (!shows(page, 2, 'OFF')) throw new Error('the phone has lost its lights');
  return [[`Requests a minute, over ${idleSeconds} s each`, 'IN-CSE', 'MN-CSE', 'Both'], ...rows];
};
