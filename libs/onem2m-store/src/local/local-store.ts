import type { Claim, Reader, Store, Transaction } from '../store.js';
import { Topics } from '../topics.js';
import type { Engine } from './engine.js';
import { Scheduler } from './scheduler.js';

const RETRY_MS = 1000;

/** A store in a file that one process owns, so messages and claims need not leave memory. */
export class LocalStore implements Store {
  private readonly scheduler: Scheduler;
  private readonly topics = new Topics();
  private readonly claims = new Map<string, Claim>();
  private isReclaiming = false;
  private closing?: Promise<void>;

  constructor(private readonly engine: Engine) {
    this.scheduler = new Scheduler(
      engine,
      (topic, message) => this.topics.deliver(topic, message),
      () => this.reclaim(),
    );
    this.reclaim();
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
    // Only a commit can show that the disk takes writes again. No position is as low as 0, so this one removes nothing.
    if (this.scheduler.failing) await this.transact((transaction) => transaction.dequeue('', 0));
    await this.read(() => Promise.resolve(this.engine.check()));
  }

  close(): Promise<void> {
    return (this.closing ??= this.scheduler.idle().then(async () => {
      this.claims.clear();
      await this.engine.beforeClose?.();
      return this.engine.close();
    }));
  }

  /** Gives back the space of what was removed, one slice to a batch. What a close cuts short goes on at the next start. */
  private reclaim(): void {
    if (this.isReclaiming || this.closing || !this.engine.hasGarbage) return;
    this.isReclaiming = true;
    const again = (): void => {
      this.isReclaiming = false;
      this.reclaim();
    };
    // The scheduler has noted a failure, and `check` tells of it.
    this.scheduler.transact((session) => session.reclaim()).then(again, () => setTimeout(again, RETRY_MS).unref());
  }
}

export function closed(): Promise<never> {
  return Promise.reject(new Error('The store is closed'));
}
