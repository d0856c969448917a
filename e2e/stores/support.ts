import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { ADMIN, type Client, clientOf } from '#cse/test/support/cse.js';
import { Sandbox } from '../support/index.js';
import type { TestPostgres } from '#testing/postgres.js';

const COMMAND = fileURLToPath(new URL('../../dist/tools/cli/src/main.js', import.meta.url));

export const KINDS = ['SQLite', 'lowdb', 'PostgreSQL'] as const;

export function testSandbox(): Sandbox {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  return sandbox;
}

export async function newStore(kind: string, sandbox: Sandbox, postgres: TestPostgres, name = 'cse'): Promise<string> {
  return kind === 'PostgreSQL' ? postgres.newStore() : sandbox.path(name + (kind === 'SQLite' ? '.db' : '.json'));
}

export async function startCse(sandbox: Sandbox, store: string) {
  const process = await sandbox.start('in-cse', { store, admin: ADMIN });
  return { process, admin: clientOf(process.url, ADMIN), as: (origin: string) => clientOf(process.url, origin) };
}

/** Runs the `onem2m` command to its end. */
export function onem2m(...words: string[]): Promise<{ code: unknown; output: string }> {
  return new Promise((resolve) => {
    execFile(process.execPath, [COMMAND, ...words], (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, output: stdout + stderr }),
    );
  });
}

/** Writers that create instances in `server/log`, each with a content of its own, until they are stopped. */
export function keepWriting(clients: Client[], pauseMs = 0) {
  const acknowledged: string[] = [];
  /** Status codes other than success. A request that got no answer leaves none. */
  const refusals = new Set<number>();
  let count = 0;
  let stopped = false;
  const writers = [...clients, ...clients, ...clients].map(async (client) => {
    while (!stopped) {
      const con = `n${++count}`;
      const reply = await client.create('server/log', 'cin', { con }).catch(() => undefined);
      if (reply?.rsc === 2001) acknowledged.push(con);
      else if (reply) refusals.add(reply.rsc);
      await sleep(reply?.rsc === 2001 ? pauseMs : 20);
    }
  });
  const stop = async () => {
    stopped = true;
    await Promise.all(writers);
  };
  onTestFinished(stop);
  return { acknowledged, refusals, stop };
}
