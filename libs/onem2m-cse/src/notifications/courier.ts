/** Sends one queue in order, and decides what is tried again and what is dropped. */
import { isRecord, isSuccess, reasonOf, ResourceType, type ResponsePrimitive, Status, type Subscription } from '#core';
import { elapsedOn, type FairShare, type Share } from '#runtime';
import type { Claim, QueueEntry, Reader } from '#store';
import type { Cse } from '../cse.js';
import { noteReachable, pauseUntilReachable } from '../outbound/reconnections.js';
import { isOfEra } from '../tree/era.js';
import { weightOf } from '../tree/weight.js';
import { type DropCause, ledgerOf } from './ledger.js';
import { type Owed, partsOf } from './outbox.js';
import { unpack } from './payloads.js';
import { countAgainstRate, isAtRateLimit } from './rate-limit.js';
import type { Receipts } from './receipts.js';
import { pauseAfterFailure } from './retry-pace.js';
import { isSilenced, type StoredSubscription } from './subscriber.js';
import { isBeyond, LATEST, type Outgoing, sendNotification } from './targets.js';
import { PAGE_BYTES, placesOfPage, turnsOf } from './turns.js';

const PAGE = 128;
const MOST_UNCONFIRMED = 2048;
const FIRST_DELAY_MS = 100;
const USUAL_DELAY_MS = 2000;
const LONGEST_DELAY_MS = 30_000;
const SEND_LATEST = 1;
/** A clock that moves this far against elapsed time has been set. */
const CLOCK_STEP_MS = 5000;

/** Answers that find fault with the message itself, so that sending it again cannot help. 5207 may be overload. */
const FINAL: readonly number[] = [
  Status.badRequest,
  Status.releaseVersionNotSupported,
  Status.operationNotAllowed,
  Status.unsupportedMediaType,
  Status.contentsUnacceptable,
  Status.notImplemented,
];
const UNANSWERED: readonly number[] = [Status.requestTimeout, Status.targetNotReachable];

/** The second has a part of the first's attributes. */
const WITH_TERMS: readonly number[] = [ResourceType.subscription, ResourceType.crossResourceSubscription];

type Entry = QueueEntry<Owed>;

interface Backlog {
  readonly entries: readonly Entry[];
  /** With those beyond the page. */
  readonly length: number;
  /** Absent once the subscription is gone or no longer names the target. */
  readonly terms?: Subscription;
  /** Its subscription's schedule or rate limit lets nothing go just now. */
  readonly isHeld?: boolean;
  /** Who created the source, for entries that name no owner. */
  readonly owner: string;
}

interface WantedTurn {
  readonly pool: FairShare;
  readonly owner: string;
  readonly places: number;
}

/** How a page has ended. */
type Next = 'more' | 'empty' | 'failed' | WantedTurn;

export class Courier {
  readonly #cse: Cse;
  readonly #queue: string;
  readonly #receipts: Receipts;
  /** When this process began to send, in elapsed time. Time before it is not held against a target. */
  readonly #startedAt: number;
  /** The last position delivered or dropped, and all such that may still be in the store. */
  #done = 0;
  #finished: number[] = [];
  #lastTried = 0;
  /** Who left the last attempt unanswered. One that answered with an error gets the whole back-off. */
  #silent = '';
  /** The last attempt ran into the time limit, which a connection that breaks does not. */
  #waitedInVain = false;
  /** Since when the target fails, in elapsed time, and how far the clock then was ahead of that. */
  #trouble?: { readonly since: number; readonly clockOffset: number; delay: number };
  #leastPause = 0;
  #turn?: Share;

  constructor(cse: Cse, queue: string, receipts: Receipts, startedAt: number) {
    this.#cse = cse;
    this.#queue = queue;
    this.#receipts = receipts;
    this.#startedAt = startedAt;
  }

  /** Returns when the queue is empty, the claim is lost or the CSE stops. */
  async drain(claim: Claim): Promise<void> {
    const mayGoOn = (): boolean => claim.held && !this.#cse.stopping.aborted;
    // All waiting is done here, where no page is held.
    for (let next: Next = 'more'; next !== 'empty';) {
      if (next === 'failed') await this.#backOff();
      else if (next !== 'more') this.#turn = await next.pool.take(next.owner, next.places);
      try {
        next = mayGoOn() ? await this.#sendPage(mayGoOn) : 'empty';
      } finally {
        this.#turn?.release();
        this.#turn = undefined;
      }
    }
  }

