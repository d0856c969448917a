import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { replaceFile, retryWhileBusySync } from '#runtime';
import { formatAfter, stepsFrom } from '../format.js';
import { damaged, inUse } from '../local/refusals.js';
import { connectForScripts, Database, type Driver, isBusy, isDamage, loadDriver } from './driver.js';
import { APPLICATION_ID, MIGRATIONS, SCHEMA } from './schema.js';
import { SqliteEngine } from './sqlite-engine.js';

/** Up to this size every page is checked at start. In a larger file, damage shows when its page is read. */
const CHECKED_BYTES = 16 * 2 ** 20;

/** Waiting for a foreign writer stops the whole process, so the wait is short. */
const BUSY_MS = 250;

const SETTINGS = `
  PRAGMA store.journal_mode = WAL;
  PRAGMA store.synchronous = FULL;
  PRAGMA store.cache_size = -16000; -- in KiB
  PRAGMA fullfsync = ON; -- on macOS a plain fsync stops at the drive's cache
  PRAGMA temp_store = MEMORY; -- savepoints keep their pages here
  PRAGMA wal_autocheckpoint = 4000;
  PRAGMA store.journal_size_limit = ${32 * 2 ** 20};
`;

export async function openSqlite(file: string, migrations = MIGRATIONS): Promise<SqliteEngine> {
  const driver = await loadDriver();
  const unlock = lock(driver, file);
  let database: Database | undefined;
  try {
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found) await create(driver, file);
    else if (!found.isFile()) throw new Error('it is not a file');
    else if (found.size === 0) throw damaged(file, 'it is empty');
    const steps = inspect(driver, file, migrations);
    if (steps.length > 0) commitScript(driver, file, [...steps, `PRAGMA user_version = ${formatAfter(migrations)}`]);
    database = new Database(driver, file, { timeout: BUSY_MS });
    // SQLite opens a write-protected file without complaint; the empty transaction finds that out.
    database.exec(`${SETTINGS} BEGIN IMMEDIATE; UPDATE counter SET last = last; ROLLBACK;`);
    return new SqliteEngine(database, unlock);
  } catch (error) {
    database?.close();
    unlock();
    throw isDamage(error) ? damaged(file, error) : error;
  }
}

/** Runs all the steps or none. */
function commitScript(driver: Driver, file: string, steps: readonly string[]): void {
  const connection = connectForScripts(driver, file, BUSY_MS);
  try {
    for (const sql of ['PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; BEGIN', ...steps, 'COMMIT'])
      connection.exec(sql);
  } finally {
    connection.close();
  }
}

/** The system drops this lock when the process ends. It is on a file of its own, so that others may read the store. */
export function lock(driver: Driver, file: string): () => void {
  const holder = connectForScripts(driver, `${file}-lock`, 0);
  try {
    holder.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    holder.close();
    throw isBusy(error) ? inUse(file) : error;
  }
  return () => void (holder.isOpen && holder.close());
}

export const LOGS = ['-wal', '-shm', '-journal'];

export function removeFiles(file: string, suffixes: readonly string[]): void {
  for (const suffix of suffixes) retryWhileBusySync(() => rmSync(file + suffix, { force: true }));
}

async function create(driver: Driver, file: string): Promise<void> {
  // The log of a deleted store must not be replayed into the new one.
  removeFiles(file, LOGS);
  const image = emptyStore(driver, `${file}.tmp`);
  // Header bytes 18 and 19 select WAL (sqlite.org/fileformat.html), so no rollback journal ever needs recovering.
  await replaceFile(file, image.fill(2, 18, 20));
}

/** The bytes of a new store. Not every driver can give them from memory. */
function emptyStore(driver: Driver, draft: string): Buffer {
  try {
    writeFileSync(draft, '', { mode: 0o600 });
    commitScript(driver, draft, [SCHEMA]);
    return readFileSync(draft);
  } finally {
    removeFiles(draft, ['']);
  }
}

/** Returns the migrations that the file needs. Read-only, because even closing a writable connection can change the file. */
export function inspect(driver: Driver, file: string, migrations: readonly string[]): readonly string[] {
  const database = new Database(driver, file, { readOnly: true });
  const pragma = (name: string): unknown => database.column(`PRAGMA store.${name}`).get();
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
