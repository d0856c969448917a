import type {
  Amount,
  ChildQuery,
  DescendantQuery,
  Log,
  LogPlace,
  LogRange,
  Page,
  QueueEntry,
  StoredResource,
  Transaction,
} from '../store.js';
import type { Tables } from './tables.js';

export type Message = [topic: string, message: string];

/** What one piece of work sees of a batch. Its calls run in the order in which it made them. */
export class Session implements Transaction {
  readonly messages: Message[] = [];
  /** A transaction with a failed write fails, even if the work catches the error. */
  failedWrite?: Error;
  private ended = false;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly tables: Tables) {}

  get(id: string): Promise<StoredResource | undefined> {
    return this.call(() => this.tables.get(id));
  }

  at(path: string): Promise<StoredResource | undefined> {
    return this.call(() => this.tables.at(path));
  }

  children(parentId: string, query?: ChildQuery): Promise<readonly StoredResource[]> {
    return this.call(() => this.tables.children(parentId, query));
  }

  descendants(query: DescendantQuery): Promise<Page> {
    return this.call(() => this.tables.descendants(query));
  }

  positions(range: LogRange, limit: number, newestFirst?: boolean): Promise<readonly number[]> {
    return this.call(() => this.tables.positions(range, limit, newestFirst));
  }

  countInstances(range: LogRange): Promise<number> {
    return this.call(() => this.tables.countInstances(range));
  }

  instancesAt(places: readonly LogPlace[]): Promise<readonly (StoredResource | undefined)[]> {
    return this.call(() => this.tables.instancesAt(places));
  }

  generationTimes(log: Log, from: number, through: number): Promise<readonly number[]> {
    return this.call(() => this.tables.generationTimes(log, from, through));
  }

  due(time: number, limit: number): Promise<readonly StoredResource[]> {
    return this.call(() => this.tables.due(time, limit));
  }

  queued<T>(queue: string, limit: number, after?: number, maxBytes?: number): Promise<readonly QueueEntry<T>[]> {
    return this.call(() => this.tables.queued<T>(queue, limit, after, maxBytes));
  }

  queueLength(queue: string): Promise<number> {
    return this.call(() => this.tables.queueLength(queue));
  }

  queues(prefix: string): Promise<readonly string[]> {
    return this.call(() => this.tables.queues(prefix));
  }

  insert(resource: StoredResource): Promise<void> {
    return this.call(() => this.tables.insert(resource), true);
  }

  replace(resource: StoredResource): Promise<void> {
    return this.call(() => this.tables.replace(resource), true);
  }

  remove(resource: StoredResource): Promise<void> {
    return this.call(() => this.tables.remove(resource), true);
  }

  trim(log: Log, atLeast: Amount): Promise<Amount> {
    return this.call(() => this.tables.trim(log, atLeast), true);
  }

  enqueue(queue: string, item: unknown): Promise<void> {
    return this.call(() => this.tables.enqueue(queue, item), true);
  }

  dequeue(queue: string, through?: number): Promise<void> {
    return this.call(() => this.tables.dequeue(queue, through), true);
  }

  publish(topic: string, message: string): void {
    this.messages.push([topic, message]);
  }

  /** Resolves once the calls already made have ended, so that none reaches into the next piece of work. */
  end(): Promise<unknown> {
    this.ended = true;
    return this.last;
  }

  private call<T>(operation: () => Promise<T>, writes = false): Promise<T> {
    if (this.ended) return Promise.reject(new Error('The read or transaction has ended'));
    const result = this.last.then(() => (this.failedWrite ? Promise.reject(this.failedWrite) : operation()));
    this.last = result.catch((error: unknown) => {
      if (writes) this.failedWrite ??= error as Error;
    });
    return result;
  }
}
