import { statSync } from 'node:fs';
import { formatAfter, type Report } from '../format.js';
import { damaged } from '../local/refusals.js';
import { type Database, isDamage, loadDriver } from './driver.js';
import { commitScript, connect, create, inspect, lock } from './files.js';
import { migrateFromFormat1 } from './from-format-1.js';
import { BY_COPYING, MIGRATIONS } from './schema.js';
import { Space } from './space.js';
import { SqliteEngine } from './sqlite-engine.js';

interface Options {
  readonly migrations?: readonly string[];
  readonly report?: Report;
  readonly segmentSize?: number;
}

export async function openSqlite(file: string, options: Options = {}): Promise<SqliteEngine> {
  const { migrations = MIGRATIONS, report = () => undefined, segmentSize } = options;
  const driver = await loadDriver();
  const unlock = lock(driver, file);
  let database: Database | undefined;
  try {
    Space.makeRoomToOpen(file);
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found) await create(driver, file);
    else if (!found.isFile()) throw new Error('it is not a file');
    else if (found.size === 0) throw damaged(file, 'it is empty');
    const steps = inspect(driver, file, migrations);
    if (steps.includes(BY_COPYING)) await migrateFromFormat1(driver, file, report);
    const scripts = steps.filter((step) => step !== BY_COPYING);
    if (scripts.length > 0)
      commitScript(driver, file, [...scripts, `PRAGMA user_version = ${formatAfter(migrations)}`]);
    database = connect(driver, file);
    return new SqliteEngine(database, { space: new Space(database, file), unlock, segmentSize });
  } catch (error) {
    database?.close();
    unlock();
    throw isDamage(error) ? damaged(file, error) : error;
  }
}
