/** Works off one queue of duties. It never gives up on a CSE that is away, since a copy must converge. */
import { OneM2MError, Status } from '#core';
import type { Claim, QueueEntry, Transaction } from '#store';
import type { Cse } from '../cse.js';
import type { Drainer } from '../notifications/dispatcher.js';
import { releaseOwed } from '../notifications/outbox.js';
import { pauseAfterFailure } from '../notifications/retry-pace.js';
import { turnsOf } from '../notifications/turns.js';
import { pauseUntilReachable } from '../outbound/reconnections.js';
import { entriesOf } from '../tree/queue-pages.js';
import { announcedTo, type Duty, isWaiting, rewrite, waitingKey } from './duties.js';
import { PROGRESS, stalledQueues } from './await-copies.js';
import { Peer } from './peer.js';
import { deleteStrays, reconcile } from './reconcile.js';

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 10_000;
const SHORT_QUEUE = 1000;

/** Answers that may be different later, though the peer is up: it is full, or the registration is being renewed. */
const PASSING: readonly number[] = [Status.notFound, Status.originatorHasNoPrivilege, Status.notAcceptable, 4107];

function kindOf({ status }: OneM2MError): 'refused' | 'passing' | 'away' {
  if (PASSING.includes(status)) return 'passing';
  return status === Status.requestTimeout || (status >= 5000 && status !== Status.notImplemented) ? 'away' : 'refused';
}

class Announcer implements Drainer {
  readonly #cse: Cse;
  readonly #queue: string;
  readonly #peer: Peer;
  /** Zero while all goes well. */
  #delay = 0;
  #tidyAt = SHORT_QUEUE;

  constructor(cse: Cse, queue: string, target: string) {
    this.#cse = cse;
    this.#queue = queue;
    this.#peer = new Peer(cse, target);
  }

  async drain(claim: Claim): Promise<void> {
    const cse = this.#cse;
    try {
      while (claim.held && !cse.stopping.aborted) {
        const [entry] = await cse.store.read((reader) => reader.queued<Duty>(this.#queue, 1));
        if (!entry) return;
        const failure = await this.#attempt(entry.item);
        if (cse.stopping.aborted) return;
        await (failure ? this.#afterFailure(entry, failure) : this.#finish(entry));
      }
    } finally {
      stalledQueues(cse).delete(this.#queue);
    }
  }

  async #attempt({ id, withdraw, tenant }: Duty): Promise<OneM2MError | undefined> {
    const [cse, peer] = [this.#cse, this.#peer];
    const turn = await turnsOf(cse)[this.#delay > 0 ? 'retrying' : 'sending'].take(tenant, 1);
    try {
      if (withdraw !== undefined) {
        // An AE that has registered again goes on using the reservation of its ID.
        const isInUse = withdraw === `${peer.id}/${id}` && (await cse.store.read((reader) => reader.get(id)));
        return isInUse ? undefined : void (await peer.delete(withdraw));
      }
      // From here on, a change of the original owes a duty of its own.
      const isFirst = await cse.store.read((reader) => isWaiting(reader, id, peer.id));
      if (isFirst) await cse.store.transact((store) => store.dequeue(waitingKey(id, peer.id)));
      if ((await reconcile(cse, peer, id)) === undefined && !isFirst) await deleteStrays(cse, peer, id);
      return undefined;
    } catch (error) {
      if (error instanceof OneM2MError) return error;
      throw error;
    } finally {
      turn.release();
    }
  }

  async #finish({ position }: QueueEntry<Duty>): Promise<void> {
    this.#delay = 0;
    stalledQueues(this.#cse).delete(this.#queue);
    await this.#cse.store.transact(async (store) => {
      await releaseOwed(this.#cse, store, this.#queue, position);
      await store.dequeue(this.#queue, position);
      store.publish(PROGRESS, this.#queue);
    });
  }

  async #afterFailure(entry: QueueEntry<Duty>, failure: OneM2MError): Promise<void> {
    const [cse, queue] = [this.#cse, this.#queue];
    const fields = { ri: entry.item.id, target: this.#peer.id };
    const kind = kindOf(failure);
    if (kind === 'refused') {
      cse.log.warn(fields, `announcement refused: ${failure.message}`);
      return this.#finish(entry);
    }
    const isNews = this.#delay === 0;
    if (isNews) cse.log.warn(fields, `announcement waits: ${failure.message}`);
    stalledQueues(cse).add(queue);
    const length = await cse.store.read((reader) => reader.queueLength(queue));
    // What comes behind may be the deletion that makes room.
    const stepsBack = kind === 'passing' && length > 1;
    if (isNews || stepsBack || length > this.#tidyAt) {
      await cse.store.transact(async (store) => {
        if (stepsBack) {
          await store.dequeue(queue, entry.position);
          await store.enqueue(queue, entry.item);
        }
        if (length > this.#tidyAt) await this.#tidy(store);
        store.publish(PROGRESS, queue);
      });
      if (length > this.#tidyAt)
        this.#tidyAt = SHORT_QUEUE + 2 * (await cse.store.read((reader) => reader.queueLength(queue)));
    }
    this.#delay = Math.min(Math.max(2 * this.#delay, FIRST_DELAY_MS), LONGEST_DELAY_MS);
    await pauseUntilReachable(
      cse,
      this.#peer.silent,
      Math.max(this.#delay, pauseAfterFailure(cse, entry.item.tenant, 0)),
    );
  }

  /** Forgets what came and went during an outage, such as the instances that a container has evicted. */
  async #tidy(store: Transaction): Promise<void> {
    const target = this.#peer.id;
    const kept: Duty[] = [];
    for await (const { item } of entriesOf<Duty>(store, this.#queue)) {
      const { id, withdraw, owner, size = 0 } = item;
      if (withdraw !== undefined || (await store.get(id)) || !(await isWaiting(store, id, target))) {
        kept.push(item);
        continue;
      }
      await store.dequeue(waitingKey(id, target));
      if (owner !== undefined) this.#cse.quotas?.releaseNotification(store, owner, size);
    }
    await rewrite(store, this.#queue, kept);
  }
}

export function announcerFor(cse: Cse, queue: string): Drainer | undefined {
  const target = announcedTo(queue);
  return target === undefined ? undefined : new Announcer(cse, queue, target);
}
