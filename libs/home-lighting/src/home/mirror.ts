import type { Client } from 'onem2m-kit/ae';
import { EventType, type Notification, Operation, ResourceType, type ResponsePrimitive, Status } from '#core';
import { Name } from '../names.js';
import { byPath, holdsReadings, isLightContainer, type Sources } from './devices.js';
import { Layout, readEdits } from './layout.js';
import type { Group } from './requests.js';
import {
  answersIn,
  byAge,
  type Found,
  isAboutTarget,
  isUnsendable,
  membersOf,
  mapInTurns,
  orIfRefused,
  pathOf,
  resourcesIn,
  textsIn,
} from './resources.js';

const INSTANCES: readonly number[] = [ResourceType.contentInstance, ResourceType.timeSeriesInstance];

const newer = (known: Found | undefined, found: Found): Found => (known && byAge(known, found) > 0 ? known : found);

/** The gateway's groups list all that a home shows. This is a copy of their members, kept current by notifications. */
export class Mirror {
  /** These two are by resource ID, the second by that of the container. */
  #members = new Map<string, Found>();
  #latest = new Map<string, Found>();
  #unreadable = new Map<string, string>();
  #edits = new Map<string, Found>();
  #layoutId?: string;
  /** While the layout is being read: the edits that have come since, or as undefined gone. */
  #meanwhile?: Map<string, Found | undefined>;
  #isReading = false;
  #paths?: Map<string, Found>;
  #layout?: Layout;

  constructor(private readonly client: Client) {}

  get resources(): ReadonlyMap<string, Found> {
    return (this.#paths ??= byPath(this.#members.values()));
  }

  get members(): Found[] {
    return [...this.#members.values()];
  }

  get sources(): Omit<Sources, 'base' | 'lights'> {
    const layout = (this.#layout ??= new Layout(this.#edits.values()));
    return { resources: this.resources, layout, latest: this.#latest, unreadable: this.#unreadable };
  }

  /** The groups of switches under the gateway's AE. */
  groups(gateway: string): Group[] {
    return [...this.#members.values()]
      .filter(({ resource: { ty, rn } }) => ty === ResourceType.group && rn !== Name.group && rn !== Name.readings)
      .map(({ resource }) => ({ address: `${gateway}/${resource.rn}`, members: textsIn(resource.mid).map(pathOf) }));
  }

  /** `parts` are the groups that list everything, and `gateway` is the AE that has them. */
  async read(gateway: string, parts: readonly string[]): Promise<void> {
    const unreadable = new Map<string, string>();
    this.#isReading = true;
    const answers = await Promise.all(parts.map((part) => this.#readMembers(part, unreadable))).finally(
      () => (this.#isReading = false),
    );
    const members = answers.flat().map((found) => newer(this.#members.get(found.resource.ri), found));
    this.#members = new Map(members.map((found) => [found.resource.ri, found]));
    this.#paths = undefined;
    // What belongs to the gateway has no parent among the members.
    const own = (name: string): Found['resource'] | undefined =>
      members.find(({ resource: { ty, rn, pi } }) => rn === name && ty !== ResourceType.ae && !this.#members.has(pi))
        ?.resource;
    const hasReadings = [...this.resources.values()].some((found) => holdsReadings(found) && !isLightContainer(found));
    const [latest] = await Promise.all([
      hasReadings ? this.#readMembers(`${gateway}/${Name.readings}`, unreadable, '/la') : [],
      this.#readLayout(`${gateway}/${Name.layout}`, own(Name.layout)),
    ]);
    for (const instance of latest) if (instance.resource.pi !== this.#layoutId) this.put(instance);
    for (const id of this.#latest.keys()) if (!this.#members.has(id)) this.#latest.delete(id);
    this.#unreadable = new Map([...unreadable].filter(([path]) => !path.startsWith(`${pathOf(gateway)}/`)));
  }

  /** Returns the resource that the notification is about. */
  take({ nev }: Notification): Found | undefined {
    const [found] = resourcesIn(nev?.rep);
    if (found && nev?.net === EventType.childDeleted) this.forget(found);
    else if (found) this.put(found);
    return found;
  }

  /** Takes a member's new state or a new instance. An answer and a notification may overtake each other. */
  put(found: Found): void {
    const { ri, pi, ty } = found.resource;
    if (pi === this.#layoutId) this.#edit(ri, found);
    else if (INSTANCES.includes(ty)) this.#latest.set(pi, newer(this.#latest.get(pi), found));
    else if (this.#members.has(ri) || this.#isReading) {
      this.#members.set(ri, newer(this.#members.get(ri), found));
      this.#paths = undefined;
    }
  }

  /** Takes the deletion of an instance. */
  forget({ resource: { ri, pi } }: Found): void {
    if (pi === this.#layoutId) this.#edit(ri, undefined);
  }

  #edit(id: string, instance: Found | undefined): void {
    this.#meanwhile?.set(id, instance);
    if (instance) this.#edits.set(id, instance);
    else this.#edits.delete(id);
    this.#layout = undefined;
  }

  async #readLayout(address: string, container: Found['resource'] | undefined): Promise<void> {
    const meanwhile = (this.#meanwhile = new Map<string, Found | undefined>());
    this.#layoutId = container?.ri;
    try {
      // An edit may have overtaken the answer that says there are none. Before the container was known, it went to `latest`.
      const isEmpty = !container || (container.cni === 0 && this.#edits.size === 0 && !this.#latest.has(container.ri));
      const edits = isEmpty ? [] : await readEdits(this.client, address).catch(orIfRefused([]));
      this.#edits = new Map(edits.map((found) => [found.resource.ri, found]));
      this.#layout = undefined;
      for (const [id, instance] of [...meanwhile]) this.#edit(id, instance);
    } finally {
      this.#meanwhile = undefined;
    }
  }

  /**
   * One request, unless a member is too large for the way or unfit for its format, or the CSE fails the whole group for
   * one member. Then each is asked for itself.
   */
  async #readMembers(group: string, unreadable: Map<string, string>, suffix = ''): Promise<Found[]> {
    const retrieve = (to: string): Promise<ResponsePrimitive[]> =>
      this.client.request({ op: Operation.retrieve, to: to + suffix }).then(answersIn);
    const answers = await retrieve(`${group}/fopt`).catch((error: unknown) => {
      if (!isAboutTarget(error)) throw error;
    });
    if (answers?.every(({ rsc }) => rsc !== Status.notAcceptable)) return answers.flatMap(({ pc }) => resourcesIn(pc));
    const singles = await mapInTurns(await membersOf(this.client, group), (member) =>
      retrieve(member).catch((error: unknown) => {
        if (!isAboutTarget(error)) throw error;
        if (isUnsendable(error)) unreadable.set(pathOf(member), error.message);
        return [];
      }),
    );
    return singles.flat().flatMap(({ pc }) => resourcesIn(pc));
  }
}
