import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { retryWhileBusy, syncFolder } from '#runtime';
import { assertCurrent } from '../format.js';
import { fromKey } from '../keys.js';
import { damaged } from '../local/refusals.js';
import { assertEmpty, type Copier, type Saved } from '../snapshot.js';
import type { StoredResource } from '../store.js';
import { Database, isDamage, loadDriver } from './driver.js';
import { inspect, lock, LOGS, openSqlite, removeFiles } from './open.js';
import { MIGRATIONS } from './schema.js';

const RECORDS_PER_COMMIT = 20_000;

async function fill(file: string, records: AsyncIterable<Saved>): Promise<void> {
  const engine = await openSqlite(file);
  try {
    let count = 0;
    engine.begin();
    for await (const saved of records) {
      engine.restore(saved);
      if (++count % RECORDS_PER_COMMIT > 0) continue;
      engine.keep();
      engine.commit();
      engine.begin();
    }
    engine.keep();
    engine.commit();
  } finally {
    engine.close();
  }
  // Closing moves the log into the file, and says nothing if the disk has no room for that.
  if (existsSync(`${file}-wal`)) throw new Error('the disk did not take the whole file');
}

export const sqliteCopier: Copier = {
  async *read(file, alone) {
    const driver = await loadDriver();
    const unlock = alone ? lock(driver, file) : undefined;
    let database;
    try {
      assertCurrent(file, inspect(driver, file, MIGRATIONS));
      database = new Database(driver, file, { readOnly: true }).exec('BEGIN');
      yield { counter: database.column('SELECT last FROM counter').get() ?? 0 };
      const resources = database.prepare<[], [number, string]>(
        'SELECT sequence, body FROM resources ORDER BY sequence',
      );
      for (const [sequence, body] of resources.iterate()) {
        yield { sequence, resource: JSON.parse(body) as StoredResource };
      }
      const entries = database.prepare<[], [number, string, string]>(
        'SELECT position, queue, item FROM queue_entries ORDER BY position',
      );
      for (const [position, queue, item] of entries.iterate()) {
        yield { queue: fromKey(queue), position, item: JSON.parse(item) as unknown };
      }
    } catch (error) {
      throw isDamage(error) ? damaged(file, error) : error;
    } finally {
      database?.close();
      unlock?.();
    }
  },

  async write(file, records) {
    const unlock = lock(await loadDriver(), file);
    // No store has a name like this, so a CSE never opens a copy that was cut short.
    const draft = `${file}.partial`;
    const removeDraft = (): void => removeFiles(draft, ['', '-lock', ...LOGS]);
    try {
      if (existsSync(file)) await assertEmpty(file, this.read(file, false));
      removeDraft();
      await fill(draft, records);
      removeFiles(file, LOGS);
      await retryWhileBusy(() => rename(draft, file));
      await syncFolder(dirname(file));
    } finally {
      removeDraft();
      unlock();
    }
  },
};
