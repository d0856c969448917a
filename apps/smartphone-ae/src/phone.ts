import { type Application, OneM2MError, type State as Memory, Status } from 'onem2m-kit/ae';
import type { Home } from 'onem2m-kit/home-lighting';
import { HomeLink } from './home.js';
import { Recurring } from './recurring.js';
import { hasCredentials, homeBehind, invitations, registrations } from './search.js';
import type { PhoneView } from './view.js';

/** No notification tells of a new home, so an open page looks for one: soon while it has none, and else seldom. */
const SEARCH_WITHOUT_HOME_MS = 10_000;
const SEARCH_MS = 10 * 60_000;
/** How long a phone that has just started says "connecting" rather than "unreachable". */
const CONNECTING_MS = 3000;

/** The homes that have admitted the phone, and those that might. */
export class Phone {
  /** By CSE-ID. */
  readonly #homes = new Map<string, HomeLink>();
  /** The CSE-ID behind each remoteCSE. */
  #met = new Map<string, string | undefined>();
  #isOpen = false;
  #searched = false;
  #isStarting = true;
  #problem?: string;
  #last = { revision: 0, text: '' };
  readonly #search = new Recurring(() => this.#findHomes());

  constructor(
    private readonly ae: Application,
    /** The CSE-IDs in `--home`. */
    private readonly named: readonly string[],
    private readonly memory: Memory<{ homes: string[] }>,
    private readonly changed: () => void,
  ) {
    setTimeout(() => {
      this.#isStarting = false;
      changed();
    }, CONNECTING_MS).unref();
  }

  view(): PhoneView {
    const shown = [...this.#homes.values()].filter((home) => home.isAdmitted || this.named.includes(home.id));
    const content = { ...this.#standing(), homes: shown.map((home) => home.view()) };
    const text = JSON.stringify(content);
    if (text !== this.#last.text) this.#last = { revision: this.#last.revision + 1, text };
    return { revision: this.#last.revision, ...content };
  }

  /** The last step of each set-up. */
  resume(): void {
    const { ae } = this;
    ae.signal.addEventListener('abort', this.changed);
    ae.onCheck(({ isRoutine }) => {
      for (const home of this.#homes.values()) home.check(isRoutine);
    });
    // By then the set-up has returned, and the AE is ready.
    setImmediate(() => (this.#isOpen ? void this.refresh() : this.changed()));
  }

  /** The phone subscribes only while somebody is looking. */
  setOpen(isOpen: boolean): void {
    this.#isOpen = isOpen;
    if (isOpen) void this.refresh();
    else for (const home of this.#homes.values()) void home.look();
  }

  /** Discovers and reads everything now (TR-0025 7.2.4). Each home has its own pace, so one that hangs holds up no other. */
  async refresh(): Promise<void> {
    if (!this.ae.ready) return;
    const known = [...this.#homes.values()].map((home) => home.look(true));
    await this.#search.run();
    await Promise.all([...known, ...[...this.#homes.values()].map((home) => home.firstLook)]);
  }

  /** Gives a command to the home that has this CSE-ID, or a group, device, module, room or scene with this `id`. */
  async command<T>(id: string, what: string, give: (home: Home) => Promise<T>): Promise<T> {
    const find = (): HomeLink | undefined =>
      [...this.#homes.values()].find((link) => (link.id === id && link.isAdmitted) || link.home.has(id));
    const link = find() ?? (await this.refresh().then(find));
    if (!this.ae.ready) throw new OneM2MError(Status.targetNotReachable, this.#unregistered());
    if (!link) throw new OneM2MError(Status.notFound, `the phone has discovered no such ${what}`);
    return give(link.home).catch((error: unknown) => {
      if (!(error instanceof OneM2MError) || error.status !== Status.badRequest) void link.look();
      throw error;
    });
  }

  readonly #isFollowing = (): boolean => this.#isOpen && this.ae.ready;

  #standing(): Pick<PhoneView, 'status' | 'problem'> {
    if (this.ae.ready && this.#problem) return { status: 'unreachable', problem: this.#problem };
    if (this.ae.ready) return { status: this.#searched ? 'connected' : 'connecting' };
    if (!this.#searched && this.#isStarting) return { status: 'connecting' };
    return { status: 'unreachable', problem: this.#unregistered() };
  }

  #unregistered(): string {
    return `the phone is waiting to register at ${this.ae.settings.cse}`;
  }

  async #findHomes(): Promise<void> {
    const { ae, named, memory } = this;
    const hasHome = (): boolean => [...this.#homes.values()].some((home) => home.isAdmitted);
    try {
      const invited = named.length > 0 ? [...named] : await invitations(ae);
      const mayBeMore = named.length === 0 && !(invited.length > 0 && hasCredentials(ae));
      const others = named.length > 0 ? [] : [...memory.data.homes, ...(mayBeMore ? await this.#everyHome() : [])];
      const awaited = [...this.#homes.values()].filter((home) => home.isAwaited).map((home) => home.id);
      const ids = new Set([...invited, ...others, ...awaited]);
      if (!hasHome() && this.#isOpen) for (const home of this.#homes.values()) void home.look();
      for (const id of ids) if (!this.#homes.has(id)) this.#homes.set(id, this.#newHome(id));
      for (const [id, home] of this.#homes) {
        home.isExpected = invited.includes(id);
        if (!ids.has(id)) this.#homes.delete(id);
      }
      [this.#searched, this.#problem] = [true, undefined];
    } catch (error) {
      this.#problem = (error as Error).message;
    }
    const isSettled = (): boolean => hasHome() && !this.#problem;
    // Whether a new home admits the phone decides when to search again.
    void Promise.all([...this.#homes.values()].map((home) => home.firstLook)).then(() => {
      if (named.length > 0) return;
      this.#search.retry(
        isSettled() ? SEARCH_MS : SEARCH_WITHOUT_HOME_MS,
        this.#isFollowing,
        isSettled() ? SEARCH_MS / 4 : 250,
      );
    });
    this.changed();
  }

  /** The CSEs registered at the registrar, and the registrar itself, for when everything runs on one CSE. */
  async #everyHome(): Promise<string[]> {
    const met = new Map<string, string | undefined>();
    for (const address of await registrations(this.ae))
      met.set(address, this.#met.has(address) ? this.#met.get(address) : await homeBehind(this.ae, address));
    this.#met = met;
    return [this.ae.cse.csi, ...met.values()].filter((id) => id !== undefined);
  }

  #newHome(id: string): HomeLink {
    const { ae, memory } = this;
    // A home that is away when the phone starts is still its home.
    const remember = (isAdmitted: boolean): void => {
      const homes = [...memory.data.homes.filter((each) => each !== id), ...(isAdmitted ? [id] : [])];
      memory.save({ homes }).catch((error: Error) => ae.log.error({ reason: error.message }, 'cannot save the homes'));
    };
    const phone = { ae, changed: this.changed, isFollowing: this.#isFollowing, remember };
    return new HomeLink(id, memory.data.homes.includes(id), phone);
  }
}
