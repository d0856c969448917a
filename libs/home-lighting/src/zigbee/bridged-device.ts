/** Keeps a Zigbee device and its devices in the home in step. */
import type { Message } from './attribute-output.js';
import { BridgedPart, type Home } from './bridged-part.js';
import { DeviceLink, type Target } from './device-link.js';
import type { Installation } from './installation.js';
import type { ListedDevice } from './listing.js';
import { featuresOf, type Part } from './mapping.js';

export interface Surroundings extends Home {
  readonly installation: Installation;
  /** Why no device can be reached, if none can. */
  problem(): string | undefined;
}

/** It is addressed by its IEEE address, which no rename changes and no friendly name can make ambiguous. */
function targetOf({ ieee, name, sleeps, isDisabled }: ListedDevice, parts: readonly Part[]): Target {
  const features = parts.flatMap(featuresOf).filter(({ isGettable }) => isGettable && !sleeps && !isDisabled);
  features.sort((a, b) => Number(b.name === 'state') - Number(a.name === 'state'));
  return { name, address: ieee, readable: [...new Set(features.map(({ property }) => property))] };
}

export class BridgedDevice {
  readonly #surroundings: Surroundings;
  readonly #link: DeviceLink;
  #listed: ListedDevice;
  #canBeAsked = false;
  #parts: BridgedPart[] = [];
  /** The last state that was believed. A command that expires during an outage goes back to it. */
  #state: Message = {};

  constructor(listed: ListedDevice, parts: readonly Part[], surroundings: Surroundings) {
    this.#surroundings = surroundings;
    this.#listed = listed;
    this.#link = new DeviceLink(surroundings.installation, targetOf(listed, parts), (message) => this.update(message));
    this.describe(listed, parts);
  }

  get listed(): ListedDevice {
    return this.#listed;
  }

  /** After a rename, or a change in what it exposes. */
  describe(listed: ListedDevice, parts: readonly Part[]): void {
    const target = targetOf(listed, parts);
    this.#listed = listed;
    this.#canBeAsked = target.readable.length > 0;
    for (const old of this.#parts) {
      if (parts.some(({ id }) => id === old.id)) old.close();
      else old.remove();
    }
    this.#parts = parts.map((part) => new BridgedPart(part, this.#link, this.#surroundings, () => this.update()));
    this.#link.retarget(target);
    this.update();
  }

  update(message?: Message): void {
    const link = this.#link;
    if (link.isCurrent) this.#state = link.state;
    const cause = this.#whyUnreachable();
    // Until it has answered or failed to, it stays as the home has it.
    const isKnown = this.#canBeAsked ? link.isCurrent : this.#surroundings.installation.isReady;
    for (const part of this.#parts) {
      if (message) part.hear(message);
      if (link.isCurrent || cause !== undefined) part.show(this.#state);
      if (isKnown || cause !== undefined) part.setUnreachable(cause);
    }
  }

  close(): void {
    this.#link.close();
    for (const part of this.#parts) part.close();
  }

  remove(): void {
    this.#link.close();
    for (const part of this.#parts) part.remove();
  }

  #whyUnreachable(): string | undefined {
    const problem = this.#surroundings.problem();
    if (problem) return problem.replace(/^t/, 'T');
    if (this.#listed.isDisabled) return 'It is disabled in Zigbee2MQTT';
    if (this.#link.isOffline) return 'Zigbee2MQTT reports it as offline; check its power';
    return this.#link.isSilent ? 'It does not answer; check its power' : undefined;
  }
}
