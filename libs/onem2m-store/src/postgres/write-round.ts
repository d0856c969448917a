import type { Transaction } from '../store.js';
import { Batch, Conflict, type Run } from './batch.js';
import type { ChangeLog } from './change-log.js';
import { Footprint } from './footprint.js';
import { answer, contend, type Job, type JobQueue, type Outcome, perform } from './job.js';
import { Mutations } from './mutations.js';
import { type Message, WriteSession } from './session.js';

/** These bound how long a batch keeps its locks from the other processes, and how many it takes. */
const MOST_JOBS = 256;
const MOST_KEYS = 500;
const MOST_PATIENCES = 5;
/** For so long after a round has been refused everything, its keys are waited for without a try. */
const CONTENDED_MS = 1000;

/** What a round needs of its scheduler. */
export interface Surroundings {
  readonly schema: number;
  readonly queue: JobQueue<Transaction>;
  /** This process's open rounds. */
  readonly rounds: ReadonlySet<WriteRound>;
  contended?: { readonly wanted: Footprint; readonly until: number };
  lastTicket(): number;
  patienceMs(): number;
}

interface Attempt {
  readonly job: Job;
  readonly run: Run;
  readonly outcome: Outcome;
  readonly messages: readonly Message[];
}

/** Takes waiting transactions through one batch: runs each until it counts or has to wait, and commits. */
export class WriteRound {
  /** When it last went on to another job. */
  progressAt = performance.now();
  isWaitingForLocks = false;
  /** The jobs that it has taken and not yet answered. */
  readonly jobs = new Set<Job>();
  /** Jobs that met this round's keys in another, and wait for its end. */
  readonly parked: Job[] = [];
  readonly messages: Message[] = [];
  batch?: Batch;
  private readonly footprint = new Footprint();
  private current?: {
    readonly job: Job;
    readonly run: Run;
    readonly session: WriteSession;
    readonly interrupt: () => void;
  };
  private attempts: Attempt[] = [];
  private readonly counted: Attempt[] = [];
  private isClosed: boolean;

  constructor(
    private readonly first: Job,
    private readonly surroundings: Surroundings,
  ) {
    this.jobs.add(first);
    this.isClosed = first.careful === true;
    for (const key of first.used?.reads ?? []) this.footprint.add(key, false);
  }

  /** Announces the locks that it will wait for, so that other jobs that need them join it. */
  intend(wanted: Footprint): void {
    this.footprint.include(wanted);
    this.isWaitingForLocks = true;
  }

  /** Whether another round's job has to wait for this one before it uses the key. Only older readers keep a writer out. */
  keepsOut(job: Job, key: string, writes: boolean): boolean {
    return this.footprint.excludes(key, writes && this.first.ticket < job.ticket);
  }

  /** The jobs that are left in `jobs` afterwards have to run again. */
  async run(log: ChangeLog): Promise<void> {
    const { first, surroundings } = this;
    const careful = first.careful === true;
    const batch = new Batch(log, { schema: surroundings.schema, careful, admit: (...use) => this.admit(...use) });
    this.batch = batch;
    if (this.isWaitingForLocks) {
      // Enough numbers, as a rule, to spare a round trip while the locks are held.
      await batch.catchUp(
        this.footprint,
        4 * Math.min(8 + surroundings.queue.jobs.length + this.parked.length, MOST_JOBS),
      );
      this.isWaitingForLocks = false;
      for (const job of this.parked.splice(0)) surroundings.queue.add(job);
    } else if (log.isBehind) await batch.catchUp();

    let watched: unknown;
    const watch = setInterval(() => {
      if (this.current && this.current === watched) this.onSlowJob();
      watched = this.current;
    }, surroundings.patienceMs() / 2);
    try {
      await this.runJobs(batch, new Mutations(batch, careful));
    } finally {
      clearInterval(watch);
    }
    await batch.commit();
    for (const { job, outcome, messages } of this.counted) {
      this.jobs.delete(job);
      if (!outcome.failed) for (const message of messages) this.messages.push(message);
      answer(job, outcome);
    }
    if (this.counted.length > 0 || !first.contention || !batch.wasRefused) return;
    // With nothing else to do, trying again at once would only spin.
    for (const { contention } of this.jobs) if (contention) contention.waits = true;
    surroundings.contended = { wanted: first.contention.wanted, until: performance.now() + CONTENDED_MS };
  }

