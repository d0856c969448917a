/**
 * While a backup holds its snapshot, SQLite cannot move later commits from the log into the file. It would then move
 * them all within one commit, and cut the log back within the next. So a long log is left to a process of its own,
 * and is cut back in steps.
 */
import { type ChildProcess, spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import type { Database, Statement } from './driver.js';
import { CHECKPOINT_PAGES, LOG_BYTES } from './files.js';

/**
 * Ends with 0 once little is left to move. Before SQLite 3.51.3 a checkpoint loses commits if another connection
 * restarts the log just as it begins (sqlite.org/wal.html, "The WAL-Reset Bug"). An open read rules that out.
 */
const CATCH_UP = `
  const [origin, file] = process.argv.slice(1);
  const { DatabaseSync } =
    process.getBuiltinModule('node:sqlite') ?? require('node:module').createRequire(origin)('@photostructure/sqlite');
  const [reader, mover] = [new DatabaseSync(file), new DatabaseSync(file)];
  for (const each of [reader, mover]) each.exec('PRAGMA busy_timeout = 5000');
  mover.exec('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
  // Its CSE has died. An orderly end would lock the file against the next start.
  process.stdin.on('close', () => process.kill(process.pid, 'SIGKILL')).resume();
  (function pass(done, movedBefore) {
    reader.exec('BEGIN; SELECT last FROM counter');
    const { busy, log, checkpointed } = mover.prepare('PRAGMA wal_checkpoint(PASSIVE)').get();
    reader.exec('COMMIT');
    const moved = checkpointed - done;
    if (busy || log - checkpointed > ${CHECKPOINT_PAGES}) setTimeout(pass, 50, done, Infinity);
    else if (moved > ${CHECKPOINT_PAGES} && moved < movedBefore) setImmediate(pass, checkpointed, moved);
    else process.exit(0);
  })(0, Infinity);
`;

export class Checkpointer {
  private readonly checkpoint: Statement<[], [busy: number, pages: number, moved: number]>;
  private helper?: { readonly process: ChildProcess; readonly ended: Promise<void> };
  /** Whether the log is long, so that SQLite's own checkpoints are off. */
  private isInCharge = false;
  /** Without a helper, the log is moved here after all. */
  private hasFailed = false;

  constructor(
    private readonly database: Database,
    private readonly file: string,
  ) {
    this.checkpoint = database.prepare('PRAGMA store.wal_checkpoint(PASSIVE)');
  }

  /** `isWanted`: move a short log too, without waiting until SQLite would. */
  afterCommit(isWanted: boolean): void {
    const size = statSync(`${this.file}-wal`, { throwIfNoEntry: false })?.size ?? 0;
    if (size <= LOG_BYTES && !this.helper) {
      if (isWanted) this.checkpoint.all();
      return this.leaveToSqlite();
    }
    this.isInCharge = true;
    // Also while the helper runs: any commit may be the one that finds the log moved, and cuts it back.
    this.configure(0, Math.max(size - LOG_BYTES, LOG_BYTES));
    if (this.helper) return;
    // Quick: it finds only the latest commits, or a reader in its way.
    const [, pages = 0, moved = 0] = this.checkpoint.all()[0] ?? [];
    if (pages - moved > CHECKPOINT_PAGES && !this.hasFailed) this.startHelper();
  }

  leaveToSqlite(): void {
    if (!this.isInCharge) return;
    this.configure(CHECKPOINT_PAGES, LOG_BYTES);
    this.isInCharge = this.hasFailed = false;
  }

  /** A checkpoint that is cut short loses nothing. */
  async stop(): Promise<void> {
    this.helper?.process.ref();
    this.helper?.process.kill('SIGKILL');
    await this.helper?.ended;
  }

  private configure(pages: number, bytes: number): void {
    this.database.exec(`PRAGMA wal_autocheckpoint = ${pages}; PRAGMA store.journal_size_limit = ${bytes}`);
  }

  private startHelper(): void {
    // A preloaded agent or a debugger's port is not meant for it.
    const env = { ...process.env, NODE_OPTIONS: '' };
    const child = spawn(process.execPath, ['-e', CATCH_UP, '--', import.meta.url, this.file], {
      stdio: ['pipe', 'ignore', 'ignore'],
      env,
      windowsHide: true,
    });
    child.unref();
    const ended = new Promise((resolve) => child.on('error', resolve).on('exit', resolve)).then((code) => {
      this.hasFailed = code !== 0;
      this.helper = undefined;
    });
    this.helper = { process: child, ended };
  }
}
