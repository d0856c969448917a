import { type Client, type MemberResult, OneM2MError, Status } from 'onem2m-kit/ae';
import type { ContentInstance } from 'onem2m-kit/core';
import { isLightState, Name } from 'onem2m-kit/home-lighting';
import type { LightView, State } from './view.js';

/** The codes from 4000 on that are about the way there rather than the target. */
const OF_THE_WAY: readonly number[] = [Status.requestTimeout, Status.securityAssociationRequired];

/** Turns a refusal, such as "not there" or "not yours", into a fallback. Any other failure is the whole home's. */
export function orIfRefused<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    const status = error instanceof OneM2MError ? error.status : 0;
    if (status >= 4000 && status < 5000 && !OF_THE_WAY.includes(status)) return fallback;
    throw error;
  };
}

/** The attributes of an instance that sets a light (TR-0025 8.7.11). */
export function instanceFor(state: State): { cnf: string; con: State } {
  return { cnf: 'text/plain:0', con: state };
}

/** One discovered light container. */
export class Light {
  readonly name: string;
  grouped = false;
  #state: State | null = null;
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
    const names = this.#path.split('/').slice(1);
    this.name = (names.length > 1 && names.at(-1) === Name.container ? names.slice(0, -1) : names).join('/');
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
  async switch(state: State): Promise<void> {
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
  async #stateAfter(latest: ContentInstance): Promise<State | null> {
    if (isLightState(latest.con)) return latest.con;
    if (latest.ri === this.#instanceId) return this.#state;
    const earlier = await this.client.latest(this.address, isLightState).catch(() => undefined);
    return isLightState(earlier?.con) ? earlier.con : this.#state;
  }
}
