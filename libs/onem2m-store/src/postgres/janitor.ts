/** Work in the background: gives back the space of what was removed, and keeps the change log short. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, named } from './connection.js';
import { RECLAIM_LOCK } from './schema.js';
import { erase, hasChildren, ORPHAN, WHOLE_TREE } from './statements.js';

const SLICE = 500;
/** A session that has not read the change log for this long may have to start its cache anew. */
const KEEP_CHANGES_MS = 10_000;

/** A slice waits for no row: a transaction has one locked only while it erases the row itself. */
const slice = (sequences: string): string =>
  `ARRAY(SELECT sequence FROM onem2m_resources WHERE sequence = ANY (ARRAY(${sequences} LIMIT ${SLICE})) FOR UPDATE SKIP LOCKED)`;
const INSTANCES = 'SELECT position FROM onem2m_resources WHERE parent = $1';
const TRIMMED = `${INSTANCES} AND type = $2 AND position <= $3`;

const sql = named({
  survey: `
    SELECT EXISTS (SELECT FROM onem2m_garbage), pg_snapshot_xmin(pg_current_snapshot())::text,
      EXISTS (SELECT FROM onem2m_changes WHERE xid < $1::xid8)`,
  prune: `
    WITH gone AS (
      DELETE FROM onem2m_changes WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM onem2m_changes WHERE xid < $1::xid8 FOR UPDATE SKIP LOCKED
      )) RETURNING xid
    )
    UPDATE onem2m_state SET pruned = greatest(pruned, (SELECT xid FROM gone ORDER BY xid DESC LIMIT 1))`,
  garbage: `SELECT parent, type, through FROM onem2m_garbage ORDER BY parent, type, through LIMIT 100`,
  reclaimTrimmed: erase(slice(TRIMMED)),
  reclaimInstances: erase(slice(INSTANCES)),
  // What is below these becomes garbage in its turn.
  reclaimBelow: erase(slice(`SELECT sequence FROM onem2m_lineage WHERE ancestor = $1 AND tag = ''`), ORPHAN),
  finishTrimmed: `
    DELETE FROM onem2m_garbage WHERE parent = $1 AND type = $2 AND through = $3 AND NOT EXISTS (${TRIMMED} OFFSET 0)`,
  finishTree: `DELETE FROM onem2m_garbage WHERE parent = $1 AND type = ${WHOLE_TREE} AND NOT ${hasChildren('$1')}`,
});

export class Janitor {
  private running?: Promise<void>;
  private reclaiming?: Promise<void>;
  private connection?: Connection;
  private isStopped = false;
  /** Every transaction below this ID had ended at that time. */
  private mark = { xid: '0', at: -Infinity };

  constructor(
    private readonly url: string,
    private readonly schema: number,
  ) {}

  /** Looks for work through a session that is open anyway. What fails is found again the next time. */
  look(connection: Connection): void {
    this.running ??= this.survey(connection)
      .catch(() => undefined)
      .finally(() => (this.running = undefined));
  }

  dropSilentSession(): void {
    this.connection?.probe(2000);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.connection?.destroy();
    await this.reclaiming;
  }

  private async survey(connection: Connection): Promise<void> {
    const { mark } = this;
    const [hasGarbage, xid, hasOldChanges] = await connection.row<[boolean, string, boolean]>(sql.survey, mark.xid);
    if (hasGarbage && !this.isStopped) {
      this.reclaiming ??= this.reclaim()
        .catch(() => undefined)
        .finally(() => {
          this.connection?.destroy();
          this.reclaiming = undefined;
        });
    }
    if (performance.now() - mark.at < KEEP_CHANGES_MS) return;
    this.mark = { xid, at: performance.now() };
    if (hasOldChanges) await connection.rows(sql.prune, mark.xid);
  }

  private async reclaim(): Promise<void> {
    const connection = (this.connection = await Connection.open(this.url));
    // A slice that a crash loses is done again. A process that hangs leaves the work to another.
    await connection.run(`SET synchronous_commit = off; SET idle_session_timeout = '15s'`);
    const [isMine] = await connection.row<[boolean]>('SELECT pg_try_advisory_lock($1, $2)', RECLAIM_LOCK, this.schema);
    while (isMine && !this.isStopped) {
      const garbage = await connection.rows<[number, number, number]>(sql.garbage);
      if (garbage.length === 0) break;
      for (const [parent, type, through] of garbage) {
        const began = performance.now();
        const isTree = type === WHOLE_TREE;
        const steps = isTree
          ? [sql.reclaimInstances, sql.reclaimBelow, sql.finishTree]
          : [sql.reclaimTrimmed, sql.finishTrimmed];
        await Promise.all(steps.map((step) => connection.rows(step, ...(isTree ? [parent] : [parent, type, through]))));
        // Half of the time is left to requests.
        await sleep(Math.min(performance.now() - began, 200));
      }
    }
    await connection.close();
  }
}
