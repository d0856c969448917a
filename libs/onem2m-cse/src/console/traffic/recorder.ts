/** Turns exchanges into messages, but only while that is of use: with no observer, a request pays nothing. */
import { randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { type Batch, Feed, type Message, MessageLog } from '#console';
import { messageOf, Operation } from '#core';
import { refusals } from '../../access/refusal.js';
import type { Cse, Exchange } from '../../cse.js';
import { DEREGISTERED } from '../../outbound/watches.js';
import { structuredAddress } from '../../tree/resolve.js';
import { brief, describe } from './describe.js';
import { httpOf } from './http-text.js';
import { Parties } from './parties.js';
import { Repeats } from './repeats.js';

/** Recorded with nobody watching: after the start, to show the registrations, and after a page closes or reloads. */
export const UNWATCHED_EXCHANGES = 500;
const FLUSH_AFTER_MS = 40;
const MOST_PER_FLUSH = 250;
const MOST_DEPARTED = 500;

export class Recorder {
  readonly #log = new MessageLog();
  readonly #feed = new Feed();
  readonly #repeats = new Repeats();
  readonly #parties: Parties;
  readonly #run = randomBytes(4).toString('hex');
  readonly #departed = new Set<string>();
  readonly #unsubscribe: () => void;
  #count = 0;
  #allowance = UNWATCHED_EXCHANGES;
  #pending: Exchange[] = [];
  #skipped = 0;
  #timer?: NodeJS.Timeout;
  #flushing?: Promise<void>;
  /** When the latest request with each ID left. */
  readonly #sent = new Map<string | undefined, number>();

  constructor(
    private readonly cse: Cse,
    private readonly ownUrl: string,
  ) {
    this.#parties = new Parties(cse);
    this.#unsubscribe = cse.store.subscribe(DEREGISTERED, (entity) => {
      if (this.#departed.size < MOST_DEPARTED) this.#departed.add(entity);
    });
    cse.observers.add(this.#observe);
  }

  watch(reader: ServerResponse, mayRead: () => boolean): void {
    this.#feed.join(reader, { traffic: { messages: this.#log.all() } satisfies Batch }, mayRead);
    this.#allowance = UNWATCHED_EXCHANGES;
    this.cse.observers.add(this.#observe);
  }

  async stop(): Promise<void> {
    this.cse.observers.delete(this.#observe);
    this.#unsubscribe();
    this.#pending = [];
    this.#feed.close();
    await this.#flushing;
    clearTimeout(this.#timer);
  }

  readonly #observe = (exchange: Exchange): void => {
    const isBrowsing =
      exchange.direction === 'in' &&
      exchange.arrival.binding === 'console' &&
      exchange.request.op === Operation.retrieve;
    if (isBrowsing || this.cse.stopping.aborted) return;
    if (!this.#feed.isWatched && --this.#allowance <= 0) this.cse.observers.delete(this.#observe);
    if (this.#pending.length < MOST_PER_FLUSH) this.#pending.push(exchange);
    else this.#skipped++;
    this.#schedule();
  };

  /** Later, so that no answer waits for this, and the binding has noted what it wrote. */
  #schedule(): void {
    this.#timer ??= setTimeout(() => {
      this.#flushing = this.#flush()
        .catch((error: unknown) => this.cse.log.warn(`the console lost some messages: ${messageOf(error)}`))
        .finally(() => {
          this.#timer = undefined;
          if (this.#pending.length > 0) this.#schedule();
        });
    }, FLUSH_AFTER_MS);
  }

  async #flush(): Promise<void> {
    const skipped = this.#skipped;
    this.#skipped = 0;
    const messages: Message[] = [];
    for (const exchange of this.#pending.splice(0)) {
      if (!this.#isWrapper(exchange)) messages.push(await this.#messageOf(exchange));
    }
    const last = messages.at(-1);
    if (last && this.#departed.size > 0) {
      messages[messages.length - 1] = { ...last, departed: [...this.#departed] };
      this.#departed.clear();
    }
    for (const message of messages) this.#log.add(message);
    this.#feed.publish('traffic', { messages, skipped } satisfies Batch);
  }

  /** What the CSE sends on its own account passes its pipeline first. One arrow says it all. */
  #isWrapper(exchange: Exchange): boolean {
    const { rqi } = exchange.request;
    if (exchange.direction === 'in') {
      const { own, binding } = exchange.arrival;
      return own === true && binding === 'internal' && (this.#sent.get(rqi) ?? 0) >= exchange.started;
    }
    this.#sent.delete(rqi);
    this.#sent.set(rqi, exchange.started);
    if (this.#sent.size > 4 * MOST_PER_FLUSH) this.#sent.delete(this.#sent.keys().next().value);
    return false;
  }

  /** A group lists its members by ID, which tells a reader nothing. */
  async #byName(address: string): Promise<string> {
    const [id = '', ...rest] = address.replace(`${this.cse.cseId}/`, '').split('/');
    const member = await this.cse.store.read((reader) => reader.get(id)).catch(() => undefined);
    return member ? [structuredAddress(this.cse, member), ...rest].join('/') : address;
  }

  async #messageOf(exchange: Exchange): Promise<Message> {
    const { cseId, model } = this.cse;
    const { request, response, started, durationMs } = exchange;
    const { from, to } = await this.#parties.of(exchange);
    const description = describe(exchange, model);
    const target = description.kind === 'member' ? await this.#byName(description.target) : description.target;
    // The precise clock stands still while the machine sleeps.
    const drift = Date.now() - performance.timeOrigin - performance.now();
    return {
      id: `${this.#run}-${++this.#count}`,
      seenBy: cseId,
      from,
      to,
      ...description,
      target,
      rqi: brief(request.rqi, 200) || undefined,
      rsc: response.rsc,
      started: started + (Math.abs(drift) > 1000 ? drift : 0),
      durationMs,
      periodic: this.#repeats.isRepeat(exchange, from, to),
      ...httpOf(exchange, model, this.ownUrl),
      refusal: refusals.get(response),
    };
  }
}
