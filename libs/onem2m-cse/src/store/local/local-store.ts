import type { Claim, Reader, Store, Transaction } from '../store.js';
import type { Engine } from './engine.js';
import { Scheduler } from './scheduler.js';

interface Subscriber {
  readonly listener: (message: string) => void;
}

/** A store in a file that one process owns, so messages and claims need not leave memory. */
export class LocalStore implements Store {
  private readonly scheduler: Scheduler;
  private readonly subscribers = new Map<string, Set<Subscriber>>();
  private readonly claims = new Map<string, Claim>();
  private closing?: Promise<void>;

  constructor(private readonly engine: Engine) {
    this.scheduler = new Scheduler(engine, (topic, message) => this.deliver(topic, message));
  }

  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.closing ? closed() : this.scheduler.read(work);
  }

  transact<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.closing ? closed() : this.scheduler.transact(work);
  }

  subscribe(topic: string, listener: (message: string) => void): () => void {
    const subscriber = { listener };
    const all = this.subscribers.get(topic) ?? new Set();
    this.subscribers.set(topic, all.add(subscriber));
    return () => {
      if (all.delete(subscriber) && all.size === 0) this.subscribers.delete(topic);
    };
  }

  claim(name: string): Promise<Claim | undefined> {
    if (this.closing) return closed();
    const { claims } = this;
    if (claims.has(name)) return Promise.resolve(undefined);
    const claim: Claim = {
      get held() {
        return claims.get(name) === claim;
      },
      release() {
        if (claim.held) claims.delete(name);
        return Promise.resolve();
      },
    };
    claims.set(name, claim);
    return Promise.resolve(claim);
  }

  async check(): Promise<void> {
    await this.read(() => Promise.resolve(this.engine.check()));
    // Only a commit can show that the disk takes writes again. No position is as low as 0, so this one removes nothing.
    if (this.scheduler.failing) await this.transact((transaction) => transaction.dequeue('', 0));
  }

  close(): Promise<void> {
    return (this.closing ??= this.scheduler.idle().then(() => {
      this.claims.clear();
      return this.engine.close();
    }));
  }

  private deliver(topic: string, message: string): void {
    for (const { listener } of [...(this.subscribers.get(topic) ?? [])]) {
      try {
        listener(message);
      } catch (error) {
        // The commit stands, whatever a listener makes of it.
        process.emitWarning(error instanceof Error ? error : String(error));
      }
    }
  }
}

function closed(): Promise<never> {
  return Promise.reject(new Error('The store is closed'));
}
