import { percentile, repeat } from './load.js';
import { Page, timeTap } from './observe.js';
import { until } from './processes.js';
import { millis, type Suite } from './suite.js';

interface Homes {
  readonly homes: readonly { readonly lights: readonly { readonly id: string }[] }[];
}

/** From the request that a tap sends to the phone, until the light tells its page of the lamp's new state. */
export const phoneToLamp: Suite = async (bench, { seconds, size }) => {
  const cloud = await bench.onem2m('in-cse', '--store', 'in.db');
  const gateway = await bench.gateway(cloud.url, '--store', 'mn.db');
  await bench.run('../../cli/src/main.js', ['gateway-ae', '--cse', gateway.url], /registered and set up/);
  const light = await bench.onem2m('light-ae1', '--cse', gateway.url);
  const phone = await bench.onem2m('smartphone-ae', '--cse', cloud.url);
  let target = '';
  await until('the phone to find the light', async () => {
    target = ((await (await fetch(`${phone.url}/api/homes`)).json()) as Homes).homes[0]?.lights[0]?.id ?? '';
    return target !== '' && ((await (await fetch(`${light.url}/health`)).json()) as { ready: boolean }).ready;
  });

  const lamp = await Page.open<{ state: string }>(`${light.url}/events`);
  const samples: number[] = [];
  await repeat(Math.ceil(300 * seconds * size), 1, async (index) => {
    const time = await timeTap(phone.url, target, lamp, index % 2 === 0 ? 'ON' : 'OFF');
    if (index >= 50 * seconds * size) samples.push(time);
  });
  return [
    ['Phone to lamp', 'p50', 'p99'],
    [`${samples.length} taps`, millis(percentile(samples, 0.5)), millis(percentile(samples, 0.99))],
  ];
};
