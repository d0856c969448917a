import { type ContentInstance, EventType, isRecord, type Notification } from '#core';
import type { Application } from './application.js';
import { inOrder } from './notifications/in-order.js';

/** The content instance that a notification carries, if any. */
export function instanceOf({ nev }: Notification): ContentInstance | undefined {
  // TR-0025 8.7.12 prints the name without its prefix.
  const instance = nev?.rep?.['m2m:cin'] ?? nev?.rep?.cin;
  return isRecord(instance) ? (instance as unknown as ContentInstance) : undefined;
}

/** A container, seen as a value that changes. */
export class ContainerHandle {
  readonly address: string;
  readonly #ae: Application<unknown>;

  /** @internal */
  constructor(ae: Application<unknown>, address: string) {
    this.#ae = ae;
    this.address = address;
  }

  /** Stores a new instance. Text is marked as plain text. */
  write(content: unknown): Promise<ContentInstance> {
    const cnf = typeof content === 'string' ? 'text/plain:0' : undefined;
    return this.#ae.create('m2m:cin', this.address, { cnf, con: content });
  }

  /** The newest instance, or undefined when there is none. */
  latest(): Promise<ContentInstance | undefined> {
    return this.#ae.latest(this.address);
  }

  /**
   * Subscribes under a name. The handler gets the stored content first and then each newer one, in order. Content
   * that fails `isState` is passed on when it is notified, but never hides the state that was stored before it.
   */
  async follow(
    name: string,
    handler: (content: unknown, instance: ContentInstance) => unknown,
    isState: (content: unknown) => boolean = () => true,
  ): Promise<void> {
    const handle = (instance: ContentInstance): unknown => handler(instance.con, instance);
    const offer = inOrder(handle);
    const catchUp = (): Promise<void> => offer(() => this.#ae.latest(this.address, isState));
    const subscription = { rn: name, enc: { net: [EventType.childCreated] } };
    await this.#ae.subscribe(this.address, subscription, (notification) => {
      const instance = instanceOf(notification);
      return instance && (isState(instance.con) ? offer(instance) : handle(instance));
    });
    // Read after subscribing, so that nothing falls between the two.
    await catchUp();
    // The safety net under notifications, which a network or a CSE may drop.
    this.#ae.onCheck(catchUp);
  }
}
