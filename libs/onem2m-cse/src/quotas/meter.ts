/** Follows one run of a transaction, and adds what it changed to the accounts that it touched. */
import { isInstance, type StoredResource, type Transaction } from '#store';
import type { Cse } from '../cse.js';
import { KINDS } from './settings.js';
import {
  accountOf,
  addTo,
  forgetPayer,
  isCounted,
  notePayer,
  noUsage,
  readUsage,
  type Usage,
  usageOf,
  usageOfTree,
  writeUsage,
} from './usage.js';

/** The object with some of its methods replaced. */
export function overriding<T extends object>(original: T, methods: Partial<T>): T {
  const bound = new Map<string | symbol, unknown>(Object.entries(methods));
  return new Proxy(original, {
    get(target, name): unknown {
      if (bound.has(name)) return bound.get(name);
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return bound.set(name, member.bind(target)).get(name);
    },
  });
}

const isTop = ({ path }: StoredResource): boolean => path !== '' && !path.includes('/');

export class Meter {
  /** For the work to use in place of the store's own. */
  readonly transaction: Transaction;
  /** The tenant whose request this is, if it is one that a quota may refuse. */
  asker?: string;
  readonly afterCommit: (() => void)[] = [];
  readonly #cse: Cse;
  readonly #store: Transaction;
  readonly #changes = new Map<string, Usage>();

  constructor(cse: Cse, store: Transaction) {
    this.#cse = cse;
    this.#store = store;
    // An instance is counted through its parent's cni and cbs, since neither a trim nor a tree's removal visits it.
    this.transaction = overriding(store, {
      insert: (resource) => (isInstance(resource) ? store.insert(resource) : this.#insert(resource)),
      replace: (resource) => (isInstance(resource) ? store.replace(resource) : this.#replace(resource)),
      remove: (resource) => (isInstance(resource) ? store.remove(resource) : this.#remove(resource)),
    });
  }

  add(account: string, change: Partial<Usage>, times = 1): void {
    if (isCounted(this.#cse, account))
      this.#changes.set(account, addTo(this.#changes.get(account) ?? noUsage(), change, times));
  }

  /** With this transaction's changes so far. */
  async usageOf(account: string): Promise<Usage> {
    return addTo(await readUsage(this.#store, account), this.#changes.get(account) ?? {});
  }

  async accountOf(resource: StoredResource): Promise<string> {
    const [name = ''] = resource.path.split('/', 1);
    const top = name === resource.path ? resource : await this.#store.at(name);
    return top ? accountOf(this.#cse, this.#store, top) : this.#cse.cseId;
  }

  /** Stores the new sums. `check` may throw to undo the transaction. */
  async settle(check: (account: string, usage: Usage, change: Usage) => void): Promise<void> {
    for (const [account, change] of this.#changes) {
      if (KINDS.every((kind) => change[kind] === 0)) continue;
      const usage = await this.usageOf(account);
      check(account, usage, change);
      await writeUsage(this.#store, account, usage);
    }
  }

  async #insert(resource: StoredResource): Promise<void> {
    if (isTop(resource)) await notePayer(this.#cse, this.#store, resource);
    this.add(await this.accountOf(resource), usageOf(resource));
    await this.#store.insert(resource);
  }

  async #replace(resource: StoredResource): Promise<void> {
    const before = await this.#store.get(resource.attributes.ri);
    if (before) this.add(await this.accountOf(before), addTo(addTo(noUsage(), usageOf(resource)), usageOf(before), -1));
    await this.#store.replace(resource);
  }

  async #remove(resource: StoredResource): Promise<void> {
    // The caller's copy may be from before a change in this transaction.
    const stored = await this.#store.get(resource.attributes.ri);
    if (stored) this.add(await this.accountOf(stored), await usageOfTree(this.#store, stored), -1);
    if (isTop(resource)) await forgetPayer(this.#store, resource);
    await this.#store.remove(resource);
  }
}
