import type { Application } from 'onem2m-kit/ae';
import {
  type EventNotificationCriteria,
  EventType,
  formatTimestamp,
  type Notification,
  Operation,
  ResourceType,
  ResultContent,
  Status,
  type Subscription,
} from 'onem2m-kit/core';
import { answersIn, isAboutTarget, mapInTurns, membersOf, orIfRefused, parentOf } from './resources.js';

/** Each subscription expires unless it is renewed, so a phone that has died leaves nothing behind. */
const LEASE_MS = 120 * 60_000;
const RENEW_AFTER_MS = 105 * 60_000;

type Terms = { rn: string; et: string; enc: EventNotificationCriteria };
type Handler = (notification: Notification) => void;

/** A container has a subscription of each kind, and their names end thus. */
const SUFFIXES = { updates: '', instances: '_instances', groups: '_groups' } as const;
type Kind = keyof typeof SUFFIXES;

const EVENTS: Record<Kind, EventNotificationCriteria> = {
  updates: { net: [EventType.updated] },
  // Instances have a size and subscriptions have none. No `chty` would fit both a container and a time series.
  instances: { net: [EventType.childCreated, EventType.childDeleted], sza: 0 },
  groups: { net: [EventType.childCreated], chty: [ResourceType.group] },
};

/** An application's subscriptions in one home. On another CSE they outlast its registration. */
export class Leases {
  /** The addresses of those that were made one by one. */
  readonly #singles = new Set<string>();
  /** By their address through a group: the kind and the resource ID of each member that has one. */
  readonly #groups = new Map<string, ReadonlySet<string>>();
  readonly #name: string;
  /** Those that are made between two renewals are renewed with the others. */
  #renewedAt = Date.now();

  /** `onEnd` is called when a single one has ended. */
  constructor(
    private readonly ae: Application,
    private readonly onEnd: () => void,
  ) {
    this.#name = `${ae.cse.csi.slice(1)}_${ae.id}`;
  }

  get isDue(): boolean {
    return Date.now() - this.#renewedAt > RENEW_AFTER_MS;
  }

  /** Call after a round in which every subscription that is still wanted was kept. `since` is when that began. */
  renewed(since: number): void {
    if (since - this.#renewedAt > RENEW_AFTER_MS) this.#renewedAt = since;
  }

  /** Makes one if it is missing, and renews it when that is due: until then it costs the home no write. */
  async keep(target: string, kind: Kind, handler: Handler): Promise<'kept' | 'made' | undefined> {
    const { ae } = this;
    const terms = this.#terms(kind);
    const address = `${target}/${terms.rn}`;
    const ask = (): Promise<unknown> =>
      this.isDue ? ae.update('m2m:sub', address, { et: terms.et }) : ae.retrieve('m2m:sub', address);
    if (this.#singles.has(address) && (await ask().catch(orIfRefused(false)))) return 'kept';
    this.#singles.delete(address);
    const take = (notification: Notification): void => {
      if (!notification.sud) handler(notification);
      else if (this.#singles.delete(address)) this.onEnd();
    };
    // Whatever the cause, the home can still be read. If it is away, that read tells.
    if (!(await ae.subscribe(target, terms, take, { optional: true }).catch(() => false))) return undefined;
    this.#singles.add(address);
    return 'made';
  }

  /** Renews those of all groups' members, with answers as short as can be. Resolves with whether each was still there. */
  async renewGroups(): Promise<boolean> {
    const pc = { 'm2m:sub': { et: formatTimestamp(Date.now() + LEASE_MS) } };
    const renewals = [...this.#groups].map(async ([to, members]) => {
      const response = await this.ae.request({ op: Operation.update, to, pc, rcn: ResultContent.nothing });
      return answersIn(response).filter(({ rsc }) => rsc === Status.updated).length >= members.size;
    });
    return (await Promise.all(renewals).catch(orIfRefused([false]))).every(Boolean);
  }

  /** Subscribes to every member of a group. Resolves with whether any took it. */
  async keepInGroup(group: string, kind: Kind, handler: Handler): Promise<boolean> {
    // A module that changes faster than the way can carry must not fall ever further behind.
    const terms = { ...this.#terms(kind), ln: kind === 'updates' || undefined };
    const made = await this.ae
      .subscribeInGroup(group, terms, handler)
      .catch((error: unknown) => (isAboutTarget(error) ? this.#subscribeToEach(group, terms, handler) : []));
    if (made.length > 0) this.#groups.set(`${group}/fopt/${terms.rn}`, new Set(made.map(({ pi }) => `${kind} ${pi}`)));
    return made.length > 0;
  }

  /** Whether a member of a group has one, by its resource ID. */
  covers(kind: Kind, id?: string): boolean {
    return [...this.#groups.values()].some((members) => members.has(`${kind} ${id}`));
  }

  /** Ends a single one, if there is one. */
  async drop(target: string, kind: Kind): Promise<void> {
    const address = `${target}/${this.#terms(kind).rn}`;
    if (this.#singles.delete(address)) await this.ae.delete(address).catch(orIfRefused(undefined));
  }

  /** What cannot be deleted now expires. */
  async end(): Promise<void> {
    const addresses = [...this.#singles, ...this.#groups.keys()];
    this.#singles.clear();
    this.#groups.clear();
    await Promise.allSettled(addresses.map((address) => this.ae.delete(address)));
  }

  /** Some CSEs fail the whole group for one member, such as one that has its subscription already. */
  async #subscribeToEach(group: string, terms: Terms, handler: Handler): Promise<Subscription[]> {
    const { ae } = this;
    const subscribe = async (member: string): Promise<Subscription> => {
      // They also find no child by its name below a resource ID.
      const present = await ae.discover(member, { ty: [ResourceType.subscription], lvl: 1 });
      const own = present.find((address) => address.endsWith(`/${terms.rn}`));
      return ae.subscribe(own ? parentOf(own) : member, terms, handler, { optional: true });
    };
    return (await mapInTurns(await membersOf(ae, group), (member) => subscribe(member).catch(() => []))).flat();
  }

  #terms(kind: Kind): Terms {
    return { rn: this.#name + SUFFIXES[kind], et: formatTimestamp(Date.now() + LEASE_MS), enc: EVENTS[kind] };
  }
}
