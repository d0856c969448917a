import type { Reader, Transaction } from '../store.js';
import { Footprint } from './footprint.js';
import type { ReadSession } from './session.js';

/** A call of `read` or `transact` that has no answer yet. */
export interface Job<S extends Reader = Transaction> {
  /** Rises in the order of the calls. */
  readonly ticket: number;
  readonly work: (session: S) => Promise<unknown>;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
  /** Runs in a batch of its own, since its last one failed on someone's data. */
  careful?: boolean;
  /** Has had its second try after a lost connection. */
  retried?: boolean;
  /** What its last run had used when it was cut short. Later jobs do not write that ahead of it. */
  used?: Footprint;
  contention?: Contention;
}

/** Since a job was first refused a lock: what it has needed, from when, and whether it now waits for that. */
interface Contention {
  readonly wanted: Footprint;
  readonly since: number;
  waits: boolean;
}

/** Notes a refusal. After the first the job just tries again, since most locks are held for one round trip. */
export function contend(job: Job): Contention {
  if (job.contention) job.contention.waits = true;
  return (job.contention ??= { wanted: new Footprint(), since: performance.now(), waits: false });
}

export interface Outcome {
  readonly failed: boolean;
  /** What the work returned or threw. */
  readonly value: unknown;
}

export async function perform<S extends Reader>(job: Job<S>, session: S & ReadSession): Promise<Outcome> {
  let outcome: Outcome;
  try {
    outcome = { failed: false, value: await job.work(session) };
  } catch (value) {
    outcome = { failed: true, value };
  }
  await session.end();
  return !outcome.failed && session.failure ? { failed: true, value: session.failure } : outcome;
}

export function answer({ resolve, reject }: Job<never>, { failed, value }: Outcome): void {
  (failed ? reject : resolve)(value);
}

/** Jobs that wait, oldest first. */
export class JobQueue<S extends Reader> {
  readonly jobs: Job<S>[] = [];

  add(job: Job<S>): void {
    const { jobs } = this;
    const later =
      (jobs.at(-1)?.ticket ?? 0) < job.ticket ? jobs.length : jobs.findIndex((each) => each.ticket > job.ticket);
    jobs.splice(later, 0, job);
  }

  /** Whether a job that came before this one has used the key, and waits to run again. */
  hasOlderUser({ ticket }: Job<S>, key: string): boolean {
    for (const job of this.jobs) {
      if (job.ticket > ticket) break;
      if (job.used?.excludes(key, true)) return true;
    }
    return false;
  }

  /** The next job that can share a batch, if it was given no later than the ticket. */
  next(lastTicket: number): Job<S> | undefined {
    const [job] = this.jobs;
    return job && !job.careful && job.ticket <= lastTicket ? this.jobs.shift() : undefined;
  }
}
