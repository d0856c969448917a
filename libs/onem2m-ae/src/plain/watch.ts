/** A subscription that lasts as long as its WebSocket, and is made anew when that is lost. */
import { EventType, type Notification, OneM2MError, ResourceType, Status } from '#core/portable';
import { type Client, hasStatus } from '../client.js';
import { type AnyKind, resourceIn } from '../kind.js';
import { isNewer, type Version, versionOf } from '../notifications/is-newer.js';
import { type Endpoint, randomId } from './endpoint.js';
import { type Inbox, openInbox } from './inbox.js';

export interface WatchOptions {
  /** Told when the watch is interrupted, when an attempt to resume fails, and when the handler throws. */
  readonly onError?: (error: unknown) => void;
}

type State = Parameters<typeof versionOf>[0];

interface Task extends WatchOptions {
  readonly kind: AnyKind;
  readonly address: string;
  readonly handler: (resource: State) => unknown;
}

/** A page that is closed leaves its subscription for this long. A hidden page's timers run once a minute. */
const LEASE_MS = 300_000;
const RENEW_MS = 60_000;
const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 10_000;

const INSTANCE_TYPES = new Map<AnyKind, number>([
  ['m2m:cin', ResourceType.contentInstance],
  ['m2m:tsi', ResourceType.timeSeriesInstance],
]);

export class Watch {
  readonly #client: Client;
  readonly #endpoint: Endpoint;
  readonly #task: Task;
  readonly #instanceType?: number;
  readonly #name = `watch-${randomId()}`;
  readonly #subscription: string;
  #last?: Version & { ri: string };
  /** Settles when the handler has had everything so far. */
  #turn: Promise<void> = Promise.resolve();
  #isStopped = false;
  #wake = (): void => undefined;
  #running?: Promise<void>;

  /** @internal */
  constructor(client: Client, endpoint: Endpoint, task: Task) {
    this.#client = client;
    this.#endpoint = endpoint;
    this.#task = task;
    this.#subscription = `${task.address}/${this.#name}`;
    this.#instanceType = INSTANCE_TYPES.get(task.kind);
  }

  /** @internal */
  async start(): Promise<void> {
    this.#running = this.#run(await this.#open());
  }

  /** Ends the watch and deletes its subscription. If the CSE is away, that expires within five minutes. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#wake();
    await this.#running;
  }

  async #run(first: Inbox): Promise<void> {
    let inbox: Inbox | undefined = first;
    for (let delay = FIRST_RETRY_MS; inbox || !this.#isStopped; delay = Math.min(delay * 2, LONGEST_RETRY_MS)) {
      try {
        inbox ??= await this.#open();
        delay = FIRST_RETRY_MS;
        await this.#keep(inbox);
      } catch (error) {
        this.#report(error);
      }
      if (inbox) await this.#close(inbox);
      inbox = undefined;
      await this.#pause(delay * (0.5 + Math.random() / 2));
    }
  }

  async #open(): Promise<Inbox> {
    const { address } = this.#task;
    const chty = this.#instanceType;
    // A browser hides why a handshake was refused, so a request goes first and brings the reason.
    await this.#read();
    const rn = this.#name;
    // What an outage kept it from deleting.
    if (this.#running) await this.#unsubscribe();
    let isSubscribing = true;
    let begin: (id?: string) => void = () => undefined;
    const begun = new Promise<string | undefined>((resolve) => (begin = resolve));
    const inbox = await openInbox(this.#endpoint, async (notification: Notification) => {
      const name = notification.sur?.split('/').at(-1);
      // Verification comes before the subscription exists (TS-0004 7.5.1.2.3).
      if (notification.vrq) return isSubscribing;
      const id = await begun;
      if (id === undefined || (name !== id && name !== rn)) return false;
      if (notification.sud) inbox.close();
      else await this.#offer(resourceIn(this.#task.kind, notification), false);
      return true;
    });
    try {
      const enc = chty ? { net: [EventType.childCreated], chty: [chty] } : { net: [EventType.updated] };
      const et = new Date(inbox.now() + LEASE_MS);
      const { ri } = await this.#client.create('m2m:sub', address, { rn, et, enc, nu: [inbox.url], su: inbox.url });
      // Read after subscribing, so that nothing falls between the two.
      void this.#offer(await this.#read(), true);
      begin(ri);
      return inbox;
    } catch (error) {
      begin();
      await this.#close(inbox);
      throw error;
    } finally {
      isSubscribing = false;
    }
  }

  /** Returns when the watch is stopped. */
  async #keep(inbox: Inbox): Promise<void> {
    let isOpen = true;
    void inbox.closed.then(() => {
      isOpen = false;
      this.#wake();
    });
    while (isOpen) {
      await this.#pause(RENEW_MS);
      if (this.#isStopped) return;
      if (!isOpen) break;
      await this.#client.update('m2m:sub', this.#subscription, { et: new Date(inbox.now() + LEASE_MS) });
      const before = this.#last;
      const state = await this.#read();
      // The safety net under notifications. One that came meanwhile may be newer than the answer.
      if (this.#last === before) void this.#offer(state, true);
    }
    throw new OneM2MError(Status.targetNotReachable, `the watch of ${this.#task.address} was interrupted`);
  }

  async #close(inbox: Inbox): Promise<void> {
    // The next attempt or the lease removes what this cannot.
    await this.#unsubscribe().catch(() => undefined);
    inbox.close();
    await inbox.closed;
  }

  #unsubscribe(): Promise<void> {
    return this.#client.delete(this.#subscription).catch((error: unknown) => {
      if (!hasStatus(error, Status.notFound)) throw error;
    });
  }

  #read(): Promise<unknown> {
    const { kind, address } = this.#task;
    return this.#instanceType ? this.#client.find(kind, `${address}/la`) : this.#client.retrieve(kind, address);
  }

  /** What was read stands even if it is older, since the newer ones are then gone. */
  #offer(resource: unknown, wasRead: boolean): Promise<void> {
    if (resource === undefined) return this.#turn;
    const state = resource as State & Version;
    const [version, last] = [this.#instanceType ? state : versionOf(state), this.#last];
    if (last && version.ri === last.ri && version.ct === last.ct) return this.#turn;
    if (last && !wasRead && !isNewer(version, last)) return this.#turn;
    this.#last = version;
    return (this.#turn = this.#turn
      .then(async () => void (this.#isStopped || (await this.#task.handler(state))))
      .catch((error: unknown) => this.#report(error)));
  }

  #report(error: unknown): void {
    if (!this.#isStopped) (this.#task.onError ?? console.error)(error);
  }

  #pause(milliseconds: number): Promise<void> {
    if (this.#isStopped) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.#wake = () => resolve(clearTimeout(timer));
    });
  }
}
