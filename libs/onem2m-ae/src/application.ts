import {
  type CreateAttributes,
  type CseBase,
  cseIdOf,
  type Notification,
  OneM2MError,
  type Resource,
  type ResourceRoot,
  Status,
  type Subscription,
} from '#core';
import type { Logger } from '#runtime';
import { Client, hasStatus, type MemberResult, type Send } from './client.js';
import { ContainerHandle } from './container.js';
import { type WithDates, withTimestamps } from './dates.js';
import { FlexContainerHandle, type FlexContainerOptions } from './flex-container.js';
import type { AnyKind, CreateOf, FlexKind, ResourceOf } from './kind.js';
import { spRelative } from './notifications/inbox.js';
import { notifyPolicyFor } from './lifecycle/notify-right.js';
import { unlessOutage } from './lifecycle/outage.js';
import { reconcile } from './lifecycle/reconcile.js';
import { type Check, describe } from './lifecycle/session.js';
import type { AppSettings } from './settings.js';
import { openState, type State } from './state.js';
import type { Supervisor } from './lifecycle/supervisor.js';
import type { Web } from './server/web.js';

export type ContainerOptions = Omit<CreateAttributes<'m2m:cnt'>, 'rn'> & {
  /** The content to store when the container is empty. */
  readonly initial?: unknown;
};

interface Parts<Extra> {
  readonly settings: AppSettings & Extra;
  readonly log: Logger;
  readonly web: Web;
  readonly supervisor: Supervisor;
  readonly send: Send;
}

