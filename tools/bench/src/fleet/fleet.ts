/** A cloud with TLS and credentials, and homes under it that run the real applications. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { connect, type EphemeralKeyInfo } from 'node:tls';
import { Agent } from 'undici';
import { createAuthority, hashToken } from '#runtime';
import { metricOf } from '../observe.js';
import { type Bench, freePort, type Running } from '../processes.js';

/** A process may have only so many sockets open, and a home takes about twenty. */
const HOMES_PER_PROCESS = 275;
const ADMIN = 'Cbench_admin';

export interface HomePlan {
  /** The CSE-ID without its slash. */
  readonly id: string;
  readonly lights: number;
  /** The cloud's URL for the phone, and for the MN-CSE. */
  readonly cloud: string;
  readonly uplink: string;
  readonly tlsCa: string;
  readonly token: string;
  readonly phoneToken: string;
}

/** The URLs of its applications. */
export interface RunningHome {
  readonly phone: string;
  readonly lights: readonly string[];
}

export interface Cloud {
  readonly port: number;
  /** One for each home that it has tokens for, with one light. */
  readonly plans: readonly HomePlan[];
  start(): Promise<Running>;
  cpuSeconds(): Promise<number>;
  requests(): Promise<number>;
  /** The system's OpenSSL settings choose it, and one costs several times as much as another. */
  keyExchange(): Promise<string>;
}

export async function prepareCloud(bench: Bench, name: string, homes: number, store = `${name}.db`): Promise<Cloud> {
  const folder = join(bench.folder, name);
  await mkdir(folder);
  const { tlsCert, tlsKey, tlsCa } = await (await createAuthority(folder)).issue('/in-cse');
  const port = await freePort();
  const url = `https://127.0.0.1:${port}`;

  const tokens: object[] = [];
  const tokenFor = (id: string): string => {
    const token = `onem2m_${randomBytes(32).toString('base64url')}`;
    tokens.push({ id, sha256: hashToken(token), created: new Date().toISOString() });
    return token;
  };
  const plans = Array.from({ length: homes }, (_, index): HomePlan => {
    const id = `${name}-${index}`;
    const keys = { tlsCa, token: tokenFor(`/${id}`), phoneToken: tokenFor(`C${id}_phone`) };
    return { id, lights: 1, cloud: url, uplink: url, ...keys };
  });
  const ca = await readFile(tlsCa);
  const asAdmin = {
    headers: { authorization: `Bearer ${tokenFor(ADMIN)}` },
    dispatcher: new Agent({ connect: { ca }, pipelining: 0 }),
  };
  const credentials = join(folder, 'credentials.json');
  await writeFile(credentials, JSON.stringify({ tokens }), { mode: 0o600 });

  const flags = { port, store, credentials, admin: ADMIN, 'tls-cert': tlsCert, 'tls-key': tlsKey };
  const args = Object.entries(flags).flatMap(([flag, value]) => [`--${flag}`, String(value)]);
  return {
    port,
    plans,
    start: () => bench.run('../../cli/src/main.js', ['in-cse', ...args]),
    cpuSeconds: () => metricOf(url, 'process_cpu_seconds_total', asAdmin),
    requests: () => metricOf(url, 'onem2m_requests_total', asAdmin),
    async keyExchange() {
      const socket = connect({ host: '127.0.0.1', port, ca });
      await once(socket, 'secureConnect');
      const { name = 'unknown' } = socket.getEphemeralKeyInfo() as EphemeralKeyInfo;
      socket.destroy();
      return name;
    },
  };
}

/** Resolves when every application is set up. */
export async function startHomes(bench: Bench, plans: readonly HomePlan[]): Promise<RunningHome[]> {
  const parts = Array.from({ length: Math.ceil(plans.length / HOMES_PER_PROCESS) }, async (_, part) => {
    const file = join(bench.folder, `homes-${part}.plan`);
    await writeFile(file, JSON.stringify(plans.slice(part * HOMES_PER_PROCESS, (part + 1) * HOMES_PER_PROCESS)));
    const { url: list } = await bench.run('./fleet/main.js', [file], /^started (.*)/);
    return JSON.parse(list) as RunningHome[];
  });
  return (await Promise.all(parts)).flat();
}
