/** The SQL for a log of instances. $1 is the parent's sequence, and $2 the type. */
import { named } from './connection.js';

/** How many instances a new segment sums up. */
export const SEGMENT = 1024;

const END = Number.MAX_SAFE_INTEGER;
const OF_LOG = 'parent = $1::bigint AND type = $2::bigint';
/** The last position that was trimmed, while its rows are still there. */
const FLOOR = `(SELECT coalesce(max(through), 0) FROM onem2m_garbage WHERE ${OF_LOG})`;
const SEALED = `(SELECT coalesce(max(last), 0) FROM onem2m_segments WHERE ${OF_LOG})`;

/** The segments that a range touches, then the log's tail. $3 and $4 bound positions, and $5 and $6 times. */
const PIECES = `
  SELECT first, last, count, first > $3::bigint AND last < $4::bigint AND earliest >= $5::bigint AND latest < $6::bigint AS whole
  FROM onem2m_segments WHERE ${OF_LOG} AND last > $3 AND first < $4 AND latest >= $5 AND earliest < $6 AND count > 0
  UNION ALL SELECT greatest(${SEALED}, ${FLOOR}) + 1, ${END}, 0, false`;

const IN_PIECE = `
  FROM onem2m_resources WHERE ${OF_LOG} AND position >= greatest(p.first, $3 + 1) AND position <= least(p.last, $4 - 1)
    AND created >= $5 AND created < $6`;

// The lateral join keeps the order of the pieces, and stops at the limit.
const positions = (order: string): string => `
  SELECT position FROM (${PIECES} ORDER BY last ${order} OFFSET 0) p,
    LATERAL (SELECT position ${IN_PIECE} ORDER BY position ${order} LIMIT $7) found
  LIMIT $7`;

const end = (order: string): string => `
  SELECT position FROM onem2m_resources WHERE ${OF_LOG} AND position > ${FLOOR} ORDER BY position ${order} LIMIT $3`;

export const logSql = named({
  oldestInstances: end('ASC'),
  newestInstances: end('DESC'),
  firstPositions: positions('ASC'),
  lastPositions: positions('DESC'),
  count: `SELECT sum(CASE WHEN whole THEN count ELSE (SELECT count(*) ${IN_PIECE}) END)::bigint FROM (${PIECES}) p`,
  generationTimes: `
    SELECT generated FROM onem2m_resources
    WHERE ${OF_LOG} AND generated BETWEEN $3 AND $4 AND sequence + 0 > ${FLOOR} ORDER BY generated`,

  segments: `SELECT last, count, bytes FROM onem2m_segments WHERE ${OF_LOG} ORDER BY last`,
  sizes: `
    SELECT position, 1, size FROM onem2m_resources WHERE ${OF_LOG} AND position > greatest($3, ${FLOOR})
    ORDER BY position LIMIT $4`,
  // No segment counts a trimmed row, so giving the space back touches none.
  trim: `
    WITH garbage AS (INSERT INTO onem2m_garbage VALUES ($1::bigint, $2::bigint, $3::bigint)),
      passed AS (DELETE FROM onem2m_segments WHERE ${OF_LOG} AND last <= $3)
    UPDATE onem2m_segments s SET first = $3 + 1, (count, bytes) = (
      SELECT count(*), coalesce(sum(size), 0) FROM onem2m_resources WHERE ${OF_LOG} AND position > $3 AND position <= s.last
    ) WHERE ${OF_LOG} AND last > $3 AND first <= $3`,
  // Sums up the next instances of the tail, if there are enough, and drops the segments that eviction has emptied.
  seal: `
    WITH emptied AS (DELETE FROM onem2m_segments WHERE ${OF_LOG} AND count = 0)
    INSERT INTO onem2m_segments
    SELECT $1, $2, min(position), max(position), count(*), sum(size), min(created), max(created) FROM (
      SELECT position, size, created FROM onem2m_resources WHERE ${OF_LOG} AND position > greatest(${SEALED}, ${FLOOR})
      ORDER BY position LIMIT ${SEGMENT}
    ) tail HAVING count(*) = ${SEGMENT}`,
});
