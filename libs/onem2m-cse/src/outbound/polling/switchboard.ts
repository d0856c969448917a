/** Wakes this process's open polls and waiting requests when the store has something for them. */
import { messageOf, OneM2MError, Status } from '#core';
import { FairShare, type Share, Wakeup } from '#runtime';
import type { Cse } from '../../cse.js';
import { perCse } from '../../tree/per-cse.js';
import { HeldRequests } from './in-memory.js';
import { CLOSED, lineOf, LINES, POLLING } from './tickets.js';

/** Announcements can be lost, so the store is also looked at this often. */
export const LOOK_AGAIN_MS = 1000;
const POLLS_PER_CHANNEL = 16;

export class OpenPoll extends Wakeup {
  /** Newer polls of the same channel have taken its place. */
  displaced = false;

  constructor(readonly slot: Share) {
    super();
  }
}

class Switchboard {
  /** By ticket. */
  readonly requests = new Map<string, Wakeup>();
  readonly held = new HeldRequests();
  /** By line, oldest first. */
  readonly #polls = new Map<string, OpenPoll[]>();
  readonly #cse: Cse;
  readonly #slots: FairShare;
  #cancelLook?: () => void;

  constructor(cse: Cse) {
    this.#cse = cse;
    this.#slots = new FairShare(cse.settings.maxPolls);
    const subscriptions = [
      cse.store.subscribe(POLLING, (name) => this.wake(name)),
      cse.store.subscribe(CLOSED, (channelId) => this.held.close(channelId)),
    ];
    cse.stopping.addEventListener('abort', () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      this.#cancelLook?.();
    });
  }

  isPolled(channelId: string): boolean {
    return this.#polls.has(lineOf(channelId));
  }

  open(channelId: string, tenant: string): OpenPoll {
    const slot = this.#slots.tryTake(tenant);
    if (!slot) {
      const limit = `the ${this.#cse.settings.maxPolls} polls that may be open (--max-polls)`;
      throw new OneM2MError(Status.notAcceptable, `${tenant} has its share of ${limit}; poll later`);
    }
    const polls = this.#polls.get(lineOf(channelId)) ?? [];
    // The oldest gives way: it may be what is left of a connection that a router dropped.
    const oldest = polls.filter(({ displaced }) => !displaced).at(-POLLS_PER_CHANNEL);
    if (oldest) {
      oldest.displaced = true;
      oldest.wake();
    }
    const poll = new OpenPoll(slot);
    this.#polls.set(lineOf(channelId), [...polls, poll]);
    this.#lookLater();
    return poll;
  }

  close(channelId: string, poll: OpenPoll): void {
    const line = lineOf(channelId);
    const others = this.#polls.get(line)?.filter((each) => each !== poll) ?? [];
    if (others.length > 0) this.#polls.set(line, others);
    else this.#polls.delete(line);
    poll.slot.release();
    // More may wait than this poll took.
    this.wake(line);
  }

  /** The newest poll is the likeliest to have a live connection. */
  wake(name: string): void {
    (this.requests.get(name) ?? this.#polls.get(name)?.at(-1))?.wake();
  }

  /** One look-up for all of the process's polls. */
  #lookLater(): void {
    const { clock, store, log, stopping } = this.#cse;
    if (!store.isShared || this.#cancelLook || this.#slots.isUnused || stopping.aborted) return;
    this.#cancelLook = clock.after(LOOK_AGAIN_MS, () => {
      void store
        .read((reader) => reader.queues(LINES))
        .then((lines) => lines.forEach((line) => this.wake(line)))
        .catch((error: unknown) => log.debug(`polls are held up: ${messageOf(error)}`))
        .finally(() => {
          this.#cancelLook = undefined;
          this.#lookLater();
        });
    });
  }
}

export const switchboard = perCse((cse) => new Switchboard(cse));
