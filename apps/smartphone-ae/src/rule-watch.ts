import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { EventType, formatTimestamp, type Notification } from 'onem2m-kit/core';
import { HomeRules } from 'onem2m-kit/home-lighting';
import { Recurring } from './recurring.js';
import type { HomeRulesView } from './rule-view.js';

/** Each subscription expires unless it is renewed, so a phone that has died leaves nothing behind. */
const LEASE_MS = 120 * 60_000;
const RENEW_AFTER_MS = 105 * 60_000;
/** One run brings several notifications, and one read answers them all. */
const GATHER_MS = 100;
const LONGEST_RETRY_MS = 60_000;
const enc = { net: [EventType.updated, EventType.childCreated, EventType.childDeleted] };

/** The rules of one home. It subscribes only while somebody is looking at them. */
export class RuleWatch {
  readonly rules: HomeRules;
  view?: HomeRulesView;
  /** The registration during which it is to follow. */
  #following?: AbortSignal;
  #isAsked = false;
  #areOthersStale = true;
  /** When it last subscribed to each resource. */
  readonly #subscribed = new Map<string, number>();
  #isGathering = false;
  #renewal?: NodeJS.Timeout;
  readonly #round = new Recurring(() => this.#look());

  constructor(
    private readonly ae: Application,
    private readonly home: string,
    readonly gateway: string,
    private readonly changed: () => void,
  ) {
    this.rules = new HomeRules(ae, gateway);
  }

  follow(isWanted: boolean): void {
    const following = isWanted ? this.ae.signal : undefined;
    if (following === this.#following) return;
    this.#following = following;
    // Whatever has happened meanwhile, they may be gone.
    for (const address of this.#subscribed.keys()) this.#subscribed.set(address, -Infinity);
    this.#areOthersStale = true;
    void this.#round.run();
  }

  /** Reads everything now. */
  refresh(): Promise<void> {
    this.#isAsked = this.#areOthersStale = true;
    return this.#round.run();
  }

  async #look(): Promise<void> {
    const isAsked = this.#isAsked;
    this.#isAsked = false;
    clearTimeout(this.#renewal);
    if (!this.#following) await this.#unsubscribe([]);
    if (!this.#following && !isAsked) return;
    try {
      const sources = await this.#read();
      if (!this.#following) return;
      // What changed between the read and a new subscription would be missed.
      if (await this.#subscribe(sources)) void this.#round.run();
      this.#round.settle();
      const oldest = Math.min(Date.now(), ...this.#subscribed.values());
      this.#renewal = setTimeout(() => void this.#round.run(), oldest + RENEW_AFTER_MS - Date.now() + 1000).unref();
    } catch (error) {
      const isMissing = error instanceof OneM2MError && error.status === Status.notFound;
      const problem = isMissing ? 'its gateway application does not keep rules yet' : (error as Error).message;
      this.view = { rules: [], others: [], ...this.view, home: this.home, problem };
      this.#areOthersStale = true;
      this.changed();
      this.#round.retry(LONGEST_RETRY_MS, () => this.#following !== undefined);
    }
  }

  /** Resolves with the resources to subscribe to. */
  async #read(): Promise<string[]> {
    const areOthersStale = this.#areOthersStale;
    this.#areOthersStale = false;
    const [{ timeZone, rules, sources }, others] = await Promise.all([
      this.rules.read(),
      areOthersStale ? this.rules.readOthers() : (this.view?.others ?? []),
    ]);
    this.view = { home: this.home, timeZone, rules, others };
    this.changed();
    return [...sources, ...others.map(({ id }) => id)];
  }

  /** Makes or renews those that are due, and resolves with whether there were any. */
  async #subscribe(sources: readonly string[]): Promise<boolean> {
    const now = Date.now();
    await this.#unsubscribe(sources);
    const due = sources.filter((address) => now - (this.#subscribed.get(address) ?? -Infinity) > RENEW_AFTER_MS);
    const attributes = { rn: this.#name(), et: formatTimestamp(now + LEASE_MS), enc };
    for (const address of due) {
      const handler = (notification: Notification): void => this.#hear(address, notification);
      await this.ae.subscribe(address, attributes, handler, { optional: true }).catch((error: unknown) => {
        // It has just gone, or is another client's and only to be read.
        const refusals: number[] = [Status.notFound, Status.originatorHasNoPrivilege];
        if (!(error instanceof OneM2MError) || !refusals.includes(error.status)) throw error;
      });
      this.#subscribed.set(address, now);
    }
    return due.length > 0;
  }

  #hear(address: string, { sud }: Notification): void {
    if (sud) this.#subscribed.delete(address);
    this.#areOthersStale ||= this.view?.others.some(({ id }) => id === address) ?? false;
    if (this.#isGathering) return;
    this.#isGathering = true;
    setTimeout(() => {
      this.#isGathering = false;
      void this.#round.run();
    }, GATHER_MS).unref();
  }

  /** What cannot be deleted now expires. */
  async #unsubscribe(except: readonly string[]): Promise<void> {
    const ended = [...this.#subscribed.keys()].filter((address) => !except.includes(address));
    for (const address of ended) this.#subscribed.delete(address);
    if (this.ae.ready) await Promise.allSettled(ended.map((address) => this.ae.delete(`${address}/${this.#name()}`)));
  }

  #name(): string {
    return `${this.ae.cse.csi.slice(1)}_${this.ae.id}`;
  }
}
