/** Holds each account to its limits. Without `--quota` there is no such object, and a write pays nothing. */
import {
  canonicalOriginator,
  type CseIdentity,
  EventType,
  type FlexContainerInstance,
  OneM2MError,
  Operation,
  ResourceType,
  Status,
} from '#core';
import { isInstance, type Store, type StoredResource, type Transaction } from '#store';
import type { Cse } from '../cse.js';
import type { WriteContext } from '../tree/context.js';
import type { ResourceEvent, TreeListener } from '../tree/listeners.js';
import { tenantOf } from '../tree/tenant.js';
import { weightOf } from '../tree/weight.js';
import { Meter, overriding } from './meter.js';
import { type Kind, KINDS, parseQuota } from './settings.js';
import { addTo, isCounted, type Usage, usageOfNotification } from './usage.js';

/** An instance counts at a flat rate beyond its content, which holds only while the rest of it is small. */
const INSTANCE_ATTRIBUTE_BYTES = 4096;

const CURES: Readonly<Record<Kind, string>> = {
  bytes: 'delete something, or give containers an mni or mbs',
  resources: 'delete something, or give containers an mni',
  subscriptions: 'delete a subscription',
  notifications: 'they wait for a target that does not take them; bring it back, or delete its subscription',
};

const refusal = (message: string): OneM2MError => new OneM2MError(Status.notAcceptable, message);

export class Quotas implements TreeListener {
  /** By account. The default's is empty. */
  readonly #limits = new Map<string, Partial<Usage>>();
  readonly #meters = new WeakMap<Transaction, Meter>();

  constructor(quotas: readonly string[], identity: CseIdentity) {
    for (const { id, kind, limit } of quotas.flatMap((text) => parseQuota(text) ?? [])) {
      const account = id === undefined ? '' : canonicalOriginator(id, identity);
      this.#limits.set(account, { ...this.#limits.get(account), [kind]: limit });
    }
  }

  limitOf(account: string, kind: Kind): number {
    return this.#limits.get(account)?.[kind] ?? this.#limits.get('')?.[kind] ?? Infinity;
  }

  /** The store, with every transaction counted. */
  metering(store: Store, cseOf: () => Cse): Store {
    const transact = async <T>(work: (transaction: Transaction) => Promise<T>): Promise<T> => {
      const [outcome, { afterCommit }] = await store.transact(async (transaction) => {
        const meter = new Meter(cseOf(), transaction);
        this.#meters.set(meter.transaction, meter);
        const result = await work(meter.transaction);
        await meter.settle((account, usage, change) => {
          const excess = meter.asker === undefined ? undefined : this.#excess(account, usage, change);
          if (excess) throw refusal(excess);
        });
        return [result, meter] as const;
      });
      for (const task of afterCommit) task();
      return outcome;
    };
    return overriding(store, { transact });
  }

  /** Marks the transactions that may be refused: those in which a request stores something. */
  async onEvent(context: WriteContext, { type, resource }: ResourceEvent): Promise<void> {
    const { op } = context.request;
    const isNew = type === EventType.childCreated;
    const isNonBlocking = isNew && resource.attributes.ty === ResourceType.request;
    if (context.privileged || !(op === Operation.create || op === Operation.update || isNonBlocking)) return;
    const meter = this.#meterOf(context.store);
    meter.asker = tenantOf(context);
    if (isNew && isInstance(resource)) await this.#checkInstance(context.cse, meter, resource);
  }

  /**
   * Counts a notification for its owner, and tells whether to store it. Past a quota the owner's own write is refused.
   * Nobody else's is, so then the notification is left out, and `onDrop` runs after the commit.
   */
  async admitNotification(
    { cse, store }: WriteContext,
    owner: string,
    size: number,
    onDrop: (reason: string) => void,
  ): Promise<boolean> {
    const meter = this.#meterOf(store);
    const change = usageOfNotification(size);
    const excess = await this.#excessAfter(cse, meter, owner, change);
    if (excess && meter.asker === owner) throw refusal(excess);
    if (excess) meter.afterCommit.push(() => onDrop(excess));
    else meter.add(owner, change);
    return !excess;
  }

  async hasRoomForNotification({ cse, store }: WriteContext, owner: string, size: number): Promise<boolean> {
    return !(await this.#excessAfter(cse, this.#meterOf(store), owner, usageOfNotification(size)));
  }

  /** Runs the task once the transaction has committed. */
  afterCommit(store: Transaction, task: () => void): void {
    this.#meterOf(store).afterCommit.push(task);
  }

  releaseNotification(store: Transaction, owner: string, size: number): void {
    this.#meterOf(store).add(owner, usageOfNotification(size), -1);
  }

  /** Why the resource may not grow by so much, if so. For what the CSE itself stores on a tenant's behalf. */
  async refusalToGrow(
    { cse, store }: WriteContext,
    resource: StoredResource,
    bytes: number,
  ): Promise<string | undefined> {
    const meter = this.#meterOf(store);
    return this.#excessAfter(cse, meter, await meter.accountOf(resource), { bytes });
  }

  #meterOf(store: Transaction): Meter {
    const meter = this.#meters.get(store);
    if (!meter) throw new Error('the transaction is not counted for quotas');
    return meter;
  }

  async #excessAfter(cse: Cse, meter: Meter, account: string, change: Partial<Usage>): Promise<string | undefined> {
    if (!isCounted(cse, account)) return undefined;
    return this.#excess(account, addTo(await meter.usageOf(account), change), change);
  }

  /** Only growth is refused, so an account that is past a lowered limit can still shrink. */
  #excess(account: string, usage: Usage, change: Partial<Usage>): string | undefined {
    const kind = KINDS.find((each) => (change[each] ?? 0) > 0 && usage[each] > this.limitOf(account, each));
    return kind && `the quota of ${this.limitOf(account, kind)} ${kind} is used up (--quota); ${CURES[kind]}`;
  }

  async #checkInstance(cse: Cse, meter: Meter, instance: StoredResource): Promise<void> {
    const { attributes } = instance as StoredResource<FlexContainerInstance>;
    const isFlex = attributes.ty === ResourceType.flexContainerInstance;
    const rest = isFlex ? weightOf(attributes) - attributes.cs : weightOf({ ...attributes, con: null });
    if (rest <= INSTANCE_ATTRIBUTE_BYTES) return;
    const account = await meter.accountOf(instance);
    if (!isCounted(cse, account) || this.limitOf(account, 'bytes') === Infinity) return;
    const limit = `${INSTANCE_ATTRIBUTE_BYTES} bytes besides content`;
    throw refusal(`under a quota of bytes (--quota), an instance may take ${limit}; move the rest into that`);
  }
}
