import { formatAfter } from '../format.js';
import { closed } from '../local/local-store.js';
import type { Claim, Reader, Store, Transaction } from '../store.js';
import { Topics } from '../topics.js';
import { Connection, nameOf, refusal } from './connection.js';
import { Messages } from './messages.js';
import { Presence } from './presence.js';
import { Scheduler } from './scheduler.js';
import { MIGRATIONS, setUp } from './schema.js';

const RECONNECT_MS = 500;
const CHECK_MS = 5000;

/** A store that several processes share. Each has two sessions: one for its batches, one for messages and claims. */
export class PostgresStore implements Store {
  readonly isShared = true;
  private readonly topics = new Topics();
  private readonly messages: Messages;
  private readonly scheduler: Scheduler;
  private presence?: Presence;
  private joining?: Promise<Presence>;
  private rejoin?: NodeJS.Timeout;
  private closing?: Promise<void>;

  private constructor(
    private readonly url: string,
    private readonly schema: number,
    connection: Connection,
    format: number,
  ) {
    this.messages = new Messages(schema, this.topics);
    this.scheduler = new Scheduler(connection, () => Connection.open(url), format, this.messages);
  }

  static async open(url: string, migrations = MIGRATIONS): Promise<Store> {
    let connection: Connection | undefined;
    try {
      connection = await Connection.open(url);
      await connection.run('BEGIN');
      const schema = await setUp(connection, nameOf(url), migrations);
      await connection.run('COMMIT');
      const store = new PostgresStore(url, schema, connection, formatAfter(migrations));
      await store.present();
      store.rejoin = setInterval(() => void store.present().catch(() => undefined), RECONNECT_MS).unref();
      return store;
    } catch (error) {
      connection?.destroy();
      throw refusal(url, error);
    }
  }

  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.closing ? closed() : this.scheduler.run(work, false);
  }

  transact<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.closing ? closed() : this.scheduler.run(work, true);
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
    clearInterval(this.rejoin);
    return (this.closing ??= this.scheduler.close().then(async () => {
      await this.joining?.catch(() => undefined);
      await this.presence?.connection.close();
    }));
  }

  private async probe(): Promise<void> {
    await this.read(() => Promise.resolve());
    // Only a commit can show that writes work again. No position is as low as 0, so this one removes nothing.
    if (this.scheduler.failing) await this.transact((transaction) => transaction.dequeue('', 0));
    if (!this.closing) await this.present();
  }

  private present(): Promise<Presence> {
    if (this.presence?.alive) return Promise.resolve(this.presence);
    return (this.joining ??= Presence.open(this.url, this.schema, this.messages)
      .then((presence) => (this.presence = presence))
      .finally(() => (this.joining = undefined)));
  }
}
