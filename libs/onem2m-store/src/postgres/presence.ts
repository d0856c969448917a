import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Claim } from '../store.js';
import { Connection } from './connection.js';
import { indexKey } from './index-keys.js';
import type { Messages } from './messages.js';
import { RUNNING_LOCK } from './schema.js';
import { sql } from './statements.js';

const BEAT_MS = 1000;
/** The server ends a session that is silent for this long, and so frees the claims of a process that hangs. */
const SILENCE_MS = 15_000;
/** The process gives its claims up sooner than the server can give them away. */
const TRUST_MS = 10_000;

/** Gathers the names of one event-loop turn for one statement. */
function gathered<T>(send: (names: string[]) => Promise<T>): (name: string) => Promise<T> {
  let open: { names: string[]; result: Promise<T> } | undefined;
  return (name) => {
    if (!open) {
      const names: string[] = [];
      const result = nextTurn().then(() => {
        open = undefined;
        return send(names);
      });
      open = { names, result };
    }
    open.names.push(name);
    return open.result;
  };
}

/**
 * A session that shows that this process lives, and hears the others. It holds one advisory lock, which all its claims
 * name: PostgreSQL's table of locks is too small for a lock for each.
 */
export class Presence {
  private readonly holder = randomBytes(8).readBigInt64BE().toString();
  /** The names that are held, or on their way to or from that. */
  private readonly names = new Set<string>();
  private confirmedAt = performance.now();

  private readonly take = gathered(async (names) => {
    const rows = await this.guarded(this.connection.rows<[string]>(sql.claim, names, this.holder));
    return new Set(rows.flat());
  });
  private readonly give = gathered((names) => this.guarded(this.connection.rows(sql.release, names, this.holder)));

  private constructor(readonly connection: Connection) {}

  static async open(url: string, schema: number, messages: Messages, onLost: () => void): Promise<Presence> {
    const connection = await Connection.open(url, { timeoutMs: TRUST_MS });
    const presence = new Presence(connection);
    connection.client.on('notification', ({ payload = '' }) => messages.hear(payload));
    await presence.guarded(
      Promise.all([
        // Claims end with the server, so they need not wait for its disk.
        connection.run(`SET synchronous_commit = off; SET idle_session_timeout = ${SILENCE_MS}`),
        connection.rows('SELECT pg_advisory_lock_shared($1, $2)', RUNNING_LOCK, schema),
        connection.rows('SELECT pg_advisory_lock($1::bigint)', presence.holder),
        connection.rows(sql.dropDeadClaims),
        connection.run(`LISTEN ${messages.channel}`),
      ]),
    );
    const timer = setInterval(() => void presence.beat().catch(() => undefined), BEAT_MS).unref();
    connection.onLost = () => {
      clearInterval(timer);
      onLost();
    };
    return presence;
  }

  get alive(): boolean {
    if (performance.now() - this.confirmedAt > TRUST_MS) this.connection.destroy();
    return !this.connection.lost;
  }

  async claim(name: string): Promise<Claim | undefined> {
    const key = indexKey(name);
    if (this.names.has(key)) return undefined;
    this.names.add(key);
    if (!(await this.take(key)).has(key)) return void this.names.delete(key);
    let released: Promise<void> | undefined;
    const isHeld = (): boolean => !released && this.alive;
    const free = (): void => void this.names.delete(key);
    return {
      get held() {
        return isHeld();
      },
      // A release that fails ends the session, which frees the claim as well.
      release: () => (released ??= this.give(key).then(free, free)),
    };
  }

  private async beat(): Promise<void> {
    const sentAt = performance.now();
    if (!this.alive) return;
    await this.guarded(this.connection.run('SELECT'));
    this.confirmedAt = sentAt;
  }

  private async guarded<T>(result: Promise<T>): Promise<T> {
    try {
      return await result;
    } catch (error) {
      this.connection.destroy();
      throw error;
    }
  }
}
