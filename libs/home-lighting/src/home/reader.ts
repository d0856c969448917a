import { type Application, instanceOf } from 'onem2m-kit/ae';
import { EventType, type Notification, ResourceType } from '#core';
import { Label, Name } from '../names.js';
import { Contents } from './contents.js';
import { holdsReadings, SETTLING_MS } from './devices.js';
import { Leases } from './leases.js';
import { Light } from './light.js';
import { Mirror } from './mirror.js';
import { type Found, orIfRefused, parentOf, pathOf } from './resources.js';

export interface HomeListener {
  /** What `view` shows may have changed. */
  onChange?(): void;
  /** Only while following: devices have come or gone, or a subscription has ended. Call `read` again. */
  onDoubt?(): void;
}

export interface ReadOptions {
  /** Keeps the view current through subscriptions, until `stopFollowing`. */
  readonly follow?: boolean;
  /** Called when the home has first answered, with whether the application may see anything there. */
  readonly onDiscovered?: (isAdmitted: boolean) => void;
}

/** More than a gateway ever makes. */
const MOST_PARTS = 16;
const byName = new Intl.Collator('en', { numeric: true }).compare;

/** Discovers a home, reads it, and follows its changes. Discovery shows only what the application has rights on. */
export class Reader {
  /** Those whose state has been read. */
  lights: readonly Light[] = [];
  /** The address of the group of the guide's lights. */
  group?: string;
  /** The address of the CSEBase. */
  base = '';
  /** Whether every change will be notified. */
  isFollowing = false;
  readonly mirror: Mirror;
  /** The groups that list everything. A gateway of the first release has none. */
  #parts: readonly string[] = [];
  /** Whether the last attempt to subscribe to their members succeeded. */
  #areMembersCovered = false;
  /** The members that have been offered a subscription, by resource ID. */
  #offered = new Set<string>();
  /** Every light of the last discovery by its path, also before its state is known. */
  #discovered = new Map<string, Light>();
  #leases?: Leases;
  #leasedDuring?: AbortSignal;
  #contents?: Contents;
  #settling?: NodeJS.Timeout;

  constructor(
    private readonly ae: Application,
    private readonly cseId: string,
    private readonly listener: HomeListener,
  ) {
    this.mirror = new Mirror(ae);
  }

  /** The address of the gateway's AE, if it keeps more than the guide's resources. */
  get gateway(): string | undefined {
    return this.#parts[0] && parentOf(this.#parts[0]);
  }

