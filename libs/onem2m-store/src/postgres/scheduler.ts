import type { Reader, Transaction } from '../store.js';
import { Cache } from './cache.js';
import { ChangeLog } from './change-log.js';
import { Connection } from './connection.js';
import { WHOLE_STORE } from './footprint.js';
import { answer, contend, type Job, JobQueue, perform } from './job.js';
import type { Messages } from './messages.js';
import { Queries } from './queries.js';
import { ReadSession } from './session.js';
import { Snapshot } from './view.js';
import { parkIfKeptOut, type Surroundings, WriteRound } from './write-round.js';

const LANES = 6;
/** So many lanes at most wait for locks, which leaves the others to those who need not wait. */
const WAITING_LANES = 3;
/** The first lanes stay connected; the others close when they have been idle for a while. */
const LASTING_LANES = 2;
const IDLE_MS = 30_000;
const [FIRST_CACHE_BYTES, OTHER_CACHE_BYTES] = [2 ** 25, 2 ** 22];

/** A wait for locks goes in spells, with a pause that lets the jobs behind it pass, and has an end. */
const LOCK_SPELL_MS = 500;
const LOCK_PAUSE_MS = 25;
const LONGEST_LOCK_WAIT_MS = 30_000;

/** A session with its own cache, which does one batch at a time. */
interface Lane {
  readonly index: number;
  log?: ChangeLog;
  busySince?: number;
  round?: WriteRound;
  /** After it failed to connect. */
  restsUntil: number;
  idleTimer?: NodeJS.Timeout;
}

export interface Database {
  readonly url: string;
  readonly schema: number;
  readonly format: number;
  readonly messages: Messages;
}

const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');
/** SQLSTATE classes 22, 23 and 54 blame the data, so one piece of work and not its batch. */
const blamesData = (error: unknown): boolean => /^(22|23|54)...$/.test(codeOf(error));
const [LOCK_TIMEOUT, NO_ROOM_FOR_LOCKS] = ['55P03', '53200'];

/**
 * Gives the work that waits to lanes. The first lane does it all, in turns of reads and writes, so that its cache is
 * warm and its commits are shared. Only while it is held up, by long work or by a lock, does the next take over.
 * Lanes keep out of each other's way just as processes do.
 */
export class Scheduler implements Surroundings {
  /** True from a failed batch of writes until one has written. */
  failing = false;
  readonly schema: number;
  readonly queue = new JobQueue<Transaction>();
  readonly rounds = new Set<WriteRound>();
  contended: Surroundings['contended'];
  private readonly reads = new JobQueue<Reader>();
  private readonly lanes = Array.from({ length: LANES }, (_, index): Lane => ({ index, restsUntil: 0 }));
  /** A running mean, which includes what a busy machine adds: more lanes would not help there. */
  private roundTripMs = 1;
  private tickets = 0;
  private unanswered = 0;
  private isDispatchDue = false;
  private lookAgain?: NodeJS.Timeout;
  private onIdle?: () => void;

  constructor(private readonly database: Database) {
    this.schema = database.schema;
  }

  /** Connects ahead of need. A lane that cannot connect now tries again when it has work. */
  async warmUp(): Promise<void> {
    await Promise.allSettled(this.lanes.slice(0, LASTING_LANES).map((lane) => this.connect(lane)));
  }

