import pg from 'pg';
import { StartupError } from '#runtime';
import { reason } from '../local/refusals.js';

/** A named statement is planned once for each connection. */
export interface Statement {
  readonly name: string;
  readonly text: string;
}

export function named<Name extends string>(texts: Record<Name, string>): Record<Name, Statement> {
  const statements = Object.entries<string>(texts).map(([name, text]) => [name, { name, text }]);
  return Object.fromEntries(statements) as Record<Name, Statement>;
}

const SETTINGS = `
  -- Plans are kept, and one made while the tables were small must not scan them once they are large.
  SET enable_seqscan = off; SET enable_bitmapscan = off; SET plan_cache_mode = force_generic_plan; SET jit = off;
  SET default_transaction_isolation = 'read committed';
  -- A process that hangs or is cut off must not keep its locks.
  SET idle_in_transaction_session_timeout = '10s';
  SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3;
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;

/** Sequences and times stay far below 2^53. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

/** The database's name for messages: without the user, the password and the parameters. */
export function nameOf(url: string): string {
  const [, authority = '', rest = ''] = /^[^:]+:\/\/([^/?#]*)(.*)$/s.exec(url) ?? [];
  // An @ further on means that the authority may have ended inside a password.
  if (rest.includes('@') || /#/.test(rest)) {
    throw new StartupError('The PostgreSQL URL is ambiguous. Percent-encode each / ? # @ in its values and password.');
  }
  const host = authority.slice(authority.lastIndexOf('@') + 1);
  if (!/^(\[[^\]]*\]|[^:]*)(:\d*)?$/.test(host)) {
    throw new StartupError('The PostgreSQL URL is malformed. Give postgres://USER:PASSWORD@HOST:PORT/DATABASE.');
  }
  return `postgres://${host}${rest.replace(/[?&].*/s, '')}`;
}

export function refusal(url: string, error: unknown): StartupError {
  if (error instanceof StartupError) return error;
  // Without its cause, which may hold the URL.
  return new StartupError(
    `The store ${nameOf(url)} cannot be opened (${reason(error instanceof AggregateError ? error.errors[0] : error)}). ` +
      'Check that PostgreSQL runs, that the database exists, and that the user may log in and create tables.',
  );
}

/** One session. Statements are sent without waiting for the answers before them, and run in order. */
export class Connection {
  /** Once true, nothing more can be sent. */
  lost = false;
  onLost?: () => void;
  readonly client: pg.Client;

  private constructor(url: string, timeoutMs: number) {
    this.client = new pg.Client({
      connectionString: url,
      fallback_application_name: 'onem2m-kit',
      pipeline: true,
      keepAlive: true,
      connectionTimeoutMillis: 5000,
      query_timeout: timeoutMs,
      types,
    });
    this.client.on('error', () => this.destroy()).on('end', () => this.destroy());
  }

  /** `timeoutMs` bounds the wait for an answer; 0 is for ever. */
  static async open(url: string, { timeoutMs = 60_000, lockTimeoutMs = 30_000 } = {}): Promise<Connection> {
    nameOf(url);
    const connection = new Connection(url, timeoutMs);
    try {
      await connection.client.connect();
      await connection.run(`SET lock_timeout = ${lockTimeoutMs}; ${SETTINGS}`);
      return connection;
    } catch (error) {
      connection.destroy();
      throw error;
    }
  }

  /** Runs SQL that holds no user's text. */
  async run(sql: string): Promise<void> {
    await this.client.query(sql);
  }

  async rows<Row extends unknown[]>(statement: Statement | string, ...values: unknown[]): Promise<Row[]> {
    const query = typeof statement === 'string' ? { text: statement } : statement;
    return (await this.client.query<Row>({ ...query, values, rowMode: 'array' })).rows;
  }

  /** For a statement that always gives one row. */
  async row<Row extends unknown[]>(statement: Statement | string, ...values: unknown[]): Promise<Row> {
    const [row] = await this.rows<Row>(statement, ...values);
    if (!row) throw new Error('The store is damaged: a row that it always has is missing');
    return row;
  }

  /** Sends the statements that `send` starts in one packet. */
  together<T>(send: () => T): T {
    const { stream } = this.client.connection;
    stream.cork();
    try {
      return send();
    } finally {
      stream.uncork();
    }
  }

  /** Ends the session unless it answers in time. */
  probe(timeoutMs: number): void {
    const timer = setTimeout(() => this.destroy(), timeoutMs).unref();
    const answered = (): void => clearTimeout(timer);
    this.run('SELECT').then(answered, answered);
  }

  /** The server rolls back what is open, and frees the session's locks. */
  destroy(): void {
    if (this.lost) return;
    this.lost = true;
    this.client.connection.stream.destroy();
    this.onLost?.();
  }

  async close(): Promise<void> {
    if (this.lost) return;
    const deadline = setTimeout(() => this.destroy(), 2000);
    await this.client.end();
    clearTimeout(deadline);
    this.destroy();
  }
}