  private async runJobs(batch: Batch, mutations: Mutations): Promise<void> {
    const lastTicket = this.surroundings.lastTicket();
    const deadline = performance.now() + MOST_PATIENCES * this.surroundings.patienceMs();
    for (let job: Job | undefined = this.first; job; job = this.next(lastTicket, deadline)) {
      await this.attempt(job, batch, mutations);
    }
    // A stale job runs again under the locks that it now has, so it gets further each time.
    for (let stale; (stale = await this.validate(batch)).length > 0;) {
      for (const job of stale) await this.attempt(job, batch, mutations);
    }
  }

  private next(lastTicket: number, deadline: number): Job | undefined {
    const isFull = this.attempts.length >= MOST_JOBS || this.footprint.size > MOST_KEYS || this.progressAt > deadline;
    for (let job; !this.isClosed && !isFull && (job = this.surroundings.queue.next(lastTicket));) {
      if (parkIfKeptOut(job, this.others())) continue;
      this.jobs.add(job);
      return job;
    }
    return undefined;
  }

  private others(): WriteRound[] {
    return [...this.surroundings.rounds].filter((round) => round !== this);
  }

  private async attempt(job: Job, batch: Batch, mutations: Mutations): Promise<void> {
    this.progressAt = performance.now();
    const session = new WriteSession(mutations);
    const run = batch.start();
    const outcome = await new Promise<Outcome | undefined>((resolve) => {
      this.current = { job, run, session, interrupt: () => void session.end().then(() => resolve(undefined)) };
      void perform(job, session).then(resolve);
    });
    this.current = undefined;
    const isCutShort = !outcome || session.failure instanceof Conflict;
    if (isCutShort) job.used = run.footprint;
    if (isCutShort || outcome.failed) await batch.undo(!isCutShort);
    else await batch.keep();
    if (batch.failure) throw batch.failure;
    if (!this.jobs.has(job) || (isCutShort && !run.verdict)) return;
    this.attempts.push({ job, run, outcome: outcome as Outcome, messages: session.messages });
  }

  /** Returns the jobs that can run again at once. */
  private async validate(batch: Batch): Promise<Job[]> {
    if (this.attempts.length === 0) return [];
    await batch.validate();
    const stale: Job[] = [];
    for (const attempt of this.attempts.splice(0)) {
      const { job, run } = attempt;
      if (!run.verdict) this.counted.push(attempt);
      else if (run.verdict === 'stale') stale.push(job);
      else {
        job.used = run.footprint;
        contend(job).wanted.include(run.footprint);
      }
    }
    return stale;
  }

  private admit(key: string, writes: boolean): void {
    const { current, surroundings } = this;
    const isNew = !(writes ? this.footprint.writes : this.footprint.reads).has(key) && !this.footprint.isWholeStore;
    if (!isNew || !current) return;
    const other = this.others().find((round) => round.keepsOut(current.job, key, writes));
    if (other) {
      this.jobs.delete(current.job);
      other.parked.push(current.job);
    } else if (writes && surroundings.queue.hasOlderUser(current.job, key)) this.isClosed = true;
    else if (current.job === this.first && this.decideToWait(key)) this.isClosed = true;
    else return this.footprint.add(key, writes);
    throw (current.session.failure = new Conflict());
  }

  /** Whether the first job had better start again by waiting, since other processes keep writing the key. */
  private decideToWait(key: string): boolean {
    const { contended } = this.surroundings;
    if (this.first.contention || !contended?.wanted.writes.has(key) || contended.until < performance.now())
      return false;
    const contention = contend(this.first);
    contention.wanted.include(contended.wanted);
    return (contention.waits = true);
  }

  /** If jobs that have nothing to do with it would wait for a slow one, it is stopped, and starts a new batch. */
  private onSlowJob(): void {
    if (!this.current) return;
    const { run, session, interrupt } = this.current;
    const shared = [...this.footprint.writes].filter((key) => run.footprint.excludes(key, true));
    const isRelated = ({ run: { footprint } }: Attempt): boolean => shared.some((key) => footprint.excludes(key, true));
    if (this.attempts.every(isRelated) && this.counted.every(isRelated)) return;
    this.isClosed = true;
    session.failure = new Conflict();
    interrupt();
  }
}

/** Spares a job the run that would only find again what its last one did: that it has to wait for one of the rounds. */
export function parkIfKeptOut(job: Job, rounds: readonly WriteRound[]): boolean {
  const { reads = [], writes = [] } = job.used ?? {};
  const obstacle = rounds.find(
    (round) =>
      [...reads].some((key) => round.keepsOut(job, key, false)) ||
      [...writes].some((key) => round.keepsOut(job, key, true)),
  );
  obstacle?.parked.push(job);
  return obstacle !== undefined;
}
