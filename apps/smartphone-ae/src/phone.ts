import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Home } from './home.js';
import { Recurring } from './recurring.js';
import type { Failure, PhoneView, State } from './view.js';

const DISCOVER_EVERY_MS = 1000;
/** How long a phone that has just started says "connecting" rather than "unreachable". */
const CONNECTING_MS = 3000;
const INFRASTRUCTURE_NODE = 1;

/** Every home that the phone's registrar leads to. */
export class Phone {
  /** By the address of the home's remoteCSE, or of the registrar itself. */
  #homes = new Map<string, Home>();
  #searched = false;
  #problem?: string;
  #last = { revision: 0, text: '' };
  readonly #startedAt = performance.now();
  readonly #search = new Recurring(() => this.#findHomes());

  constructor(
    private readonly ae: Application,
    /** The CSE-IDs in `--home`. */
    private readonly named: readonly string[],
    private readonly changed: () => void,
  ) {}

  view(): PhoneView {
    const all = [...this.#homes.values()].map((home) => home.view());
    const lit = all.some((home) => home.lights.length > 0);
    // Not every CSE is a home. One without lights shows only while it may be the home that the user expects.
    const homes = all.filter(
      (home) => home.lights.length > 0 || (home.id !== this.ae.cse.csi && (!lit || !home.reachable)),
    );
    const content = { ...this.#standing(), homes };
    const text = JSON.stringify(content);
    if (text !== this.#last.text) this.#last = { revision: this.#last.revision + 1, text };
    return { revision: this.#last.revision, ...content };
  }

  /** Starts whatever is due. Each home has its own pace, so one that hangs holds up no other. */
  poll(): void {
    this.changed();
    if (!this.ae.ready) return;
    void this.#search.run(DISCOVER_EVERY_MS);
    for (const home of this.#homes.values()) void home.refresh(DISCOVER_EVERY_MS);
  }

  /** Discovers and reads everything now. */
  async refresh(): Promise<void> {
    if (!this.ae.ready) return;
    await this.#search.run();
    await Promise.all([...this.#homes.values()].map((home) => home.refresh(0)));
  }

  /** Switches a light or a group that the phone has discovered. Resolves with the members that failed. */
  async switch(target: string, state: State): Promise<Failure[]> {
    const find = (): Home | undefined => [...this.#homes.values()].find((home) => home.has(target));
    const home = find() ?? (await this.refresh().then(find));
    if (!this.ae.ready) throw new OneM2MError(Status.targetNotReachable, this.#unregistered());
    if (home) return home.switch(target, state);
    throw new OneM2MError(Status.notFound, 'the phone has discovered no such light or group');
  }

  #standing(): Pick<PhoneView, 'status' | 'problem'> {
    if (this.ae.ready && this.#problem) return { status: 'unreachable', problem: this.#problem };
    if (this.ae.ready) return { status: this.#searched ? 'connected' : 'connecting' };
    if (!this.#searched && performance.now() - this.#startedAt < CONNECTING_MS) return { status: 'connecting' };
    return { status: 'unreachable', problem: this.#unregistered() };
  }

  #unregistered(): string {
    return `the phone is waiting to register at ${this.ae.settings.cse}`;
  }

  /** A home is a CSE registered at the registrar, or the registrar itself when everything runs on one CSE. */
  async #findHomes(): Promise<void> {
    const { ae, named, changed } = this;
    if (named.length > 0) {
      for (const id of named.filter((each) => !this.#homes.has(each)))
        this.#homes.set(id, new Home(ae, { id, name: id.slice(1), base: `${id}/-` }, changed));
      this.#searched = true;
      return changed();
    }
    try {
      const { csi, rn } = ae.cse;
      const homes = new Map([[rn, this.#homes.get(rn) ?? new Home(ae, { id: csi, name: rn, base: rn }, changed)]]);
      for (const address of await ae.discover(rn, { ty: [ResourceType.remoteCse], lvl: 1 })) {
        const home = this.#homes.get(address) ?? (await this.#meet(address));
        if (home) homes.set(address, home);
      }
      this.#homes = homes;
      this.#searched = true;
      this.#problem = undefined;
    } catch (error) {
      this.#problem = (error as Error).message;
    }
    changed();
  }

  async #meet(address: string): Promise<Home | undefined> {
    const remote = await this.ae.find('m2m:csr', address).catch((error: unknown) => {
      if (error instanceof OneM2MError && error.status === Status.originatorHasNoPrivilege) return undefined;
      throw error;
    });
    if (!remote || remote.cst === INFRASTRUCTURE_NODE) return undefined;
    // CSEs spell `csi` with or without its slash, and `cb` in every scope.
    const id = remote.csi.replace(/^\/?/, '/');
    const name = remote.cb.slice(remote.cb.lastIndexOf('/') + 1);
    return new Home(this.ae, { id, name, base: `${id}/${name}` }, this.changed);
  }
}
