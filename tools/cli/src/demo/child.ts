import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { DemoLog } from './log.js';
import { argumentsOf, type PlannedProcess } from './plan.js';

const COMMAND = fileURLToPath(new URL('../main.js', import.meta.url));
const LONGEST_STOP_MS = 6000;

/** The demo's own variables, such as ONEM2M_CONFIG, mean something else to a child. The plan says all it needs. */
function childEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('ONEM2M_')));
}

function parseRecord(line: string): { level?: string; msg?: string } | undefined {
  try {
    return JSON.parse(line) as { level?: string; msg?: string };
  } catch {
    return undefined;
  }
}

/** A planned process, running. */
export class Child {
  /** Resolves once it logs that it listens (a stranger may hold the port), or logs anything if it has no port. */
  readonly serving: Promise<void>;
  /** Resolves with why it ended. */
  readonly ended: Promise<string>;
  private readonly process: ChildProcess;

  constructor(
    readonly planned: PlannedProcess,
    log: DemoLog,
  ) {
    // A child ends when its IPC channel closes, so none outlives a demo that is killed.
    const child = spawn(process.execPath, [COMMAND, ...argumentsOf(planned)], {
      env: { ...childEnvironment(), ...planned.env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    this.process = child;
    let complaint: string | undefined;

    this.serving = new Promise((resolve) => {
      const read = (line: string): void => {
        const record = parseRecord(line);
        if (planned.url ? record?.msg === 'listening' : record) resolve();
        // A process that gives up writes one line, "name: cause and cure".
        const lastWords = /^[\w-]+: (.+)/.exec(line)?.[1];
        if (lastWords && line.startsWith(planned.command)) complaint = lastWords;
        else log.relay(planned, line, record?.level);
      };
      for (const input of [child.stdout, child.stderr]) if (input) createInterface({ input }).on('line', read);
    });

    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('close', (code, signal) => {
        resolve(complaint ?? (signal ? `it was ended by ${signal}` : `it ended with code ${code}`));
      });
    });
  }

  async stop(): Promise<void> {
    this.process.kill('SIGTERM');
    const deadline = setTimeout(() => this.process.kill('SIGKILL'), LONGEST_STOP_MS);
    await this.ended;
    clearTimeout(deadline);
  }
}
