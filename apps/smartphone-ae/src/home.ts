import type { Application } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Label } from 'onem2m-kit/home-lighting';
import { instanceFor, Light, orIfRefused } from './light.js';
import { Recurring } from './recurring.js';
import type { Failure, HomeView, State } from './view.js';

/** A gateway that hangs takes a long time to fail a request. The user is told sooner. */
const PATIENCE_MS = 4000;
const byName = new Intl.Collator('en', { numeric: true }).compare;

export interface HomeAddress {
  /** The CSE-ID. */
  readonly id: string;
  readonly name: string;
  /** The address of the CSEBase. */
  readonly base: string;
}

/** The lights on one CSE. Every request goes to the phone's registrar, which forwards it. */
export class Home {
  #lights: Light[] = [];
  #group?: string;
  #problem?: string;
  #discoveredAt = -Infinity;
  #discoveryLastsMs = 0;
  readonly #round = new Recurring(() => this.#look());

  constructor(
    private readonly ae: Application,
    private readonly address: HomeAddress,
    private readonly changed: () => void,
  ) {}

  view(): HomeView {
    const { id, name } = this.address;
    const lights = this.#lights.map((light) => light.view());
    return { id, name, reachable: !this.#problem, problem: this.#problem, group: this.#group, lights };
  }

  has(target: string): boolean {
    return target === this.#group || this.#lights.some(({ address }) => address === target);
  }

  /** Reads every light, after a new discovery if the last is older than `discoveryLastsMs`. */
  refresh(discoveryLastsMs: number): Promise<void> {
    this.#discoveryLastsMs = discoveryLastsMs;
    return this.#round.run();
  }

  async switch(target: string, state: State): Promise<Failure[]> {
    const light = this.#lights.find(({ address }) => address === target);
    const failures = light ? await light.switch(state).then(() => []) : await this.#switchGroup(target, state);
    this.ae.log.info({ target, state }, 'switched');
    if (failures.length > 0) this.ae.log.warn({ failures }, 'some lights did not switch');
    this.changed();
    return failures;
  }

  /** TR-0025 7.3.3. The request as a whole succeeds even when members fail. */
  async #switchGroup(group: string, state: State): Promise<Failure[]> {
    const answers = await this.ae.createInGroup('m2m:cin', group, instanceFor(state));
    const unclaimed = new Set(answers);
    const failures: Failure[] = [];
    for (const light of this.#lights) {
      const answer = light.answerIn(answers);
      if (answer) unclaimed.delete(answer);
      if (answer && !answer.error) light.switched(state);
      else failures.push({ name: light.name, reason: answer?.error?.message ?? 'the group did not answer for it' });
    }
    for (const { address = 'a member', error } of unclaimed) {
      if (error) failures.push({ name: address, reason: error.message });
    }
    return failures;
  }

  async #look(): Promise<void> {
    const impatience = setTimeout(() => this.#report('the home gateway does not answer'), PATIENCE_MS);
    try {
      const isDue = performance.now() - this.#discoveredAt >= this.#discoveryLastsMs;
      // A gateway that stays down is asked at the slower pace.
      if (this.#problem && !isDue) return;
      const lights = isDue ? await this.#discover() : this.#lights;
      const askedAt = performance.now();
      const answers = this.#group
        ? await this.ae.retrieveFromGroup('m2m:cin', this.#group, 'la').catch(orIfRefused([]))
        : [];
      await Promise.all(lights.map((light) => light.read(answers, askedAt)));
      // Only now, so that a new light does not show before its state is known.
      this.#lights = lights;
      this.#report(undefined);
    } catch (error) {
      this.#report((error as Error).message);
    } finally {
      clearTimeout(impatience);
    }
  }

  /** 7.2.4: the light containers, then the group. */
  async #discover(): Promise<Light[]> {
    this.#discoveredAt = performance.now();
    const find = (type: number, label: string): Promise<string[]> =>
      this.ae.discover(this.address.base, { ty: [type], lbl: [label] }).catch(orIfRefused([]));
    const containers = await find(ResourceType.container, Label.light);
    [this.#group] = containers.length > 0 ? await find(ResourceType.group, Label.group) : [];
    const known = new Map(this.#lights.map((light) => [light.address, light]));
    return containers.sort(byName).map((address) => known.get(address) ?? new Light(this.ae, address));
  }

  #report(problem: string | undefined): void {
    const home = this.address.id;
    if (problem && !this.#problem) this.ae.log.warn({ home, reason: problem }, 'cannot reach the home');
    if (!problem && this.#problem) this.ae.log.info({ home }, 'reached the home again');
    this.#problem = problem;
    this.changed();
  }
}
