import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { frontPageOf, networkAddresses, type Plan, type Role } from './plan.js';
import { adminOf, keyringOf } from './secure.js';
import type { DemoSettings } from './settings.js';

const ORDER: readonly Role[] = ['phone', 'light', 'in-cse', 'mn-cse'];

/** Where a person finds what the pages ask for. The log names files, never their content. */
function secrets(plan: Plan, settings: DemoSettings): string[][] {
  const keyring = keyringOf(settings);
  const cses = plan.filter(({ role }) => role.endsWith('cse'));
  const pairing = ['pair a phone', `cat ${resolve(settings.data, 'smartphone_ae.pairing.txt')}`];
  return [
    ['CA', `${keyring.ca}   a browser warns on the https pages until it trusts this`],
    ...cses.map((cse) => [`${cse.label} admin`, `${keyring.tokenFileOf(adminOf(cse))}   the token for its console`]),
    ...(networkAddresses(settings.host).length > 0 ? [pairing] : []),
  ];
}

/** A CSE that runs by itself keeps NAME.db where the demo keeps NAME.json, so devices would seem to vanish. */
function otherStores({ data, inStore, mnStore }: DemoSettings): string[] {
  const others = Object.entries({ in: inStore, mn: mnStore })
    .map(([cse, given]) => ({ cse, given, file: join(data, `${cse}-cse.db`) }))
    .filter(({ given, file }) => !given && existsSync(file));
  if (others.length === 0) return [];
  const flags = others.map(({ cse, file }) => `--${cse}-store ${file}`).join(' ');
  return [`This is not the home that "nx serve" keeps in the same folder. To run that one, add ${flags}`];
}

/** What the demo prints once the home works. The first line is the one that scripts wait for. */
export function summary(plan: Plan, settings: DemoSettings, absentLights: readonly string[]): string[] {
  const { host, data } = settings;
  const phone = plan.find(({ role }) => role === 'phone')?.url ?? '';
  const rows = [
    ...ORDER.flatMap((role) => plan.filter((each) => each.role === role)).map(({ label, role, url }) => [
      label,
      role.endsWith('cse') ? `${url}   its console: ${url}/_console/` : url,
    ]),
    ...networkAddresses(host).map((hostname) => [
      'on your network',
      Object.assign(new URL(phone), { hostname }).origin,
    ]),
    ['data', resolve(data)],
    ...(settings.secure ? secrets(plan, settings) : []),
  ];
  const width = Math.max(...rows.map(([label = '']) => label.length));
  const absent = `Registered, but not run by this demo: ${absentLights.join(', ')}. A new --data folder starts afresh.`;
  return [
    `The home is ready. Open ${frontPageOf(settings).url}, or the phone alone at ${phone}`,
    '',
    ...rows.map(([label = '', value]) => `  ${label.padEnd(width)}  ${value}`),
    '',
    ...(absentLights.length > 0 ? [absent] : []),
    ...otherStores(settings),
    'Ctrl-C stops everything.',
  ];
}
