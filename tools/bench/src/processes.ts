import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export interface Running {
  readonly url: string;
  /** From the start of the process until it listened. */
  readonly startMs: number;
  /** The most that was resident so far, where the system tells. */
  peakMegabytes(): Promise<number>;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function until(what: string, holds: () => boolean | Promise<boolean>, seconds = 120): Promise<void> {
  for (const end = Date.now() + seconds * 1000; !(await holds()); await sleep(10)) {
    if (Date.now() > end) throw new Error(`gave up waiting for ${what}`);
  }
}

/** A temporary folder and the processes of one suite. */
export class Bench {
  readonly folder: string;
  readonly #running: Running[] = [];

  private constructor(folder: string) {
    this.folder = folder;
  }

  static async with<T>(work: (bench: Bench) => Promise<T>): Promise<T> {
    const bench = new Bench(await mkdtemp(join(tmpdir(), 'onem2m-bench-')));
    try {
      return await work(bench);
    } finally {
      for (const each of bench.#running.reverse()) await each.stop();
      await rm(bench.folder, { recursive: true, force: true });
    }
  }

  /** Runs a module beside this one, and waits for the first line that matches. */
  async run(module: string, args: readonly string[], listening = /"url":"([^"]+)".*listening/): Promise<Running> {
    const began = performance.now();
    const child = spawn(process.execPath, [fileURLToPath(new URL(module, import.meta.url)), ...args], {
      cwd: this.folder,
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
    const ended = once(child, 'exit');
    const url = await new Promise<string>((resolve, reject) => {
      createInterface({ input: child.stdout as NodeJS.ReadableStream }).on('line', (line) => {
        const match = listening.exec(line);
        if (match) resolve(match[1] ?? '');
      });
      void ended.then(() => reject(new Error(`${args[0] ?? module} ended before it served`)));
    });
    const running: Running = {
      url,
      startMs: performance.now() - began,
      async peakMegabytes() {
        const status = await readFile(`/proc/${child.pid}/status`, 'utf8').catch(() => '');
        return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) * 1024) / 1e6;
      },
      async stop(signal) {
        child.kill(signal);
        await ended;
      },
    };
    this.#running.push(running);
    return running;
  }

  /** One of the package's own processes, on a free port. */
  onem2m(command: string, ...flags: string[]): Promise<Running> {
    return this.run('../../cli/src/main.js', [command, '--port', '0', ...flags]);
  }

  /** An MN-CSE, once it has registered. */
  async gateway(registrar: string, ...flags: string[]): Promise<Running> {
    const mn = await this.onem2m('mn-cse', '--registrar', registrar, ...flags);
    const health = async (): Promise<{ registered?: boolean }> => (await fetch(`${mn.url}/health`)).json() as object;
    await until('the MN-CSE to register', async () => (await health()).registered === true);
    return mn;
  }
}
