import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { findPostgres } from '#build/system.mjs';
import { need } from './needs.js';
import { freePort } from './ports.js';
import { Hopeless, until } from './until.js';

/** Becomes the server, and ends it when standard input closes, as it does even when the test runner is killed. */
const GUARDED = 'exec 3<&0; (cat <&3; kill -QUIT $$) >/dev/null 2>&1 & exec "$@"';

/** Windows has no shell to guard the server and no signal to end it, so there pg_ctl does both. */
const IS_WINDOWS = process.platform === 'win32';
const SYSTEM = IS_WINDOWS ? { SystemRoot: process.env.SystemRoot, ComSpec: process.env.ComSpec } : {};

/** PostgreSQL refuses to run as root. */
function account(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** A PostgreSQL cluster of the tests' own, in a temporary folder and on a free loopback port. */
export class TestPostgres {
  readonly password = `secret${randomBytes(8).toString('hex')}`;
  private readonly folder = mkdtempSync(join(tmpdir(), 'onem2m-postgres-'));
  private readonly options = {
    cwd: this.folder,
    env: { ...SYSTEM, PATH: process.env.PATH, LC_ALL: 'C' },
    ...account(),
  };
  private programs = '';
  private port = 0;
  private server?: ChildProcess;
  private names = 0;

  /** Makes the cluster and starts it. */
  async create(): Promise<this> {
    this.programs = findPostgres() ?? '';
    const { uid, gid } = this.options;
    if (uid !== undefined) chownSync(this.folder, uid, gid!);
    writeFileSync(join(this.folder, 'password'), this.password, { mode: 0o644 });
    const flags = '-D data -U onem2m --pwfile password -A password -E UTF8 --no-sync'.split(' ');
    await promisify(execFile)(join(this.programs, 'initdb'), flags, this.options);
    this.port = await freePort();
    return this.start();
  }

  url(database = 'postgres'): string {
    // Every use of the server begins here.
    if (!this.programs) need('postgresql');
    return `postgres://onem2m:${this.password}@127.0.0.1:${this.port}/${database}`;
  }

  /** A value for `--store` that nothing has used: a schema, which is quicker to make than a database. */
  async newStore(): Promise<string> {
    const schema = `store${++this.names}`;
    await this.query(`CREATE SCHEMA ${schema}`);
    return `${this.url()}?options=${encodeURIComponent(`-c search_path=${schema}`)}`;
  }

  async newDatabase(): Promise<string> {
    const database = `database${++this.names}`;
    await this.query(`CREATE DATABASE ${database}`);
    return this.url(database);
  }

  async query(sql: string, url = this.url()): Promise<any[]> {
    const client = new pg.Client(url).on('error', () => undefined);
    await client.connect();
    try {
      return (await client.query(sql)).rows;
    } finally {
      await client.end();
    }
  }

  /** Starts the server, on the same port each time, and waits until it answers. */
  async start(): Promise<this> {
    if (IS_WINDOWS) {
      this.control('start', '-l', 'log', '-o', `-h 127.0.0.1 -p ${this.port} -c unix_socket_directories=`);
      return this;
    }
    const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', String(this.port), '-k', ''];
    const server = spawn('sh', ['-c', GUARDED, 'sh', join(this.programs, 'postgres'), ...flags], this.options);
    this.server = server;
    let log = '';
    server.stderr.on('data', (chunk) => (log = (log + chunk).slice(-4000)));
    await until(
      () => `PostgreSQL to start:\n${log}`,
      () => {
        if (server.exitCode !== null) throw new Hopeless(`PostgreSQL ended:\n${log}`);
        return this.query('SELECT 1');
      },
    );
    return this;
  }

  /** Ends the server as a crash would: without a checkpoint, so that the next start recovers from the log. */
  async crash(): Promise<void> {
    if (IS_WINDOWS && existsSync(join(this.folder, 'data/postmaster.pid'))) this.control('stop', '-m', 'immediate');
    if (this.server?.kill('SIGQUIT')) await once(this.server, 'exit');
  }

  async close(): Promise<void> {
    await this.crash();
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private control(...args: string[]): void {
    execFileSync(join(this.programs, 'pg_ctl'), ['-D', 'data', '-w', ...args], { ...this.options, stdio: 'ignore' });
  }
}
