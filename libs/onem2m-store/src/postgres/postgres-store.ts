import { formatAfter, type Report } from '../format.js';
import { closed } from '../local/local-store.js';
import type { Claim, Reader, Store, Transaction } from '../store.js';
import { Topics } from '../topics.js';
import { Connection, nameOf, refusal } from './connection.js';
import { Janitor } from './janitor.js';
import { Messages } from './messages.js';
import { Presence } from './presence.js';
import { Scheduler } from './scheduler.js';
import { MIGRATIONS, setUp } from './schema.js';

const RECONNECT_MS = 500;
const JANITOR_MS = 1000;
const CHECK_MS = 5000;
const PROBE_QUEUE = 'store probe';

/** A store that several processes share. Each has sessions for its batches, and one for messages and claims. */
export class PostgresStore implements Store {
  readonly isShared = true;
  private readonly topics = new Topics();
  private readonly messages: Messages;
  private readonly scheduler: Scheduler;
  private readonly janitor: Janitor;
  private presence?: Presence;
  private joining?: Promise<Presence>;
  private timers: NodeJS.Timeout[] = [];
  private closing?: Promise<void>;

  private constructor(
    private readonly url: string,
    private readonly schema: number,
    format: number,
  ) {
    const messages = (this.messages = new Messages(schema, this.topics));
    this.scheduler = new Scheduler({ url, schema, format, messages });
    this.janitor = new Janitor(url, schema);
  }

  static async open(url: string, migrations = MIGRATIONS, report?: Report): Promise<Store> {
    let connection: Connection | undefined;
    try {
      connection = await Connection.open(url, { timeoutMs: 0 });
      await connection.run('BEGIN');
      const schema = await setUp(connection, nameOf(url), migrations, report);
      await connection.run('COMMIT');
      const store = new PostgresStore(url, schema, formatAfter(migrations));
      await Promise.all([store.present(), connection.close()]);
      await store.scheduler.warmUp();
      store.timers = [
        setInterval(() => void store.present().catch(() => undefined), RECONNECT_MS).unref(),
        setInterval(() => store.presence && store.janitor.look(store.presence.connection), JANITOR_MS).unref(),
      ];
      return store;
    } catch (error) {
      connection?.destroy();
      throw refusal(url, error);
    }
  }

  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.closing ? closed() : this.scheduler.read(work);
  }

  transact<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.closing ? closed() : this.scheduler.transact(work);
  }

  subscribe(topic: string, listener: (message: string) => void): () => void {
    return this.topics.subscribe(topic, listener);
  }

  async claim(name: string): Promise<Claim | undefined> {
    return this.closing ? closed() : (await this.present()).claim(name);
  }

  async check(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`PostgreSQL did not answer within ${CHECK_MS / 1000} s`)), CHECK_MS);
    });
    await Promise.race([this.probe(), late]).finally(() => clearTimeout(timer));
  }

  close(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    return (this.closing ??= this.scheduler.close().then(async () => {
      await this.janitor.stop();
      await this.joining?.catch(() => undefined);
      await this.presence?.connection.close();
    }));
  }

  private async probe(): Promise<void> {
    await this.read(() => Promise.resolve());
    // Only a commit can show that writes work again.
    if (this.scheduler.failing) {
      await this.transact((transaction) => transaction.enqueue(PROBE_QUEUE, null));
      await this.transact((transaction) => transaction.dequeue(PROBE_QUEUE));
    }
    if (!this.closing) await this.present();
  }

  private present(): Promise<Presence> {
    if (this.presence?.alive) return Promise.resolve(this.presence);
    // After a failover the old server may answer nothing, and close nothing.
    const onLost = (): void => {
      this.scheduler.dropSilentSessions();
      this.janitor.dropSilentSession();
    };
    return (this.joining ??= Presence.open(this.url, this.schema, this.messages, onLost)
      .then((presence) => (this.presence = presence))
      .finally(() => (this.joining = undefined)));
  }
}
