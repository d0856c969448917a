/**
 * The SQL of the PostgreSQL store. Joins are written as look-ups for each row (LATERAL with a LIMIT or an OFFSET, and
 * deletes by ctid), which leaves the planner no choice that a table's growth could turn into a scan.
 */
import type { Statement } from './connection.js';

/** How many commits a process may miss and still keep its cache. */
export const RING = 256;

const ROW = 'SELECT sequence, to_json(ancestors), body FROM onem2m_resources';

/** Each (tag, type, distance) that occurs below $1, by one seek for each. */
const RUNS = `
  WITH RECURSIVE runs AS (
    SELECT tag COLLATE "C" AS tag, -1::bigint AS type, 0::bigint AS distance FROM unnest($2::text[]) tag
    UNION ALL
    SELECT n.tag, n.type, n.distance FROM runs r, LATERAL (
      SELECT * FROM onem2m_lineage WHERE (ancestor, tag, type, distance) > ($1::bigint, r.tag, r.type, r.distance)
      ORDER BY ancestor, tag, type, distance LIMIT 1
    ) n WHERE n.ancestor = $1 AND n.tag = r.tag
  )`;

const search = (order: string): string => `${RUNS}
  SELECT DISTINCT found.sequence FROM runs r, LATERAL (
    SELECT sequence FROM onem2m_lineage
    WHERE ancestor = $1 AND tag = r.tag AND type = r.type AND distance = r.distance AND sequence > $5
    ORDER BY sequence ${order} LIMIT $6
  ) found
  WHERE r.distance BETWEEN 1 AND $4::bigint AND ($3::bigint[] IS NULL OR r.type = ANY ($3))
  ORDER BY 1 ${order} LIMIT $6`;

const children = (order: string): string => `
  SELECT sequence FROM onem2m_lineage WHERE ancestor = $1 AND tag = '' AND type = $2 AND distance = 1
  ORDER BY sequence ${order} LIMIT $3`;

const erase = (sequences: string): string => `
  WITH gone AS (
    DELETE FROM onem2m_resources WHERE sequence = ANY (${sequences}) RETURNING sequence, type, ancestors, tags
  )
  DELETE FROM onem2m_lineage WHERE ctid = ANY (ARRAY(
    SELECT (SELECT ctid FROM onem2m_lineage l WHERE l.ancestor = a.ancestor AND l.tag = t.tag AND l.type = g.type
              AND l.distance = a.distance AND l.sequence = g.sequence)
    FROM gone g, unnest(g.ancestors) WITH ORDINALITY a (ancestor, distance), unnest(g.tags) t (tag)
  ))`;

