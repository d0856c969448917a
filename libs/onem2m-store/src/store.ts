/**
 * What the CSE needs from storage. Every store passes the one contract suite in test/contract.
 *
 * Each resource has a position: a number that rises in order of creation, with gaps. Instances (see `isInstance`) have
 * no children, and those of one parent and type form a log. A call costs what it returns, however long a log is.
 */

/** A resource's attributes by short name, as a retrieve returns them. */
export interface Attributes {
  rn: string;
  ty: number;
  ri: string;
  pi: string;
  ct: string;
  lt: string;
  lbl?: string[];
  acpi?: string[];
  et?: string;
  st?: number;
  cr?: string;
}

/** Immutable, all the way down: a store may hand the same object to every reader. */
export interface StoredResource<A extends Attributes = Attributes> {
  /** The root element, such as `m2m:cnt`. */
  readonly root: string;
  /** The names from below the CSEBase, such as `light_ae1/light`. The CSEBase's is empty. */
  readonly path: string;
  /** The canonical originator that created it, which the CSE remembers even without `cr`. */
  readonly owner: string;
  /** When the CSE must next look at it, in milliseconds since 1970, whole. */
  readonly dueAt?: number;
  /** What its type's module keeps for itself. Never sent. */
  readonly state?: Readonly<Record<string, unknown>>;
  readonly attributes: Readonly<A>;
}

export interface ChildQuery {
  readonly type?: number;
  readonly limit?: number;
  readonly newestFirst?: boolean;
}

export interface DescendantQuery {
  /** The root of the search, which is itself left out. */
  readonly below: StoredResource;
  /** Only resources of one of these types. */
  readonly types?: readonly number[];
  /** Only resources with at least one of these labels. Instances are found by label alone, and else left out. */
  readonly labels?: readonly string[];
  /** 1 means children only. */
  readonly maxDepth?: number;
  /** The `next` of the page before. */
  readonly after?: number;
  readonly limit: number;
}

export interface Page {
  /** Fewer than the limit, even none, may come though more follow: a page ends at `PAGE_BYTES`. */
  readonly resources: readonly StoredResource[];
  /** One for each resource. */
  readonly positions: readonly number[];
  /** Absent only when nothing follows. */
  readonly next?: number;
}

/** The instances of one type under one parent. */
export interface Log {
  readonly parentId: string;
  readonly type: number;
}

/** Part of a log. Bounds may be infinite. `ct` need not rise with the position, since clocks are set back. */
export interface LogRange extends Log {
  /** Positions, which are themselves left out. */
  readonly after?: number;
  readonly before?: number;
  /** `createdFrom <= ct < createdBefore`, in whole milliseconds since 1970. */
  readonly createdFrom?: number;
  readonly createdBefore?: number;
}

export interface LogPlace extends Log {
  readonly position: number;
}

/** A number of instances, and the sum of their `cs`. */
export interface Amount {
  readonly count: number;
  readonly bytes: number;
}

export interface QueueEntry<T = unknown> {
  /** Rises within a queue, in commit order, and is never used again, even after the queue was emptied. */
  readonly position: number;
  readonly item: T;
}

/** Indexed look-ups. Lists come in order of creation, so a parent precedes its children. */
export interface Reader {
  get(id: string): Promise<StoredResource | undefined>;
  at(path: string): Promise<StoredResource | undefined>;
  children(parentId: string, query?: ChildQuery): Promise<readonly StoredResource[]>;
  descendants(query: DescendantQuery): Promise<Page>;
  /** The first positions in the range, or the last ones in reverse. Loads no instance. */
  positions(range: LogRange, limit: number, newestFirst?: boolean): Promise<readonly number[]>;
  countInstances(range: LogRange): Promise<number>;
  /** Answers the first places, at least one, and ends at `PAGE_BYTES`. Undefined stands for an instance that is gone. */
  instancesAt(places: readonly LogPlace[]): Promise<readonly (StoredResource | undefined)[]>;
  /** The `state.time` of a log's instances, where it lies between the two or is one of them, lowest first. */
  generationTimes(log: Log, from: number, through: number): Promise<readonly number[]>;
  /** Resources whose `dueAt` is at most `time`, earliest first. Ends at `PAGE_BYTES`. */
  due(time: number, limit: number): Promise<readonly StoredResource[]>;
  /**
   * The oldest entries of a queue, or those that follow a position. The entry with which their JSON reaches `maxBytes`
   * is the last, so one always fits, and a short list does not mean that the queue has ended.
   */
  queued<T>(queue: string, limit: number, after?: number, maxBytes?: number): Promise<readonly QueueEntry<T>[]>;
  queueLength(queue: string): Promise<number>;
  /** The names of the queues that start with the prefix and are not empty. */
  queues(prefix: string): Promise<readonly string[]>;
}

/** Reads within a transaction see its own writes. */
export interface Transaction extends Reader {
  /** The ID and the path must be free. */
  insert(resource: StoredResource): Promise<void>;
  /** Replaces the resource of the same ID, which keeps its place, parent and type, and an instance its `ct` and `cs`. */
  replace(resource: StoredResource): Promise<void>;
  /** Removes the resource and everything below it. IDs and paths are free at once; the space may come back later. */
  remove(resource: StoredResource): Promise<void>;
  /**
   * Removes the fewest of a log's oldest instances that make up both the count and the bytes, or else all, and
   * returns what went. As with `remove`, only their space may come back later.
   */
  trim(log: Log, atLeast: Amount): Promise<Amount>;
  /** The item is any JSON value. */
  enqueue(queue: string, item: unknown): Promise<void>;
  /** Removes the entries up to and including a position, or all. */
  dequeue(queue: string, through?: number): Promise<void>;
  /** After the commit, tells the topic's subscribers in every process that shares the store. */
  publish(topic: string, message: string): void;
}

/** The right to do a job that only one of the processes sharing a store may do at a time. */
export interface Claim {
  /** False once released, or lost with the connection that held it. */
  readonly held: boolean;
  release(): Promise<void>;
}

/**
 * The `work` of `read` and `transact` must wait on nothing but the store, and must be safe to run again: a
 * store may batch work, and may repeat it after a conflict. What `work` throws comes out unchanged.
 */
export interface Store {
  /** Whether other processes may use it at the same time. */
  readonly isShared?: boolean;
  /** Sees every commit acknowledged before the call, and nothing uncommitted. */
  read<T>(work: (reader: Reader) => Promise<T>): Promise<T>;
  /** All or nothing, as if transactions ran one at a time. Resolves once the commit is on disk. */
  transact<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>;
  /** Messages are hints and may be lost with a connection. Returns a function that unsubscribes. */
  subscribe(topic: string, listener: (message: string) => void): () => void;
  /** Undefined while someone else holds the claim. */
  claim(name: string): Promise<Claim | undefined>;
  /** Rejects while the store cannot serve. */
  check(): Promise<void>;
  /** Finishes the transactions already begun. */
  close(): Promise<void>;
}
