/** Takes finished notifications out of their queues, many to a commit. A crash before it repeats them and loses none. */
import { messageOf, type NotificationStatsInfo } from '#core';
import type { Transaction } from '#store';
import type { Cse } from '../cse.js';
import { partsOf, releaseOwed } from './outbox.js';
import type { StoredSubscription } from './subscriber.js';

const GATHER_MS = 100;

type Tally = Omit<NotificationStatsInfo, 'tg'>;

interface Receipt {
  through: number;
  /** One of the entries holds something that must be given back with it. */
  holds?: boolean;
  tally?: Tally;
}

function sum(one: Tally | undefined, other: Tally): Tally {
  const { rqs = 0, rsr = 0, noec = 0 } = one ?? {};
  return { rqs: rqs + other.rqs, rsr: rsr + other.rsr, noec: noec + other.noec };
}

async function addStatistics(transaction: Transaction, queue: string, tally: Tally): Promise<void> {
  const { sourceId, target } = partsOf(queue);
  const subscription = (await transaction.get(sourceId)) as StoredSubscription | undefined;
  if (!subscription?.attributes.nse) return;
  const { nu, nsi: before = [] } = subscription.attributes;
  const nsi = [...new Set(nu)].flatMap((tg) => {
    const entry = before.find((each) => each.tg === tg);
    return tg === target ? { tg, ...sum(entry, tally) } : (entry ?? []);
  });
  const counted: StoredSubscription = { ...subscription, attributes: { ...subscription.attributes, nsi } };
  await transaction.replace(counted);
}

export class Receipts {
  readonly #cse: Cse;
  #open = new Map<string, Receipt>();
  #cancelTimer?: () => void;
  #writing: Promise<unknown> = Promise.resolve();

  constructor(cse: Cse) {
    this.#cse = cse;
  }

  /** The queue is done with up to this position. `tally` goes into the subscription's `nsi`. */
  add(queue: string, receipt: Receipt): void {
    this.#note(queue, receipt);
    this.#cancelTimer ??= this.#cse.clock.after(GATHER_MS, () => {
      this.flush().catch((error: unknown) => {
        this.#cse.log.error(`delivered notifications stay in the outbox for now: ${messageOf(error)}`);
      });
    });
  }

  /** Resolves once everything added so far is committed. What fails to commit stays for the next flush. */
  flush(): Promise<void> {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    const written = this.#writing.then(() => this.#write());
    this.#writing = written.catch(() => undefined);
    return written;
  }

  #note(queue: string, { through, holds, tally }: Receipt): void {
    const receipt = this.#open.get(queue) ?? { through };
    receipt.through = Math.max(receipt.through, through);
    receipt.holds ||= holds;
    if (tally) receipt.tally = sum(receipt.tally, tally);
    this.#open.set(queue, receipt);
  }

  async #write(): Promise<void> {
    const receipts = this.#open;
    if (receipts.size === 0) return;
    this.#open = new Map();
    // A transaction for each, which share a commit: one for all would tie the tenants' locks together.
    const results = await Promise.allSettled([...receipts].map(([queue, receipt]) => this.#takeOut(queue, receipt)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  async #takeOut(queue: string, receipt: Receipt): Promise<void> {
    const { through, holds, tally } = receipt;
    try {
      await this.#cse.store.transact(async (transaction) => {
        if (holds) await releaseOwed(this.#cse, transaction, queue, through);
        await transaction.dequeue(queue, through);
        if (tally) await addStatistics(transaction, queue, tally);
      });
    } catch (error) {
      this.#note(queue, receipt);
      throw error;
    }
  }
}
