/** Sends one queue in order, and decides what is tried again and what is dropped. */
import { isRecord, isSuccess, reasonOf, ResourceType, type ResponsePrimitive, Status, type Subscription } from '#core';
import type { Claim, QueueEntry } from '#store';
import type { Cse } from '../cse.js';
import { pauseUntilReachable } from '../outbound/reconnections.js';
import { type DropCause, ledgerOf } from './delivery-report.js';
import { type Owed, partsOf } from './outbox.js';
import type { Receipts } from './receipts.js';
import { LATEST, sendNotification } from './targets.js';

const PAGE = 128;
const FIRST_DELAY_MS = 100;
const USUAL_DELAY_MS = 2000;
const LONGEST_DELAY_MS = 30_000;
const SEND_LATEST = 1;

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

type Entry = QueueEntry<Owed>;

interface Backlog {
  readonly entries: readonly Entry[];
  /** With those beyond the page. After a full page it also counts those whose receipt is not yet committed. */
  readonly length: number;
  /** Absent once the subscription is gone or no longer names the target. */
  readonly terms?: Subscription;
}

export class Courier {
  readonly #cse: Cse;
  readonly #queue: string;
  readonly #receipts: Receipts;
  /** When this process began to send. Time before it is not held against a target. */
  readonly #startedAt: number;
  /** The last position delivered or dropped, and the last known to have left the store. */
  #done = 0;
  #confirmed = 0;
  #lastTried = 0;
  /** Who left the last attempt unanswered. One that answered with an error gets the whole back-off. */
  #silent = '';
  #trouble?: { readonly since: number; delay: number };

  constructor(cse: Cse, queue: string, receipts: Receipts, startedAt: number) {
    this.#cse = cse;
    this.#queue = queue;
    this.#receipts = receipts;
    this.#startedAt = startedAt;
  }

  /** Returns when the queue is empty, the claim is lost or the CSE stops. */
  async drain(claim: Claim): Promise<void> {
    const mayGoOn = (): boolean => claim.held && !this.#cse.stopping.aborted;
    while (mayGoOn()) {
      const { entries, length, terms } = await this.#read();
      const [head] = entries;
      if (!head) return;
      const missed = this.#trouble !== undefined || head.item.since < this.#startedAt;
      if (!terms && missed && head.item.cached) {
        for (const entry of entries) {
          if (!entry.item.cached) break;
          this.#drop(entry, 'cancelled', 'its subscription has ended');
        }
        continue;
      }
      const latestOnly = terms?.ln === true || (terms?.pn === SEND_LATEST && missed);
      const room = latestOnly ? 1 : this.#cse.settings.notificationQueue;
      if (length > room) {
        if (entries.length === PAGE && this.#confirmed < this.#done) {
          await this.#receipts.flush();
          this.#confirmed = this.#done;
          continue;
        }
        const reason = latestOnly ? 'a newer one replaces it' : `more than ${room} were waiting (--notification-queue)`;
        for (const entry of entries.slice(0, length - room))
          this.#drop(entry, latestOnly ? 'superseded' : 'overflow', reason);
        continue;
      }
      for (const entry of entries) {
        if (!mayGoOn()) return;
        const response = await this.#attempt(entry, latestOnly, terms);
        if (isSuccess(response.rsc)) continue;
        if (mayGoOn()) await this.#afterFailure(entry, entries, response, terms);
        break;
      }
      // A later entry comes with a hint of its own, so an emptied queue need not be read again.
      if (length === entries.length && this.#done === entries.at(-1)?.position) return;
    }
  }

  #read(): Promise<Backlog> {
    const queue = this.#queue;
    const { sourceId, target } = partsOf(queue);
    return this.#cse.store.read(async (reader) => {
      const entries = await reader.queued<Owed>(queue, PAGE, this.#done);
      const length = entries.length < PAGE ? entries.length : await reader.queueLength(queue);
      const source = entries.length > 0 ? (await reader.get(sourceId))?.attributes : undefined;
      const subscription = source?.ty === ResourceType.subscription ? (source as Subscription) : undefined;
      return { entries, length, terms: subscription?.nu.includes(target) ? subscription : undefined };
    });
  }

  async #attempt(entry: Entry, latestOnly: boolean, terms?: Subscription): Promise<ResponsePrimitive> {
    const cse = this.#cse;
    const { item, position } = entry;
    const { rqi, target } = item;
    const { response, url, silent = '' } = await sendNotification(cse, latestOnly ? { ...item, ec: LATEST } : item);
    const { rsc } = response;
    const reason = isSuccess(rsc) ? undefined : reasonOf(response);
    ledgerOf(cse).noteAttempt(this.#queue, { at: cse.clock.now(), rqi, url, rsc, reason });
    if (terms?.nse) {
      const batch = item.pc['m2m:agn'];
      const events = isRecord(batch) ? (batch['m2m:sgn'] as unknown[]).length : 1;
      const noec = position === this.#lastTried ? 0 : events;
      this.#receipts.add(this.#queue, this.#done, { rqs: events, rsr: UNANSWERED.includes(rsc) ? 0 : events, noec });
    }
    this.#lastTried = position;
    this.#silent = silent;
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
  ): Promise<void> {
    const { clock, log, settings, stopping } = this.#cse;
    const reason = reasonOf(response);
    // While the subscription stands, "not found" may be a CSE or an AE that is about to register again.
    if (FINAL.includes(response.rsc) || (response.rsc === Status.notFound && !terms)) {
      return this.#drop(entry, 'refused', reason);
    }
    const now = clock.now();
    if (!this.#trouble) log.warn({ rqi: entry.item.rqi, target: entry.item.target }, `notification waits: ${reason}`);
    const trouble = (this.#trouble ??= { since: now, delay: FIRST_DELAY_MS });

    // The target's time starts when it first fails, so neither a backlog nor the CSE's own downtime counts.
    const oldest = now - settings.notificationRetry * 1000;
    if (terms?.pn === undefined && trouble.since <= oldest) {
      for (let entries = page; entries.length > 0 && !stopping.aborted; { entries } = await this.#read()) {
        const young = entries.findIndex(({ item }) => item.since > oldest);
        const expired = entries.slice(0, young < 0 ? undefined : young).filter(({ position }) => position > this.#done);
        for (const each of expired) this.#drop(each, 'expired', reason);
        if (young >= 0) break;
      }
    }
    await pauseUntilReachable(this.#cse, this.#silent, trouble.delay);
    const longest = Math.min(Math.max(USUAL_DELAY_MS, (now - trouble.since) / 30), LONGEST_DELAY_MS);
    trouble.delay = Math.min(trouble.delay * 2, longest);
  }

  #drop(entry: Entry, cause: DropCause, reason: string): void {
    const { rqi, target } = entry.item;
    const { log, clock } = this.#cse;
    const fields = { rqi, target, source: partsOf(this.#queue).sourceId, cause };
    log[cause === 'superseded' ? 'info' : 'warn'](fields, `notification dropped: ${reason}`);
    ledgerOf(this.#cse).noteDrop(this.#queue, clock.now(), cause, reason);
    this.#finish(entry);
  }

  #finish({ position }: Entry): void {
    this.#done = position;
    this.#receipts.add(this.#queue, position);
  }
}
