/**
 * The SQL of the PostgreSQL store. Joins are written as look-ups for each row (LATERAL with a LIMIT or an OFFSET, and
 * deletes by ctid), which leaves the planner no choice that a table's growth could turn into a scan.
 */
import { named } from './connection.js';

/** In `onem2m_garbage`, for all that is below a removed resource. */
export const WHOLE_TREE = -1;

/** Whether the row `r` is neither below a removed resource nor trimmed from its log. */
export const IS_LIVE = `NOT EXISTS (
  SELECT FROM onem2m_garbage g WHERE g.parent = ANY (r.ancestors)
    AND (g.type = ${WHOLE_TREE} OR (g.parent = r.parent AND g.type = r.type AND g.through >= r.sequence)) OFFSET 0
)`;

const ROW = 'SELECT sequence, to_json(ancestors), body FROM onem2m_resources r';
/** How many removed rows that still wait for their space a look for what is due steps over. */
const MOST_SKIPPED = 3000;
/** A session that is further behind than this starts its cache anew. */
const MOST_NEWS_BYTES = 2 ** 23;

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

/** Deletes rows with their lineage. `then` is more steps, which see the rows as `gone`. */
export const erase = (sequences: string, then = ''): string => `
  WITH gone AS (
    DELETE FROM onem2m_resources WHERE sequence = ANY (${sequences})
    RETURNING sequence, type, ancestors, tags, parent, size
  )${then}
  DELETE FROM onem2m_lineage WHERE ctid = ANY (ARRAY(
    SELECT (SELECT ctid FROM onem2m_lineage l WHERE l.ancestor = a.ancestor AND l.tag = t.tag AND l.type = g.type
              AND l.distance = a.distance AND l.sequence = g.sequence)
    FROM gone g, unnest(g.ancestors) WITH ORDINALITY a (ancestor, distance), unnest(g.tags) t (tag)
  ))`;

/** Whether any row is left directly below the sequence. */
export const hasChildren = (sequence: string): string => `(
  EXISTS (SELECT FROM onem2m_resources WHERE parent = ${sequence} OFFSET 0)
  OR EXISTS (SELECT FROM onem2m_lineage WHERE ancestor = ${sequence} AND tag = '' OFFSET 0))`;

/** For `erase`: what is below the rows becomes garbage. */
export const ORPHAN = `,
  orphaned AS (
    INSERT INTO onem2m_garbage SELECT sequence, ${WHOLE_TREE}, 0 FROM gone g
    WHERE g.parent IS NULL AND ${hasChildren('g.sequence')}
  ),
  unsegmented AS (DELETE FROM onem2m_segments WHERE parent = ANY (ARRAY(SELECT sequence FROM gone)))`;

/** For `erase`: the segments that held the instances count them no more. */
const UNCOUNT = `,
  lost AS (
    SELECT g.parent, g.type, s.first, s.last, count(*) AS count, sum(g.size) AS bytes FROM gone g, LATERAL (
      SELECT first, last FROM onem2m_segments
      WHERE parent = g.parent AND type = g.type AND last >= g.sequence ORDER BY last LIMIT 1
    ) s GROUP BY 1, 2, 3, 4
  ),
  uncounted AS (
    INSERT INTO onem2m_segments AS s SELECT *, 0, 0 FROM lost
    ON CONFLICT (parent, type, last) DO UPDATE SET count = s.count - excluded.count, bytes = s.bytes - excluded.bytes
  )`;

const locking = (exclusive: string, shared: string): string => `
  SELECT CASE WHEN exclusive THEN ${exclusive}(hashtextextended(key COLLATE "C", $3))
              ELSE ${shared}(hashtextextended(key COLLATE "C", $3)) END
  FROM unnest($1::text[], $2::boolean[]) wanted (key, exclusive)`;

const texts = {
  lock: locking('pg_advisory_lock', 'pg_advisory_lock_shared'),
  tryLock: locking('pg_try_advisory_lock', 'pg_try_advisory_lock_shared'),
  // The commits that the snapshot $1 did not see: those that began later, and those that were under way.
  news: `
    WITH unseen AS MATERIALIZED (
      SELECT number, record FROM onem2m_changes WHERE xid >= pg_snapshot_xmax($1::pg_snapshot) AND writer <> $2
      UNION ALL
      SELECT number, record FROM onem2m_changes WHERE xid = ANY (ARRAY(SELECT pg_snapshot_xip($1))) AND writer <> $2
    )
    SELECT format, pg_current_snapshot()::text,
      CASE WHEN pg_snapshot_xmin($1) > pruned
            AND (SELECT coalesce(sum(octet_length(record)), 0) FROM unseen) <= ${MOST_NEWS_BYTES}
        THEN (SELECT '[' || coalesce(string_agg(record, ',' ORDER BY number), '') || ']' FROM unseen)::json END,
      to_json(ARRAY(SELECT nextval('onem2m_numbers') FROM generate_series(1, $3)))
    FROM onem2m_state`,
  record: `INSERT INTO onem2m_changes VALUES (pg_current_xact_id(), nextval('onem2m_numbers'), $1, $2)`,
  notify: 'SELECT pg_notify($1, piece) FROM unnest($2::text[]) piece',

  byId: `${ROW} WHERE id = $1 AND ${IS_LIVE}`,
  byPath: `${ROW} WHERE path = $1 AND ${IS_LIVE}`,
  // One answer for each of the first sequences, up to $2 bytes. A row that is gone has no body.
  bySequence: `
    SELECT sequence, to_json(ancestors), body FROM (
      SELECT wanted.sequence, ancestors, body,
        sum(octet_length(body)) OVER (ORDER BY place ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS bytes_before
      FROM unnest($1::bigint[]) WITH ORDINALITY wanted (sequence, place) LEFT JOIN LATERAL (
        SELECT ancestors, body FROM onem2m_resources r WHERE r.sequence = wanted.sequence AND ${IS_LIVE} LIMIT 1
      ) found ON true
    ) answers WHERE coalesce(bytes_before, 0) < $2::bigint`,
  due: `
    SELECT sequence FROM (
      SELECT sequence, ancestors, parent, type, due_at FROM onem2m_resources WHERE due_at <= $1
      ORDER BY due_at, sequence LIMIT $2::bigint + ${MOST_SKIPPED}
    ) r WHERE ${IS_LIVE} ORDER BY due_at, sequence LIMIT $2`,
  oldestChildren: children('ASC'),
  newestChildren: children('DESC'),
  oldestBelow: search('ASC'),
  newestBelow: search('DESC'),

  eraseRows: erase('$1::bigint[]'),
  eraseInstances: erase('$1::bigint[]', UNCOUNT),
  eraseTrees: erase('$1::bigint[]', ORPHAN),
  // Removed rows that still hold one of these IDs or paths in the unique indexes.
  eraseRemains: erase(
    `ARRAY(SELECT sequence FROM onem2m_resources r WHERE id = ANY ($1::text[]) AND NOT ${IS_LIVE}
           UNION SELECT sequence FROM onem2m_resources r WHERE path = ANY ($2::text[]) AND NOT ${IS_LIVE})`,
    ORPHAN,
  ),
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

export const sql = named(texts);
