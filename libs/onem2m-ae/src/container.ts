import { type ContentInstance, EventType, isRecord, type Notification, parseTimestamp } from '#core';
import type { Application } from './application.js';
import { Recent } from './notifications/repeats.js';

/** The safety net under notifications, which a network or a CSE may drop. */
const CATCH_UP_MS = 5000;

/** The content instance that a notification carries, if any. */
export function instanceOf({ nev }: Notification): ContentInstance | undefined {
  // TR-0025 8.7.12 prints the name without its prefix.
  const instance = nev?.rep?.['m2m:cin'] ?? nev?.rep?.cin;
  return isRecord(instance) ? (instance as unknown as ContentInstance) : undefined;
}

/** The state tag counts a container's changes. Time decides where a CSE does not count, or the container is another. */
function isNewer(instance: ContentInstance, last: ContentInstance): boolean {
  if (instance.pi === last.pi && instance.st !== last.st && instance.st !== undefined && last.st !== undefined)
    return instance.st > last.st;
  return !((parseTimestamp(instance.ct) ?? NaN) < (parseTimestamp(last.ct) ?? NaN));
}

/**
 * Wraps a handler so that it gets one container's instances one at a time, each once, and never an older one
 * after a newer one. An instance on which the handler failed may be offered again.
 */
export function inOrder(
  handler: (instance: ContentInstance) => unknown,
): (instance: ContentInstance | undefined) => Promise<void> {
  let last: { instance: ContentInstance; handled: boolean } | undefined;
  // Instances of one second, from a CSE that does not count, can be told apart only by name.
  const seen = new Recent<true>(256);
  let queue: Promise<unknown> = Promise.resolve();
  return (instance) => {
    const turn = queue.then(async () => {
      if (!instance) return;
      const isRetry = last?.handled === false && last.instance.ri === instance.ri;
      const key = `${instance.ri} ${instance.ct}`;
      if (last && !isRetry && (seen.get(key) ?? !isNewer(instance, last.instance))) return;
      if (instance.ri !== undefined) seen.set(key, true);
      last = { instance, handled: false };
      await handler(instance);
      last.handled = true;
    });
    queue = turn.catch(() => undefined);
    return turn;
  };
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
    return this.#ae.find('m2m:cin', `${this.address}/la`);
  }

  /** Subscribes under a name. The handler gets the stored content first and then each newer one, in order. */
  async follow(name: string, handler: (content: unknown, instance: ContentInstance) => unknown): Promise<void> {
    const offer = inOrder((instance) => handler(instance.con, instance));
    const catchUp = async (): Promise<void> => offer(await this.latest());
    const subscription = { rn: name, enc: { net: [EventType.childCreated] } };
    await this.#ae.subscribe(this.address, subscription, (notification) => offer(instanceOf(notification)));
    // Read after subscribing, so that nothing falls between the two.
    await catchUp();
    this.#ae.every(CATCH_UP_MS, catchUp);
  }
}
