import type { Client, MemberResult } from 'onem2m-kit/ae';
import type { ContentInstance } from 'onem2m-kit/core';
import { isLightState, type LightState } from '../light-state.js';
import { nameOfLight } from './devices.js';
import { instanceFor } from './requests.js';
import { orIfRefused, pathOf } from './resources.js';
import type { Failure, LightView } from './view.js';

/** One of the guide's lights: a container whose newest instance is ON or OFF. */
export class Light {
  readonly name: string;
  grouped = false;
  #state: LightState | null = null;
  /** The container's resource ID, which its instances name as their parent. */
  #containerId?: string;
  /** The instance from which the state was worked out. */
  #instanceId?: string;
  /** The container's state tag at that instance, where the CSE counts. */
  #stateTag?: number;
  #toldAt = -Infinity;
  /** The address without its CSE-ID. */
  readonly #path: string;

  constructor(
    private readonly client: Client,
    readonly address: string,
  ) {
    this.#path = address.replace(/^(\/\/[^/]+)?\/[^/]+\//, '');
    this.name = nameOfLight(pathOf(address));
  }

  view(): LightView {
    return { id: this.address, name: this.name, state: this.#state, grouped: this.grouped };
  }

  /** This light's part of a group's answer. A CSE may name a member by its path or by its ID. */
  answerIn<T extends MemberResult<{ readonly pi: string }>>(answers: readonly T[]): T | undefined {
    const id = this.#containerId;
    const isNamed = ({ address }: T): boolean =>
      [this.#path, id].some((name) => name && `/${address}/`.includes(`/${name}/`));
    return answers.find(({ resource }) => id && resource?.pi === id) ?? answers.find(isNamed);
  }

  /** Takes its state from the group's answer, or else asks for it (7.2.4). `askedAt` is when the group was asked. */
  async read(answers: readonly MemberResult<ContentInstance>[], askedAt: number): Promise<void> {
    const latest =
      this.answerIn(answers)?.resource ??
      (await this.client.retrieve('m2m:cin', `${this.address}/la`).catch(orIfRefused(undefined)));
    this.#containerId = latest?.pi ?? this.#containerId;
    this.grouped = this.answerIn(answers) !== undefined;
    const state = latest ? await this.#stateAfter(latest) : null;
    // An answer to a question asked before the last change would flip that change back.
    if (askedAt <= this.#toldAt) return;
    this.#state = state;
    this.#instanceId = latest?.ri;
    this.#stateTag = latest?.st;
  }

  /** 7.3.2 */
  async switch(state: LightState): Promise<void> {
    this.told(await this.client.create('m2m:cin', this.address, instanceFor(state)));
  }

  /** Takes a new instance, from a notification or the phone's own command. Either may overtake the other. */
  told({ con, pi, st }: Partial<ContentInstance> = {}): void {
    const isOld = pi === this.#containerId && st !== undefined && st < (this.#stateTag ?? 0);
    if (!isLightState(con) || isOld) return;
    this.#state = con;
    this.#stateTag = st;
    this.#containerId = pi ?? this.#containerId;
    this.#toldAt = performance.now();
  }

  /** A lamp ignores content other than ON or OFF, so its state is then that of an earlier instance. */
  async #stateAfter(latest: ContentInstance): Promise<LightState | null> {
    if (isLightState(latest.con)) return latest.con;
    if (latest.ri === this.#instanceId) return this.#state;
    const earlier = await this.client.latest(this.address, isLightState).catch(() => undefined);
    return isLightState(earlier?.con) ? earlier.con : this.#state;
  }
}

/** TR-0025 7.3.3. The request as a whole succeeds even when members fail. `light` is the address of one that is known. */
export async function switchGroup(
  client: Client,
  group: string,
  lights: readonly Light[],
  state: LightState,
): Promise<(Failure & { light?: string })[]> {
  const answers = await client.createInGroup('m2m:cin', group, instanceFor(state));
  const unclaimed = new Set(answers);
  const failures = [];
  for (const light of lights) {
    const answer = light.answerIn(answers);
    const reason = answer?.error?.message ?? 'the group did not answer for it';
    if (answer) unclaimed.delete(answer);
    if (answer && !answer.error) light.told({ ...answer.resource, con: state });
    else failures.push({ light: light.address, name: light.name, reason });
  }
  for (const { address = 'a member', error } of unclaimed) {
    if (error) failures.push({ name: address, reason: error.message });
  }
  return failures;
}
