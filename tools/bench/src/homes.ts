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
/** Every application checks its resources once, some seconds after it has set up. */
const SETTLE_SECONDS = 6;

const secondsSince = (start: number): string => `${((performance.now() - start) / 1000).toFixed(1)} s`;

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
  const all = await startHomes(bench, [...large.plans, ...small.plans]);
  const pages: Page<PhoneView>[] = [];
  await repeat(all.length, 32, async (index) => void (pages[index] = await openPhone(all[index]?.phone ?? '', 1)));
  const started = secondsSince(began);

  await sleep(Math.min(SETTLE_SECONDS, idleSeconds) * 1000);
  const seconds = Math.min(idleSeconds, LONGEST_IDLE_SECONDS);
  const [few, many] = await Promise.all([idleCost(small, seconds), idleCost(large, seconds)]);

  const own = all
    .slice(0, count)
    .map(({ phone, lights: [light = ''] }, index) => ({ phone, light, page: pages[index] as Page<PhoneView> }));
  const times: number[] = [];
  for (const { phone, light, page } of own) {
    const lamp = await Page.open<{ state: string }>(`${light}/events`);
    times.push(await timeTap(phone, page.view?.homes[0]?.lights[0]?.id ?? '', lamp, 'ON'));
  }
  const memory = await running.peakMegabytes();

  // Each lamp is switched at the wall while the cloud is down, so a home is back when its page shows that.
  const timeRestart = async (): Promise<string> => {
    await running.stop('SIGKILL');
    await repeat(count, 32, (index) => put(`${own[index]?.light}/switch`, { state: 'OFF' }));
    const restarted = performance.now();
    await large.start();
    await until('every home to be back', () => own.every(({ page }) => shows(page, 1, 'OFF')), 300);
    return secondsSince(restarted);
  };
  // The figures above took minutes, and stand without this one.
  const back = await timeRestart().catch((error: unknown) => {
    process.exitCode = 1;
    return `failed: ${messageOf(error)}`;
  });
  return [
    [`Homes on ${postgres ? 'PostgreSQL' : 'SQLite'}`, whole(small.plans.length), whole(count)],
    ['Idle: share of a core at the cloud', few.cpu, many.cpu],
    ['Idle: requests a second at the cloud', few.requests, many.requests],
    ['Phone to lamp, p50 and p99', '', `${millis(percentile(times, 0.5))}, ${millis(percentile(times, 0.99))}`],
    ['All back after the cloud restarts', '', back],
    ['All started, with their pages open', '', started],
    ['Peak memory of the IN-CSE', '', `${whole(memory)} MB`],
  ];
};
