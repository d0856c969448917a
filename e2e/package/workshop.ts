import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Hopeless, until } from '#testing/until.js';

const USERS_PATH = process.env
  .PATH!.split(':')
  .filter((folder) => !folder.endsWith('node_modules/.bin'))
  .join(':');

const NPM_SHIM = `#!/bin/sh
PATH=$USERS_PATH
if [ "$1" = install ]; then exec node "$PATIENT_NPM" "$@"; fi
exec npm "$@"
`;

/** A user's environment: nothing from this repository's npm, Nx or test runner. */
function usersEnvironment(shims: string) {
  const own =
    /^(npm_(package|lifecycle|command|config_local_prefix)|ONEM2M_|NX_|VITEST|GIT_(DIR|INDEX|WORK)|FORCE_COLOR$|NODE_(ENV|PATH)$)/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name))),
    PATH: `${shims}:${USERS_PATH}`,
    USERS_PATH,
    PATIENT_NPM: resolve('e2e/package/patient-npm.mjs'),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    // npx must never fetch a package of this name.
    npm_config_yes: 'false',
    // A machine without a compiler: node-gyp would fail at once.
    NODE_GYP_FORCE_PYTHON: '/nonexistent',
  };
}

/** A temporary folder outside the clone, and the shell commands that run in it. */
export class Workshop {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), 'onem2m-package-')));
  private readonly running = new Set<ChildProcess>();
  private readonly shims = this.folder('shims');

  constructor() {
    writeFileSync(join(this.shims, 'npm'), NPM_SHIM, { mode: 0o755 });
  }

  folder(name: string): string {
    mkdirSync(join(this.root, name), { recursive: true });
    return join(this.root, name);
  }

  /** The working tree, uncommitted changes included, as a repository of its own. Nothing then touches the clone's dist/. */
  async copyOfClone(name: string, { installed = false } = {}): Promise<string> {
    const copy = this.folder(name);
    const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
      encoding: 'utf8',
    });
    for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(copy, file));
    await this.run(
      copy,
      'git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm copy',
    );
    if (installed) symlinkSync(realpathSync('node_modules'), join(copy, 'node_modules'));
    return copy;
  }

  start(cwd: string, script: string, env: object = {}) {
    // A group of its own, so that what npm and the shell start ends with it.
    const child = spawn('sh', ['-ec', script], {
      cwd,
      env: { ...usersEnvironment(this.shims), ...env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.running.add(child);
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const ended = once(child, 'close').finally(() => this.running.delete(child));
    const report = () => `${script}\n${output.slice(-4000)}`;
    return {
      ended,
      report,
      output: () => output,
      stop: () => this.stop(child),
      until: <T>(what: string, condition: () => T | Promise<T>) =>
        until(
          () => `${what}, from ${report()}`,
          () => {
            if (!this.running.has(child)) throw new Hopeless(`It ended before ${what}: ${report()}`);
            return condition();
          },
          300_000,
        ),
    };
  }

  async run(cwd: string, script: string, env?: object): Promise<string> {
    const job = this.start(cwd, script, env);
    const [code] = await job.ended;
    if (code !== 0) throw new Error(`Exit code ${code} from ${job.report()}`);
    return job.output();
  }

  async close(): Promise<void> {
    await Promise.all([...this.running].map((child) => this.stop(child)));
    await rm(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  private async stop(child: ChildProcess): Promise<void> {
    if (!this.running.has(child)) return;
    const closed = once(child, 'close');
    process.kill(-child.pid!, 'SIGTERM');
    await closed;
  }
}
