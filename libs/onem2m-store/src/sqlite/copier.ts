import { existsSync } from 'node:fs';
import { damaged } from '../local/refusals.js';
import { isInReadOnlyFolder } from '../location.js';
import { assertEmpty, type Copier } from '../snapshot.js';
import { Database, isDamage, loadDriver } from './driver.js';
import { inspect, lockBriefly, lockToRead } from './files.js';
import { recordsOf, writeStore } from './records.js';
import { MIGRATIONS } from './schema.js';

export const sqliteCopier: Copier = {
  async *read(file, alone) {
    const driver = await loadDriver();
    const isReadOnly = isInReadOnlyFolder(file);
    // Without a log no CSE runs on it. Reading it as immutable spares making one, so it takes the lock as `alone` does.
    const immutable = !existsSync(`${file}-wal`) && (alone || isReadOnly);
    const unlock = alone || immutable ? (isReadOnly ? lockToRead : lockBriefly)(driver, file) : undefined;
    let database;
    try {
      inspect(driver, file, MIGRATIONS, immutable);
      database = new Database(driver, file, { readOnly: true, immutable });
      yield* recordsOf(database);
    } catch (error) {
      throw isDamage(error) ? damaged(file, error) : error;
    } finally {
      database?.close();
      unlock?.();
    }
  },

  async write(file, records) {
    const driver = await loadDriver();
    const unlock = lockBriefly(driver, file);
    try {
      if (existsSync(file)) await assertEmpty(file, this.read(file, false));
      await writeStore(driver, file, records);
    } finally {
      unlock();
    }
  },
};
