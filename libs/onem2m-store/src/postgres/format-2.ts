/** Format 2: instances as logs, removals whose space comes back later, and no row that every writer locks. */
import type { Report } from '../format.js';
import type { Connection } from './connection.js';

const ROWS_PER_STEP = 50_000;
const INSTANCE = 'type IN (4, 30, 58)';

const TABLES = `
  CREATE SEQUENCE onem2m_numbers; -- for resources, queue entries and the change log
  SELECT setval('onem2m_numbers', last + 1, false) FROM onem2m_state;
  -- pruned is the highest transaction ID that has left the change log.
  ALTER TABLE onem2m_state DROP version, DROP last, ADD pruned xid8 NOT NULL DEFAULT '0';

  -- What the latest commits changed, from which the other sessions bring their caches up to date.
  DROP TABLE onem2m_changes;
  CREATE UNLOGGED TABLE onem2m_changes (
    xid xid8 PRIMARY KEY, number bigint NOT NULL, writer bigint NOT NULL, record text NOT NULL
  );
  ALTER TABLE onem2m_changes ALTER record SET STORAGE EXTERNAL;

  CREATE TABLE onem2m_new_resources (
    sequence bigint NOT NULL,
    id text COLLATE "C" NOT NULL,
    path text COLLATE "C" NOT NULL,
    type bigint NOT NULL,
    due_at bigint,
    ancestors bigint[] NOT NULL, -- the parent first
    tags text[] NOT NULL, -- an instance has no tag '', and so is in the lineage only by its labels
    body text NOT NULL,
    -- Only an instance has the rest. Its position is its sequence again, which only the log's index can give in order.
    parent bigint,
    position bigint,
    created bigint,
    size bigint,
    generated double precision
  ) WITH (fillfactor = 90);

  -- Sums over runs of a log, so that counting and seeking skip them whole. The newest instances are in none yet.
  CREATE TABLE onem2m_segments (
    parent bigint, type bigint, first bigint NOT NULL, last bigint,
    count bigint NOT NULL, bytes bigint NOT NULL, earliest bigint NOT NULL, latest bigint NOT NULL,
    PRIMARY KEY (parent, type, last)
  ) WITH (fillfactor = 70);

  -- Rows that are removed, but still take space: a log's up to a position, or with the type -1 all below a parent.
  CREATE TABLE onem2m_garbage (parent bigint NOT NULL, type bigint NOT NULL, through bigint NOT NULL);
  CREATE INDEX onem2m_garbage_parent ON onem2m_garbage (parent, type, through)`;

// PostgreSQL's JSON refuses the escapes of NUL and lone surrogates. No value that is taken here has an escape.
const COPY = `
  WITH copied AS (
    INSERT INTO onem2m_new_resources
    SELECT sequence, id, path, type, due_at, ancestors,
      CASE WHEN ${INSTANCE} THEN array_remove(tags, '') ELSE tags END, body,
      CASE WHEN ${INSTANCE} THEN ancestors[1] END,
      CASE WHEN ${INSTANCE} THEN sequence END,
      extract(epoch FROM left(json #>> '{attributes,ct}', 15)::timestamp) * 1000
        + rpad(substr(json #>> '{attributes,ct}', 17), 3, '0')::int,
      CASE WHEN ${INSTANCE} THEN coalesce((json #>> '{attributes,cs}')::bigint, 0) END,
      (json #>> '{state,time}')::double precision
    FROM (
      SELECT *, CASE WHEN ${INSTANCE} THEN replace(body, '\\u', '\\t')::jsonb END AS json
      FROM onem2m_resources WHERE sequence > $1 ORDER BY sequence LIMIT ${ROWS_PER_STEP}
    ) old RETURNING sequence
  )
  SELECT count(*), max(sequence) FROM copied`;

// The lineage lists a resource under each of its ancestors: once for each tag, which is '', or '#' and a label.
const STEPS: readonly [progress: string, sql: string][] = [
  [
    'listing resources under their ancestors',
    `DROP TABLE onem2m_resources, onem2m_lineage;
     ALTER TABLE onem2m_new_resources RENAME TO onem2m_resources;
     CREATE TABLE onem2m_lineage AS SELECT ancestor, tag COLLATE "C", type, distance, sequence
     FROM onem2m_resources, unnest(tags) tag, unnest(ancestors) WITH ORDINALITY a (ancestor, distance);
     ALTER TABLE onem2m_lineage ADD PRIMARY KEY (ancestor, tag, type, distance, sequence)`,
  ],
  [
    'indexing IDs and paths',
    `ALTER TABLE onem2m_resources ADD PRIMARY KEY (sequence), ADD UNIQUE (id), ADD UNIQUE (path);
     CREATE INDEX onem2m_resources_due ON onem2m_resources (due_at, sequence) WHERE due_at IS NOT NULL`,
  ],
  [
    'indexing the logs',
    `CREATE INDEX onem2m_resources_log ON onem2m_resources (parent, type, position) INCLUDE (created, size)
       WHERE parent IS NOT NULL;
     CREATE INDEX onem2m_resources_generated ON onem2m_resources (parent, type, generated) WHERE generated IS NOT NULL;
     INSERT INTO onem2m_segments
     SELECT parent, type, min(position), max(position), count(*), sum(size), min(created), max(created) FROM (
       SELECT parent, type, position, size, created,
         (row_number() OVER (PARTITION BY parent, type ORDER BY position) - 1) / 1024 AS segment
       FROM onem2m_resources WHERE parent IS NOT NULL
     ) numbered GROUP BY parent, type, segment HAVING count(*) = 1024`,
  ],
];

export async function toFormat2(connection: Connection, report: Report): Promise<void> {
  await connection.run(`SET LOCAL enable_seqscan = on; SET LOCAL idle_in_transaction_session_timeout = 0; ${TABLES}`);
  const [total] = await connection.row<[number]>('SELECT count(*) FROM onem2m_resources');
  for (let [done, after] = [0, 0]; done < total;) {
    report(`${done} of ${total} resources`);
    const [count, last] = await connection.row<[number, number]>(COPY, after);
    [done, after] = [done + count, last];
  }
  for (const [progress, sql] of STEPS) {
    report(progress);
    await connection.run(sql);
  }
  await connection.run('SET LOCAL enable_seqscan = off');
}
