/** What a benchmark sees of running applications and CSEs. */
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { request } from 'undici';
import { until } from './processes.js';

/** The sum over a metric's labels. */
export async function metricOf(
  cse: string,
  name: string,
  options: Parameters<typeof request>[1] = {},
): Promise<number> {
  const text = await (await request(`${cse}/metrics`, options)).body.text();
  const samples = text.split('\n').filter((line) => line.startsWith(name));
  if (samples.length === 0) throw new Error(`${cse} reports no ${name}: ${text.slice(0, 200)}`);
  return samples.reduce((sum, line) => sum + Number(line.slice(line.lastIndexOf(' '))), 0);
}

/** A page's stream of events, held open as a browser does. */
export class Page<View> extends EventEmitter {
  view?: View;

  static async open<View>(url: string): Promise<Page<View>> {
    const page = new Page<View>();
    const { body } = await request(url, { bodyTimeout: 0 });
    const lines = createInterface({ input: body }).on('error', () => undefined);
    lines.on('line', (line) => {
      if (!line.startsWith('data:')) return;
      page.view = JSON.parse(line.slice('data:'.length)) as View;
      page.emit('view');
    });
    return page;
  }
}

export interface PhoneView {
  readonly status: string;
  readonly homes: readonly {
    readonly reachable: boolean;
    readonly lights: readonly { readonly id: string; readonly state: string | null; readonly grouped: boolean }[];
    readonly devices: readonly unknown[];
    readonly scenes: readonly unknown[];
  }[];
}

/** Whether a phone's page shows one home that is within reach, with so many lights in that state. */
export function shows({ view }: Page<PhoneView>, count: number, state: string): boolean {
  const [home, other] = view?.status === 'connected' ? view.homes : [];
  return !other && home?.reachable === true && home.lights.filter((each) => each.state === state).length === count;
}

export async function openPhone(phone: string, lights: number): Promise<Page<PhoneView>> {
  const page = await Page.open<PhoneView>(`${phone}/api/events`);
  await until(`the phone at ${phone} to show its lights`, () => shows(page, lights, 'OFF'));
  return page;
}

export async function put(url: string, body: object): Promise<void> {
  const headers = { 'content-type': 'application/json' };
  const answer = await request(url, { method: 'PUT', headers, body: JSON.stringify(body) });
  const text = await answer.body.text();
  if (answer.statusCode >= 300) throw new Error(`${url} answered ${answer.statusCode}: ${text}`);
}

/** The milliseconds from the request that a tap sends to the phone, until the light tells its page of the new state. */
export async function timeTap(
  phone: string,
  target: string,
  lamp: Page<{ state: string }>,
  state: string,
): Promise<number> {
  const start = performance.now();
  const shown = async (): Promise<number> => {
    const signal = AbortSignal.timeout(30_000);
    while (lamp.view?.state !== state) await once(lamp, 'view', { signal });
    return performance.now() - start;
  };
  const [time] = await Promise.all([shown(), put(`${phone}/api/state`, { target, state })]);
  return time;
}
