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
import type { Engine } from './engine.js';

/** What one piece of work sees of the engine, for as long as it runs. */
export class Session implements Transaction {
  readonly messages: [topic: string, message: string][] = [];
  wrote = false;
  ended = false;
  /** A write may fail halfway, so its transaction fails even if the work catches the error. */
  failedWrite?: Error;

  constructor(private readonly engine: Engine) {}

  get(id: string): Promise<StoredResource | undefined> {
    return this.call(() => this.engine.get(id));
  }

  at(path: string): Promise<StoredResource | undefined> {
    return this.call(() => this.engine.at(path));
  }

  children(parentId: string, query?: ChildQuery): Promise<readonly StoredResource[]> {
    return this.call(() => this.engine.children(parentId, query));
  }

  descendants(query: DescendantQuery): Promise<Page> {
    return this.call(() => this.engine.descendants(query));
  }

  positions(range: LogRange, limit: number, newestFirst?: boolean): Promise<readonly number[]> {
    return this.call(() => this.engine.positions(range, limit, newestFirst));
  }

  countInstances(range: LogRange): Promise<number> {
    return this.call(() => this.engine.countInstances(range));
  }

  instancesAt(places: readonly LogPlace[]): Promise<readonly (StoredResource | undefined)[]> {
    return this.call(() => this.engine.instancesAt(places));
  }

  generationTimes(log: Log, from: number, through: number): Promise<readonly number[]> {
    return this.call(() => this.engine.generationTimes(log, from, through));
  }

  due(time: number, limit: number): Promise<readonly StoredResource[]> {
    return this.call(() => this.engine.due(time, limit));
  }

  queued<T>(queue: string, limit: number, after?: number, maxBytes?: number): Promise<readonly QueueEntry<T>[]> {
    return this.call(() => this.engine.queued(queue, limit, after, maxBytes) as readonly QueueEntry<T>[]);
  }

  queueLength(queue: string): Promise<number> {
    return this.call(() => this.engine.queueLength(queue));
  }

  queues(prefix: string): Promise<readonly string[]> {
    return this.call(() => this.engine.queues(prefix));
  }

  insert(resource: StoredResource): Promise<void> {
    return this.call(() => this.engine.insert(resource), true);
  }

  replace(resource: StoredResource): Promise<void> {
    return this.call(() => this.engine.replace(resource), true);
  }

  remove(resource: StoredResource): Promise<void> {
    return this.call(() => this.engine.remove(resource), true);
  }

  trim(log: Log, atLeast: Amount): Promise<Amount> {
    return this.call(() => this.engine.trim(log, atLeast), true);
  }

  enqueue(queue: string, item: unknown): Promise<void> {
    return this.call(() => this.engine.enqueue(queue, item), true);
  }

  dequeue(queue: string, through?: number): Promise<void> {
    return this.call(() => this.engine.dequeue(queue, through), true);
  }

  reclaim(): Promise<void> {
    return this.call(() => this.engine.reclaim?.(), true);
  }

  publish(topic: string, message: string): void {
    this.messages.push([topic, message]);
  }

  private call<T>(operation: () => T, writes = false): Promise<T> {
    if (this.ended) return Promise.reject(new Error('The read or transaction has ended'));
    if (this.failedWrite) return Promise.reject(this.failedWrite);
    try {
      if (writes && !this.wrote) {
        this.engine.begin();
        this.wrote = true;
      }
      return Promise.resolve(operation());
    } catch (thrown) {
      const error = thrown as Error;
      if (writes) this.failedWrite = error;
      this.engine.failed?.(error);
      return Promise.reject(error);
    }
  }
}
