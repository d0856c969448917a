import { randomUUID } from 'node:crypto';
import { Client, openTransport } from '#ae';
import { Status } from '#core';
import { CONNECTIONS, percentile } from './load.js';
import { freePort } from './processes.js';
import { type Suite, whole } from './suite.js';
import { Tenant } from './tenant.js';

/** Instances created per second by one application, with as many requests under way as wrk has connections. */
async function createRate(client: Client, container: string, seconds: number): Promise<number> {
  const start = performance.now();
  let count = 0;
  const work = async (): Promise<void> => {
    for (; performance.now() - start < seconds * 1000; count++)
      await client.create('m2m:cin', container, { con: 'ON' });
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
  return (count * 1000) / (performance.now() - start);
}

/** wrk speaks only HTTP, so here the SDK's transports make the load, and their own cost is in the figures. */
export const bindings: Suite = async (bench, { seconds, rounds }) => {
  const [mqtt, coap] = [await freePort(), await freePort()];
  const { url } = await bench.onem2m('in-cse', '--store', 'in.db', '--mqtt-port', `${mqtt}`, '--coap-port', `${coap}`);
  const urls = {
    HTTP: url,
    WebSocket: url.replace('http', 'ws'),
    'MQTT, embedded broker': `mqtt://127.0.0.1:${mqtt}/in-cse`,
    CoAP: `coap://127.0.0.1:${coap}`,
  };
  const rows = [];
  for (const [name, cse] of Object.entries(urls)) {
    const tenant = await Tenant.register({ label: name, url, base: 'server' });
    const container = await tenant.container('box');
    const receive = (): Promise<{ rsc: number }> => Promise.resolve({ rsc: Status.operationNotAllowed });
    const transport = await openTransport({ url: cse, originator: tenant.id, receive });
    const client = new Client((request) =>
      transport.send(
        cse,
        { fr: tenant.id, rqi: randomUUID(), rvi: '3', ...request },
        { format: 'json', timeoutMs: 30_000 },
      ),
    );
    const rates: number[] = [];
    try {
      // The first round warms up, and fills the container.
      while (rates.length <= rounds) rates.push(await createRate(client, container, seconds));
    } finally {
      await transport.close();
    }
    rows.push([name, whole(percentile(rates.slice(1), 0.5))]);
  }
  return [['Binding', 'Instances created per second'], ...rows];
};
