import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './ports.js';
import { type Flags, TestProcess } from './process.js';

/** A temporary folder and the processes that run in it. `close` removes them all. */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), 'onem2m-test-'));
  private readonly processes: TestProcess[] = [];

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Runs `onem2m COMMAND` with exactly these flags, without waiting. */
  launch(command: string, flags: Flags = {}, env?: Record<string, string>): TestProcess {
    return this.add(command, flags, env).launch();
  }

  /** Starts an app on a free port, unless the flags name one, and waits until it serves. */
  async start(app: string, flags: Flags = {}, env?: Record<string, string>): Promise<TestProcess> {
    const port = app === 'gateway-ae' ? undefined : await freePort();
    return this.add(app, { port, ...flags }, env).start();
  }

  async close(): Promise<void> {
    await Promise.all(this.processes.map((each) => each.kill()));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private add(command: string, flags: Flags, env?: Record<string, string>): TestProcess {
    const added = new TestProcess(command, flags, this.folder, env);
    this.processes.push(added);
    return added;
  }
}
