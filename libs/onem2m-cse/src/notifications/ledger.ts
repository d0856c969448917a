/** What this process has delivered, tried and dropped since it started: for the console and for /metrics. */
import { perCse } from '../tree/per-cse.js';

export const DROP_CAUSES = ['expired', 'refused', 'overflow', 'superseded', 'cancelled', 'quota', 'ignored'] as const;
export type DropCause = (typeof DROP_CAUSES)[number];

interface DeliveryAttempt {
  /** Milliseconds since 1970. */
  readonly at: number;
  readonly rqi: string;
  /** The URL that it went to. Absent when it failed before one was found. */
  readonly url?: string;
  readonly rsc: number;
  /** Why it failed. Absent for a delivery. */
  readonly reason?: string;
}

export interface History {
  /** Oldest first. */
  readonly attempts: DeliveryAttempt[];
  delivered: number;
  dropped: number;
  lastDrop?: { readonly at: number; readonly cause: DropCause; readonly reason: string };
}

const ATTEMPTS_KEPT = 5;
const QUEUES_KEPT = 2000;
const LONGEST_REASON = 500;

class Ledger {
  delivered = 0;
  failed = 0;
  readonly dropped = Object.fromEntries(DROP_CAUSES.map((cause) => [cause, 0])) as Record<DropCause, number>;
  // Two generations, so that the queues least recently used are forgotten at no cost to the others.
  #recent = new Map<string, History>();
  #older = new Map<string, History>();

  /** By queue: called at its next attempt. */
  readonly watchers = new Map<string, () => void>();

  find(queue: string): History | undefined {
    return this.#recent.get(queue) ?? this.#older.get(queue);
  }

  noteAttempt(queue: string, attempt: DeliveryAttempt): void {
    const history = this.#open(queue);
    const { reason } = attempt;
    const kept = reason === undefined ? attempt : { ...attempt, reason: reason.slice(0, LONGEST_REASON) };
    if (history.attempts.push(kept) > ATTEMPTS_KEPT) history.attempts.shift();
    if (reason === undefined) {
      this.delivered++;
      history.delivered++;
    } else this.failed++;
    if (this.watchers.size > 0) this.watchers.get(queue)?.();
  }

  noteDrop(queue: string, at: number, cause: DropCause, reason: string): void {
    const history = this.#open(queue);
    this.dropped[cause]++;
    history.dropped++;
    history.lastDrop = { at, cause, reason: reason.slice(0, LONGEST_REASON) };
  }

  #open(queue: string): History {
    let history = this.#recent.get(queue);
    if (history) return history;
    history = this.#older.get(queue) ?? { attempts: [], delivered: 0, dropped: 0 };
    if (this.#recent.size >= QUEUES_KEPT) [this.#older, this.#recent] = [this.#recent, new Map<string, History>()];
    this.#recent.set(queue, history);
    return history;
  }
}

export const ledgerOf = perCse(() => new Ledger());
