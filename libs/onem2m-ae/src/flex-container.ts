import { type ContentInstance, EventType } from '#core';
import type { Application } from './application.js';
import { type CreateOf, type FlexKind, type FlexValues, type ResourceOf, resourceIn, type UpdateOf } from './kind.js';
import { inOrder } from './notifications/in-order.js';
import { versionOf } from './notifications/is-newer.js';

type Custom<K extends FlexKind> = keyof FlexValues<K>;

/** The attributes beside `initial` are put right at every set-up. */
export type FlexContainerOptions<K extends FlexKind> = Partial<Omit<CreateOf<K>, 'rn'>> & {
  /** The values to create it with. One that exists keeps its own. */
  readonly initial?: Partial<Pick<CreateOf<K>, Custom<K> & keyof CreateOf<K>>>;
  /** By default the AE. */
  readonly parent?: string;
};

/** A flexContainer, seen as values that change. */
export class FlexContainerHandle<K extends FlexKind> {
  readonly address: string;
  readonly #ae: Application<unknown>;
  readonly #kind: K;

  /** @internal */
  constructor(ae: Application<unknown>, kind: K, address: string) {
    this.#ae = ae;
    this.#kind = kind;
    this.address = address;
  }

  read(): Promise<ResourceOf<K>> {
    return this.#ae.retrieve(this.#kind, this.address);
  }

  /** Changes the attributes that are given, and no others. */
  write(changes: UpdateOf<K>): Promise<ResourceOf<K>> {
    return this.#ae.update<K>(this.#kind, this.address, changes);
  }

  /** Subscribes under a name. The handler gets the stored state first and then each newer one, in order. */
  async follow(name: string, handler: (state: ResourceOf<K>) => unknown): Promise<void> {
    const asInstance = (state: ResourceOf<K>): ContentInstance =>
      ({ ...versionOf(state), con: state }) as ContentInstance;
    const offer = inOrder(({ con }) => handler(con as ResourceOf<K>));
    const catchUp = (): Promise<void> => offer(async () => asInstance(await this.read()));
    await this.#ae.subscribe(this.address, { rn: name, enc: { net: [EventType.updated] } }, (notification) => {
      const state = resourceIn(this.#kind, notification);
      return state && offer(asInstance(state));
    });
    // After subscribing, so that nothing falls between the two; and at each check, for a lost notification.
    await catchUp();
    this.#ae.onCheck(catchUp);
  }
}
