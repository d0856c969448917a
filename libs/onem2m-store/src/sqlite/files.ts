/** The files of a SQLite store: making, inspecting, locking and connecting to them. */
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { replaceFile, retryWhileBusySync } from '#runtime';
import { stepsFrom } from '../format.js';
import { damaged, inUse } from '../local/refusals.js';
import { connectForScripts, Database, type Driver, isBusy } from './driver.js';
import { APPLICATION_ID, SCHEMA } from './schema.js';

/** Up to this size every page is checked at start. In a larger file, damage shows when its page is read. */
const CHECKED_BYTES = 16 * 2 ** 20;

/** Waiting for a foreign writer stops the whole process, so the wait is short. */
const BUSY_MS = 250;

/** When the log has this many pages, they are moved into the file. Every request waits meanwhile. */
export const CHECKPOINT_PAGES = 1000;
/** A longer log is cut back to this. */
export const LOG_BYTES = 8 * 2 ** 20;

const SETTINGS = `
  PRAGMA store.journal_mode = WAL;
  PRAGMA store.synchronous = FULL;
  PRAGMA store.cache_size = -16000; -- in KiB
  PRAGMA fullfsync = ON; -- on macOS a plain fsync stops at the drive's cache
  PRAGMA temp_store = MEMORY; -- savepoints keep their pages here
  PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES};
  PRAGMA store.journal_size_limit = ${LOG_BYTES};
`;

export const LOGS = ['-wal', '-shm', '-journal'];

export function connect(driver: Driver, file: string): Database {
  const database = new Database(driver, file, { timeout: BUSY_MS });
  try {
    // SQLite opens a write-protected file without complaint; the empty transaction finds that out.
    return database.exec(`${SETTINGS} BEGIN IMMEDIATE; UPDATE counter SET last = last; ROLLBACK;`);
  } catch (error) {
    database.close();
    throw error;
  }
}

/** Runs all the steps or none. */
export function commitScript(driver: Driver, file: string, steps: readonly string[]): void {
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

/** For a copy, which leaves no lock file where there was none. */
export function lockBriefly(driver: Driver, file: string): () => void {
  const existed = existsSync(`${file}-lock`);
  const unlock = lock(driver, file);
  return () => {
    // Where the system allows it the file goes while it is held, so that nobody can lock one that is about to go.
    if (process.platform === 'win32') unlock();
    if (!existed) removeFiles(file, ['-lock']);
    unlock();
  };
}

/** In a folder that cannot be written. A shared lock is refused while a CSE runs, and keeps one from starting. */
export function lockToRead(driver: Driver, file: string): () => void {
  if (!existsSync(`${file}-lock`)) return () => undefined;
  let holder: Database | undefined;
  try {
    holder = new Database(driver, `${file}-lock`, { readOnly: true, timeout: 0 });
    holder.exec('BEGIN; SELECT 1 FROM store.sqlite_schema');
  } catch (error) {
    holder?.close();
    throw isBusy(error) ? inUse(file) : error;
  }
  return () => holder.close();
}

export function removeFiles(file: string, suffixes: readonly string[]): void {
  for (const suffix of suffixes) retryWhileBusySync(() => rmSync(file + suffix, { force: true }));
}

export async function create(driver: Driver, file: string): Promise<void> {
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
export function inspect(
  driver: Driver,
  file: string,
  migrations: readonly string[],
  immutable = false,
): readonly string[] {
  const database = new Database(driver, file, { readOnly: true, immutable });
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
