/**
 * What a transaction reads and writes, as keys. Each key is an advisory lock, and a commit's record in the change log
 * names the keys that it wrote.
 */
import { ResourceType } from '#core';

/** Every transaction shares this lock. One that looks everywhere, or needs too many locks, takes it for itself. */
export const WHOLE_STORE = '*';

/** PostgreSQL's table of locks holds about 6,400 by default, for all its sessions. */
const MOST_KEYS = 2000;

/** A child of the CSEBase with all that is below it, which as a rule is one registration; or the CSEBase alone. */
export function treeKey(path: string): string {
  const slash = path.indexOf('/');
  return `/${slash < 0 ? path : path.slice(0, slash)}`;
}

/** That no resource has the ID. */
export function idKey(id: string): string {
  return `#${id}`;
}

/** The queues whose names have the same second word, which says whose they are: `outbox SUBSCRIPTION TARGET`. */
export function queueKey(name: string): string {
  return `>${name.split(' ', 2).at(-1)}`;
}

export function isQueueKey(key: string): boolean {
  return key.startsWith('>');
}

export function queuesKey(prefix: string): string {
  return prefix.split(' ', 3).length === 3 ? queueKey(prefix) : WHOLE_STORE;
}

/** Which children of a type the CSEBase has. Its subscriptions are often listed; the others are often added to. */
export function listKey(type: number): string {
  return `${type === ResourceType.subscription ? '=' : '+'}${type}`;
}

/** Writers share such a key's lock, since they do not disturb each other, and a reader takes it for itself. */
function writersShare(key: string): boolean {
  return key.startsWith('+');
}

export class Footprint {
  readonly reads = new Set<string>();
  readonly writes = new Set<string>();

  get size(): number {
    return this.reads.size + this.writes.size;
  }

  get isWholeStore(): boolean {
    return this.writes.has(WHOLE_STORE);
  }

  add(key: string, writes: boolean): void {
    if (this.isWholeStore) return;
    (writes ? this.writes : this.reads).add(key);
    if (key !== WHOLE_STORE && this.size <= MOST_KEYS) return;
    for (const keys of [this.reads, this.writes]) {
      keys.clear();
      keys.add(WHOLE_STORE);
    }
  }

  include(other: Footprint): this {
    for (const key of other.reads) this.add(key, false);
    for (const key of other.writes) this.add(key, true);
    return this;
  }

  /** Each lock that it needs, and whether for itself. */
  locks(): Map<string, boolean> {
    const locks = new Map([[WHOLE_STORE, false]]);
    for (const key of this.reads) locks.set(key, writersShare(key));
    for (const key of this.writes) locks.set(key, !writersShare(key) || this.reads.has(key));
    return locks;
  }

  /** Whether it read anything that the keys stand for. */
  readsAny(written: ReadonlySet<string>): boolean {
    if (written.size === 0) return false;
    return this.isWholeStore || written.has(WHOLE_STORE) || [...this.reads].some((key) => written.has(key));
  }

  /** Whether another transaction's use of the key would need a lock that this one keeps from it. */
  excludes(key: string, writes: boolean): boolean {
    if (this.isWholeStore) return true;
    return !writersShare(key) && (this.writes.has(key) || (writes && this.reads.has(key)));
  }
}
