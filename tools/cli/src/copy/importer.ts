/** Compares a plan with what a CSE holds, and then writes what is missing or differs. */
import { isDeepStrictEqual } from 'node:util';
import { Client, hasStatus } from '#ae';
import {
  type Content,
  fieldOf,
  isRecord,
  OneM2MError,
  Operation,
  type RequestPrimitive,
  type ResponsePrimitive,
  standardModel,
  Status,
} from '#core';
import { linksIn, mapLinks } from './links.js';
import { type Item, type Plan, refuse } from './plan.js';

export interface ImportOptions {
  readonly parent: string;
  /** In place of the AE-ID of the top resource. */
  readonly aeId?: string;
  /** From Release 4, a contentInstance can keep its first creation time as `dgt`. */
  readonly keepsTimes: boolean;
}

export class Importer {
  readonly counts = { checked: 0, created: 0, updated: 0, unchanged: 0 };
  /** What the CSE holds for each item. */
  readonly #copies = new Map<Item, Content>();
  /** How many of an item's instances an earlier import has brought. */
  readonly #brought = new Map<Item, number>();

  constructor(
    private readonly client: Client,
    private readonly plan: Plan,
    private readonly options: ImportOptions,
  ) {}

  /** Only reads. Returns how many resources are missing. */
  async check(): Promise<number> {
    const { items, find } = this.plan;
    const faults: string[] = [];
    const [parentRoot = ''] = (await this.#look(this.options.parent, undefined, true)) ?? [];
    if (parentRoot === '') refuse([`${this.options.parent} does not exist`]);
    const allowed = standardModel.resourceLike(parentRoot)?.children;
    const policies = new Set<string>();
    let missing = 0;
    for (const item of items) {
      const address = this.#addressOf(item);
      if (!item.parent && allowed?.includes(item.declaration.ty) === false) {
        faults.push(`${this.options.parent} is ${parentRoot}, which cannot hold ${item.root}`);
      }
      const { acpi, macp } = item.late;
      for (const link of linksIn({ acpi, macp })) if (!find(link)) policies.add(link);
      const mayExist = !item.parent || this.#copies.has(item.parent);
      // An AE that has yet to register may not ask.
      const [root, copy] = (mayExist && (await this.#look(address, item, item.root === 'm2m:ae'))) || [];
      if (!copy) missing++;
      else if (root !== item.root) faults.push(`${address} is ${root}, and the file has ${item.root} there`);
      else await this.#note(item, copy);
      missing += item.instances.length - (this.#brought.get(item) ?? 0);
      this.counts.checked++;
    }
    for (const policy of policies) {
      if (!(await this.#look(policy, undefined, true)))
        faults.push(`the policy ${policy} is in neither the file nor the CSE`);
    }
    refuse(faults);
    return missing;
  }

  async write(): Promise<void> {
    const { counts, plan } = this;
    const existing = new Set(this.#copies.keys());
    const updated = new Set<Item>();
    for (const item of plan.items) {
      if (!existing.has(item)) this.#copies.set(item, await this.#create(item));
      else if (await this.#update(item, item.body)) updated.add(item);
      const brought = this.#brought.get(item) ?? 0;
      counts.unchanged += brought;
      for (const instance of item.instances.slice(brought)) await this.#create(instance);
    }
    for (const item of plan.items.toReversed()) {
      // `acpi` must be alone in its update (TS-0004 7.3.3.4).
      for (const [name, value] of Object.entries(item.late)) {
        if ((await this.#update(item, { [name]: value })) && existing.has(item)) updated.add(item);
      }
    }
    counts.updated = updated.size;
    counts.unchanged += existing.size - updated.size;
  }

  /** Instances before the last one that is there stay out: the CSE has dropped them, and they would return as the newest. */
  async #note(item: Item, copy: Content): Promise<void> {
    this.#copies.set(item, copy);
    const ty = item.instances[0]?.declaration.ty;
    if (ty === undefined) return;
    const found = await this.#clientFor(item).discover(this.#addressOf(item), { ty: [ty], lvl: 1 });
    const names = new Set(found.map((address) => address.replace(/^.*\//, '')));
    this.#brought.set(item, item.instances.findLastIndex(({ name }) => names.has(name)) + 1);
  }

  async #create(item: Item): Promise<Content> {
    const { root, declaration, attributes, parent } = item;
    const body = this.#relinked(item.body);
    if (root === 'm2m:cin' && this.options.keepsTimes) body.dgt ??= attributes.ct;
    const to = parent ? this.#addressOf(parent) : this.options.parent;
    const { pc } = await this.#write(item, { op: Operation.create, to, ty: declaration.ty, pc: { [root]: body } });
    this.counts.created++;
    return pc?.[root] as Content;
  }

  /** Whether anything differed. The CSE may shorten a lifetime, so that of a copy stays as it is. */
  async #update(item: Item, wanted: Content): Promise<boolean> {
    const copy = this.#copies.get(item) ?? {};
    const changes = Object.entries(this.#relinked(wanted)).filter(
      ([name, value]) =>
        name !== 'et' && fieldOf(item.declaration, name)?.update !== 'NP' && !isDeepStrictEqual(copy[name], value),
    );
    if (changes.length === 0) return false;
    const pc = { [item.root]: Object.fromEntries(changes) };
    await this.#write(item, { op: Operation.update, to: this.#addressOf(item), pc });
    return true;
  }

  #relinked(attributes: Content): Content {
    return mapLinks(attributes, (link) => {
      const found = this.plan.find(link);
      const copy = found && this.#copies.get(found.target);
      return copy ? String(copy.aei ?? copy.ri) + found.rest : link;
    });
  }

  #addressOf({ parent, name }: Item): string {
    return `${parent ? this.#addressOf(parent) : this.options.parent.replace(/\/$/, '')}/${name}`;
  }

  /** Only an AE can register itself, and what it creates is then its own. */
  #clientFor(item: Item | undefined): Client {
    if (!item) return this.client;
    if (item.root !== 'm2m:ae') return this.#clientFor(item.parent);
    const fr = (item.path === '' && this.options.aeId) || item.attributes.aei;
    return typeof fr === 'string' ? new Client((request) => this.client.request({ ...request, fr })) : this.client;
  }

  /** Undefined where nothing is. With `mayBeClosed`, a resource that this originator may not read has the root `?`. */
  async #look(to: string, item: Item | undefined, mayBeClosed: boolean): Promise<[string, Content?] | undefined> {
    try {
      const { pc = {} } = await this.#clientFor(item).request({ op: Operation.retrieve, to });
      const [[root = '?', attributes] = []] = Object.entries(pc);
      return [root, isRecord(attributes) ? attributes : undefined];
    } catch (error) {
      if (hasStatus(error, Status.notFound)) return undefined;
      if (mayBeClosed && hasStatus(error, Status.originatorHasNoPrivilege)) return ['?'];
      throw error;
    }
  }

  async #write(item: Item, request: RequestPrimitive): Promise<ResponsePrimitive> {
    try {
      return await this.#clientFor(item).request(request);
    } catch (error) {
      if (!(error instanceof OneM2MError)) throw error;
      const cure = `Created so far: ${this.counts.created}; once the cause is gone, the same command does the rest`;
      throw new OneM2MError(error.status, `${this.#addressOf(item)}: ${error.message}. ${cure}`);
    }
  }
}
