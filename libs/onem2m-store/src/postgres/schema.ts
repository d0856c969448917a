import { StartupError } from '#runtime';
import { formatAfter, type Report, stepsFrom } from '../format.js';
import type { Connection } from './connection.js';
import { toFormat2 } from './format-2.js';

/** SQL, or a function that tells of its progress. */
export type Migration = string | ((connection: Connection, report: Report) => Promise<void>);

/** A change to the tables or to `indexKey` is a new step here. `onem2m_state.format` holds the format. */
export const MIGRATIONS: readonly Migration[] = [toFormat2];

/** Format 1. A new store is made in it, and then migrated like any other. */
const SCHEMA = `
  CREATE TABLE onem2m_state (format integer NOT NULL, version bigint NOT NULL, last bigint NOT NULL);
  INSERT INTO onem2m_state VALUES (1, 0, 0);

  -- Format 2 replaces these three, so they are made without their indexes.
  CREATE TABLE onem2m_changes ();
  CREATE TABLE onem2m_lineage ();
  CREATE TABLE onem2m_resources (
    sequence bigint, id text, path text, type bigint, due_at bigint, ancestors bigint[], tags text[], body text
  );

  CREATE TABLE onem2m_queues (queue text COLLATE "C" PRIMARY KEY, name text NOT NULL, length bigint NOT NULL);
  CREATE TABLE onem2m_queue_entries (
    queue text COLLATE "C",
    position bigint,
    item text NOT NULL,
    PRIMARY KEY (queue, position)
  );

  -- A claim holds while a session has the advisory lock whose key is its holder.
  CREATE UNLOGGED TABLE onem2m_claims (name text COLLATE "C" PRIMARY KEY, holder bigint NOT NULL);
`;

/** A dump that was restored on another server may hold transaction IDs that this one has yet to give. */
const FORGET_FOREIGN_CHANGES = `
  DELETE FROM onem2m_changes WHERE xid >= pg_snapshot_xmax(pg_current_snapshot());
  UPDATE onem2m_state SET pruned = '0' WHERE pruned >= pg_snapshot_xmax(pg_current_snapshot())`;

/** "oM2M": the first half of the advisory lock under which tables are made and migrated. */
const SET_UP_LOCK = 0x6f4d324d;
/** The first half of the advisory lock that each running CSE shares. The second is the number of the store's schema. */
export const RUNNING_LOCK = SET_UP_LOCK + 1;
/** Likewise, held by the one process that is giving space back. */
export const RECLAIM_LOCK = SET_UP_LOCK + 2;

export interface Found {
  /** Tells this store from others in the same database. */
  readonly schema: number;
  /** The migrations that it needs. Undefined if it has no tables yet. */
  readonly steps?: readonly Migration[];
}

/** Looks at the first schema of the search path, and changes nothing. */
export async function inspect(connection: Connection, name: string, migrations = MIGRATIONS): Promise<Found> {
  const [release, encoding, schema, exists] = await connection.row<[number, string, number | null, boolean]>(
    `SELECT current_setting('server_version_num')::int, current_setting('server_encoding'), n.oid::int,
       EXISTS (SELECT FROM pg_class WHERE relnamespace = n.oid AND relname = 'onem2m_state')
     FROM (SELECT) one LEFT JOIN pg_namespace n ON nspname = current_schema()`,
  );
  if (release < 140_000) throw new StartupError(`The store ${name} needs PostgreSQL 14 or later. Upgrade the server.`);
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new StartupError(`The database ${name} is in ${encoding}. Give one created with ENCODING 'UTF8'.`);
  }
  if (schema === null) throw new StartupError(`The database ${name} has no schema of the search_path. Create it.`);
  if (!exists) return { schema };
  const [state] = await connection.rows<[number]>('SELECT format FROM onem2m_state');
  return { schema, steps: stepsFrom(name, state?.[0], migrations) };
}

/** Whether no CSE runs on the store. If so, none can start before the transaction or the session ends. */
export async function isAlone(
  connection: Connection,
  schema: number,
  scope: 'transaction' | 'session' = 'transaction',
): Promise<boolean> {
  const lock = scope === 'session' ? 'pg_try_advisory_lock' : 'pg_try_advisory_xact_lock';
  return (await connection.row<[boolean]>(`SELECT ${lock}($1, $2)`, RUNNING_LOCK, schema))[0];
}

/** Makes or migrates the tables, within the caller's transaction. Returns the number of their schema. */
export async function setUp(
  connection: Connection,
  name: string,
  migrations = MIGRATIONS,
  log: Report = () => undefined,
): Promise<number> {
  // Another process may be migrating, for minutes.
  await connection.run(`SET LOCAL lock_timeout = 0;
    SELECT pg_advisory_xact_lock(${SET_UP_LOCK}, oid::int) FROM pg_namespace WHERE nspname = current_schema()`);
  const { schema, steps } = await inspect(connection, name, migrations);
  if (steps?.length === 0) {
    await connection.run(FORGET_FOREIGN_CHANGES);
    return schema;
  }
  if (!steps) await connection.run(SCHEMA);
  else if (!(await isAlone(connection, schema))) {
    throw new StartupError(`The store ${name} needs a migration. Stop every CSE of the older release first.`);
  }
  const format = formatAfter(migrations);
  const report = (progress: string): void =>
    steps && log(`migrating the store ${name} to format ${format}: ${progress}`);
  for (const step of steps ?? migrations) {
    await (typeof step === 'string' ? connection.run(step) : step(connection, report));
  }
  await connection.rows('UPDATE onem2m_state SET format = $1', format);
  report('committing');
  return schema;
}
