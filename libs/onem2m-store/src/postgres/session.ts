import type {
  Amount,
  ChildQuery,
  DescendantQuery,
  Log,
  LogPlace,
  LogRange,
  Page,
  QueueEntry,
  Reader,
  StoredResource,
  Transaction,
} from '../store.js';
import { Conflict } from './batch.js';

export type Message = [topic: string, message: string];

/** What one piece of work sees of the store. Its calls run in the order in which it made them. */
export class ReadSession<Target extends Reader = Reader> implements Reader {
  /** Once set, every call fails, and so does the work, even if it catches the error. */
  failure?: Error;
  private ended = false;
  private last: Promise<unknown> = Promise.resolve();

  constructor(protected readonly target: Target) {}

  get(id: string): Promise<StoredResource | undefined> {
    return this.call(() => this.target.get(id));
  }

  at(path: string): Promise<StoredResource | undefined> {
    return this.call(() => this.target.at(path));
  }

  children(parentId: string, query?: ChildQuery): Promise<readonly StoredResource[]> {
    return this.call(() => this.target.children(parentId, query));
  }

  descendants(query: DescendantQuery): Promise<Page> {
    return this.call(() => this.target.descendants(query));
  }

  positions(range: LogRange, limit: number, newestFirst?: boolean): Promise<readonly number[]> {
    return this.call(() => this.target.positions(range, limit, newestFirst));
  }

  countInstances(range: LogRange): Promise<number> {
    return this.call(() => this.target.countInstances(range));
  }

  instancesAt(places: readonly LogPlace[]): Promise<readonly (StoredResource | undefined)[]> {
    return this.call(() => this.target.instancesAt(places));
  }

  generationTimes(log: Log, from: number, through: number): Promise<readonly number[]> {
    return this.call(() => this.target.generationTimes(log, from, through));
  }

  due(time: number, limit: number): Promise<readonly StoredResource[]> {
    return this.call(() => this.target.due(time, limit));
  }

  queued<T>(queue: string, limit: number, after?: number, maxBytes?: number): Promise<readonly QueueEntry<T>[]> {
    return this.call(() => this.target.queued<T>(queue, limit, after, maxBytes));
  }

  queueLength(queue: string): Promise<number> {
    return this.call(() => this.target.queueLength(queue));
  }

  queues(prefix: string): Promise<readonly string[]> {
    return this.call(() => this.target.queues(prefix));
  }

  /** Resolves once the calls already made have ended, so that none reaches into the next piece of work. */
  end(): Promise<unknown> {
    this.ended = true;
    return this.last;
  }

  protected call<T>(operation: () => Promise<T>, writes = false): Promise<T> {
    if (this.ended) return Promise.reject(new Error('The read or transaction has ended'));
    const result = this.last.then(() => (this.failure ? Promise.reject(this.failure) : operation()));
    this.last = result.catch((error: unknown) => {
      if (writes || error instanceof Conflict) this.failure ??= error as Error;
    });
    return result;
  }
}

export class WriteSession extends ReadSession<Omit<Transaction, 'publish'>> implements Transaction {
  readonly messages: Message[] = [];

  insert(resource: StoredResource): Promise<void> {
    return this.call(() => this.target.insert(resource), true);
  }

  replace(resource: StoredResource): Promise<void> {
    return this.call(() => this.target.replace(resource), true);
  }

  remove(resource: StoredResource): Promise<void> {
    return this.call(() => this.target.remove(resource), true);
  }

  trim(log: Log, atLeast: Amount): Promise<Amount> {
    return this.call(() => this.target.trim(log, atLeast), true);
  }

  enqueue(queue: string, item: unknown): Promise<void> {
    return this.call(() => this.target.enqueue(queue, item), true);
  }

  dequeue(queue: string, through?: number): Promise<void> {
    return this.call(() => this.target.dequeue(queue, through), true);
  }

  publish(topic: string, message: string): void {
    this.messages.push([topic, message]);
  }
}
