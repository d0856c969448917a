import { type Application, instanceOf, type MemberResult } from 'onem2m-kit/ae';
import { EventType, formatTimestamp, type Notification, type Subscription } from 'onem2m-kit/core';
import { type Light, orIfRefused } from './light.js';

/** Each subscription expires unless it is renewed, so a phone that has died leaves nothing behind. */
const LEASE_MS = 120 * 60_000;
const RENEW_AFTER_MS = 105 * 60_000;

/** The phone's subscriptions in one home: to each light for its state, and to the group for its members. */
export class Subscriptions {
  /** How many it has made so far, not counting renewals. */
  made = 0;
  /** The resources that have one. */
  readonly #targets = new Set<string>();
  readonly #name: string;
  #renewedAt = -Infinity;

  /** `onDoubt` is called when the home must be discovered again. */
  constructor(
    private readonly ae: Application,
    private readonly changed: () => void,
    private readonly onDoubt: () => void,
  ) {
    this.#name = `${ae.cse.csi.slice(1)}_${ae.id}`;
  }

  get isDue(): boolean {
    return Date.now() - this.#renewedAt > RENEW_AFTER_MS;
  }

  /**
   * Makes those that are missing, and renews the others when that is due: until then a look costs the home no write.
   * Resolves with whether every change will be notified.
   */
  async keep(lights: readonly Light[], group: string | undefined): Promise<boolean> {
    const { ae } = this;
    const [now, renews] = [Date.now(), this.isDue];
    const et = formatTimestamp(now + LEASE_MS);
    // One request serves those of all members.
    const askMembers = (address: string): Promise<MemberResult<Subscription>[]> =>
      renews
        ? ae.updateInGroup('m2m:sub', address, { et }, this.#name)
        : ae.retrieveFromGroup('m2m:sub', address, this.#name);
    const found = group && this.#targets.size > 0 ? await askMembers(group).catch(orIfRefused([])) : [];
    const tell = (light: Light, notification: Notification): void => {
      light.told(instanceOf(notification));
      this.changed();
    };
    const kept = await Promise.all([
      ...lights.map(
        async (light) =>
          (this.#targets.has(light.address) && light.answerIn(found)?.resource !== undefined) ||
          this.#keep(light.address, EventType.childCreated, et, (notification) => tell(light, notification)),
      ),
      group !== undefined && this.#keep(group, EventType.updated, et, this.onDoubt),
    ]);
    if (renews) this.#renewedAt = now;
    return kept.every(Boolean);
  }

  /** What cannot be deleted now expires. */
  async end(): Promise<void> {
    const targets = [...this.#targets];
    this.#targets.clear();
    await Promise.allSettled(targets.map((target) => this.ae.delete(`${target}/${this.#name}`)));
  }

  async #keep(target: string, event: number, et: string, handler: (each: Notification) => void): Promise<boolean> {
    const { ae } = this;
    const rn = this.#name;
    const address = `${target}/${rn}`;
    const ask = (): Promise<unknown> =>
      this.isDue ? ae.update('m2m:sub', address, { et }) : ae.retrieve('m2m:sub', address);
    if (this.#targets.has(target) && (await ask().catch(orIfRefused(false)))) return true;
    this.#targets.delete(target);
    const take = (notification: Notification): void => {
      if (!notification.sud) handler(notification);
      else if (this.#targets.delete(target)) this.onDoubt();
    };
    // Whatever the cause, the phone can still read. If the home is away, that read tells.
    const made = await ae
      .subscribe(target, { rn, et, enc: { net: [event] } }, take, { optional: true })
      .catch(() => false);
    if (!made) return false;
    this.#targets.add(target);
    this.made++;
    return true;
  }
}