/** An AE: its requests, and the resources, subscriptions and tasks that last as long as its registration. */
export class Application<Extra = unknown> extends Client {
  /** The flags, with those that the application defined. */
  readonly settings: AppSettings & Extra;
  readonly log: Logger;
  readonly web: Web;
  readonly #supervisor: Supervisor;
  #relinking: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor({ settings, log, web, supervisor, send }: Parts<Extra>) {
    super(send);
    this.settings = settings;
    this.log = log;
    this.web = web;
    this.#supervisor = supervisor;
  }

  /** The AE-ID: `C` and the name. */
  get id(): string {
    return this.#supervisor.id;
  }

  /** Whether it is registered and set up, as of the last check. */
  get ready(): boolean {
    return this.#supervisor.ready;
  }

  /** The registrar's CSEBase. Known from the first registration on. */
  get cse(): CseBase {
    return this.#supervisor.registration.cseBase;
  }

  /** The address of the AE's own resource. Known from the first registration on. */
  get address(): string {
    return `${this.cse.rn}/${this.#supervisor.registration.resource.rn}`;
  }

  /** Aborts when the present registration ends, before set-up runs again. */
  get signal(): AbortSignal {
    return this.#supervisor.session.signal;
  }

  /** Makes these the policies of the AE's own resource, beside those that `subscribe` has linked. */
  async linkPolicies(policies: readonly string[]): Promise<void> {
    await this.#relink(() => [...policies.map((each) => this.#spellOut(each)), ...this.#supervisor.session.links]);
  }

  /** Creates a resource, or updates what differs in the one that has its name. If it vanishes, set-up runs again. */
  ensure<R extends ResourceRoot>(
    root: R,
    parent: string,
    attributes: CreateAttributes<R> & { rn: string },
  ): Promise<Resource<R>>;
  ensure<const K extends AnyKind>(
    kind: K,
    parent: string,
    attributes: CreateOf<K> & { rn: string },
  ): Promise<ResourceOf<K>>;
  ensure(kind: AnyKind, parent: string, attributes: { rn: string }): Promise<unknown> {
    return this.#ensure(kind, parent, attributes);
  }

  /** Ensures a flexContainer, by default under the AE. */
  async flexContainer<const K extends FlexKind>(
    kind: K,
    name: string,
    options?: FlexContainerOptions<K>,
  ): Promise<FlexContainerHandle<K>> {
    const { initial = {}, parent = this.address, ...attributes }: { initial?: object; parent?: string } = options ?? {};
    await this.#ensure(kind, parent, { ...attributes, rn: name }, { atCreation: initial });
    return new FlexContainerHandle(this, kind, this.#spellOut(`${parent}/${name}`));
  }

  /** Ensures a container under the AE. */
  async container(
    name: string,
    { initial, ...attributes }: WithDates<ContainerOptions> = {},
  ): Promise<ContainerHandle> {
    const { cni } = await this.ensure('m2m:cnt', this.address, { ...attributes, rn: name });
    const container = new ContainerHandle(this, `${this.address}/${name}`);
    if (cni === 0 && initial !== undefined) await container.write(initial);
    return container;
  }

  /**
   * Ensures a subscription that notifies this AE. The handler gets notifications one at a time, those of a batch
   * singly, and a repeat only if it failed on it. The CSE gets its answer when the handler has finished.
   *
   * The end of an `optional` subscription does not make set-up run again: the handler gets a notification with `sud`.
   * On another CSE such a one also keeps its handler when the AE registers again.
   */
  async subscribe(
    target: string,
    attributes: WithDates<Omit<CreateAttributes<'m2m:sub'>, 'nu'>> & { rn: string },
    handler: (notification: Notification) => unknown,
    { optional = false }: { readonly optional?: boolean } = {},
  ): Promise<Subscription> {
    const supervisor = this.#supervisor;
    const { session } = supervisor;
    if (!supervisor.registration.resource.rr && !supervisor.isPolling) {
      throw new OneM2MError(
        Status.targetNotReachable,
        'this AE cannot be notified; give it a port to listen on, or --behind-nat',
      );
    }
    const self = target.startsWith('/') ? `${this.cse.csi}/${this.id}` : this.id;
    const address = this.#spellOut(`${target}/${attributes.rn}`);
    // With su the CSE notifies of the subscription's end (TS-0004 7.5.1.2.4). It can be set at creation only.
    const addsSu = attributes.su === undefined && (optional || !this.#isOwn(address));
    const route = (notification: Notification): unknown => {
      if (notification.sud !== true || optional) return handler(notification);
      supervisor.watch.onAlert();
      return addsSu ? undefined : handler(notification);
    };
    supervisor.subscribing++;
    try {
      await this.#admit(cseIdOf(target));
      const terms = { isOptional: optional, atCreation: addsSu ? { su: self } : {} };
      const subscription = await this.#ensure('m2m:sub', target, { ...attributes, nu: [self] }, terms);
      if (!optional && subscription.su === self) session.announced.add(address);
      this.#route(address, subscription, route, optional);
      return subscription;
    } finally {
      supervisor.subscribing--;
    }
  }

  /**
   * Ensures a subscription on every member of a group in one or two requests, and resolves with those that it got.
   * Nothing tells of their end. The AE must have subscribed to something else on the group's CSE, which admits that.
   * @internal
   */
  async subscribeInGroup(
    group: string,
    { rn, ...terms }: Pick<CreateAttributes<'m2m:sub'>, 'et' | 'enc' | 'ln'> & { rn: string },
    handler: (notification: Notification) => unknown,
  ): Promise<Subscription[]> {
    const host = cseIdOf(group);
    const attributes = { ...terms, nu: [host ? `${this.cse.csi}/${this.id}` : this.id] };
    const create = (): Promise<MemberResult<Subscription>[]> =>
      this.createInGroup('m2m:sub', group, { rn, ...attributes });
    const update = (): Promise<MemberResult<Subscription>[]> => this.updateInGroup('m2m:sub', group, attributes, rn);
    const [first, second, needsSecond] = this.#supervisor.session.ensuring(`${group}/fopt/${rn}`)
      ? [update, create, Status.notFound]
      : [create, update, Status.conflict];
    this.#supervisor.subscribing++;
    try {
      const answers = await first();
      if (answers.some(({ error }) => hasStatus(error, needsSecond))) answers.push(...(await second()));
      return answers.flatMap(({ resource, address = resource?.pi ?? group }) => {
        if (!resource) return [];
        const member = host && !address.startsWith('/') ? `${host}/${address}` : address;
        this.#route(member.endsWith(`/${rn}`) ? member : `${member}/${rn}`, resource, handler, true);
        return [resource];
      });
    } finally {
      this.#supervisor.subscribing--;
    }
  }

  /**
   * Lets the hosts of the subscriptions that have outlasted the last registration notify this one.
   * @internal
   */
  async admitHostsAgain(): Promise<void> {
    for (const host of this.#supervisor.inbox.lastingHosts()) await this.#admit(host);
  }

  /**
   * Repeats an attempt until it neither fails with a `OneM2MError` nor gives undefined or false. Logs
   * "waiting for `what`" once. Rejects when the registration ends.
   */
  waitFor<T>(what: string, attempt: () => Promise<T | undefined | false>): Promise<T> {
    return this.#supervisor.session.waitFor(what, attempt);
  }

  /** Runs a task after each pause of so many milliseconds, until the registration ends. A failure is logged. */
  every(interval: number | (() => number), task: () => unknown): void {
    this.#supervisor.session.every(interval, task);
  }

  /**
   * Runs a task whenever the SDK has checked its resources: at once when a notification may have been lost, and
   * otherwise seldom. A task that fails is tried again. Returns a function that runs it now, never twice at once.
   */
  onCheck(task: (check: Check) => unknown): () => void {
    return this.#supervisor.session.onCheck(task);
  }

  /** The application's own memory, in a file named after it in `--data`. Open it once. */
  openState<T extends object>(defaults: T): Promise<State<T>> {
    return openState(this.settings.data, this.settings.name, defaults);
  }

  async #ensure<K extends AnyKind>(
    kind: K,
    parent: string,
    attributes: { rn: string; [name: string]: unknown },
    { isOptional = false, atCreation = {} } = {},
  ): Promise<ResourceOf<K>> {
    const { session } = this.#supervisor;
    const { watched, announced } = session;
    const { acpi } = attributes as { acpi?: string[] | null };
    const wanted = withTimestamps(
      acpi ? { ...attributes, acpi: acpi.map((each) => this.#spellOut(each)) } : attributes,
    );
    const address = this.#spellOut(`${parent}/${attributes.rn}`);
    const adopt = async (): Promise<ResourceOf<K>> =>
      reconcile(this, kind, address, await this.retrieve(kind, address), wanted);
    if (watched.has(address)) return adopt();
    const whole = { ...wanted, ...atCreation } as CreateOf<K>;
    const create = (): Promise<ResourceOf<K>> =>
      this.create<K>(kind, parent, whole).catch((error: unknown) => {
        if (hasStatus(error, Status.conflict)) return adopt();
        throw error;
      });
    const found = session.ensuring(address) ? await this.retrieve(kind, address).catch(unlessOutage) : undefined;
    const resource = await (found ? reconcile(this, kind, address, found, wanted) : create());
    if (isOptional) return resource;
    watched.set(address, { ri: resource.ri, ty: resource.ty });
    if (this.#isOwn(address)) announced.add(address);
    return resource;
  }

  /** A notification names its subscription by its address or by its resource ID. */
  #route(
    address: string,
    { ri }: Subscription,
    handler: (notification: Notification) => unknown,
    isOptional: boolean,
  ): void {
    const path = spRelative(address, this.cse.csi);
    const host = path.slice(0, path.indexOf('/', 1));
    const lastsAt = isOptional && host !== this.cse.csi ? cseIdOf(address) : undefined;
    this.#supervisor.inbox.add(this.cse.csi, [`${host}/${ri}`, path], handler, lastsAt);
  }

  /** Below the AE or right below the CSEBase, where the CSE alerts the AE of a deletion. */
  #isOwn(address: string): boolean {
    return address.startsWith(`${this.address}/`) || address.slice(0, address.lastIndexOf('/')) === this.cse.rn;
  }

  /** Lets the CSE that hosts a subscription notify this AE. Its registrar needs no right to. */
  async #admit(host: string): Promise<void> {
    if (host === '' || host === this.cse.csi) return;
    const { hosts } = this.#supervisor.session;
    if (!hosts.has(host)) hosts.set(host, this.#linkNotifyPolicy(host));
    await hosts.get(host)?.catch((error: unknown) => {
      hosts.delete(host);
      throw error;
    });
  }

  async #linkNotifyPolicy(host: string): Promise<void> {
    try {
      const policy = notifyPolicyFor(host, this.id);
      await this.ensure('m2m:acp', this.address, policy);
      const link = `${this.address}/${policy.rn}`;
      this.#supervisor.session.links.add(link);
      await this.#relink((present) => [...present, link]);
    } catch (error) {
      // The policies that others keep for this AE may give the right already.
      if (!hasStatus(error, Status.originatorHasNoPrivilege)) throw error;
      this.log.warn(describe(error), `notifications arrive only if a policy of this AE gives ${host} 16 in acop`);
    }
  }

  /** One at a time, since each starts from what the last has linked. */
  #relink(change: (present: readonly string[]) => string[]): Promise<unknown> {
    const turn = this.#relinking.then(async () => {
      const resource = await this.retrieve('m2m:ae', this.id);
      return reconcile(this, 'm2m:ae', this.id, resource, { acpi: [...new Set(change(resource.acpi ?? []))] });
    });
    this.#relinking = turn.catch(() => undefined);
    return turn;
  }

  /** Not every CSE reads `-` inside an attribute, and one resource should have one spelling here. */
  #spellOut(address: string): string {
    return address.startsWith('-/') ? this.cse.rn + address.slice(1) : address;
  }
}
