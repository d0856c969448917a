import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { prepareCloud, startHomes } from './fleet/fleet.js';
import { openPhone, shows } from './observe.js';
import type { Suite } from './suite.js';

const DAY_SECONDS = 86_400;
/** IPv4 and TCP with timestamps. A segment is counted with an acknowledgement of its own. */
const HEADER_BYTES = 52;
const SEGMENT_BYTES = 1448;
const PACKETS_TO_OPEN_AND_CLOSE = 7;
/** An open page discovers, reads and renews its subscriptions every 105 minutes at most. */
const RENEWALS_A_DAY = 14;
const CASES = [2, 20].flatMap((lights) => [false, true].map((isOpen) => ({ lights, isOpen })));

interface Meter {
  readonly url: string;
  /** What TLS has sent both ways, and the same with the headers of its packets. */
  read(): [payload: number, total: number];
}

/** Stands where the home's router does, and counts. */
async function meterBefore(port: number): Promise<Meter> {
  let [bytes, packets] = [0, 0];
  const server = createServer({ noDelay: true }, (home) => {
    const cloud = connect({ port, host: '127.0.0.1', noDelay: true });
    packets += PACKETS_TO_OPEN_AND_CLOSE;
    for (const [from, to] of [
      [home, cloud],
      [cloud, home],
    ] as const) {
      from.on('data', ({ length }: Buffer) => {
        bytes += length;
        packets += 2 * Math.ceil(length / SEGMENT_BYTES);
      });
      from.on('error', () => to.destroy()).pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, read: () => [bytes, bytes + packets * HEADER_BYTES] };
}

/** What an idle home behind NAT sends and receives over TLS. */
export const uplink: Suite = async (bench, { idleSeconds }) => {
  const cloud = await prepareCloud(bench, 'cloud', CASES.length);
  await cloud.start();
  const meters = await Promise.all(CASES.map(() => meterBefore(cloud.port)));
  const plans = cloud.plans.map((plan, i) => ({
    ...plan,
    lights: CASES[i]?.lights ?? 0,
    uplink: meters[i]?.url ?? '',
  }));
  const homes = await startHomes(bench, plans);

  const rows = CASES.map(async ({ lights, isOpen }, index) => {
    const { phone = '' } = homes[index] ?? {};
    const during = async (work: () => Promise<unknown>): Promise<number[]> => {
      const before = meters[index]?.read() ?? [];
      await work();
      return (meters[index]?.read() ?? []).map((count, kind) => count - (before[kind] ?? 0));
    };
    const page = isOpen ? await openPhone(phone, lights) : undefined;
    await sleep(Math.min(idleSeconds, 20) * 1000);
    const idle = await during(() => sleep(idleSeconds * 1000));
    // Too rare for the time above to hold its share. Reading the homes makes the phone do the same.
    const renewal = page ? await during(async () => (await request(`${phone}/api/homes`)).body.dump()) : [];
    if (page && !shows(page, lights, 'OFF')) throw new Error('a phone has lost its lights');
    const daily = idle.map(
      (count, kind) => (count * DAY_SECONDS) / idleSeconds + (renewal[kind] ?? 0) * RENEWALS_A_DAY,
    );
    return [`${lights} lights, page ${isOpen ? 'open' : 'closed'}`, ...daily.map((count) => (count / 1e6).toFixed(1))];
  });
  return [[`MB a day, from ${idleSeconds} s`, 'TLS', 'With TCP/IP headers'], ...(await Promise.all(rows))];
};
