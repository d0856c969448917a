/** A whole SQLite file as a stream of records, for copies and for the migration from format 1. */
import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { retryWhileBusy, syncFolder } from '#runtime';
import { fromKey } from '../keys.js';
import type { Saved } from '../snapshot.js';
import type { StoredResource } from '../store.js';
import type { Database, Driver } from './driver.js';
import { connect, create, LOGS, removeFiles } from './files.js';
import { SqliteEngine } from './sqlite-engine.js';
import { Tombstones } from './tombstones.js';

const BYTES_PER_COMMIT = 8 * 2 ** 20;
/** What a record takes beside its JSON. */
const OVERHEAD = 100;

type Body = [sequence: number, body: string];

function* bodiesOf(database: Database): Generator<Body> {
  if (database.column('PRAGMA store.user_version').get() === 1) {
    yield* database.prepare<[], Body>('SELECT sequence, body FROM resources ORDER BY sequence').iterate();
    return;
  }
  const tombstones = new Tombstones(database);
  const removedParents = new Set<number>();
  const rows = database.prepare<[], [...Body, above: string | number, type: number]>(
    `SELECT sequence, body, ancestors, 0 FROM resources
     UNION ALL SELECT sequence, body, parent, type FROM instances ORDER BY sequence`,
  );
  for (const [sequence, body, above, type] of rows.iterate()) {
    if (typeof above === 'number') {
      if (!removedParents.has(above) && sequence > tombstones.floorOf([above, type])) yield [sequence, body];
    } else if (tombstones.coversTree(sequence, JSON.parse(above) as number[])) removedParents.add(sequence);
    else yield [sequence, body];
  }
}

/** The store at one moment, in any format up to the present one. */
export function* recordsOf(database: Database): Generator<Saved> {
  database.exec('BEGIN');
  yield { counter: database.column('SELECT last FROM counter').get() ?? 0 };
  for (const [sequence, body] of bodiesOf(database)) yield { sequence, resource: JSON.parse(body) as StoredResource };
  const entries = database.prepare<[], [number, string, string]>(
    'SELECT position, queue, item FROM queue_entries ORDER BY position',
  );
  for (const [position, queue, item] of entries.iterate()) {
    yield { queue: fromKey(queue), position, item: JSON.parse(item) as unknown };
  }
}

type Records = AsyncIterable<Saved> | Iterable<Saved>;

async function fill(driver: Driver, file: string, records: Records): Promise<void> {
  await create(driver, file);
  const engine = new SqliteEngine(connect(driver, file));
  try {
    let bytes = 0;
    engine.begin();
    for await (const saved of records) {
      bytes += OVERHEAD + engine.restore(saved);
      if (bytes < BYTES_PER_COMMIT) continue;
      bytes = 0;
      engine.keep();
      engine.commit();
      // Lets signals and the log through.
      await nextTurn();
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

/** Puts a new store in the file's place, whole or not at all. The caller holds the lock. */
export async function writeStore(
  driver: Driver,
  file: string,
  records: Records,
  beforeRename?: (draft: string) => void,
): Promise<void> {
  // No store has a name like this, so a CSE never opens a copy that was cut short.
  const draft = `${file}.partial`;
  const removeDraft = (): void => removeFiles(draft, ['', ...LOGS]);
  try {
    removeDraft();
    await fill(driver, draft, records);
    beforeRename?.(draft);
    removeFiles(file, LOGS);
    await retryWhileBusy(() => rename(draft, file));
    await syncFolder(dirname(file));
  } finally {
    removeDraft();
  }
}
