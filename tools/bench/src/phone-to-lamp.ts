import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { request } from 'undici';
import { percentile, repeat } from './load.js';
import { until } from './processes.js';
import { millis, type Suite } from './suite.js';

interface Homes {
  readonly homes: readonly { readonly lights: readonly { readonly id: string }[] }[];
}

/** From the request that a tap sends to the phone, until the light tells its page of the lamp's new state. */
export const phoneToLamp: Suite = async (bench, { seconds }) => {
  const cloud = await bench.onem2m('in-cse', '--store', 'in.db');
  const gateway = await bench.gateway(cloud.url, '--store', 'mn.db');
  await bench.run('../../cli/src/main.js', ['gateway-ae', '--cse', gateway.url], /registered and set up/);
  const light = await bench.onem2m('light-ae1', '--cse', gateway.url);
  const phone = await bench.onem2m('smartphone-ae', '--cse', cloud.url);
  let target: string | undefined;
  await until('the phone to find the light', async () => {
    target = ((await (await fetch(`${phone.url}/api/homes`)).json()) as Homes).homes[0]?.lights[0]?.id;
    return target !== undefined && ((await (await fetch(`${light.url}/health`)).json()) as { ready: boolean }).ready;
  });

  const { body: events } = await request(`${light.url}/events`);
  const lines = createInterface({ input: events }).on('error', () => undefined);
  lines.on('line', (line) => lines.emit(/"state":"(\w+)"/.exec(line)?.[1] ?? 'other'));
  const samples: number[] = [];
  await repeat(300 * seconds, 1, async (index) => {
    const state = index % 2 === 0 ? 'ON' : 'OFF';
    const start = performance.now();
    const shown = once(lines, state, { signal: AbortSignal.timeout(30_000) }).then(() => performance.now() - start);
    const tap = {
      method: 'PUT',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ target, state }),
    };
    const [time] = await Promise.all([shown, request(`${phone.url}/api/state`, tap).then(({ body }) => body.dump())]);
    if (index >= 50 * seconds) samples.push(time);
  });
  events.destroy();
  return [
    ['Phone to lamp', 'p50', 'p99'],
    [`${samples.length} taps`, millis(percentile(samples, 0.5)), millis(percentile(samples, 0.99))],
  ];
};
