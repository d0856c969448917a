/** What the CSE needs from storage. Every store passes the one contract suite in test/store. */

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
  /** Only resources with at least one of these labels. */
  readonly labels?: readonly string[];
  /** 1 means children only. */
  readonly maxDepth?: number;
  /** The `next` of the page before. */
  readonly after?: number;
  readonly limit: number;
}

export interface Page {
  readonly resources: readonly StoredResource[];
  /** Absent only when nothing follows. */
  readonly next?: number;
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
  /** Resources whose `dueAt` is at most `time`, earliest first. */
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
  /** Replaces the resource of the same ID, which keeps its place, parent and type. */
  replace(resource: StoredResource): Promise<void>;
  /** Removes the resource and everything below it. */
  remove(resource: StoredResource): Promise<void>;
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
