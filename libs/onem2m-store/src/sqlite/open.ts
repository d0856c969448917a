import { rmSync, statSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { StartupError } from '#runtime';
import { formatAfter, stepsFrom } from '../format.js';
import { replaceFile } from '../local/files.js';
import { damaged, inUse } from '../local/refusals.js';
import { APPLICATION_ID, MIGRATIONS, SCHEMA } from './schema.js';
import { isDamage, SqliteEngine } from './sqlite-engine.js';

type Driver = typeof Sqlite;

/** Up to this size every page is checked at start. In a larger file, damage shows when its page is read. */
const CHECKED_BYTES = 16 * 2 ** 20;

const SETTINGS = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA fullfsync = ON; -- on macOS a plain fsync stops at the drive's cache
  PRAGMA temp_store = MEMORY; -- savepoints keep their pages here
  PRAGMA wal_autocheckpoint = 4000;
  PRAGMA journal_size_limit = ${32 * 2 ** 20};
`;

export async function openSqlite(file: string, migrations = MIGRATIONS): Promise<SqliteEngine> {
  const Database = await loadDriver();
  const unlock = lock(Database, file);
  let database: Sqlite.Database | undefined;
  try {
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found) await create(Database, file);
    else if (!found.isFile()) throw new Error('it is not a file');
    else if (found.size === 0) throw damaged(file, 'it is empty');
    const steps = inspect(Database, file, migrations);
    // Waiting for a foreign writer stops the whole process, so the wait is short.
    database = new Database(file, { fileMustExist: true, timeout: 250 });
    // SQLite opens a write-protected file without complaint; the empty transaction finds that out.
    database.exec(`${SETTINGS} BEGIN IMMEDIATE; UPDATE counter SET last = last; ROLLBACK;`);
    if (steps.length > 0) migrate(database, steps, formatAfter(migrations));
    return new SqliteEngine(database, unlock);
  } catch (error) {
    database?.close();
    unlock();
    throw isDamage(error) ? damaged(file, error) : error;
  }
}

function migrate(database: Sqlite.Database, steps: readonly string[], format: number): void {
  database.transaction(() => {
    for (const step of steps) database.exec(step);
    database.pragma(`user_version = ${format}`);
  })();
}

export async function loadDriver(): Promise<Driver> {
  try {
    const { default: Database } = await import('better-sqlite3');
    // The native binary loads with the first database.
    new Database(':memory:').close();
    return Database;
  } catch (cause) {
    throw new StartupError(
      `The SQLite store needs better-sqlite3, which is missing or not built for Node ${process.versions.node}. ` +
        'Run "npm install better-sqlite3@12" and "npm rebuild better-sqlite3", or give --store NAME.json.',
      { cause },
    );
  }
}

/** The system drops this lock when the process ends. It is on a file of its own, so that others may read the store. */
export function lock(Database: Driver, file: string): () => void {
  const holder = new Database(`${file}-lock`, { timeout: 0 });
  try {
    holder.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    holder.close();
    throw error instanceof Database.SqliteError && error.code === 'SQLITE_BUSY' ? inUse(file) : error;
  }
  return () => void holder.close();
}

async function create(Database: Driver, file: string): Promise<void> {
  // The log of a deleted store must not be replayed into the new one.
  for (const suffix of ['-wal', '-shm', '-journal']) rmSync(file + suffix, { force: true });
  const empty = new Database(':memory:');
  const image = empty.exec(SCHEMA).serialize();
  empty.close();
  // Header bytes 18 and 19 select WAL (sqlite.org/fileformat.html), so no rollback journal ever needs recovering.
  await replaceFile(file, image.fill(2, 18, 20));
}

/** Returns the migrations that the file needs. Read-only, because even closing a writable connection can change the file. */
export function inspect(Database: Driver, file: string, migrations: readonly string[]): readonly string[] {
  const database = new Database(file, { readonly: true });
  const pragma = (name: string): unknown => database.pragma(name, { simple: true });
  try {
    if (pragma('application_id') !== APPLICATION_ID) throw damaged(file, 'it belongs to another program');
    const steps = stepsFrom(file, pragma('user_version'), migrations);
    const verdict =
      Number(pragma('page_count')) * Number(pragma('page_size')) > CHECKED_BYTES ? 'ok' : pragma('quick_check(1)');
    if (verdict !== 'ok') throw damaged(file, verdict);
    return steps;
  } finally {
    database.close();
  }
}
