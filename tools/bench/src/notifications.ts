import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CONNECTIONS, percentile, repeat } from './load.js';
import { millis, type Plan, subjectsOf, type Suite, whole } from './suite.js';
import { type Subject, Tenant } from './tenant.js';

const LIGHTS = 100;
const LONGEST_WAIT_MS = 60_000;

/** Counts the notifications that reach it, verification aside. */
class Receiver {
  #missing = 0;
  /** The highest `st` so far at each path. It rises with each instance of a container. */
  readonly #newest = new Map<string | undefined, number>();
  isInOrder = true;
  #complete = (): void => undefined;
  readonly server = createServer((request, response) => {
    let body = '';
    request.on('data', (chunk) => (body += String(chunk)));
    request.on('end', () => {
      const st = Number(/"st":\s*(\d+)/.exec(body)?.[1] ?? 0);
      if (st < (this.#newest.get(request.url) ?? 0)) this.isInOrder = false;
      this.#newest.set(request.url, st);
      if (body.includes('"con"') && --this.#missing === 0) this.#complete();
      response.writeHead(200, { 'X-M2M-RSC': '2000', 'Content-Length': 0 }).end();
    });
  }).listen(0, '127.0.0.1');

  get missing(): number {
    return this.#missing;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Milliseconds from the start of the cause until so many notifications have arrived. */
  async time(count: number, cause: () => Promise<unknown>): Promise<number> {
    this.#missing = count;
    const start = performance.now();
    const arrived = new Promise<number>((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`${this.#missing} notifications never came`)), LONGEST_WAIT_MS);
      this.#complete = () => {
        clearTimeout(timer);
        resolve(performance.now() - start);
      };
    });
    return (await Promise.all([arrived, cause()]))[0];
  }
}

async function measure(subject: Subject, receiver: Receiver, { seconds, rounds, size }: Plan): Promise<string[]> {
  const tenant = await Tenant.register(subject);
  const followed = async (name: string): Promise<string> => {
    const container = await tenant.container(name);
    await tenant.create(container, 'm2m:sub', {
      nu: [`${receiver.url}/${tenant.id}/${name}`],
      enc: { net: [3] },
      nct: 1,
    });
    return container;
  };
  const median = async (times: number, count: number, cause: () => Promise<unknown>): Promise<number> => {
    const samples: number[] = [];
    await repeat(times, 1, async () => samples.push(await receiver.time(count, cause)));
    return percentile(samples.slice(times / 2), 0.5);
  };
  const single = await followed('single');
  const times = (eachSecond: number): number => Math.ceil(eachSecond * seconds * size);
  const writes = times(1000);
  const bursts: { whole: number; backlog: number }[] = [];
  receiver.isInOrder = true;
  for (let round = 0; round <= rounds; round++) {
    const start = performance.now();
    let [writtenAfter, waiting] = [0, 0];
    const time = await receiver.time(writes, async () => {
      await repeat(writes, CONNECTIONS, () => tenant.write(single, 'ON'));
      [writtenAfter, waiting] = [performance.now() - start, receiver.missing];
    });
    bursts.push({ whole: (1000 * writes) / time, backlog: (1000 * waiting) / (time - writtenAfter) });
  }
  // The first is a warm-up.
  const rate = (name: 'whole' | 'backlog'): number =>
    percentile(
      bursts.slice(1).map((each) => each[name]),
      0.5,
    );
  const order = receiver.isInOrder ? 'yes' : 'no';
  const latency = await median(times(250), 1, () => tenant.write(single, 'ON'));

  const mid: string[] = [];
  await repeat(LIGHTS, 1, async (index) => mid.push(await followed(`light${index}`)));
  await tenant.create(tenant.address, 'm2m:grp', { rn: 'all', mt: 3, mnm: LIGHTS, mid });
  const fanOut = await median(times(10), LIGHTS, () => tenant.write(`${tenant.address}/all/fopt`, 'ON'));
  await tenant.leave();
  return [
    subject.label,
    millis(latency),
    whole(rate('whole')),
    rate('backlog') > 0 ? whole(rate('backlog')) : 'none waited',
    order,
    millis(fanOut),
    whole((LIGHTS / fanOut) * 1000),
  ];
}

export const notifications: Suite = async (bench, plan) => {
  const receiver = new Receiver();
  await once(receiver.server, 'listening');
  try {
    const rows = [];
    for (const subject of await subjectsOf(bench, plan)) rows.push(await measure(subject, receiver, plan));
    const heading = [
      'Write to notification',
      'Per second, one target',
      'From a backlog',
      'In order',
      'Fan-out to 100',
      'Per second, 100 targets',
    ];
    return [['CSE', ...heading], ...rows];
  } finally {
    receiver.server.close().closeAllConnections();
  }
};
