/**
 * How a session keeps its cache true. Each commit adds a record under its transaction ID, and a session asks for the
 * records that its last snapshot did not see. So there is no counter for which all writers would queue.
 */
import { randomInt } from 'node:crypto';
import { StartupError } from '#runtime';
import type { Cache, Change } from './cache.js';
import type { Connection } from './connection.js';
import { idKey, WHOLE_STORE } from './footprint.js';
import { sql } from './statements.js';

/** A commit that changed more than this tells the other sessions to start their caches anew. */
export const MOST_CHANGES = 2000;
/** A record carries a changed resource up to this size, which spares the others a fetch of a container's counters. */
const LONGEST_BODY = 2000;

type Commit = [keys: string[], changes: Change[] | null];

/** What other sessions have committed. */
export interface News {
  /** The keys that they wrote. */
  written(): Set<string>;
  /** Numbers for new resources and queue entries, higher than any that they used. */
  readonly numbers: number[];
  /** Brings the cache up to date. It must hold no write that depends on what they changed. */
  apply(): void;
}

export class ChangeLog {
  private readonly writer = randomInt(2 ** 47);
  private snapshot: string | null = null;
  private readAt = -Infinity;

  constructor(
    readonly connection: Connection,
    readonly cache: Cache,
    private readonly format: number,
  ) {}

  /** Whether work that starts from the cache is likely to have to run again. */
  get isBehind(): boolean {
    return performance.now() - this.readAt > 1000;
  }

  async read(count = 0): Promise<News> {
    const [format, snapshot, commits, numbers] = await this.connection.row<[number, string, Commit[] | null, number[]]>(
      sql.news,
      this.snapshot,
      this.writer,
      count,
    );
    if (format !== this.format) throw new StartupError(`The store now has the format ${format}. Upgrade onem2m-kit.`);
    return {
      written: () => new Set(commits?.flatMap(keysOf) ?? [WHOLE_STORE]),
      numbers,
      apply: () => {
        for (const [, changes] of commits ?? [[[], null]]) {
          if (changes) for (const change of changes) this.cache.apply(change);
          else this.cache.clear();
        }
        this.snapshot = snapshot;
        this.readAt = performance.now();
      },
    };
  }

  /** Call while the keys' locks are held, which puts the records of one key in order. */
  append(keys: Iterable<string>, changes: readonly Change[]): Promise<unknown> {
    const commit: Commit = [[...keys], changes.length > MOST_CHANGES ? null : withLastBodies(changes)];
    return this.connection.rows(sql.record, this.writer, JSON.stringify(commit));
  }
}

export function replacement(sequence: number, body: string): Change {
  return body.length > LONGEST_BODY ? ['replace', sequence] : ['replace', sequence, body];
}

/** With the IDs of new instances, which take no lock. */
function keysOf([keys, changes]: Commit): string[] {
  return changes
    ? [...keys, ...changes.flatMap((each) => (each[0] === 'insert' ? idKey(each[4]) : []))]
    : [WHOLE_STORE];
}

function withLastBodies(changes: readonly Change[]): Change[] {
  const last = new Map<unknown, Change>();
  for (const change of changes) if (change[0] === 'replace') last.set(change[1], change);
  return changes.filter((change) => change[0] !== 'replace' || last.get(change[1]) === change);
}
