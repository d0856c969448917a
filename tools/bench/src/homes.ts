import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#core';
import { type Cloud, prepareCloud, startHomes } from './fleet/fleet.js';
import { percentile, repeat } from './load.js';
import { openPhone, Page, type PhoneView, put, shows, timeTap } from './observe.js';
import { until } from './processes.js';
import { millis, type Suite, whole } from './suite.js';
import { freshName } from './tenant.js';

/** About one round of the standing requests. */
const LONGEST_IDLE_SECONDS = 55;
/** After the start each application checks its resources once, and the cloud collects that time's garbage. */
const SETTLE_SECONDS = 30;
const REPORT_MS = 10_000;
const LONGEST_RETURN_SECONDS = 600;

const secondsSince = (start: number): string => `${((performance.now() - start) / 1000).toFixed(1)} s`;

/** Says on stderr what the suite is doing, since it takes minutes. `state` is asked while the work lasts. */
async function phase<T>(title: string, work: () => Promise<T>, state?: () => string): Promise<T> {
  const start = performance.now();
  console.error(`homes: ${title}`);
  const reporting =
    state && setInterval(() => console.error(`homes: ${state()} after ${secondsSince(start)}`), REPORT_MS);
  try {
    return await work();
  } finally {
    clearInterval(reporting);
  }
}

async function idleCost(cloud: Cloud, seconds: number): Promise<{ cpu: string; requests: string }> {
  const [cpu, requests] = [await cloud.cpuSeconds(), await cloud.requests()];
  await sleep(seconds * 1000);
  return {
    cpu: `${((100 * ((await cloud.cpuSeconds()) - cpu)) / seconds).toFixed(1)}%`,
    requests: (((await cloud.requests()) - requests) / seconds).toFixed(1),
  };
}

/**
 * A thousand homes behind NAT, each with a gateway application, a light and a phone whose page is open. A second
 * cloud with a tenth of them idles beside it.
 */
export const homes: Suite = async (bench, { size, postgres, idleSeconds }) => {
  const count = Math.ceil(1000 * size);
  const large = await prepareCloud(bench, freshName(), count, postgres);
  const small = await prepareCloud(bench, freshName(), Math.ceil(count / 10));
  const [running] = await Promise.all([large.start(), small.start()]);
  const began = performance.now();
  const plans = [...large.plans, ...small.plans];
  const all = await phase(`starting ${plans.length} homes`, () => startHomes(bench, plans));
  const pages: Page<PhoneView>[] = [];
  const open = async (index: number): Promise<void> =>
    void (pages[index] = await openPhone(all[index]?.phone ?? '', 1));
  await phase(
    `opening their pages, after ${secondsSince(began)}`,
    () => repeat(all.length, 32, open),
    () => `${pages.length} open`,
  );
  const started = secondsSince(began);

  const [settling, seconds] = [Math.min(idleSeconds, SETTLE_SECONDS), Math.min(idleSeconds, LONGEST_IDLE_SECONDS)];
  const [few, many] = await phase(`idling for ${settling} s, and measuring for ${seconds} s more`, async () => {
    await sleep(settling * 1000);
    return Promise.all([idleCost(small, seconds), idleCost(large, seconds)]);
  });

  const own = all
    .slice(0, count)
    .map(({ phone, lights: [light = ''] }, index) => ({ phone, light, page: pages[index] as Page<PhoneView> }));
  const times: number[] = [];
  const tapAll = async (): Promise<void> => {
    for (const { phone, light, page } of own) {
      const lamp = await Page.open<{ state: string }>(`${light}/events`);
      times.push(await timeTap(phone, page.view?.homes[0]?.lights[0]?.id ?? '', lamp, 'ON'));
    }
  };
  await phase(`the idle cloud used ${many.cpu} of a core; tapping`, tapAll, () => `${times.length} taps`);
  const taps = `${millis(percentile(times, 0.5))}, ${millis(percentile(times, 0.99))}`;
  const [memory, keyExchange] = [await running.peakMegabytes(), await large.keyExchange()];

  // Each lamp is switched at the wall while the cloud is down, so a home is back when its page shows that.
  const isBack = ({ page }: (typeof own)[number]): boolean => shows(page, 1, 'OFF');
  const timeRestart = async (): Promise<{ time: string; cost: string }> => {
    await phase(`the taps took ${taps}; killing the cloud, and switching each lamp at the wall`, async () => {
      await running.stop('SIGKILL');
      await repeat(count, 32, (index) => put(`${own[index]?.light}/switch`, { state: 'OFF' }));
    });
    const restarted = performance.now();
    const comeBack = async (): Promise<void> => {
      await large.start();
      await until('every home to be back', () => own.every(isBack), LONGEST_RETURN_SECONDS);
    };
    await phase('starting the cloud again', comeBack, () => `${own.filter(isBack).length} back`);
    const time = secondsSince(restarted);
    const [cpu, requests] = [await large.cpuSeconds(), await large.requests()];
    return { time, cost: `${cpu.toFixed(1)} s, ${whole(requests / count)}` };
  };
  // The figures above took minutes, and stand without this one.
  const back = await timeRestart().catch((error: unknown) => {
    process.exitCode = 1;
    return { time: `failed with ${own.filter(isBack).length} back: ${messageOf(error)}`, cost: '' };
  });
  return [
    [`Homes on ${postgres ? 'PostgreSQL' : 'SQLite'}`, whole(small.plans.length), whole(count)],
    ['Idle: share of a core at the cloud', few.cpu, many.cpu],
    ['Idle: requests a second at the cloud', few.requests, many.requests],
    ['Phone to lamp, p50 and p99', '', taps],
    ['All back after the cloud restarts', '', back.time],
    ["Meanwhile: the cloud's processor time, and its requests a home", '', back.cost],
    ['All started, with their pages open', '', started],
    ['Peak memory of the IN-CSE', '', `${whole(memory)} MB`],
    ['TLS key exchange', keyExchange, keyExchange],
  ];
};
