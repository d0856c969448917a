import { expect } from 'vitest';
import { testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

/** A CSE, the AE `Capp` whose poa is `inbox`, and its container `box`. */
export async function bed(answer?: Parameters<typeof receiver>[0], ...cseArguments: Parameters<typeof testCse>) {
  const inbox = await receiver(answer);
  const cse = await testCse(...cseArguments);
  const app = await cse.register('app', { poa: [inbox.url] });
  const { ri: box } = await app.make('Capp', 'cnt', { rn: 'box' });
  return {
    cse,
    app,
    inbox,
    box,
    subscribe: (attributes = {}) => app.make(box, 'sub', { nu: ['Capp'], enc: { net: [3] }, ...attributes }),
    async write(...contents: unknown[]) {
      for (const con of contents) await app.make(box, 'cin', { con });
    },
  };
}

export const contentOf = (sgn: any) => sgn.nev?.rep?.['m2m:cin']?.con;
export const contents = (received: { sgn: any }[]) => received.map(({ sgn }) => contentOf(sgn));

export async function metric(url: string, series: string) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
}

export const untilDropped = (url: string, cause: string, count: number) =>
  expect.poll(() => metric(url, `onem2m_notifications_dropped_total{cause="${cause}"}`)).toBe(count);
export const untilSent = (url: string) => expect.poll(() => metric(url, 'onem2m_outbox_depth')).toBe(0);
