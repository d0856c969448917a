import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Hopeless, until } from './until.js';

const built = (project: string) => fileURLToPath(new URL(`../../dist/${project}/src/main.js`, import.meta.url));

/** An app runs by itself, so that its tests need no build of the `onem2m` command. */
function programOf(command: string): string[] {
  return existsSync(built(`apps/${command}`)) ? [built(`apps/${command}`)] : [built('tools/cli'), command];
}

/** `{ cse: url, secure: true, poa: [a, b] }` is `--cse url --secure --poa a --poa b`. */
export type Flags = Record<string, string | number | boolean | string[] | undefined>;

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

function argumentsOf(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? [`--${name}`] : [value].flat().flatMap((each) => [`--${name}`, String(each)]);
  });
}

/** One run of a built app or `onem2m` command, which can be stopped and started again with the same flags. */
export class TestProcess {
  /** Standard output and standard error of the current run. */
  lines: string[] = [];
  exit?: Exit;
  private child?: ChildProcess;
  readonly command: string;
  private flags: Flags;
  private readonly cwd: string;
  private readonly env: Record<string, string>;

  constructor(command: string, flags: Flags, cwd: string, env: Record<string, string> = {}) {
    this.command = command;
    this.flags = flags;
    this.cwd = cwd;
    this.env = env;
  }

  get url(): string {
    return `http://127.0.0.1:${this.flags.port}`;
  }

  get pid(): number {
    return this.child!.pid!;
  }

  get output(): string {
    return this.lines.join('\n');
  }

  /** The JSON log lines of the current run. */
  get log(): any[] {
    return this.lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  /** Starts it without waiting. */
  launch(changes: Flags = {}): this {
    this.flags = { ...this.flags, ...changes };
    const inherited = Object.entries(process.env).filter(([name]) => !/^(ONEM2M_|FORCE_COLOR$)/.test(name));
    // The IPC channel ends the process even when the test runner is killed.
    const child = spawn(process.execPath, [...programOf(this.command), ...argumentsOf(this.flags)], {
      cwd: this.cwd,
      env: { ...Object.fromEntries(inherited), ...this.env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    const lines: string[] = (this.lines = []);
    for (const input of [child.stdout!, child.stderr!]) createInterface({ input }).on('line', (l) => lines.push(l));
    this.exit = undefined;
    this.child = child.once('close', (code, signal) => (this.exit = { code, signal }));
    return this;
  }

  /** Starts it and waits until it serves, or has logged something if it has no port. */
  async start(changes: Flags = {}): Promise<this> {
    this.launch(changes);
    if (this.flags.port) await this.untilHealth(() => true);
    else await this.untilLine(/./);
    return this;
  }

  /** Waits for a condition, and fails at once, with the log, if the process ends first. */
  until<T>(what: string, condition: () => T | Promise<T>): Promise<NonNullable<T>> {
    const describe = () => `${what}. The log of ${this.command} ends:\n${this.lines.slice(-25).join('\n')}`;
    return until(describe, async () => {
      const ended = this.exit;
      const result = await Promise.resolve(condition()).catch((error) => (ended ? undefined : Promise.reject(error)));
      if (!result && ended) throw new Hopeless(`The process ended before ${describe()}`);
      return result as T;
    });
  }

  untilLine(pattern: RegExp): Promise<string> {
    return this.until(`a line matching ${pattern}`, () => this.lines.find((line) => pattern.test(line)));
  }

  async health(): Promise<any> {
    const response = await fetch(`${this.url}/health`, { signal: AbortSignal.timeout(10_000) });
    if (response.status !== 200) throw new Error(`${this.command} answers /health with ${response.status}`);
    return response.json();
  }

  untilHealth(holds: (health: any) => unknown): Promise<any> {
    return this.until(`a /health for which ${holds}`, async () => {
      const health = await this.health();
      return holds(health) && health;
    });
  }

  exited(): Promise<Exit> {
    return this.until('its end', () => this.exit);
  }

  /** Sends a signal without waiting, such as SIGSTOP to make it hang. */
  signal(signal: NodeJS.Signals): void {
    this.child?.kill(signal);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Exit> {
    this.signal(signal);
    return this.exited();
  }

  kill(): Promise<Exit> {
    return this.stop('SIGKILL');
  }

  async restart(signal?: NodeJS.Signals): Promise<this> {
    await this.stop(signal);
    return this.start();
  }
}