  read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.submit(this.reads, work);
  }

  transact<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.submit(this.queue, work);
  }

  lastTicket(): number {
    return this.tickets;
  }

  /** How long work may keep other work waiting. */
  patienceMs(): number {
    return 15 + 4 * this.roundTripMs;
  }

  /** Ends the sessions that have gone silent, so that their work fails or moves to new ones. */
  dropSilentSessions(): void {
    for (const { log } of this.lanes) log?.connection.probe(2000);
  }

  /** Finishes the work given so far. */
  async close(): Promise<void> {
    while (this.unanswered > 0 || this.lanes.some((lane) => lane.busySince !== undefined)) {
      await new Promise<void>((resolve) => (this.onIdle = resolve));
    }
    for (const lane of this.lanes) clearTimeout(lane.idleTimer);
    await Promise.all(this.lanes.map(async ({ log }) => log?.connection.close()));
  }

  private submit<S extends Reader, T>(queue: JobQueue<S>, work: (session: S) => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const counted = (settle: Job['resolve']) => (value: unknown) => {
        this.unanswered--;
        this.onIdle?.();
        settle(value);
      };
      this.unanswered++;
      queue.add({ ticket: ++this.tickets, work, resolve: counted(resolve as Job['resolve']), reject: counted(reject) });
      this.dispatchSoon();
    });
  }

  /** Waits for the end of the event loop's turn, in which more work may come. */
  private dispatchSoon(): void {
    if (this.isDispatchDue) return;
    this.isDispatchDue = true;
    setImmediate(() => {
      this.isDispatchDue = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    const now = performance.now();
    const patience = this.patienceMs();
    let [reads, writes] = [this.reads.jobs.length > 0, this.queue.jobs.length > 0];
    if (!reads && !writes) return;
    for (const lane of this.lanes) {
      if (lane.busySince === undefined) {
        if (lane.restsUntil > now) continue;
        void this.serve(lane, reads, writes);
        break;
      }
      reads &&= now - lane.busySince >= patience;
      // While a lane goes from job to job it will get to the writes, which so keep their order.
      writes &&= now - (lane.round?.progressAt ?? lane.busySince) >= patience;
      if (!reads && !writes) break;
    }
    this.lookAgain ??= setTimeout(() => {
      this.lookAgain = undefined;
      this.dispatchSoon();
    }, patience / 4);
  }

  private async serve(lane: Lane, reads: boolean, writes: boolean): Promise<void> {
    lane.busySince = performance.now();
    const log = lane.log && !lane.log.connection.lost ? lane.log : await this.reconnect(lane);
    if (log && reads) await this.serveReads(log);
    if (log && writes && !log.connection.lost) await this.serveWrites(lane, log);
    lane.busySince = undefined;
    if (lane.index >= LASTING_LANES) {
      clearTimeout(lane.idleTimer);
      lane.idleTimer = setTimeout(() => this.retire(lane), IDLE_MS).unref();
    }
    this.onIdle?.();
    this.dispatchSoon();
  }

  private retire(lane: Lane): void {
    if (lane.busySince !== undefined) return;
    void lane.log?.connection.close();
    lane.log = undefined;
  }

  /** The cache starts empty, since the server may now be a restored one. */
  private async connect(lane: Lane): Promise<ChangeLog> {
    const connection = await Connection.open(this.database.url, { lockTimeoutMs: LOCK_SPELL_MS });
    const cache = new Cache(lane.index === 0 ? FIRST_CACHE_BYTES : OTHER_CACHE_BYTES);
    return (lane.log = new ChangeLog(connection, cache, this.database.format));
  }

  private async reconnect(lane: Lane): Promise<ChangeLog | undefined> {
    const lastTicket = this.tickets;
    try {
      return await this.connect(lane);
    } catch (error) {
      // The server may only have no room for one more session.
      if (lane.index > 0) lane.restsUntil = performance.now() + 1000;
      else {
        for (const { jobs } of [this.reads, this.queue]) {
          const later = jobs.findIndex(({ ticket }) => ticket > lastTicket);
          for (const job of jobs.splice(0, later < 0 ? jobs.length : later)) job.reject(error);
        }
      }
      return undefined;
    }
  }

  /** The snapshot is taken after the reads were asked for, so it has every commit that was acknowledged by then. */
  private async serveReads(log: ChangeLog): Promise<void> {
    const { connection } = log;
    const first = this.reads.jobs.shift();
    if (!first) return;
    const jobs = [first];
    for (let job; !first.careful && (job = this.reads.next(Infinity));) jobs.push(job);
    let snapshot: Snapshot;
    try {
      const began = performance.now();
      snapshot = await Snapshot.take(log);
      this.roundTripMs += (Math.min(performance.now() - began, 5 * this.roundTripMs + 5) - this.roundTripMs) / 8;
    } catch (error) {
      return this.fail(this.reads, jobs, connection, error);
    }
    const queries = new Queries(snapshot);
    const lost: Job<Reader>[] = [];
    await Promise.all(
      jobs.map(async (job) => {
        const outcome = await perform(job, new ReadSession(queries));
        if (snapshot.failure) lost.push(job);
        else answer(job, outcome);
      }),
    );
    if (snapshot.failure) this.fail(this.reads, lost, connection, snapshot.failure);
    else connection.run('COMMIT').catch(() => connection.destroy());
  }

  private async serveWrites(lane: Lane, log: ChangeLog): Promise<void> {
    const round = this.openRound();
    if (!round) return;
    const { connection } = log;
    lane.round = round;
    lane.busySince = performance.now();
    try {
      await round.run(log);
      if (round.batch?.hasWritten) this.failing = false;
      for (const job of round.jobs) this.queue.add(job);
      this.database.messages.publish(connection, round.messages);
    } catch (error) {
      if (round.isWaitingForLocks && codeOf(error) === LOCK_TIMEOUT) {
        round.batch?.abandon();
        for (const job of round.jobs) this.postpone(job);
      } else this.failRound(round, connection, error);
    }
    lane.round = undefined;
    this.rounds.delete(round);
    for (const job of round.parked) this.queue.add(job);
  }

  /** Starts with the oldest job that need not wait for another round. */
  private openRound(): WriteRound | undefined {
    const others = [...this.rounds];
    for (let job; (job = this.queue.jobs.shift());) {
      if (parkIfKeptOut(job, others)) continue;
      const round = new WriteRound(job, this);
      if (job.contention?.waits) {
        if (others.filter((other) => other.isWaitingForLocks).length >= WAITING_LANES) {
          // Its locks may come free meanwhile, which a try finds out without a lane to wait in.
          job.contention.waits = false;
          this.postpone(job);
          continue;
        }
        round.intend(job.contention.wanted);
      }
      this.rounds.add(round);
      return round;
    }
    return undefined;
  }

  private postpone(job: Job): void {
    if (performance.now() - (job.contention?.since ?? Infinity) > LONGEST_LOCK_WAIT_MS) {
      return job.reject(new Error(`Another transaction has kept a lock for over ${LONGEST_LOCK_WAIT_MS / 1000} s`));
    }
    setTimeout(() => {
      this.queue.add(job);
      this.dispatchSoon();
    }, LOCK_PAUSE_MS);
  }

  private failRound(round: WriteRound, connection: Connection, error: unknown): void {
    const jobs = [...round.jobs];
    // These end the transaction for certain. A row that is locked by something other than a CSE gives a timeout.
    if (codeOf(error) === LOCK_TIMEOUT || codeOf(error) === NO_ROOM_FOR_LOCKS) {
      connection.destroy();
      for (const job of jobs) {
        job.careful = true;
        const { wanted } = contend(job);
        if (codeOf(error) === NO_ROOM_FOR_LOCKS) wanted.add(WHOLE_STORE, true);
        this.postpone(job);
      }
      return;
    }
    // Never run again: a commit whose answer was lost may have been made.
    if (round.batch?.isCommitting) for (const job of jobs) job.retried = true;
    if (!blamesData(error)) this.failing = true;
    this.fail(this.queue, jobs, connection, error);
  }

  /** Runs the jobs of a failed batch once more if that may help, and else rejects them. */
  private fail<S extends Reader>(queue: JobQueue<S>, jobs: Job<S>[], connection: Connection, error: unknown): void {
    // A connection that died while idle shows it only when it is used.
    const died = connection.lost || (error as { severity?: string }).severity === 'FATAL';
    connection.destroy();
    for (const job of jobs) {
      if (blamesData(error) && !job.careful) job.careful = true;
      else if (died && !job.retried) job.retried = true;
      else {
        job.reject(error);
        continue;
      }
      queue.add(job);
    }
  }
}
