/** Puts load on a server with wrk, which leaves more of the machine to the server than a client in Node would. */
import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Format, type HttpRequest, messageOf, type RequestPrimitive, requestToHttp } from '#core';

export const CONNECTIONS = 32;

export interface Load {
  readonly url: string;
  /** With several, each request is one of them at random, or else the next in turn. */
  readonly requests: readonly HttpRequest[];
  readonly inTurn?: boolean;
  /** On another's CSE. If that fails, the round is reported and left out, and the run goes on. */
  readonly isPeer?: boolean;
}

export interface Effort {
  readonly seconds: number;
  readonly rounds: number;
}

export function loadOf(url: string, requests: RequestPrimitive | RequestPrimitive[], format: Format = 'json'): Load {
  return { url, requests: [requests].flat().map((each) => requestToHttp({ rqi: 'b', rvi: '3', ...each }, format)) };
}

function luaText(text: string | Uint8Array): string {
  return `"${[...Buffer.from(text)].map((byte) => `\\${byte}`).join('')}"`;
}

function scriptOf({ url, requests, inTurn }: Load): string {
  const root = new URL(url).pathname.replace(/\/$/, '');
  const lines = requests.map(({ method, path, headers, body }) => {
    const head = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    if (body) head.push(`Content-Length: ${Buffer.byteLength(body)}\r\n`);
    const start = `${method} ${root}${path} HTTP/1.1\r\nHost: ${new URL(url).host}\r\n${head.join('')}\r\n`;
    return luaText(Buffer.concat([Buffer.from(start), Buffer.from(body ?? '')]));
  });
  const next = inTurn ? 'at % #all + 1' : 'math.random(#all)';
  return `local at, all = 0, {${lines.join(',\n')}}\nrequest = function() at = ${next}; return all[at] end\n`;
}

/** Requests per second. A single failed request fails the measurement. */
export async function rateOf(load: Load, seconds: number, folder: string, connections = CONNECTIONS): Promise<number> {
  const script = join(folder, `load-${new URL(load.url).port}.lua`);
  await writeFile(script, scriptOf(load));
  const flags = ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '30s', '-s', script, load.url];
  const { stdout } = await promisify(execFile)('wrk', flags).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new Error('the benchmark needs wrk; on Debian, apt install wrk') : error;
  });
  const trouble = /Non-2xx.*|Socket errors.*/.exec(stdout)?.[0];
  if (trouble) throw new Error(`${load.url}${load.requests[0]?.path} failed under load (${trouble})`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * share), values.length - 1)] ?? NaN;
}

/** The median rate of each load. They take turns after a warm-up, so that a slow spell hits all alike. */
export async function ratesOf<K>(loads: ReadonlyMap<K, Load>, effort: Effort, folder: string): Promise<Map<K, number>> {
  const samples = new Map<K, number[]>();
  const measure = (load: Load, seconds: number): Promise<number[]> =>
    rateOf(load, seconds, folder).then(
      (rate) => [rate],
      (error: unknown) => {
        if (!load.isPeer) throw error;
        console.error(`bench: a round is left out, since ${messageOf(error)}`);
        return [];
      },
    );
  for (const load of loads.values()) await measure(load, Math.ceil(effort.seconds / 2));
  for (let round = 0; round < effort.rounds; round++) {
    for (const [key, load] of loads) {
      samples.set(key, [...(samples.get(key) ?? []), ...(await measure(load, effort.seconds))]);
    }
  }
  return new Map([...samples].map(([key, rates]) => [key, percentile(rates, 0.5)]));
}

/** One load's rate as a share of another's. They run at once, which shows a difference smaller than the machine's drift. */
export async function shareOf(load: Load, yardstick: Load, effort: Effort, folder: string): Promise<number> {
  const shares: number[] = [];
  for (let round = 0; round <= effort.rounds; round++) {
    const [part = NaN, total = NaN] = await Promise.all(
      [load, yardstick].map((each) => rateOf(each, effort.seconds, folder)),
    );
    shares.push(part / total);
  }
  return percentile(shares.slice(1), 0.5);
}

/** Runs a task so many times, with a fixed number under way. */
export async function repeat(count: number, width: number, task: (index: number) => Promise<unknown>): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < count) await task(next++);
  };
  await Promise.all(Array.from({ length: width }, work));
}
