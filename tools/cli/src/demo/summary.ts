import { networkInterfaces } from 'node:os';
import { resolve } from 'node:path';
import type { Plan, Role } from './plan.js';
import type { DemoSettings } from './settings.js';

const ORDER: readonly Role[] = ['phone', 'light', 'in-cse', 'mn-cse'];

/** Where a real phone finds a page that listens on every interface. */
function networkUrls(url: string): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => Object.assign(new URL(url), { hostname: address }).origin);
}

/** What the demo prints once the home works. The first line is the one that scripts wait for. */
export function summary(plan: Plan, { host, data }: DemoSettings, absentLights: readonly string[]): string[] {
  const phone = plan.find(({ role }) => role === 'phone')?.url ?? '';
  const rows = [
    ...ORDER.flatMap((role) => plan.filter((each) => each.role === role)).map(({ label, url }) => [label, url]),
    ...(host === '0.0.0.0' || host === '::' ? networkUrls(phone).map((url) => ['on your network', url]) : []),
    ['data', resolve(data)],
  ];
  const width = Math.max(...rows.map(([label = '']) => label.length));
  const absent = `Registered, but not run by this demo: ${absentLights.join(', ')}. A new --data folder starts afresh.`;
  return [
    `The home is ready. Open the phone at ${phone}`,
    '',
    ...rows.map(([label = '', value]) => `  ${label.padEnd(width)}  ${value}`),
    '',
    ...(absentLights.length > 0 ? [absent] : []),
    'Ctrl-C stops everything.',
  ];
}