  get contents(): Contents {
    if (this.#contents) return this.#contents;
    const lights = new Map(this.lights.map((light) => [pathOf(light.address), light.view().state]));
    const sources = { ...this.mirror.sources, base: this.base, lights };
    return (this.#contents = new Contents(sources, this.mirror.groups(this.gateway ?? '')));
  }

  get isRenewalDue(): boolean | undefined {
    return this.#leases?.isDue;
  }

  readonly changed = (): void => {
    this.#contents = undefined;
    this.listener.onChange?.();
  };

  /** Not twice at once. */
  async read({ follow = false, onDiscovered }: ReadOptions): Promise<void> {
    const { ae } = this;
    const startedAt = Date.now();
    this.isFollowing = false;
    const lights = await this.#discover();
    const isAdmitted = this.group !== undefined || lights.length > 0;
    onDiscovered?.(isAdmitted);
    const leases = follow && isAdmitted ? this.#currentLeases() : undefined;
    // Each subscription comes before its read, so that nothing falls between the two.
    const kept = leases ? await this.#subscribe(leases) : [];
    await this.readDevices();
    if (leases) kept.push(...(await this.#subscribeToRest(leases, lights)));
    const askedAt = performance.now();
    const { group } = this;
    const answers = group ? await ae.retrieveFromGroup('m2m:cin', group, 'la').catch(orIfRefused([])) : [];
    await Promise.all(lights.map((light) => light.read(answers, askedAt)));
    // Only now, so that a new light does not show before its state is known.
    this.lights = lights;
    this.isFollowing = leases !== undefined && kept.every(Boolean);
    if (this.isFollowing) leases?.renewed(startedAt);
    this.changed();
    clearTimeout(this.#settling);
    this.#settling = setTimeout(this.changed, SETTLING_MS).unref();
    // Something may have come or gone between the discovery and the first subscription.
    const isAskew = this.#parts.length === 0 || answers.length !== lights.length;
    if (this.isFollowing && kept.includes('made') && isAskew) this.listener.onDoubt?.();
  }

  /** All but the guide's lights, without a discovery. */
  async readDevices(): Promise<void> {
    await this.mirror.read(this.gateway ?? '', this.#parts);
    this.#contents = undefined;
  }

  async stopFollowing(): Promise<void> {
    const leases = this.#leases;
    [this.#leases, this.isFollowing] = [undefined, false];
    if (this.ae.ready) await leases?.end();
  }

  /** TR-0025 7.2.4: the light containers, then the group. */
  async #discover(): Promise<Light[]> {
    const { ae, cseId } = this;
    const find = (ty: number, lbl: string[]): Promise<string[]> =>
      ae.discover(cseId === ae.cse.csi ? ae.cse.rn : `${cseId}/-`, { ty: [ty], lbl }).catch(orIfRefused([]));
    const containers = await find(ResourceType.container, [Label.light]);
    const groups = await find(ResourceType.group, [Label.group, Label.everything]);
    const isPart = (address: string): boolean => address.startsWith(`${parentOf(address)}/${Name.everything}`);
    const group = (this.group = groups.find((address) => !isPart(address)));
    this.#parts = groups
      .filter((address) => isPart(address) && parentOf(address) === parentOf(group ?? ''))
      .slice(0, MOST_PARTS);
    const seen = group ?? containers[0];
    if (seen) this.base = seen.slice(0, -pathOf(seen).length - 1);
    this.#discovered = new Map(
      containers
        .sort(byName)
        .map((address) => [pathOf(address), this.#discovered.get(pathOf(address)) ?? new Light(ae, address)]),
    );
    return [...this.#discovered.values()];
  }

  #currentLeases(): Leases {
    const { ae, cseId } = this;
    // On the application's own CSE, subscriptions lose their handlers with its registration.
    const registration = cseId === ae.cse.csi ? ae.signal : undefined;
    if (!this.#leases || registration !== this.#leasedDuring) this.#leases = new Leases(ae, this.#doubt);
    this.#leasedDuring = registration;
    return this.#leases;
  }

  /** A few requests for each part, whatever the number of its members. Without parts it waits for the first. */
  async #subscribe(leases: Leases): Promise<unknown[]> {
    const { group } = this;
    if (!group) return [];
    if (this.#parts.length === 0) {
      // That gateway may be older than these groups, and then its AE need not take a subscription.
      const hint = leases.keep(parentOf(group), 'groups', this.#doubt).then((kept) => kept ?? true);
      return Promise.all([leases.keep(group, 'updates', this.#doubt), hint]);
    }
    await Promise.all([leases.drop(parentOf(group), 'groups'), leases.drop(group, 'updates')]);
    const kept = await Promise.all(this.#parts.map((part) => leases.keep(part, 'updates', this.#doubt)));
    const isUnchanged = this.#areMembersCovered && kept.every((each) => each === 'kept');
    if (isUnchanged && (!leases.isDue || (await leases.renewGroups()))) return kept;
    return [...kept, await this.#subscribeToMembers(leases)];
  }

  async #subscribeToMembers(leases: Leases): Promise<boolean> {
    this.#areMembersCovered = false;
    const kept = await Promise.all([
      ...this.#parts.map((part) => leases.keepInGroup(part, 'updates', this.#take)),
      leases.keepInGroup(`${this.gateway}/${Name.readings}`, 'instances', this.#take),
    ]);
    return (this.#areMembersCovered = kept.every(Boolean));
  }

  /** The members that are new, and the lights that no part lists, as while the gateway is down. */
  async #subscribeToRest(leases: Leases, lights: readonly Light[]): Promise<unknown[]> {
    const { mirror } = this;
    const kept: unknown[] = [];
    const { members } = mirror;
    const isNew = (member: Found): boolean => {
      const { ri } = member.resource;
      const isCovered = leases.covers('updates', ri) && (!holdsReadings(member) || leases.covers('instances', ri));
      return !isCovered && !this.#offered.has(ri);
    };
    if (this.#areMembersCovered && members.some(isNew)) {
      kept.push(await this.#subscribeToMembers(leases));
      await this.readDevices();
    }
    this.#offered = new Set(members.map(({ resource }) => resource.ri));
    const singles = lights
      .filter(({ address }) => !leases.covers('instances', mirror.resources.get(pathOf(address))?.resource.ri))
      .map((light) => leases.keep(light.address, 'instances', (notification) => this.#tell(light, notification)));
    return [...kept, ...(await Promise.all(singles))];
  }

  #tell(light: Light, notification: Notification): void {
    if (notification.nev?.net === EventType.childCreated) light.told(instanceOf(notification));
    this.changed();
  }

  readonly #doubt = (): void => this.listener.onDoubt?.();

  readonly #take = (notification: Notification): void => {
    const found = this.mirror.take(notification)?.resource;
    if (found?.ty === ResourceType.group && found.rn === Name.group) this.#doubt();
    for (const [path, light] of found?.ty === ResourceType.contentInstance ? this.#discovered : []) {
      if (this.mirror.resources.get(path)?.resource.ri === found?.pi) this.#tell(light, notification);
    }
    this.changed();
  };
}
