import { createHash } from 'node:crypto';
import { StartupError } from '#runtime';
import { formatAfter, stepsFrom } from '../format.js';
import { toKey } from '../keys.js';
import type { Connection } from './connection.js';

/** A change to the tables or to `indexKey` is a new step here. `onem2m_state.format` holds the format. */
export const MIGRATIONS: readonly string[] = [];

/** Format 1. A new store is made in it, and then migrated like any other. */
const SCHEMA = `
  -- One row, which a writer locks. version counts commits; last is the last number given to a resource or an entry.
  CREATE TABLE onem2m_state (format integer NOT NULL, version bigint NOT NULL, last bigint NOT NULL);
  INSERT INTO onem2m_state VALUES (1, 0, 0);

  -- A ring of what the latest commits changed, from which the other processes bring their caches up to date.
  CREATE UNLOGGED TABLE onem2m_changes (slot integer PRIMARY KEY, version bigint NOT NULL, changes text)
    WITH (fillfactor = 30);

  CREATE TABLE onem2m_resources (
    sequence bigint PRIMARY KEY,
    id text COLLATE "C" NOT NULL UNIQUE,
    path text COLLATE "C" NOT NULL UNIQUE,
    type bigint NOT NULL,
    due_at bigint,
    ancestors bigint[] NOT NULL, -- the parent first
    tags text[] NOT NULL,
    body text NOT NULL
  ) WITH (fillfactor = 90);
  CREATE INDEX onem2m_resources_due ON onem2m_resources (due_at, sequence) WHERE due_at IS NOT NULL;

  -- Lists a resource under each of its ancestors: once with the tag '', and once with '#' and each of its labels.
  CREATE TABLE onem2m_lineage (
    ancestor bigint,
    tag text COLLATE "C",
    type bigint,
    distance bigint,
    sequence bigint,
    PRIMARY KEY (ancestor, tag, type, distance, sequence)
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

/** "oM2M": the first half of the advisory lock under which tables are made and migrated. */
const SET_UP_LOCK = 0x6f4d324d;
/** The first half of the advisory lock that each running CSE shares. The second is the number of the store's schema. */
export const RUNNING_LOCK = SET_UP_LOCK + 1;

/** An index entry holds about 2,700 bytes, and a character of a key takes three at most. */
export const KEY_LENGTH = 400;

/** Any text as a key that fits an index. A long one keeps its start, and ends in a hash of the whole. */
export function indexKey(text: string): string {
  const key = toKey(text);
  return key.length <= KEY_LENGTH ? key : key.slice(0, KEY_LENGTH) + createHash('sha256').update(key).digest('base64');
}

export function tagsOf(labels: readonly string[] = []): string[] {
  return [...new Set(labels)].map((label) => `#${indexKey(label)}`);
}

export interface Found {
  /** Tells this store from others in the same database. */
  readonly schema: number;
  /** The migrations that it needs. Undefined if it has no tables yet. */
  readonly steps?: readonly string[];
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
export async function setUp(connection: Connection, name: string, migrations = MIGRATIONS): Promise<number> {
  await connection.run(`SELECT pg_advisory_xact_lock(${SET_UP_LOCK}, oid::int) FROM pg_namespace
    WHERE nspname = current_schema()`);
  const { schema, steps } = await inspect(connection, name, migrations);
  if (steps?.length === 0) return schema;
  if (!steps) await connection.run(SCHEMA);
  else if (!(await isAlone(connection, schema))) {
    throw new StartupError(`The store ${name} needs a migration. Stop every CSE of the older release first.`);
  }
  for (const step of steps ?? migrations) await connection.run(step);
  await connection.rows('UPDATE onem2m_state SET format = $1', formatAfter(migrations));
  return schema;
}
