/**
 * Nearly every row moves, so the store is copied into a new file, which then takes its place. Until that rename the old
 * file is only read: a kill or a full disk loses nothing, and the old release can still open it.
 */
import { chmodSync, chownSync, existsSync, statSync } from 'node:fs';
import { StartupError } from '#runtime';
import type { Report } from '../format.js';
import { inUse, reason } from '../local/refusals.js';
import type { Saved } from '../snapshot.js';
import { Database, type Driver, isDamage } from './driver.js';
import { connect } from './files.js';
import { recordsOf, writeStore } from './records.js';

const REPORT_MS = 2000;

function* reported(database: Database, report: Report): Generator<Saved> {
  const count = (table: string): number => database.column(`SELECT count(*) FROM ${table}`).get() ?? 0;
  const total = count('resources') + count('queue_entries');
  report(`0 of ${total} records`);
  let done = 0;
  let reportedAt = performance.now();
  for (const saved of recordsOf(database)) {
    yield saved;
    if (performance.now() - reportedAt >= REPORT_MS) {
      report(`${done} of ${total} records`);
      reportedAt = performance.now();
    }
    done++;
  }
}

export async function migrateFromFormat1(driver: Driver, file: string, report: Report): Promise<void> {
  // The last connection to close moves the log into the file. The log must be gone before the file is replaced.
  connect(driver, file).close();
  if (existsSync(`${file}-wal`)) throw inUse(file);
  const { mode, uid, gid, size } = statSync(file);
  const database = new Database(driver, file, { readOnly: true });
  try {
    const records = reported(database, (progress) => report(`migrating the store ${file} to format 2: ${progress}`));
    await writeStore(driver, file, records, (draft) => {
      database.close();
      chmodSync(draft, mode & 0o777);
      if (process.getuid?.() === 0) chownSync(draft, uid, gid);
    });
  } catch (cause) {
    if (isDamage(cause)) throw cause;
    throw new StartupError(
      `The store ${file} could not be migrated to format 2 (${reason(cause)}), and was left as it is. ` +
        `That takes up to ${Math.ceil(size / 1e6) + 20} MB of free space in its folder.`,
      { cause },
    );
  } finally {
    database.close();
  }
  report(`migrated the store ${file} to format 2`);
}