  async #sendPage(mayGoOn: () => boolean): Promise<Next> {
    const backlog = await this.#read();
    const { entries, length, terms } = backlog;
    const [head] = entries;
    if (!head) return 'empty';
    const { clock } = this.#cse;
    const missed =
      head.item.missed === true ||
      this.#trouble !== undefined ||
      clock.now() - head.item.since > elapsedOn(clock) - this.#startedAt + 1;
    if (!terms && missed && head.item.cached) {
      for (const entry of entries) {
        if (!entry.item.cached) break;
        this.#drop(entry, 'cancelled', 'its subscription has ended');
      }
      return 'more';
    }
    const latestOnly = terms?.ln === true || (terms?.pn === SEND_LATEST && missed);
    if (this.#trim(backlog, latestOnly)) return 'more';
    // The dispatcher's sweep comes back to a queue that is not empty.
    if (backlog.isHeld) return 'empty';
    const owner = head.item.owner ?? backlog.owner;
    const wanted = this.#takeTurn(entries, owner);
    if (wanted) return wanted;
    for (const entry of entries) {
      if (!mayGoOn()) return 'empty';
      const { item } = entry;
      const pc = item.parts ? await this.#cse.store.read((reader) => unpack(reader, item)) : item.pc;
      if (!pc) {
        this.#finish(entry);
        continue;
      }
      const isCounted = terms?.rl !== undefined && entry.position !== this.#lastTried;
      if (isCounted && !(await countAgainstRate(this.#cse, this.#queue))) return 'empty';
      const response = await this.#attempt(entry, { ...item, pc, ec: latestOnly ? LATEST : item.ec }, terms);
      if (isSuccess(response.rsc)) continue;
      this.#leastPause = pauseAfterFailure(this.#cse, owner, item.size ?? weightOf(pc));
      return mayGoOn() ? this.#afterFailure(entry, entries, response, terms) : 'empty';
    }
    // A later entry comes with a hint of its own, so an emptied queue need not be read again.
    return length === entries.length ? 'empty' : 'more';
  }

  async #read(): Promise<Backlog> {
    const queue = this.#queue;
    const { sourceId, target } = partsOf(queue);
    if (this.#finished.length >= MOST_UNCONFIRMED) {
      await this.#receipts.flush();
      this.#finished = [];
    }
    const turn = await turnsOf(this.#cse).reading.take('');
    const reading = this.#cse.store.read(async (reader) => {
      const entries = await reader.queued<Owed>(queue, PAGE, this.#done, PAGE_BYTES);
      if (entries.length === 0) return { entries, length: 0, owner: '' };
      const length = await this.#lengthWith(entries, reader);
      const source = await reader.get(sourceId);
      const attributes = source?.attributes;
      const subscription = attributes && WITH_TERMS.includes(attributes.ty) ? (attributes as Subscription) : undefined;
      const terms = subscription?.nu.includes(target) ? subscription : undefined;
      const [stored, now] = [source as StoredSubscription, this.#cse.clock.now()];
      const isRepeat = entries[0]?.position === this.#lastTried;
      const isHeld = terms && (isSilenced(stored, now) || (!isRepeat && isAtRateLimit(stored, target, now)));
      return { entries, length, terms, isHeld, owner: source?.owner ?? '' };
    });
    return reading.finally(() => turn.release());
  }

  /** How many are still to be sent, given the page that they start with. */
  async #lengthWith(page: readonly Entry[], reader: Reader): Promise<number> {
    // JSON takes at most eight times a value's weight, so such a page ended only because the queue did.
    if (page.length < PAGE && 8 * weightOf(page) < PAGE_BYTES) return page.length;
    const [first] = await reader.queued(this.#queue, 1);
    const lingering = this.#finished.filter((position) => position >= (first?.position ?? Infinity));
    return Math.max((await reader.queueLength(this.#queue)) - lingering.length, page.length);
  }

  /** Drops the oldest of what is too many, and tells whether it did. */
  #trim({ entries, length }: Backlog, latestOnly: boolean): boolean {
    const room = latestOnly ? 1 : this.#cse.settings.notificationQueue;
    if (length <= room) return false;
    const reason = latestOnly ? 'a newer one replaces it' : `more than ${room} were waiting (--notification-queue)`;
    for (const entry of entries.slice(0, length - room))
      this.#drop(entry, latestOnly ? 'superseded' : 'overflow', reason);
    return true;
  }

  /** Returns the turn to wait for, unless the page may be sent now. */
  #takeTurn(entries: readonly Entry[], owner: string): WantedTurn | undefined {
    const places = placesOfPage(entries);
    if (this.#turn && this.#turn.places >= places) return undefined;
    this.#turn?.release();
    const pool = turnsOf(this.#cse)[this.#trouble ? 'retrying' : 'sending'];
    this.#turn = pool.tryTake(owner, places);
    // With room to spare, or a queue that keeps growing would never fit the turn that it waited for.
    return this.#turn ? undefined : { pool, owner, places: 2 * places };
  }

  async #attempt(entry: Entry, outgoing: Outgoing, terms?: Subscription): Promise<ResponsePrimitive> {
    const cse = this.#cse;
    const { position } = entry;
    const { rqi, target } = outgoing;
    const start = performance.now();
    const { response, url, silent = '' } = await sendNotification(cse, outgoing);
    const { rsc } = response;
    const reason = isSuccess(rsc) ? undefined : reasonOf(response);
    ledgerOf(cse).noteAttempt(this.#queue, { at: cse.clock.now(), rqi, url, rsc, reason });
    if (terms?.nse) {
      const batch = outgoing.pc['m2m:agn'];
      const events = isRecord(batch) ? (batch['m2m:sgn'] as unknown[]).length : 1;
      const noec = position === this.#lastTried ? 0 : events;
      const tally = { rqs: events, rsr: UNANSWERED.includes(rsc) ? 0 : events, noec };
      this.#receipts.add(this.#queue, { through: this.#done, tally });
    }
    this.#lastTried = position;
    // Its other queues need not sit out their pauses.
    if (reason === undefined && this.#silent !== '') noteReachable(cse, this.#silent);
    this.#silent = silent;
    this.#waitedInVain = rsc === Status.requestTimeout && performance.now() - start > cse.settings.requestTimeout / 2;
    if (reason === undefined) {
      if (this.#trouble) cse.log.info({ rqi, target }, 'notifications get through again');
      this.#trouble = undefined;
      this.#finish(entry);
    }
    return response;
  }

  async #afterFailure(
    entry: Entry,
    page: readonly Entry[],
    response: ResponsePrimitive,
    terms?: Subscription,
  ): Promise<Next> {
    const { clock, log, settings, stopping } = this.#cse;
    const reason = reasonOf(response);
    // While the subscription stands, "not found" may be a CSE or an AE that is about to register again.
    if (FINAL.includes(response.rsc) || (response.rsc === Status.notFound && !terms)) {
      this.#drop(entry, 'refused', reason);
      return 'more';
    }
    const isUp = response.rsc !== Status.targetNotReachable && !isBeyond(this.#cse, entry.item.target, this.#silent);
    // Devices of the guide's era answer only the notifications that they understand.
    const isIgnored = isUp && this.#waitedInVain && isOfEra(entry.item);
    if (isIgnored && terms && terms.pn === undefined && (await this.#hasNext(entry))) {
      this.#drop(entry, 'ignored', reason);
      return 'more';
    }
    const [now, elapsed] = [clock.now(), elapsedOn(clock)];
    if (!this.#trouble) log.warn({ rqi: entry.item.rqi, target: entry.item.target }, `notification waits: ${reason}`);
    // Once the clock has been set, the time stamps from before say nothing, so the time limit starts anew.
    if (!this.#trouble || Math.abs(now - elapsed - this.#trouble.clockOffset) > CLOCK_STEP_MS)
      this.#trouble = { since: elapsed, clockOffset: now - elapsed, delay: FIRST_DELAY_MS };

    // The target's time starts when it first fails, so neither a backlog nor the CSE's own downtime counts.
    const limit = settings.notificationRetry * 1000;
    if (terms?.pn === undefined && elapsed - this.#trouble.since >= limit) {
      // A target that is up may take the next, so each gets an attempt of its own.
      if (isUp) {
        if (Math.abs(now - entry.item.since) < limit) return 'failed';
        this.#drop(entry, 'expired', reason);
        return 'more';
      }
      for (let entries = page; entries.length > 0 && !stopping.aborted; { entries } = await this.#read()) {
        const young = entries.findIndex(({ item }) => Math.abs(now - item.since) < limit);
        const expired = entries.slice(0, young < 0 ? undefined : young).filter(({ position }) => position > this.#done);
        for (const each of expired) this.#drop(each, 'expired', reason);
        if (young >= 0) break;
      }
    }
    return 'failed';
  }

  async #hasNext({ position }: Entry): Promise<boolean> {
    return (await this.#cse.store.read((reader) => reader.queued(this.#queue, 1, position))).length > 0;
  }

  async #backOff(): Promise<void> {
    const trouble = this.#trouble;
    if (!trouble) return;
    const longest = Math.max(USUAL_DELAY_MS, (elapsedOn(this.#cse.clock) - trouble.since) / 30);
    await pauseUntilReachable(this.#cse, this.#silent, Math.max(trouble.delay, this.#leastPause));
    trouble.delay = Math.min(trouble.delay * 2, longest, LONGEST_DELAY_MS);
  }

  #drop(entry: Entry, cause: DropCause, reason: string): void {
    const { rqi, target } = entry.item;
    const { log, clock } = this.#cse;
    const fields = { rqi, target, source: partsOf(this.#queue).sourceId, cause };
    log[cause === 'superseded' ? 'info' : 'warn'](fields, `notification dropped: ${reason}`);
    ledgerOf(this.#cse).noteDrop(this.#queue, clock.now(), cause, reason);
    this.#finish(entry);
  }

  #finish({ position, item }: Entry): void {
    this.#done = position;
    this.#finished.push(position);
    this.#receipts.add(this.#queue, {
      through: position,
      holds: item.parts !== undefined || this.#cse.quotas !== undefined,
    });
  }
}