const texts = {
  state: 'SELECT format, version, last FROM onem2m_state',
  lock: 'SELECT format, version, last FROM onem2m_state FOR UPDATE',
  changesSince: `
    SELECT c.changes FROM generate_series($1::bigint + 1, $2::bigint) v, LATERAL (
      SELECT changes FROM onem2m_changes WHERE slot = (v % ${RING})::int AND version = v LIMIT 1
    ) c ORDER BY v`,
  advance: `
    WITH state AS (UPDATE onem2m_state SET version = $1::bigint, last = $2)
    INSERT INTO onem2m_changes VALUES ($1 % ${RING}, $1, $3)
    ON CONFLICT (slot) DO UPDATE SET version = excluded.version, changes = excluded.changes`,
  notify: 'SELECT pg_notify($1, piece) FROM unnest($2::text[]) piece',

  byId: `${ROW} WHERE id = $1`,
  byPath: `${ROW} WHERE path = $1`,
  bySequence: `${ROW} WHERE sequence = ANY ($1::bigint[])`,
  due: 'SELECT sequence FROM onem2m_resources WHERE due_at <= $1 ORDER BY due_at, sequence LIMIT $2',
  oldestChildren: children('ASC'),
  newestChildren: children('DESC'),
  oldestBelow: search('ASC'),
  newestBelow: search('DESC'),

  eraseRows: erase('$1::bigint[]'),
  eraseTrees: erase(`$1::bigint[] || ARRAY(
    SELECT l.sequence FROM unnest($1::bigint[]) top, LATERAL (
      SELECT sequence FROM onem2m_lineage WHERE ancestor = top AND tag = '' OFFSET 0
    ) l)`),
  insertRows: `
    WITH added AS (
      INSERT INTO onem2m_resources SELECT * FROM json_populate_recordset(NULL::onem2m_resources, $1)
      RETURNING sequence, type, ancestors, tags
    )
    INSERT INTO onem2m_lineage SELECT ancestor, tag, type, distance, sequence
    FROM added, unnest(ancestors) WITH ORDINALITY a (ancestor, distance), unnest(tags) tag`,
  updateRows: `
    INSERT INTO onem2m_resources SELECT * FROM json_populate_recordset(NULL::onem2m_resources, $1)
    ON CONFLICT (sequence) DO UPDATE SET due_at = excluded.due_at, body = excluded.body`,

  queued: `
    SELECT position, item FROM (
      SELECT position, item, sum(octet_length(item)) OVER (ORDER BY position) - octet_length(item) AS bytes_before
      FROM onem2m_queue_entries WHERE queue = $1 AND position > $3 ORDER BY position LIMIT $2
    ) entries WHERE bytes_before < greatest($4::bigint, 1) ORDER BY position`,
  queueLength: 'SELECT length FROM onem2m_queues WHERE queue = $1',
  queues: `
    SELECT name FROM onem2m_queues q WHERE queue >= $1 AND queue < $2 AND starts_with(name, $3)
    ORDER BY (SELECT min(position) FROM onem2m_queue_entries WHERE queue = q.queue)`,
  enqueue: `
    WITH given AS (SELECT * FROM json_to_recordset($1) AS r (queue text, name text, position bigint, item text)),
      added AS (INSERT INTO onem2m_queue_entries SELECT queue, position, item FROM given)
    INSERT INTO onem2m_queues AS q SELECT queue, name, count(*) FROM given GROUP BY queue, name
    ON CONFLICT (queue) DO UPDATE SET length = q.length + excluded.length`,
  dequeue: `
    WITH gone AS (
      DELETE FROM onem2m_queue_entries WHERE ctid = ANY (ARRAY(
        SELECT e.ctid FROM unnest($1::text[], $2::bigint[]) d (queue, through), LATERAL (
          SELECT ctid FROM onem2m_queue_entries WHERE queue = d.queue AND position <= d.through OFFSET 0
        ) e
      )) RETURNING queue
    )
    INSERT INTO onem2m_queues AS q SELECT queue, '', -count(*) FROM gone GROUP BY queue
    ON CONFLICT (queue) DO UPDATE SET length = q.length + excluded.length`,
  dropEmptyQueues: 'DELETE FROM onem2m_queues WHERE queue = ANY ($1::text[]) AND length = 0',

  // Rows are locked in the order of their names, here and in release, so that two processes cannot deadlock.
  claim: `
    INSERT INTO onem2m_claims AS c SELECT name, $2 FROM unnest($1::text[]) name ORDER BY name COLLATE "C"
    ON CONFLICT (name) DO UPDATE SET holder = excluded.holder WHERE pg_try_advisory_xact_lock_shared(c.holder)
    RETURNING name`,
  release: `
    DELETE FROM onem2m_claims WHERE ctid = ANY (ARRAY(
      SELECT ctid FROM onem2m_claims WHERE name = ANY ($1::text[]) AND holder = $2 ORDER BY name FOR UPDATE
    ))`,
  dropDeadClaims: `
    DELETE FROM onem2m_claims WHERE ctid = ANY (ARRAY(
      SELECT ctid FROM onem2m_claims WHERE pg_try_advisory_xact_lock_shared(holder) FOR UPDATE SKIP LOCKED
    ))`,
};

export const sql = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, { name, text }])) as Record<
  keyof typeof texts,
  Statement
>;
