import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join, resolve } from 'node:path';
import { flagOf, isLoopback, StartupError } from '#runtime';
import type { DemoSettings } from './settings.js';

export type Role = 'in-cse' | 'mn-cse' | 'gateway' | 'light' | 'simulator' | 'phone';

/** One process of the demo. */
export interface PlannedProcess {
  /** Its name in the log. */
  readonly label: string;
  readonly role: Role;
  /** The `onem2m` subcommand. */
  readonly command: string;
  /** By setting name, such as `logLevel`. */
  readonly flags: Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;
  /** Variables for what may hold a secret, which a command line would show to every user of the machine. */
  readonly env?: Readonly<Record<string, string>>;
  /** Where it serves, if it does. */
  readonly url?: string;
  /** What the demo itself needs in order to call it: the admin's token, and the CA to trust, in PEM. */
  readonly access?: { readonly token?: string; readonly ca?: string };
  /** A stage starts when the one before it serves, so that the log follows TR-0025 7.2.1. */
  readonly stage: number;
}

/** What the demo runs, as plain data: a flag that changes the set-up is a function from plan to plan. */
export type Plan = readonly PlannedProcess[];

const PORTS = { inCse: 8080, mnCse: 8081, frontPage: 8082, simulator: 8085, firstLight: 9091, phone: 3000 };

function isEveryInterface(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

export function urlAt(host: string, port: number): string {
  return `http://${isEveryInterface(host) ? '127.0.0.1' : isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** This machine's addresses on the network, if the demo listens there. */
export function networkAddresses(host: string): string[] {
  return Object.values(isEveryInterface(host) ? networkInterfaces() : {})
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
}

/** The front page runs in the demo's own process. `names` are those under which a browser may open it. */
export function frontPageOf(settings: DemoSettings): { host: string; port: number; url: string; names: string[] } {
  const { secure, portOffset } = settings;
  // It asks for no credential, and shows what only the admin may see.
  const host = secure && !isLoopback(settings.host) ? '127.0.0.1' : settings.host;
  const port = PORTS.frontPage + portOffset;
  const url = urlAt(host, port);
  return { host, port, url, names: [...new Set([new URL(url).hostname, 'localhost', ...networkAddresses(host)])] };
}

export function planHome(settings: DemoSettings): Plan {
  const { host, secure, insecure, portOffset, lights, format } = settings;
  if (secure && insecure) throw new StartupError('--secure and --insecure contradict each other; give one');
  if (secure && !isLoopback(host) && !isEveryInterface(host)) {
    throw new StartupError('with --secure the demo calls its processes on loopback; use --host 0.0.0.0');
  }
  if (!secure && !insecure && !isLoopback(host)) {
    throw new StartupError(
      `on --host ${host} anyone could read and switch everything; use --secure, or accept that with --insecure`,
    );
  }
  const highest = Math.max(PORTS.mnCse, PORTS.firstLight + lights - 1);
  if (highest + portOffset > 65535) {
    throw new StartupError(`--port-offset ${portOffset} moves ports past 65535; use ${65535 - highest} or less`);
  }
  const data = resolve(settings.data);
  // The runner learns from the log that a process listens, so it drops unwanted levels itself.
  const logLevel = settings.logLevel === 'trace' || settings.logLevel === 'debug' ? settings.logLevel : 'info';
  const urlOf = (port: number): string => urlAt(host, port + portOffset);
  const serving = (port: number, flags: PlannedProcess['flags']): Pick<PlannedProcess, 'flags' | 'url'> => ({
    url: urlOf(port),
    flags: { host, insecure, port: port + portOffset, logLevel, ...flags },
  });
  const atHome = { cse: urlOf(PORTS.mnCse), data, format };
  const frontPage = frontPageOf(settings);
  const allowFrame = frontPage.names.map((name) => `http://${name}:${frontPage.port}`);
  const simulator: PlannedProcess = {
    label: 'simulator_ae',
    role: 'simulator',
    command: 'simulator',
    stage: 3,
    ...serving(PORTS.simulator, atHome),
  };

  return [
    {
      label: 'in-cse',
      role: 'in-cse',
      command: 'in-cse',
      stage: 0,
      ...serving(PORTS.inCse, { store: settings.inStore ? undefined : join(data, 'in-cse.json'), console: true }),
      env: settings.inStore ? { ONEM2M_STORE: settings.inStore } : {},
    },
    {
      label: 'mn-cse',
      role: 'mn-cse',
      command: 'mn-cse',
      stage: 1,
      ...serving(PORTS.mnCse, {
        store: settings.mnStore ? undefined : join(data, 'mn-cse.json'),
        registrar: urlOf(PORTS.inCse),
        console: true,
      }),
      env: settings.mnStore ? { ONEM2M_STORE: settings.mnStore } : {},
    },
    { label: 'gateway_ae', role: 'gateway', command: 'gateway-ae', stage: 2, flags: { ...atHome, logLevel } },
    ...Array.from({ length: lights }, (_, index): PlannedProcess => {
      const name = `light_ae${index + 1}`;
      const command = `light-ae${(index % 2) + 1}`;
      return {
        label: name,
        role: 'light',
        command,
        stage: 3,
        ...serving(PORTS.firstLight + index, { ...atHome, name }),
      };
    }),
    ...(settings.house ? [simulator] : []),
    {
      label: 'smartphone_ae',
      role: 'phone',
      command: 'smartphone-ae',
      stage: 4,
      ...serving(PORTS.phone, { cse: urlOf(PORTS.inCse), data, format, allowFrame }),
    },
  ];
}

export function argumentsOf({ command, flags }: PlannedProcess): string[] {
  const words = Object.entries(flags).flatMap(([key, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? [`--${flagOf(key)}`] : [value].flat().flatMap((each) => [`--${flagOf(key)}`, String(each)]);
  });
  return [command, ...words];
}
